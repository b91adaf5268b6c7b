"""The linear complementarity problem: z >= 0, w = M z + q >= 0 and z.w = 0.

With z = |x| + x and w = |x| - x, it is (M + I) x + (M - I)|x| = -q.
"""

from fractions import Fraction
from typing import TYPE_CHECKING

from ..exact.integers import Ints
from ..exact.numbers import Exact
from ..exact.rational_matrix import RationalMatrix
from ..exact.vector import Vector
from .form import TITLES, Form, Wording
from .system import System

if TYPE_CHECKING:
    from .problem import Problem

_HALF = Fraction(1, 2)


class Complementarity(Form):
    name = "LCP"
    matrix_key, rhs_key = "M", "q"
    is_named = is_equation = False
    wording = Wording(
        unknown="z",
        titles=TITLES
        | {
            "z_matrix": "M is a Z-matrix",
            "dominant": "M is an H-matrix with positive diagonal",
            "definite": "M + Mᵀ is positive definite",
            "contraction": "ρ(|(M + I)⁻¹(M - I)|) < 1",
            "unique_for_every_b": "M is a P-matrix (one solution for every q)",
        },
        premises={
            "dominant": "M is an H-matrix with a positive diagonal",
            "definite": "M + Mᵀ is positive definite",
            "contraction": "(M + I)⁻¹ makes every complementary matrix diagonally dominant",
        },
        symbols="",
        iterates="The iterates are those of (M + I)x + (M - I)|x| = -q, and z = |x| + x.",
    )

    def reduce(self, problem: "Problem") -> System:
        return System.of(problem.A.shifted(1), problem.A.shifted(-1), -problem.rhs_or_zero)

    def to_user(self, problem: "Problem", x: Vector) -> Vector:
        return self.direction_to_user(problem, x, x.signs())

    def direction_to_user(self, problem: "Problem", direction: Vector, signs: Ints) -> Vector:
        return direction.times_each(1 + signs)

    def from_user(self, problem: "Problem", value: Vector) -> Vector:
        return (value - slack(problem, value)).scaled(_HALF)

    def spread(self, problem: "Problem", distance: Exact) -> Vector:
        """x = (z - w) / 2, and w moves by at most |M| times as much as z."""
        moved = Vector.filled(problem.n, distance)
        sizes = RationalMatrix(abs(problem.A.numerators), problem.A.denominators)
        return (moved + sizes @ moved).scaled(_HALF)

    def residual(self, problem: "Problem", value: Vector) -> Vector:
        """min(z, M z + q)."""
        w = slack(problem, value)
        return (value + w - abs(value - w)).scaled(_HALF)

    def rhs_solved_by(self, problem: "Problem", x: Vector) -> Vector:
        return -super().rhs_solved_by(problem, x)


def slack(problem: "Problem", z: Vector) -> Vector:
    """M z + q."""
    assert problem.b is not None
    return problem.A @ z + problem.b


LCP = Complementarity()
