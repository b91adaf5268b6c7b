"""The one problem type: P x + Q|x| = r, and the way back to the user's form."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from ..errors import InputError
from ..exact import integers
from ..exact.int_matrix import IntMatrix
from ..exact.integers import Ints
from ..exact.numbers import Exact, exact_text
from ..exact.rational_matrix import RationalMatrix, common_rows, identity
from ..exact.vector import Vector

STANDARD, MIRRORED, MAX_FORM, LCP = "Ax-|x|=b", "Ax+|x|=b", "max(0,x)+Ax=b", "LCP"
FORMS_WITH_B = ("Ax-B|x|=b", "Ax+B|x|=b")
FORMS = (STANDARD, MIRRORED, *FORMS_WITH_B, MAX_FORM)


@dataclass(frozen=True, eq=False)
class System:
    """P x + Q|x| = r with integer P and Q: row i is the user's row times scale[i]."""

    P: IntMatrix
    Q: IntMatrix
    r: Vector
    scale: Ints

    @property
    def n(self) -> int:
        return self.P.n

    def matrix(self, signs: Ints) -> IntMatrix:
        """P + Q diag(signs): the equation is linear on the vectors with these signs."""
        return self.P + self.Q.scale_columns(signs)

    @cached_property
    def plus(self) -> IntMatrix:
        return self.P + self.Q

    @cached_property
    def minus(self) -> IntMatrix:
        return self.P - self.Q

    @cached_property
    def sides(self) -> IntMatrix:
        """With x = p - m and p, m >= 0, the equation is `sides` (p, m) = r."""
        return self.plus.beside(-self.minus)

    @cached_property
    def orientation(self) -> int:
        """1 if this is A x - |x| = b up to row scaling, -1 if it is A x + |x| = b, else 0."""
        if not self.Q.is_diagonal() or len(self.Q.values) < self.n:
            return 0
        return 1 if (self.Q.values < 0).all() else -1 if (self.Q.values > 0).all() else 0

    def apply(self, x: Vector) -> Vector:
        """P x + Q|x|."""
        total = integers.add(self.P @ x.numerators, self.Q @ np.abs(x.numerators))
        return Vector(total, x.denominator)

    def residual(self, x: Vector) -> Vector:
        """P x + Q|x| - r, in the user's scale."""
        return (self.apply(x) - self.r).divide_each(self.scale)


@dataclass(frozen=True, eq=False, repr=False)
class Problem:
    """An equation as the user gave it. For an LCP, A holds M and b holds q."""

    form: str
    A: RationalMatrix
    b: Vector | None = None
    B: RationalMatrix | None = None
    x0: Vector | None = None
    notes: tuple[str, ...] = ()  # choices made while reading, which the output repeats
    source: str = ""

    def __repr__(self) -> str:
        return f"<Problem {self.form}, n = {self.n}>"

    @property
    def n(self) -> int:
        return self.A.n

    @property
    def is_lcp(self) -> bool:
        return self.form == LCP

    @property
    def is_plain(self) -> bool:
        """Whether the equation is A x - |x| = b or A x + |x| = b, as given."""
        return self.form in (STANDARD, MIRRORED)

    @property
    def has_standard_form(self) -> bool:
        """Whether it is A x - |x| = b or A x + |x| = b, up to scaling, so the paper applies."""
        return not self.is_lcp and self.system.orientation != 0

    @property
    def start(self) -> Vector:
        """Where GNM begins."""
        return self.x0 or Vector.filled(self.n, 1)

    @property
    def renaming(self) -> str:
        """What A and b mean in the paper's assumptions, where they are not the user's own."""
        if self.is_plain:
            return ""
        return "I + 2A and 2b" if self.form == MAX_FORM else "|B|⁻¹A and |B|⁻¹b"

    @cached_property
    def system(self) -> System:
        P, Q = (matrix.reduced() for matrix in self._coefficients())
        scale = common_rows(P, Q)
        b = Vector.filled(self.n, 0) if self.b is None else self.b
        r = (-b if self.is_lcp else b).times_each(scale).reduced()
        return System(P.over(scale), Q.over(scale), r, scale)

    def _coefficients(self) -> tuple[RationalMatrix, RationalMatrix]:
        if self.is_lcp:  # z = |x| + x and w = |x| - x
            return self.A.shifted(1), self.A.shifted(-1)
        if self.form == MAX_FORM:  # max(0, x) = (x + |x|) / 2
            return self.A.shifted(Fraction(1, 2)), identity(self.n, Fraction(1, 2))
        B = identity(self.n) if self.B is None else self.B
        return self.A, B if "+" in self.form else B.scaled(-1)

    def require_rhs(self) -> None:
        if self.b is None:
            place = f"{self.source}: " if self.source else ""
            name = "q" if self.is_lcp else "b"
            raise InputError(
                f"{place}the right-hand side {name} is missing; add it, or give --{name}"
            )

    def to_user(self, x: Vector, signs: Ints | None = None) -> Vector:
        """x in the user's unknown. For a direction, give the signs of the face it lies in."""
        return x.times_each(1 + (x.signs() if signs is None else signs)) if self.is_lcp else x

    def from_user(self, value: Vector) -> Vector:
        return (value - self._slack(value)).scaled(Fraction(1, 2)) if self.is_lcp else value

    def user_residual(self, value: Vector) -> Exact:
        """The max norm of the residual; for an LCP, of min(z, Mz + q)."""
        if not self.is_lcp:
            return self.system.residual(value).max_norm()
        w = self._slack(value)
        return (value + w - abs(value - w)).scaled(Fraction(1, 2)).max_norm()

    def _slack(self, z: Vector) -> Vector:
        assert self.b is not None
        return self.A @ z + self.b

    def to_json(self) -> dict[str, Any]:
        """The canonical problem document, which is what proofs_check reads."""
        matrix, rhs = "Mq" if self.is_lcp else "Ab"
        document: dict[str, Any] = {} if self.form in (STANDARD, LCP) else {"form": self.form}
        document[matrix] = _matrix_json(self.A)
        if self.B is not None:
            document["B"] = _matrix_json(self.B)
        vectors = {rhs: self.b, "x0": self.x0}
        return document | {name: v.texts() for name, v in vectors.items() if v is not None}


def _matrix_json(matrix: RationalMatrix) -> Any:
    if matrix.n <= 20 or 4 * len(matrix.numerators.values) > matrix.n**2:
        return [row.texts() for row in matrix.row_vectors()]
    return {
        "shape": list(matrix.shape),
        "entries": [[i, j, exact_text(a)] for i, j, a in matrix.entries()],
    }
