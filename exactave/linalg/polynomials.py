"""Polynomials with integer coefficients, and exact questions about their roots, by FLINT."""

from typing import Any, TypeAlias

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly

from ..errors import Undecided
from ..exact.int_matrix import IntMatrix
from ..exact.numbers import Exact
from ..exact.rational_matrix import RationalMatrix
from ..safety.budget import afford, bounded
from . import balls
from .elimination import to_flint

Polynomial: TypeAlias = list[int]  # the constant coefficient comes first

_PRECISIONS = (64, 256, 1024, 4096, 16384)


def whole_root(value: int, degree: int) -> int:
    """The floor of a root of a nonnegative integer."""
    return int(fmpz(value).root(degree))


def _listed(p: Any) -> Polynomial:
    return [int(c) for c in p.coeffs()]


def characteristic(matrix: RationalMatrix) -> Polynomial:
    """Its roots are the eigenvalues."""
    whole, denominator = matrix.cleared()
    words = (whole.bits + whole.n.bit_length()) / 60
    seconds = 2e-8 * whole.n**4 * words * max(1, words / 20)
    afford(seconds / 10, "a characteristic polynomial")
    return bounded(seconds, _characteristic, whole, denominator)


def _characteristic(matrix: IntMatrix, denominator: int) -> Polynomial:
    p = to_flint(matrix).charpoly()(fmpz_poly([0, denominator]))
    return _listed(p // p.content())


def of_square_roots(p: Polynomial) -> Polynomial:
    """p(t^2)."""
    return _listed(fmpz_poly(p)(fmpz_poly([0, 0, 1])))


def divides(factor: Polynomial, p: Polynomial) -> bool:
    return bool(fmpq_poly(p) % fmpq_poly(factor) == 0)


def _seconds(p: Polynomial, extra_bits: int) -> float:
    """For isolating its roots, which may lie close together."""
    bits = max(c.bit_length() for c in p) + extra_bits
    return 2e-7 * len(p) ** 3 * (10 + bits / 20)


def has_one_root_between(p: Polynomial, low: Exact, high: Exact, bits: int) -> bool:
    """True proves that at most one number in the interval is a root."""
    return bounded(_seconds(p, bits), _roots_between, p, low, high, bits) == 1


def _roots_between(p: Polynomial, low: Exact, high: Exact, bits: int) -> int:
    with balls.precision(bits):
        span = balls.ball(low).union(balls.ball(high))
        roots = fmpz_poly(p).complex_roots()
        return sum(z.imag.contains(0) and z.real.overlaps(span) for z, _ in roots)


def compare_largest_root(p: Polynomial, bound: Exact) -> int:
    """The sign of the largest modulus of a complex root, minus a positive bound."""
    bits = len(p) * max(bound.numerator, bound.denominator).bit_length()
    return bounded(_seconds(p, bits), _compare_largest_root, p, bound)


def _compare_largest_root(p: Polynomial, bound: Exact) -> int:
    scaled = fmpq_poly(p)(fmpq_poly([0, fmpq(bound.numerator, bound.denominator)]))
    return max(_against_unit_circle(factor) for factor, _ in scaled.numer().factor()[1])


def _against_unit_circle(p: Any) -> int:
    """For an irreducible p.

    A root z on the circle is 1/conj(z), so p shares it with its reverse, and is a multiple of that.
    Then 1/conj(z) is a root for every root z, and z is on the circle if that can be no other root.
    """
    is_reciprocal = fmpz_poly(p.coeffs()[::-1]) in (p, -p)
    for bits in _PRECISIONS:
        with balls.precision(bits):
            roots = [z for z, _ in p.complex_roots()]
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
