"""Claims about a run of GNM."""

from typing import Any

from ..claims.statements import Statement, read_statement
from ..errors import InputError, Undecided
from ..exact import display
from ..exact.vector import Vector
from ..iterations.float_newton import in_float64
from ..iterations.planted import PRECISIONS
from ..iterations.run import Run
from . import runs
from .case import Case
from .outcome import (
    Entries,
    Kind,
    Outcome,
    count_holds,
    flag_text,
    read_choice,
    read_count,
    read_flag,
    read_vectors,
)
from .solution_claims import matches

_FAILURES = {"cycle": "GNM cycles", "singular": "GNM meets a singular matrix"}


def _iterations(case: Case, stated: Any) -> Outcome:
    """Under the example's stopping rule, or else until the residual is exactly zero."""
    run = runs.run_of(case)
    count = run.count(case.rule)
    if count is None:
        return Outcome(False, None, _FAILURES[run.outcome], runs.basis(case))
    holds = count_holds(stated, count)
    return Outcome(
        holds, count, str(count), runs.basis(case), "" if holds else _history(case, count)
    )


def _history(case: Case, count: int) -> str:
    steps = range(max(0, count - 2), count + 1)
    return "residuals: " + ", ".join(
        f"{runs.run_of(case).measure(k, case.rule).text()} at k = {k}" for k in steps
    )


def _read_bound(value: Any) -> int:
    if type(value) is not int or not 0 <= value < 10**18:
        raise InputError("expected a whole number")
    return value


def _max_iterations(case: Case, stated: int) -> Outcome:
    """Until the residual is exactly zero, whatever the stopping rule."""
    run = runs.run_of(case)
    count = run.count(None)
    text = _FAILURES[run.outcome] if count is None else str(count)
    return Outcome(count is not None and count <= stated, count, text, runs.basis(case))


def _ended(case: Case) -> Run[Vector]:
    runs.run_of(case).require_end()
    return runs.run_of(case)


def _outcome(case: Case, stated: str) -> Outcome:
    outcome = _ended(case).outcome
    return Outcome(outcome == stated, outcome, outcome, runs.basis(case))


def _reaches_planted(case: Case, stated: bool) -> Outcome:
    if case.planted is None:
        raise InputError("this claim needs a planted solution")
    run = _ended(case)
    reached = runs.ends_at_planted(case)
    detail = (
        f"x* exactly, at k = {len(run.iterates)}"
        if reached
        else _FAILURES.get(run.outcome, "GNM reaches another solution")
    )
    return Outcome(reached == stated, reached, f"{flag_text(reached)}: {detail}", runs.basis(case))


def _iterates(case: Case, stated: tuple[Entries, ...]) -> Outcome:
    run = _ended(case)
    if not runs.is_exact(run):
        raise Undecided("the iterates are irrational")
    iterates = [case.problem.to_user(x) for x in run.iterates]
    holds = len(stated) == len(iterates) and all(map(matches, stated, iterates))
    return Outcome(
        holds,
        [x.texts() for x in iterates],
        ", ".join(display.vector(x, decimals=False) for x in iterates),
        runs.basis(case),
    )


def _residual(case: Case, stated: Statement) -> Outcome:
    """The residual at the last iteration. A printed one comes from a floating-point run."""
    if not case.problem.formulation.is_equation:
        raise InputError("papers define the residual of an LCP in different ways")
    run, rule = runs.run_of(case), case.rule
    count = run.count(rule)
    if count is None:
        return Outcome(False, None, _FAILURES[run.outcome], runs.basis(case))
    exact = run.measure(count, rule)
    planted = case.planted.enclosure(PRECISIONS[0]).middle if case.planted else None
    rerun = in_float64(
        case.problem.system, planted, case.problem.start, rule, count + (2 if rule else 0)
    )
    computed = {
        "exact": exact.text(),
        "float64": None if rerun is None else f"{rerun.residual:.4e}",
        "float64_iterations": None if rerun is None else rerun.iterations,
    }
    text = f"exact: {exact.text()}"
    text += "" if rerun is None else f"; float64: {rerun.residual:.4e} at k = {rerun.iterations}"
    outcome = Outcome(stated.holds(exact.compare), computed, text, runs.basis(case))
    if outcome.holds or stated.relation not in ("=", "~"):
        return outcome
    if stated.value < 0 or (rule and stated.value - stated.half_unit > rule.tolerance):
        return outcome._replace(reason="no run that met the stopping rule has this residual")
    return outcome._replace(
        holds=None,
        basis=None,
        reason=(
            "the exact residual is 0, so the figure is only rounding noise"
            if exact.high == 0
            else "the figure differs from the exact residual, and may include rounding errors"
        ),
    )


KINDS = {
    "iterations": Kind(read_count, _iterations),
    "max_iterations": Kind(_read_bound, _max_iterations),
    "outcome": Kind(read_choice("solved", "singular", "cycle"), _outcome),
    "reaches_planted": Kind(read_flag, _reaches_planted),
    "iterates": Kind(read_vectors, _iterates),
    "residual": Kind(read_statement, _residual),
}
