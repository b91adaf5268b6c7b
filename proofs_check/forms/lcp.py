"""The linear complementarity problem: z >= 0, w = M z + q >= 0, and z.w = 0.

Two nonnegative vectors with z.w = 0 are z = |x| + x and w = |x| - x for exactly one x, namely
(z - w) / 2, and every x gives such a pair. Then w = M z + q reads (M + I) x + (M - I)|x| = -q. So
the solutions z and the solutions x correspond one to one.
"""

from collections.abc import Sequence
from fractions import Fraction

from ..algebra import Vector, reduced
from .form import Equation, Form


class Lcp(Form):
    """The user's unknown is z."""

    name = "LCP"
    matrix_key = "M"
    rhs_key = "q"
    residual_text = "min(z, Mz + q)"
    equation_text = "(M + I)x + (M - I)|x| = -q, where z = |x| + x"
    unknown_text = "z = "
    renaming_text = "A' = |M - I|^-1 (M + I) and b' = -|M - I|^-1 q"

    def reduce(self) -> Equation:
        """P = M + I, Q = M - I and r = -q."""
        M, q = self.matrix, self.rhs
        return Equation(M.plus_identity(1), M.plus_identity(-1), q.times_each([-1] * self.n))

    def to_user(self, x: Vector, pattern: Sequence[int], is_direction: bool = False) -> Vector:
        """z = |x| + x."""
        return x.times_each(sign + 1 for sign in pattern)

    def from_user(self, value: Vector, is_direction: bool = False) -> Vector:
        """x = (z - w) / 2."""
        w = self.matrix.times(value)
        twice = value.minus(w if is_direction else w.plus(self.rhs))
        return reduced(twice.top, 2 * twice.bottom)

    def residual(self, value: Vector) -> Fraction:
        """The max norm of min(z, M z + q), which is 0 exactly at the solutions."""
        z, w = value, self.matrix.times(value).plus(self.rhs)
        smaller = [min(a * w.bottom, b * z.bottom) for a, b in zip(z.top, w.top)]
        return Fraction(max(map(abs, smaller)), z.bottom * w.bottom)
