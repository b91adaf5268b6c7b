"""Euclidean norms, held as rational bounds on their squares."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..errors import Undecided
from ..exact import integers
from ..exact.numbers import Exact, decimal_text, ratio
from ..exact.vector import Vector


class Norm(NamedTuple):
    """Bounds on the square of a Euclidean norm. They are equal if it is known exactly."""

    low: Exact
    high: Exact

    @staticmethod
    def of(middle: Vector, radii: Vector | None = None) -> "Norm":
        if radii is None:
            return Norm(*[middle.dot(middle)] * 2)
        low, high = abs(middle) - radii, abs(middle) + radii
        least = np.where(low.numerators > 0, low.numerators, 0)
        return Norm(ratio(integers.dot(least, least), low.denominator**2), high.dot(high))

    def compare(self, bound: Exact) -> int:
        if bound < 0 or self.low > bound**2:
            return 1
        if self.high < bound**2:
            return -1
        if self.low == self.high:
            return 0
        raise Undecided("a residual is too close to its bound for the enclosures to tell")

    def over(self, other: "Norm") -> "Norm":
        if other.low == 0:
            raise Undecided("a relative residual needs b to be nonzero")
        return Norm(Fraction(self.low) / other.high, Fraction(self.high) / other.low)

    def text(self) -> str:
        if self.high == 0:
            return "0"
        shift = 40 + max(0, self.high.denominator.bit_length() - self.high.numerator.bit_length())
        low, high = (Fraction(math.isqrt(math.floor(bound * 4**shift)), 2**shift) for bound in self)
        if low == high and low**2 == self.low == self.high:
            return decimal_text(low, 5)
        texts = [decimal_text(bound, 5, cut=True) for bound in (low, high)]
        return texts[0] if texts[0] == texts[1] else f"{texts[0]} to {texts[1]}"

    def log10(self) -> float:
        """For pictures only."""
        return (math.log10(self.high.numerator) - math.log10(self.high.denominator)) / 2
