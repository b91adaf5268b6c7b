"""How near a candidate is to one solution, from an enclosure of that solution."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..exact.numbers import Exact, decimal_exponent, power_of_ten
from ..exact.vector import Vector
from ..forms.problem import Problem
from .enclosure import Enclosure, rounded_up

_BOUND_DIGITS = 3, 6, 12, 24  # an error bound has the fewest of these that keep what is claimed


class Accuracy(NamedTuple):
    """Of a candidate, in the user's unknown."""

    enclosure: Enclosure
    error_bound: Exact
    least_digits: int | None  # the correct digits that are proved; None if the error is 0
    most_digits: int | None  # None if the error may be 0

    @property
    def correct_digits(self) -> int | None:
        """The largest d with error <= 10**-d * max(1, |x|); None if the error is 0 or unknown."""
        return self.least_digits if self.least_digits == self.most_digits else None


def _digits(size: Exact, error: Exact) -> int | None:
    return max(0, decimal_exponent(Fraction(size) / error)) if error else None


def accuracy_of(candidate: Vector, tolerance: Exact, enclosure: Enclosure) -> Accuracy:
    (nearest, farthest), (least, most) = enclosure.distances(candidate), enclosure.sizes
    digits = _digits(least, farthest)
    # Rounding up must not take the bound past the tolerance, or past the digits claimed.
    claimed = tolerance * least, Fraction(least, power_of_ten(digits or 0))
    limits = [limit for limit in claimed if farthest <= limit]
    bounds = (rounded_up(farthest, length) for length in _BOUND_DIGITS)
    bound = next((b for b in bounds if all(b <= limit for limit in limits)), farthest)
    return Accuracy(enclosure, bound, digits, _digits(most, nearest))


def exact_digits(problem: Problem, candidate: Vector, enclosure: Enclosure) -> int | None:
    """The correct digits, if it helps that entries proved to be at a bound are known exactly.

    An error at such an entry is often exactly a power of ten, which no radius would settle.
    """
    if enclosure.box is None or not problem.is_lcp or problem.findex is not None:
        return None
    # Without friction, each entry of z follows its own entry of x, or stays at a bound.
    rises, falls = enclosure.box.possible_signs()
    ones = Vector.filled(len(rises), 1)
    high, low = (problem.to_user(ones, np.where(side, 1, -1)) for side in (rises, ~falls))
    is_loose = (high.signs() != 0) | (low.signs() != 0)
    radii = Vector.filled(problem.n, enclosure.radius).where(is_loose)

    def norms(center: Vector) -> tuple[Exact, Exact]:
        least = abs(center) - radii
        return least.where(least.signs() > 0).max_norm(), (abs(center) + radii).max_norm()

    (nearest, farthest), (least, most) = (
        norms(enclosure.center - candidate),
        norms(enclosure.center),
    )
    digits = _digits(max(1, least), farthest)
    return digits if digits == _digits(max(1, most), nearest) else None
