"""Comparing a number with an irrational bound, given only its comparisons with rationals."""

from collections.abc import Callable
from typing import Any

from ..errors import Undecided
from ..exact.numbers import Exact, sign
from ..linalg import polynomials
from ..linalg.polynomials import Polynomial
from ..safety.budget import bounded, check_time, share, unless_undecided
from .formula import Irrational, Real, real_value

Compare = Callable[[Exact], int]  # the sign of the true value minus a rational
Annihilator = Callable[[], Polynomial | None]  # a polynomial that has the true value as a root

_PRECISIONS = (12, 30, 128, 512, 2048)  # short bounds first, which floats can still guide
_MAX_DEGREE = 128


def compare_with(bound: Irrational, compare: Compare, annihilator: Annihilator | None) -> int:
    """The sign of the true value minus the bound.

    Enclosures tell two different numbers apart. Two numbers are equal if they are roots of one
    polynomial, in an interval where it has no second root.
    """
    shared = None
    for bits in _PRECISIONS:
        check_time()
        low, high = bound.bounds(bits)
        if compare(low) <= 0:
            return -1
        if compare(high) >= 0:
            return 1
        if bits == _PRECISIONS[1] and annihilator is not None:
            shared = unless_undecided(lambda: _shared_polynomial(bound, annihilator), share(1 / 2))
        if shared is not None and polynomials.has_one_root_between(shared, low, high, bits + 64):
            return 0
    raise Undecided(
        "it agrees with the irrational bound to hundreds of digits, but equality was not proved"
    )


def sign_of_difference(first: Real, second: Real) -> int:
    if first == second:
        return 0
    trees = (part.tree if isinstance(part, Irrational) else part for part in (first, second))
    difference = real_value(("-", *trees), {})
    if isinstance(difference, Irrational):
        return -compare_with(difference, lambda bound: -sign(bound), lambda: [0, 1])
    return sign(difference)


def _shared_polynomial(bound: Irrational, annihilator: Annihilator) -> Polynomial | None:
    degree = _degree_bound(bound.symbolic())
    if not 0 < degree <= _MAX_DEGREE or (theirs := annihilator()) is None:
        return None
    ours = bounded(2e-4 * degree**3, _minimal_polynomial, bound)
    return theirs if ours is not None and polynomials.divides(ours, theirs) else None


def _minimal_polynomial(number: Irrational) -> Polynomial | None:
    import sympy

    try:
        minimal = sympy.minimal_polynomial(number.symbolic(), polys=True)
    except (sympy.polys.polyerrors.BasePolynomialError, NotImplementedError):
        return None
    return [int(c) for c in minimal.clear_denoms()[1].all_coeffs()[::-1]]


def _degree_bound(value: Any) -> int:
    """A guide to the work of finding its polynomial. It is 0 unless plainly algebraic."""
    import sympy

    degree = 1
    for part in value.atoms(sympy.Pow, sympy.Function):
        if part.is_Pow and part.exp.is_Rational:
            degree *= part.exp.q
        elif part.func in (sympy.sin, sympy.cos) and (turn := part.args[0] / sympy.pi).is_Rational:
            degree *= turn.q
        else:
            return 0
    return int(degree)
