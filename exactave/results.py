"""The frozen objects that the API returns. Fields are named like the JSON keys.

Their sympy Matrices are built when first read, since that can take longer than solving.
"""

import os
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import certificates
from .conditions.classification import Classification
from .exact.symbolic import to_sympy
from .forms.problem import Problem
from .iterations.newton import AllStarts, Run
from .report import as_json, as_text, export, notebook, verdicts
from .solver.answer import Answer, Face
from .solver.candidate import Judgement

if TYPE_CHECKING:
    from sympy import Matrix, Rational

    from .audit.record import Audit, Claim


@dataclass(frozen=True)
class Piece:
    """point + sum of t[k] * directions[k], for all t with coefficients * t >= at_least."""

    point: "Matrix"
    directions: "list[Matrix]"
    coefficients: "Matrix"
    at_least: "Matrix"


def _piece(problem: Problem, face: Face) -> Piece:
    from sympy import Matrix

    bounds = face.inequalities()
    return Piece(
        to_sympy(problem.to_user(face.point)),
        [to_sympy(problem.to_user(d, face.signs)) for d in face.directions.values()],
        Matrix([list(map(to_sympy, bound.coefficients)) for bound in bounds]),
        Matrix([to_sympy(bound.at_least) for bound in bounds]),
    )


@dataclass(frozen=True, repr=False, eq=False)
class SolveResult:
    problem: Problem
    status: str
    complete: bool
    reason: str
    notes: tuple[str, ...]
    _answer: Answer
    _all: bool

    @cached_property
    def x(self) -> "Matrix | None":
        return None if self._answer.x is None else to_sympy(self.problem.to_user(self._answer.x))

    @cached_property
    def solutions(self) -> "list[Matrix] | None":
        """Each solution once; None if the set is infinite, or was neither asked for nor decided."""
        if self.status == "infinite" or not (self._all or self.complete):
            return None
        return [to_sympy(self.problem.to_user(x)) for x in self._answer.points]

    @cached_property
    def pieces(self) -> list[Piece] | None:
        """An infinite set, as polyhedra. An isolated solution is a piece with no directions."""
        faces = self._answer.faces
        return [_piece(self.problem, face) for face in faces] if self._answer.pieces else None

    @cached_property
    def certificate(self) -> dict[str, Any] | None:
        return certificates.for_answer(self.problem, self._answer)

    def to_json(self) -> dict[str, Any]:
        return as_json.answer(self.problem, self._answer, self._all)

    def __repr__(self) -> str:
        return as_text.answer(self.problem, self._answer)

    def _repr_latex_(self) -> str:
        return notebook.answer(self.problem, self._answer)


@dataclass(frozen=True, repr=False, eq=False)
class GnmResult:
    problem: Problem
    outcome: str
    iterations: int | None
    notes: tuple[str, ...]
    _run: Run
    _starts: AllStarts | None

    @cached_property
    def iterates(self) -> "list[Matrix]":
        return [to_sympy(self.problem.to_user(x)) for x in self._run.iterates]

    @cached_property
    def x(self) -> "Matrix | None":
        return to_sympy(self.problem.to_user(self._run.last)) if self.outcome == "solved" else None

    @cached_property
    def x0(self) -> "Matrix":
        return to_sympy(self._run.x0)

    @cached_property
    def signs(self) -> list[list[int]]:
        return [signs.tolist() for signs in self._run.patterns()]

    @cached_property
    def residuals(self) -> "list[Rational]":
        return [to_sympy(r.max_norm()) for r in self._run.residuals(self.problem.system)]

    @property
    def singular(self) -> dict[str, Any] | None:
        return as_json.singular(self._run)

    @property
    def cycle(self) -> dict[str, Any] | None:
        return as_json.cycle(self._run)

    @property
    def starts(self) -> dict[str, int] | None:
        return None if self._starts is None else dict(self._starts.outcomes)

    @cached_property
    def certificate(self) -> dict[str, Any]:
        return certificates.for_run(self.problem, self._run)

    def to_json(self) -> dict[str, Any]:
        return as_json.run(self.problem, self._run, self._starts)

    def __repr__(self) -> str:
        return as_text.run(self.problem, self._run, self._starts)

    def _repr_latex_(self) -> str:
        return notebook.run(self.problem, self._run)


