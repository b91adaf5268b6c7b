"""`certify` and its result."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ..certificates.candidate import for_judgement
from ..errors import InputError, at
from ..exact.symbolic import to_sympy
from ..forms.problem import Problem
from ..readers import assemble
from ..readers.values import Reading, read_number
from ..report import judgement as report
from ..safety import budget
from ..solver import candidate
from ..solver.candidate import Judgement
from .loading import problem_from
from .parameters import documented

if TYPE_CHECKING:
    from sympy import Matrix, Rational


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
        return for_judgement(self.problem, self._judgement)

    def to_json(self) -> dict[str, Any]:
        return report.as_json(self.problem, self._judgement)

    def __bool__(self) -> bool:
        return self.accepted

    def __repr__(self) -> str:
        return report.as_text(self.problem, self._judgement)

    def _repr_latex_(self) -> str:
        return report.as_notebook(self.problem, self._judgement)


@documented
def certify(
    A: Any = None,
    b: Any = None,
    x: Any = None,
    *,
    B: Any = None,
    form: str | None = None,
    M: Any = None,
    q: Any = None,
    lower: Any = None,
    upper: Any = None,
    findex: Any = None,
    tolerance: Any = "1e-6",
    time_limit: float | None = budget.DEFAULT_SECONDS,
    floats: str = "decimal",
) -> CertifyResult:
    """Judge an approximate solution x: `certify(A, b, x)`, or `certify(problem, x)`.

    Args:
        {problem}
        x: The candidate. For a complementarity problem, it is z.
        tolerance: It is accepted if an exact solution y has |x - y| <= tolerance * max(1, |y|),
            in the max norm.
        {time_limit}

    Returns:
        A `CertifyResult`, which is true only if the candidate is accepted.
    """
    if x is None:
        b, x = None, b
    if x is None:
        raise InputError("the candidate x is missing")
    problem = problem_from(
        A, floats, b=b, B=B, form=form, M=M, q=q, lower=lower, upper=upper, findex=findex
    )
    reading = Reading(floats, notes=list(problem.notes))
    given = assemble.load_vector("x", x, reading, problem.n)
    problem = replace(problem, notes=tuple(reading.notes))
    with at("tolerance"):
        allowed = read_number(tolerance, Reading())
        if allowed < 0:
            raise InputError("it must not be negative")
    with budget.time_limit(time_limit):
        found = candidate.judge(problem, given, allowed)
    return CertifyResult(
        problem,
        bool(found.accepted),
        found.accepted is not None,
        found.correct_digits,
        found.unique,
        found.reason,
        problem.notes,
        found,
    )
