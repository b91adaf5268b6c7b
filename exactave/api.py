"""The public functions (docs/python.md). Each reads its input, works, and wraps the result."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from .conditions import classification
from .errors import InputError, Interrupted, at
from .forms.problem import Problem
from .iterations import newton
from .paper.targets import EXAMPLES
from .readers import assemble
from .readers.values import Reading, read_number
from .report.as_json import CONDITION_KEYS
from .results import CertifyResult, ClassifyResult, GnmResult, SolveResult, VerifyResult
from .safety import budget
from .solver import candidate, strategy
from .solver.pool import open_pool

Progress = Callable[[float, str], None]  # the share of the work that is done, and a label


def _silent(share: float, label: str) -> None:
    """The default progress callback."""


def load(
    source: Any = None,
    *,
    A: Any = None,
    b: Any = None,
    B: Any = None,
    form: str | None = None,
    M: Any = None,
    q: Any = None,
    x0: Any = None,
    floats: str = "decimal",
    header: bool = False,
    index_column: bool = False,
    decimal: str | None = None,
) -> Problem:
    """Read a problem from a file, a built-in name or a problem document, from parts, or from both.

    A part may be a path, a literal such as "[1 2; 3 4]", a list, or a sympy, NumPy or SciPy matrix.
    """
    parts = {"A": A, "b": b, "B": B, "form": form, "M": M, "q": q, "x0": x0}
    return read_problem(source, parts, Reading(floats, header, index_column, decimal))


def read_problem(source: Any, parts: dict[str, Any], reading: Reading) -> Problem:
    given = {key: value for key, value in parts.items() if value is not None}
    if isinstance(source, str) and source in EXAMPLES:
        from .audit.runner import built_in_problem

        source = built_in_problem(source)
    if isinstance(source, Problem):
        if not given:
            return source
        reading.notes += source.notes
        names = ("M", "q") if source.is_lcp else ("A", "b")
        own = dict(
            zip((*names, "B", "x0", "form"), (source.A, source.b, source.B, source.x0, source.form))
        )
        source = {key: value for key, value in own.items() if value is not None}
    return assemble.load_problem(source, given, reading)


def _problem(A: Any, floats: str, **parts: Any) -> Problem:
    """The first argument is a whole problem, or only its matrix."""
    if A is None or isinstance(A, Problem | dict | str | os.PathLike):
        return read_problem(A, parts, Reading(floats))
    return read_problem(None, {"A": A, **parts}, Reading(floats))


def solve(
    A: Any = None,
    b: Any = None,
    *,
    B: Any = None,
    form: str | None = None,
    M: Any = None,
    q: Any = None,
    all: bool = False,
    time_limit: float | None = budget.DEFAULT_SECONDS,
    workers: int = 1,
    scheduler: str | None = None,
    floats: str = "decimal",
    progress: Progress = _silent,
) -> SolveResult:
    """Solve exactly. With `all`, decide the whole solution set.

    Ctrl-C raises `Interrupted`, a KeyboardInterrupt whose `result` holds what was proved by then.
    """
    problem = _problem(A, floats, b=b, B=B, form=form, M=M, q=q)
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


def gnm(
    A: Any = None,
    b: Any = None,
    x0: Any = None,
    *,
    B: Any = None,
    form: str | None = None,
    M: Any = None,
    q: Any = None,
    max_iterations: int | None = None,
    all_starts: bool = False,
    time_limit: float | None = budget.DEFAULT_SECONDS,
    floats: str = "decimal",
) -> GnmResult:
    """Run the generalized Newton method exactly, from x0, else the problem's x0, else all ones.

    With `all_starts`, run it from all 3^n sign patterns and return the worst run.
    """
    if max_iterations is not None and (type(max_iterations) is not int or max_iterations < 0):
        raise InputError("max_iterations must be a whole number, at least 0")
    if all_starts and x0 is not None:
        raise InputError("give either x0 or all starts, not both")
    problem, starts = _problem(A, floats, b=b, x0=x0, B=B, form=form, M=M, q=q), None
    problem.require_rhs()
    with budget.time_limit(time_limit):
        if all_starts:
            starts = newton.all_starts(problem.system, max_iterations)
            run = starts.worst
        else:
            run = newton.run(problem.system, problem.start, max_iterations)
    return GnmResult(problem, run.outcome, run.iterations, problem.notes, run, starts)


def classify(
    A: Any = None,
    b: Any = None,
    *,
    B: Any = None,
    form: str | None = None,
    M: Any = None,
    q: Any = None,
    norm_bounds: Sequence[Any] = (),
    every_b: bool = False,
    time_limit: float | None = budget.DEFAULT_SECONDS,
    floats: str = "decimal",
    progress: Progress = _silent,
) -> ClassifyResult:
    """Decide which conditions the matrix meets.

    The norm of the inverse is compared with 1, 1/3, 1/4 and each of `norm_bounds`. `every_b`
    decides "exactly one solution for every b" even where that takes 2^n steps.
    """
    problem = _problem(A, floats, b=b, B=B, form=form, M=M, q=q)
    with at("norm bound"):
        bounds = [read_number(bound, Reading(floats)) for bound in norm_bounds]
    with budget.time_limit(time_limit):
        found = classification.classify(
            problem, bounds, every_b, lambda share: progress(share, "principal minors")
        )
    return ClassifyResult(
        problem,
        **{key: found.holds(key) for key in CONDITION_KEYS},
        inverse_norm_vs_one=found.inverse_norm_vs.get("1"),
        inverse_norm_vs=found.inverse_norm_vs,
        inverse_norm=found.inverse_norm,
        inverse_norm_closed_form=found.inverse_norm_closed_form,
        rho_abs_inverse=found.rho_abs_inverse,
        reasons={key: finding.reason for key, finding in found.findings.items()},
        consequences=tuple(found.consequences),
        undecided=tuple(found.undecided),
        notes=problem.notes,
        _found=found,
    )


def certify(
    A: Any = None,
    b: Any = None,
    x: Any = None,
    *,
    B: Any = None,
    form: str | None = None,
    M: Any = None,
    q: Any = None,
    tolerance: Any = "1e-6",
    time_limit: float | None = budget.DEFAULT_SECONDS,
    floats: str = "decimal",
) -> CertifyResult:
    """Judge an approximate solution x: `certify(A, b, x)`, or `certify(problem, x)`.

    It is accepted if an exact solution y has |x - y| <= tolerance * max(1, |y|) in the max norm.
    """
    if x is None:
        b, x = None, b
    if x is None:
        raise InputError("the candidate x is missing")
    problem = _problem(A, floats, b=b, B=B, form=form, M=M, q=q)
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


def verify(
    target: str | os.PathLike[str],
    *,
    n: int | Sequence[int] = (),
    time_limit: float | None = budget.DEFAULT_SECONDS,
    floats: str = "decimal",
    header: bool = False,
    index_column: bool = False,
    decimal: str | None = None,
    progress: Progress = _silent,
) -> VerifyResult:
    """Audit a claims file, or "ex1" to "ex5", "remarks", "theorems" or "all".

    `n` replaces the sizes of the examples that have one. The time limit holds for each claim.
    """
    from .audit import runner

    name = target if isinstance(target, str) else os.path.join(os.curdir, target)
    audit = runner.verify(
        name,
        [n] if isinstance(n, int) else n,
        time_limit,
        Reading(floats, header, index_column, decimal),
        progress,
    )
    return VerifyResult(audit.title, tuple(audit.claims), audit.counts(), tuple(audit.notes), audit)