@dataclass(frozen=True, repr=False, eq=False)
class ClassifyResult:
    """A condition is None if it has no meaning for the form, or was not decided."""

    problem: Problem
    z_matrix: bool | None
    m_matrix: bool | None
    singular_m_matrix: bool | None
    dominant: bool | None
    definite: bool | None
    contraction: bool | None
    unique_for_every_b: bool | None
    inverse_norm_vs_one: str | None
    inverse_norm_vs: dict[str, str | None]
    inverse_norm: str | None
    inverse_norm_closed_form: str | None
    rho_abs_inverse: str | None
    reasons: dict[str, str]
    consequences: tuple[str, ...]
    undecided: tuple[str, ...]
    notes: tuple[str, ...]
    _found: Classification

    @cached_property
    def left_null_space(self) -> "list[Matrix] | None":
        basis = self._found.left_null_space
        return None if basis is None else list(map(to_sympy, basis))

    @cached_property
    def v_dot_b(self) -> "Rational | None":
        return None if self._found.v_dot_b is None else to_sympy(self._found.v_dot_b)

    @cached_property
    def evidence(self) -> "dict[str, dict[str, Matrix]]":
        return {
            key: {name: to_sympy(value) for name, value in finding.evidence.items()}
            for key, finding in self._found.findings.items()
            if finding.evidence
        }

    def to_json(self) -> dict[str, Any]:
        return as_json.classification(self._found)

    def __repr__(self) -> str:
        return as_text.classification(self._found)

    def _repr_latex_(self) -> str:
        return notebook.classification(self._found)


@dataclass(frozen=True, repr=False, eq=False)
class CertifyResult:
    """True only if accepted, so `assert certify(A, b, x)` is a whole test."""

    problem: Problem
    accepted: bool
    decided: bool
    correct_digits: int | None
    unique: bool | None
    reason: str
    notes: tuple[str, ...]
    _judgement: Judgement

    @cached_property
    def x(self) -> "Matrix | None":
        return None if self._judgement.x is None else to_sympy(self._judgement.x)

    @cached_property
    def error(self) -> "Rational | None":
        return None if self._judgement.error is None else to_sympy(self._judgement.error)

    @cached_property
    def residual(self) -> "Rational":
        return to_sympy(self._judgement.residual)

    @cached_property
    def tolerance(self) -> "Rational":
        return to_sympy(self._judgement.tolerance)

    @cached_property
    def certificate(self) -> dict[str, Any] | None:
        return certificates.for_judgement(self.problem, self._judgement)

    def to_json(self) -> dict[str, Any]:
        return as_json.judgement(self.problem, self._judgement)

    def __bool__(self) -> bool:
        return self.accepted

    def __repr__(self) -> str:
        return as_text.judgement(self.problem, self._judgement)

    def _repr_latex_(self) -> str:
        return notebook.judgement(self.problem, self._judgement)


@dataclass(frozen=True, repr=False, eq=False)
class VerifyResult:
    """True only if no claim is refuted or undecided."""

    title: str
    claims: "tuple[Claim, ...]"
    counts: dict[str, int]
    notes: tuple[str, ...]
    _audit: "Audit"

    def write_report(self, path: str | os.PathLike[str]) -> None:
        """Markdown, LaTeX or HTML, by the extension."""
        export.write_report(self._audit, Path(path))

    def write_certificates(self, folder: str | os.PathLike[str]) -> int:
        return export.write_certificates(self._audit, Path(folder))

    def to_json(self) -> dict[str, Any]:
        return as_json.audit(self._audit)

    def __bool__(self) -> bool:
        return not self.counts.keys() & {"refuted", "undecided"}

    def __repr__(self) -> str:
        return verdicts.as_text(self._audit)

    def _repr_latex_(self) -> str:
        return notebook.audit(self._audit)
