"""Proved arithmetic: values stay exact while they are short, and become enclosures after that."""

import hashlib
from typing import Any, NamedTuple

import numpy as np

from ...errors import Undecided
from ...exact import integers
from ...exact.int_matrix import IntMatrix
from ...exact.integers import Indices, Ints, Mask
from ...exact.vector import Vector
from ...forms.bounds import Bounds
from ...linalg.magnitudes import Magnitudes
from ...linalg.product import product
from ...safety.budget import afford
from ..norm import Norm, Unresolved
from ..run import UNKNOWN_SIGN, Breakdown
from . import enclosed, functions
from .base import Arithmetic, Sparse
from .enclosed import Enclosed
from .floats import float_product
from .solving import GUARD_BITS, Prepared, singular

MAX_DECIMAL_EXPONENT = 3000  # a value beyond 10 to this power ends the run as diverged
_MAX_SIZE_BITS = int(MAX_DECIMAL_EXPONENT * 3.33) + 8
_MAX_PLACES = 2**21
_SLACK_BITS = 40  # a middle is rounded only once it has so many bits too many
_LEAST_EXACT_BITS = 160
_SAMPLE = 16
_PRODUCTS = ("multiply", "divide", "power", "dot", "length", "scale", "apply", "solve")


class Precision(NamedTuple):
    bits: int  # that an enclosure keeps of its largest entry
    exact_bits: int = 0  # if set, systems are solved exactly, and values so long stay exact


