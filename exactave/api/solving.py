"""`solve` and its result."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ..certificates.solution_set import for_answer
from ..errors import Interrupted
from ..exact.symbolic import to_sympy
from ..forms.problem import Problem
from ..report import solution_set as report
from ..safety import budget
from ..solver import strategy
from ..solver.answer import Answer, Face
from ..solver.pool import open_pool
from .loading import problem_from
from .parameters import Progress, documented, silent

if TYPE_CHECKING:
    from sympy import Matrix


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
    """What was proved about the solutions. Fields are named like the JSON keys of `solve`."""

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
        return for_answer(self.problem, self._answer)

    def to_json(self) -> dict[str, Any]:
        return report.as_json(self.problem, self._answer, self._all)

    def __repr__(self) -> str:
        return report.as_text(self.problem, self._answer)

    def _repr_latex_(self) -> str:
        return report.as_notebook(self.problem, self._answer)


@documented
def solve(
    A: Any = None,
    b: Any = None,
    *,
    B: Any = None,
    form: str | None = None,
    M: Any = None,
    q: Any = None,
    lower: Any = None,
    upper: Any = None,
    findex: Any = None,
    all: bool = False,
    time_limit: float | None = budget.DEFAULT_SECONDS,
    workers: int = 1,
    scheduler: str | None = None,
    floats: str = "decimal",
    progress: Progress = silent,
) -> SolveResult:
    """Solve exactly, or prove that there is no solution.

    Args:
        {problem}
        all: Whether to decide the whole solution set, and not stop at the first solution.
        {time_limit}
        workers: How many local processes share the search.
        scheduler: The address of a Dask cluster that runs the search instead.
        {progress}

    Returns:
        A `SolveResult`, with the `status`, a solution `x` and a `certificate`.

    Raises:
        Interrupted: On Ctrl-C. Its `result` holds what was proved by then.
    """
    problem = problem_from(
        A, floats, b=b, B=B, form=form, M=M, q=q, lower=lower, upper=upper, findex=findex
    )
    with open_pool(workers, scheduler) as pool, budget.time_limit(time_limit):
        answer = strategy.solve(
            problem, all, pool, lambda share, found: progress(share, f"{found:,} found")
        )
    result = SolveResult(
        problem, answer.status, answer.proof is not None, answer.reason, problem.notes, answer, all
    )
    if answer.interrupted:
        raise Interrupted(result)
    return result
