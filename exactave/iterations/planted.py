"""A planted solution x*, with b defined from it. Its entries may be irrational."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from ..errors import InputError, Undecided
from ..exact import integers
from ..exact.integers import Ints, Mask
from ..exact.numbers import Exact
from ..exact.vector import Vector
from ..linalg import balls
from ..safety.budget import check_time

PRECISIONS = (128, 512, 2048, 8192)  # bits, tried in turn until every sign is proved


class Formula(Protocol):
    """An entry of x*, as a function of its index i and of the other variables."""

    def value(self, variables: Mapping[str, Exact]) -> Exact | balls.Ball: ...

    def is_identically_zero(self, variables: Mapping[str, Exact]) -> bool: ...


class Enclosure(NamedTuple):
    """Every entry is within `radius` of its midpoint."""

    middle: Vector
    radius: Exact = 0

    def is_nonzero(self) -> Mask:
        return (abs(self.middle) - Vector.filled(len(self.middle), self.radius)).numerators > 0


class Planted:
    def __init__(
        self,
        exact: Vector | None,
        formula: Formula | None = None,
        variables: Mapping[str, Exact] | None = None,
        n: int = 0,
    ) -> None:
        self.exact, self._formula, self._variables = exact, formula, dict(variables or {})
        self.n = n if exact is None else len(exact)
        self._enclosures: dict[int, Enclosure] = {}

    @staticmethod
    def from_formula(formula: Formula, variables: Mapping[str, Exact], n: int) -> "Planted":
        values = []
        for i in range(1, n + 1):
            values.append(_at(formula, variables, i))
            if not isinstance(values[-1], Exact):
                return Planted(None, formula, variables, n)
        return Planted(Vector.of(values))

    def enclosure(self, bits: int) -> Enclosure:
        if self.exact is not None:
            return Enclosure(self.exact)
        if bits not in self._enclosures:
            assert self._formula is not None
            lows, width = [], 0
            with balls.precision(bits + 64):
                for i in range(1, self.n + 1):
                    check_time()
                    value = balls.ball(_at(self._formula, self._variables, i))
                    low, high = balls.fixed_point(value, bits)
                    lows.append(low)
                    width = max(width, high - low)
            self._enclosures[bits] = Enclosure(
                Vector(integers.pack(lows), 1 << bits), Fraction(width, 1 << bits)
            )
        return self._enclosures[bits]

    @cached_property
    def signs(self) -> Ints:
        if self.exact is not None:
            return self.exact.signs()
        zero = np.zeros(self.n, bool)
        for bits in PRECISIONS:
            enclosure = self.enclosure(bits)
            open_places = np.flatnonzero(~enclosure.is_nonzero() & ~zero)
            zero[open_places] = [self._is_zero(i + 1) for i in open_places.tolist()]
            if zero[open_places].all():
                return np.where(zero, 0, enclosure.middle.signs())
        raise Undecided(
            f"the sign of x*[{open_places[~zero[open_places]][0] + 1}] is not resolved "
            f"at {bits} bits"
        )

    def _is_zero(self, i: int) -> bool:
        assert self._formula is not None
        check_time()
        value = _at(self._formula, self._variables, i)
        if isinstance(value, Exact):
            return bool(value == 0)
        return self._formula.is_identically_zero({**self._variables, "i": i})


def _at(formula: Formula, variables: Mapping[str, Exact], i: int) -> Exact | balls.Ball:
    try:
        return formula.value({**variables, "i": i})
    except InputError as error:
        raise InputError(f"at i = {i}: {error}") from None
