"""The paper's scalar case analyses, proved on symbols: a real number is p, 0 or -p with p > 0."""

from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

from ..audit.record import SYMBOLIC, Claim


def _reals(name: str) -> list[Any]:
    from sympy import Integer, Symbol

    size = Symbol(name, positive=True)
    return [size, Integer(0), -size]


def prove(claim_id: str, statement: str, cases: Callable[[], Iterator[bool | None]]) -> Claim:
    """Each case is True, False, or None where sympy cannot tell."""
    results = list(cases())
    verdict = "refuted" if False in results else "undecided" if None in results else "confirmed"
    text = f"holds in {results.count(True)} of {len(results)} sign cases"
    return Claim(claim_id, verdict, statement, text, statement, text, SYMBOLIC)


def xi_is_nonnegative() -> Iterator[bool | None]:
    from sympy import sign

    for x, previous in product(_reals("p"), (-1, 0, 1)):
        yield ((sign(x) - previous) * x).is_nonnegative


def q_is_bounded() -> Iterator[bool | None]:
    """|x| - |y| = q (x - y) with -1 <= q <= 1, and q < 1 if x or y is negative."""
    from sympy import Integer, cancel, factor
    from sympy.core.logic import fuzzy_and

    for x, y in product(_reals("p"), _reals("s")):
        q = Integer(1) if x == y else cancel((abs(x) - abs(y)) / (x - y))
        below = factor(1 - q)
        yield fuzzy_and(
            [
                cancel(abs(x) - abs(y) - q * (x - y)).is_zero,
                factor(1 + q).is_nonnegative,
                below.is_positive if x.is_negative or y.is_negative else below.is_nonnegative,
            ]
        )


def max_form_is_equivalent() -> Iterator[bool | None]:
    """Row by row, for any n: t stands for an entry of T x."""
    from sympy import Max, expand, symbols

    t, c = symbols("t c", real=True)
    for x in _reals("p"):
        yield expand(2 * (Max(0, x) + t - c) - ((x + 2 * t) + abs(x) - 2 * c)).is_zero


def mirrored_form_is_equivalent() -> Iterator[bool | None]:
    """Row by row: a stands for an entry of A x, so -a is that of A y."""
    from sympy import expand, symbols

    a, b = symbols("a b", real=True)
    for x, side in product(_reals("p"), (1, -1)):
        yield expand((a + side * abs(x) - b) + (-a - side * abs(-x) + b)).is_zero
