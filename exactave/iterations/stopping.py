"""The rule that ends a run before its residual is zero."""

from typing import NamedTuple

from ..exact.numbers import Exact
from .norm import Norm


class StoppingRule(NamedTuple):
    """The residual's Euclidean norm is at most the tolerance."""

    tolerance: Exact
    relative: bool  # to the norm of b

    def measure(self, residual: Norm, rhs: Norm) -> Norm:
        return residual.over(rhs) if self.relative else residual

    def is_met(self, residual: Norm, rhs: Norm) -> bool:
        """Raises Undecided if the bounds on the norms do not tell."""
        return self.measure(residual, rhs).compare(self.tolerance) <= 0
