"""Polynomials with rational coefficients, and exact questions about their roots, by FLINT."""

from collections.abc import Sequence
from typing import Any, TypeAlias

from flint import fmpq, fmpq_poly, fmpz

from ..errors import Undecided
from ..exact.numbers import Exact
from ..exact.rational_matrix import RationalMatrix
from ..safety.budget import afford
from . import balls
from .elimination import to_flint

Polynomial: TypeAlias = Any

_PRECISIONS = (64, 256, 1024, 4096, 16384)


def whole_root(value: int, degree: int) -> int:
    """The floor of a root of a nonnegative integer."""
    return int(fmpz(value).root(degree))


def _rational(value: Exact) -> Any:
    return fmpq(value.numerator, value.denominator)


def polynomial(coefficients: Sequence[Exact]) -> Polynomial:
    """The constant coefficient comes first."""
    return fmpq_poly(list(map(_rational, coefficients)))


def characteristic(matrix: RationalMatrix) -> Polynomial:
    whole, denominator = matrix.cleared()
    n, words = whole.n, (whole.bits + whole.n.bit_length()) / 60
    afford(4e-9 * n**4 * words * max(1, words / 20), "a characteristic polynomial")
    return fmpq_poly(to_flint(whole).charpoly())(polynomial([0, denominator]))


def in_square(p: Polynomial) -> Polynomial:
    """p(t^2), whose roots are the square roots of those of p."""
    return p(polynomial([0, 0, 1]))


def mirrored(p: Polynomial) -> Polynomial:
    return p(polynomial([0, -1]))


def _afford_roots(p: Polynomial) -> None:
    degree, bits = p.degree(), p.numer().height_bits()
    afford(2e-6 * degree**3 + 1e-8 * degree**2 * bits, "isolating the roots of a polynomial")


def _roots(p: Polynomial) -> list[Any]:
    """Disjoint enclosures of the distinct roots, at the present precision."""
    _afford_roots(p)
    return [root for root, _ in p.numer().complex_roots()]


def has_one_root_between(p: Polynomial, low: Exact, high: Exact, bits: int) -> bool:
    """True proves that at most one number in the interval is a root."""
    with balls.precision(bits):
        span = balls.ball(low).union(balls.ball(high))
        return sum(z.imag.contains(0) and z.real.overlaps(span) for z in _roots(p)) == 1


def compare_largest_root(p: Polynomial, bound: Exact) -> int:
    """The sign of the largest modulus of a complex root, minus a positive bound."""
    _afford_roots(p)
    _, factors = p(polynomial([0, bound])).factor()
    return max(_against_unit_circle(factor) for factor, _ in factors)


def _against_unit_circle(p: Polynomial) -> int:
    """For an irreducible p.

    A root z on the circle is 1/conj(z), so p shares it with its reverse, and is a multiple of that.
    Then 1/conj(z) is a root for every root z, and z is on the circle if it can be no other root.
    """
    reverse = fmpq_poly(p.coeffs()[::-1])
    is_reciprocal = reverse in (p, -p)
    for bits in _PRECISIONS:
        with balls.precision(bits):
            roots = _roots(p)
            if any(abs(z) > 1 for z in roots):
                return 1
            if all(abs(z) < 1 for z in roots):
                return -1
            if is_reciprocal and not any(
                (1 / z.conjugate()).overlaps(other)
                for z in roots
                for other in roots
                if other is not z
            ):
                return 0
    raise Undecided("an eigenvalue is too close to the bound for enclosures to tell")
