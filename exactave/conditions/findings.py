"""Each condition that `classify` reports, decided on demand, with its reason and evidence."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from ..exact import integers
from ..exact.integers import Ints
from ..exact.rational_matrix import RationalMatrix
from ..exact.vector import Vector
from ..forms.problem import Problem
from ..linalg import definite, elimination
from . import every_b, mmatrix, regularity
from .assumptions import Assumptions
from .norm import InverseNorm
from .radius import Radius

MAX_INVERSE_SHOWN = 8

ON_STANDARD_FORM = ("m_matrix", "singular_m_matrix")
SUFFICIENT = ("dominant", "definite", "contraction")


@dataclass(frozen=True)
class Finding:
    holds: bool | None  # None: undecided within the limits
    reason: str
    evidence: dict[str, Vector | RationalMatrix] = field(default_factory=dict)


def implied_by(condition: str) -> Finding:
    return Finding(True, f"a sufficient condition holds ({condition})")


class Conditions:
    """Reasons call the matrix of the equivalent equation A x - |x| = b simply A."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.system = problem, problem.system

    @cached_property
    def assumptions(self) -> Assumptions:
        return Assumptions(self.system)

    @cached_property
    def norm(self) -> InverseNorm:
        return InverseNorm(self.problem.A)

    @cached_property
    def radius(self) -> Radius:
        return Radius.of_inverse(self.problem.A)

    def _unscaled(self, weights: Ints) -> Vector:
        """Weights on the system's rows, as weights on the user's."""
        return Vector(integers.primitive(integers.multiply(weights, self.system.scale)))

    def z_matrix(self) -> Finding:
        entry = mmatrix.positive_off_diagonal(self.problem.A.numerators)
        if entry is None:
            return Finding(True, "no entry off the diagonal is positive")
        return Finding(False, f"entry ({entry[0] + 1}, {entry[1] + 1}) is positive")

    def m_matrix(self) -> Finding:
        paper = self.assumptions
        if paper.positive_entry is not None:
            return Finding(False, f"not a Z-matrix: {self.z_matrix().reason}")
        if self.system.n <= MAX_INVERSE_SHOWN:
            inverse = elimination.inverse(paper.shifted_exactly)
            if inverse is None:
                return Finding(False, "A - I is singular")
            nonnegative = bool((inverse.numerators.values > 0).all())
            assert nonnegative == paper.m_matrix, "the inverse and the witness must agree"
            reason = "is nonnegative" if nonnegative else "has a negative entry"
            return Finding(nonnegative, f"the inverse of A - I {reason}", {"inverse": inverse})
        reason = (
            "u > 0 has uᵀ(A - I) > 0, so the inverse is nonnegative"
            if paper.m_matrix
            else "u ≥ 0 is not zero and has uᵀ(A - I) ≤ 0"
        )
        return Finding(paper.m_matrix, reason, {"u": paper.witness})

    def singular_m_matrix(self) -> Finding:
        paper = self.assumptions
        if paper.singular_m_matrix:
            return Finding(
                True,
                "A - I is an irreducible Z-matrix, and vᵀ(A - I) = 0 with v > 0",
                {"v": paper.witness},
            )
        if paper.positive_entry is not None:
            return self.m_matrix()
        if paper.m_matrix:
            return Finding(False, "A - I is nonsingular")
        if paper.closed_set is not None:
            return Finding(
                False,
                "A - I is reducible, and A - I + diag(d) is not a nonsingular M-matrix",
                {"d": paper.failing_diagonal()},
            )
        return Finding(
            False,
            "A - I has a negative eigenvalue: u ≥ 0 has uᵀ(A - I) ≤ 0, not all 0",
            {"u": paper.witness},
        )

    def dominant(self) -> Finding:
        weights = regularity.dominant(self.system)
        if weights is not None:
            return Finding(
                True,
                "weights w on the rows make every column strictly dominant",
                {"w": self._unscaled(weights)},
            )
        signs = Vector(self.system.plus.diagonal()).times_each(self.system.minus.diagonal()).signs()
        if (signs <= 0).any():
            return Finding(False, f"diagonal entry {(signs <= 0).argmax() + 1} can be zero")
        return Finding(False, "the comparison matrix is not a nonsingular M-matrix")

    def definite(self) -> Finding:
        if self.problem.is_plain:  # P P^T - Q Q^T is A A^T - I
            if not self.norm.exists:
                return Finding(False, "A is singular")
            sign = self.norm.compare(1)
            kind = ("positive definite", "semidefinite and singular", "not semidefinite")[sign + 1]
            return Finding(sign < 0, f"AAᵀ - I is {kind}")
        result = definite.definiteness(regularity.symmetrised(self.system.plus, self.system.minus))
        if result.vector is None:
            return Finding(True, "it is a sum of squares plus a dominant remainder")
        y = self._unscaled(result.vector)
        return Finding(
            False, f"its quadratic form is {'negative' if result.sign else 'zero'} at y", {"y": y}
        )

    def contraction(self) -> Finding:
        radius = self.radius if self.problem.is_plain else Radius(self.system.P, self.system.Q)
        if not radius.exists:
            return Finding(False, "the matrix to invert is singular")
        sign = radius.compare(1)
        return Finding(sign < 0, f"the radius is {('below', 'exactly', 'above')[sign + 1]} 1")

    def unique_for_every_b(self, progress: Callable[[float], None] = lambda _: None) -> Finding:
        if (regular := regularity.prove_regular(self.system)) is not None:
            return implied_by(regular.condition)
        found = every_b.counterexample(self.problem, progress)
        if found is None:
            return Finding(True, "every sign pattern gives a determinant of the same strict sign")
        name, unknown = self.problem.formulation.rhs_key, self.problem.wording.unknown
        return Finding(
            False,
            f"this {name} has two solutions",
            {name: found.rhs, f"{unknown}1": found.first, f"{unknown}2": found.second},
        )
