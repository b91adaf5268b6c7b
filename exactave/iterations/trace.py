"""A run of GNM as an audit sees it, whether its iterates are exact or enclosed."""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ..errors import Undecided
from ..exact import integers
from ..exact.integers import Ints
from ..exact.numbers import Exact, decimal_text, ratio
from ..exact.vector import Vector
from ..forms.problem import System
from .newton import Run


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


class StoppingRule(NamedTuple):
    tolerance: Exact
    relative: bool  # to the norm of b


@dataclass
class Trace:
    outcome: str
    rhs_norm: Norm
    patterns: list[Ints] = field(default_factory=list)  # of x^0, x^1, ...
    residuals: list[Norm] = field(default_factory=list)
    points: list[Vector] = field(default_factory=list)  # the iterates or their midpoints, if n = 2
    run: Run | None = None  # if the iterates are exact
    reaches_planted: bool | None = None
    stopped_by: str = ""

    @staticmethod
    def of(system: System, run: Run, planted: Vector | None) -> "Trace":
        return Trace(
            run.outcome,
            Norm.of(system.r.divide_each(system.scale)),
            run.patterns(),
            [Norm.of(residual) for residual in run.residuals(system)],
            [run.x0, *run.iterates] if system.n == 2 else [],
            run,
            None if planted is None else run.last == planted,
            run.stopped_by,
        )

    def measure(self, k: int, rule: StoppingRule | None) -> Norm:
        return (
            self.residuals[k].over(self.rhs_norm) if rule and rule.relative else self.residuals[k]
        )

    def count(self, rule: StoppingRule | None) -> int | None:
        """The first k that meets the rule, or has residual zero; None if no k ever does."""
        for k, residual in enumerate(self.residuals):
            if residual.high == 0 or (rule and self.measure(k, rule).compare(rule.tolerance) <= 0):
                return k
        self.require_end()
        return None

    def require_end(self) -> None:
        if self.outcome == "limit":
            raise Undecided(self.stopped_by)