class Proved(Arithmetic[Enclosed]):
    def __init__(self, n: int, bounds: Bounds | None, precision: Precision) -> None:
        super().__init__(n, bounds)
        self.bits, self.solves_exactly = precision.bits, precision.exact_bits > 0
        self.exact_bits = max(precision.exact_bits, precision.bits, _LEAST_EXACT_BITS)

    def _trimmed(self, a: Enclosed) -> Enclosed:
        """Without the bits that are beyond the precision, or far below the radius.

        So a run whose radii grow gets cheaper as it goes. The size is judged from a sample, which
        can only make it keep more bits than it needs.
        """
        sample = a.middle.numerators[:: len(a) // _SAMPLE + 1]
        top, bottom = integers.bits(sample), a.middle.denominator.bit_length()
        if a.is_exact and max(top, bottom) > integers.SAFE_BITS:
            a = Enclosed(a.middle.reduced(), a.radius)
            top, bottom = integers.bits(a.middle.numerators), a.middle.denominator.bit_length()
        _require_size(top - bottom)
        if a.is_exact and bottom <= self.exact_bits:
            return a
        if top == 0:
            top = integers.bits(a.middle.numerators)
        places = self.bits - top + bottom
        if not a.is_exact:
            if not a.radius.is_below(_MAX_SIZE_BITS):
                raise Unresolved("an enclosure has grown without bound")
            places = min(places, GUARD_BITS - a.radius.bits)
        if places > _MAX_PLACES:
            raise Undecided("a value is too small to hold")
        places = max(places, 0)
        return a.rounded(places) if bottom > places + _SLACK_BITS else a

    def require_time(self, operation: str, arguments: list[Any]) -> None:
        parts = [getattr(argument, "entries", argument) for argument in arguments]
        count = max(map(len, parts), default=0)
        words = sorted(part.middle.denominator.bit_length() // 30 + 2 for part in parts) or [0]
        # Python multiplies long integers in less than quadratic time, but not much less.
        work = words[-1] * (words[0] ** 0.8 if operation in _PRODUCTS else 1)
        afford(count * (work + 100) * 5e-9, "an operation on such long vectors")

    def vector(self, values: Vector) -> Enclosed:
        return Enclosed.exactly(values)

    def around(self, middle: Vector, radii: Vector) -> Enclosed:
        return self._trimmed(Enclosed.around(middle, radii))

    def take(self, a: Enclosed, places: Indices) -> Enclosed:
        return a.take(places)

    def joined(self, parts: list[Enclosed]) -> Enclosed:
        return self._trimmed(enclosed.joined(parts))

    def add(self, a: Enclosed, b: Enclosed) -> Enclosed:
        return self._trimmed(a + b)

    def subtract(self, a: Enclosed, b: Enclosed) -> Enclosed:
        return self._trimmed(a - b)

    def multiply(self, a: Enclosed, b: Enclosed) -> Enclosed:
        result = a * b
        if len(a) == len(b) and not result.sizes.is_zero:  # squares may outgrow the sample
            _require_size(result.sizes.bits)
        return self._trimmed(result)

    def divide(self, a: Enclosed, b: Enclosed) -> Enclosed:
        return self.multiply(a, functions.reciprocals(b, self.bits, self.exact_bits))

    def power(self, a: Enclosed, exponent: Enclosed) -> Enclosed:
        count = exponent[0]
        if not exponent.is_exact or count.denominator != 1 or abs(count.numerator) > 2**32:
            return self._trimmed(functions.real_power(a, exponent, self.bits))
        base = a if count >= 0 else self.divide(self.number(1), a)
        result = Enclosed.exactly(Vector(integers.ones(len(a))))
        for bit in f"{abs(count.numerator):b}":
            result = self.multiply(result, result)
            if bit == "1":
                result = self.multiply(result, base)
        return result

    def maximum(self, a: Enclosed, b: Enclosed) -> Enclosed:
        return a.maximum(b)

    def negate(self, a: Enclosed) -> Enclosed:
        return -a

    def absolute(self, a: Enclosed) -> Enclosed:
        return abs(a)

    def sign(self, a: Enclosed) -> Enclosed:
        if len(unknown := np.flatnonzero(~a.has_sign)):
            raise Unresolved(f"the enclosures do not tell the sign of entry {unknown[0] + 1:,}")
        return Enclosed.exactly(Vector(a.signs))

    def function(self, a: Enclosed, name: str) -> Enclosed:
        return self._trimmed(functions.function(a, name, self.bits))

    def dot(self, a: Enclosed, b: Enclosed) -> Enclosed:
        return self._trimmed(a.dot(b))

    def length(self, a: Enclosed) -> Enclosed:
        return self._trimmed(a.length(self.bits))

    def largest(self, a: Enclosed) -> Enclosed:
        return a.largest()

    def apply(self, matrix: Sparse[Enclosed], a: Enclosed) -> Enclosed:
        return self._trimmed(Prepared.of(matrix).apply(a))

    def solve(self, matrix: Sparse[Enclosed], a: Enclosed) -> Enclosed:
        if matrix.is_diagonal:
            return self.multiply(a, self._diagonal_inverse(matrix))
        prepared = Prepared.of(matrix)
        if self.solves_exactly and prepared.is_exact and a.is_exact:
            return self._trimmed(Enclosed.exactly(prepared.solve_exactly(a.middle)))
        return self._trimmed(prepared.solve(a, self.bits))

    def _diagonal_inverse(self, matrix: Sparse[Enclosed]) -> Enclosed:
        if "inverse" not in matrix.prepared:
            diagonal = self.diagonal(matrix)
            if diagonal.zeros.any():
                raise singular()
            matrix.prepared["inverse"] = functions.reciprocals(diagonal, self.bits, self.exact_bits)
        return matrix.prepared["inverse"]

    def full_product(self, left: Sparse[Enclosed], right: Sparse[Enclosed]) -> Sparse[Enclosed]:
        a, b = Prepared.of(left), Prepared.of(right)
        tops: IntMatrix = product(a.tops, b.tops)
        middle = Enclosed.exactly(Vector(tops.values, a.bottom * b.bottom))
        result = Sparse(self.n, tops.rows, tops.cols, self._trimmed(middle))
        errors = [] if a.is_exact else [(a.radii, b.sizes)]
        for (first, e), (second, f) in errors if b.is_exact else [*errors, (a.sizes, b.radii)]:
            rows, cols, values = float_product(first, second)
            radius = Magnitudes.above(values, e + f, self.n + 1)
            error = Enclosed(Vector(integers.zeros(len(rows))), radius)
            result = self.on_pairs(result, Sparse(self.n, rows, cols, error), "add")
        return result

    def norm(self, a: Enclosed, max_norm: bool = False) -> Norm:
        if a.is_exact and not max_norm:
            return Norm.of(a.middle)
        # Leading bits are enough here, but their number must grow with the precision.
        bits = 64 + self.bits // 8
        spare = integers.bits(a.middle.numerators[:: len(a) // _SAMPLE + 1]) - bits
        if spare > 4 * _SLACK_BITS and not a.is_exact:
            a = a.rounded(max(a.middle.denominator.bit_length() - spare, 0))
        low, high = (a.largest() if max_norm else a.length(bits)).interval(0)
        return Norm(max(low, 0) ** 2, high**2)

    def known_signs(self, a: Enclosed) -> Ints:
        return np.where(a.has_sign, a.signs, UNKNOWN_SIGN).astype(np.int8)

    def zeros_of(self, a: Enclosed) -> Mask:
        return a.zeros

    def fingerprint(self, a: Enclosed) -> bytes | None:
        if not a.is_exact:
            return None
        lowest = a.middle.reduced()
        numbers = [lowest.denominator, *lowest.numerators.tolist()]
        return hashlib.sha256(" ".join(map(hex, numbers)).encode()).digest()


def _require_size(bits: int) -> None:
    if bits > _MAX_SIZE_BITS:
        raise Breakdown("diverged", f"the run diverges: a value is over 1e{MAX_DECIMAL_EXPONENT}")
