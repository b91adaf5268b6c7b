"""The run that an example's claims are about, and what verdicts on it rest on."""

from ..certificates.newton_run import for_run
from ..exact.vector import Vector
from ..iterations.newton import ExactNewton, run_exactly
from ..iterations.planted_newton import PlantedNewton, run_enclosed
from ..iterations.run import Run
from ..safety.budget import unless_undecided
from .case import Case
from .record import INTERVAL

_MAX_EXACT_PLANTED = 300  # beyond it, exact iterates have thousands of digits an entry


def run_of(case: Case) -> Run[Vector]:
    case.require_rhs()
    return case.once("run", lambda: _run(case))


def finished_run(case: Case) -> Run[Vector] | None:
    """The run, if some claim needed it."""
    return case.known("run")


def _run(case: Case) -> Run[Vector]:
    system, planted, x0 = case.problem.system, case.planted, case.problem.start
    if planted is not None and planted.exact is None:
        return run_enclosed(system, planted, x0)
    if planted is not None and system.n > _MAX_EXACT_PLANTED and "iterates" not in case.stated:
        enclosed = unless_undecided(lambda: run_enclosed(system, planted, x0))
        if enclosed is not None:
            return enclosed
    return run_exactly(system, x0)


def is_exact(run: Run[Vector]) -> bool:
    return isinstance(run.iteration, ExactNewton)


def ends_at_planted(case: Case) -> bool:
    run = run_of(case)
    if isinstance(run.iteration, PlantedNewton):
        return run.iteration.is_at_planted
    return case.planted is not None and run.last == case.planted.exact


def basis(case: Case) -> str:
    run = run_of(case)
    if not is_exact(run):
        return INTERVAL
    return case.check("gnm", lambda: for_run(case.problem, run))
