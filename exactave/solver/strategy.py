"""Picks the cheapest proof: the paper's theory, other sufficient conditions, then the search."""

import math
from dataclasses import replace
from typing import Any

from .. import integers
from ..budget import share, time_limit, unless_undecided
from ..checker import regularity
from ..checker.assumptions import Assumptions
from ..checker.regularity import Regular
from ..integers import Ints
from ..problem import Problem, System
from ..vector import Vector
from . import lemke, pivoting, theory
from .answer import FOUND_ONE, Answer, Face, maximal, single
from .pool import Pool, Progress

_SHORT_SECONDS = 1.0
_CONDITIONS = {
    "dominant": (
        "Every Newton matrix is diagonally dominant under one set of weights",
        "M is an H-matrix with a positive diagonal",
    ),
    "definite": (
        "P Pᵀ - Q Qᵀ is positive definite for the equation written as Px + Q|x| = r",
        "M + Mᵀ is positive definite",
    ),
    "contraction": (
        "A multiple of P⁻¹ makes every Newton matrix P + QD diagonally dominant",
        "(M + I)⁻¹ makes every complementary matrix diagonally dominant",
    ),
}
_PLAIN = {"definite": "‖A⁻¹‖₂ < 1", "contraction": "ρ(|A⁻¹|) < 1"}


def solve(
    problem: Problem,
    find_all: bool = False,
    pool: Pool | None = None,
    progress: Progress | None = None,
    max_nodes: float = math.inf,
) -> Answer:
    """The answer, in the system's unknown. A limit or Ctrl-C gives what was proved by then."""
    problem.require_rhs()
    system, x = problem.system, None
    try:
        if (answer := unless_undecided(lambda: by_condition(problem))) is not None:
            return answer
        x = unless_undecided(lambda: _by_pivoting(system), share(1 / 3))
        if x is None:
            # A short search settles most small problems, and is cheaper than a Lemke path.
            with time_limit(_SHORT_SECONDS):
                answer = _search(system, not find_all, max_nodes=1)
            if not answer.stopped_by:
                return answer
            if answer.interrupted:
                x = answer.x
                raise KeyboardInterrupt
            seconds = _SHORT_SECONDS if find_all else share(1 / 3)
            x = answer.x or unless_undecided(lambda: lemke.find_solution(system), seconds)
        if x is not None and not find_all:
            return Answer(FOUND_ONE, single(x))
        answer = _search(system, not find_all, pool, progress, max_nodes=max_nodes)
    except KeyboardInterrupt:
        answer = Answer("", stopped_by="it was interrupted", interrupted=True)
    if answer.stopped_by:
        faces = maximal([*answer.faces, *(() if x is None else single(x))])
        return replace(answer, faces=faces, reason=_cut_short_reason(answer.stopped_by, faces))
    return answer


def _search(system: System, first_only: bool, *arguments: Any, max_nodes: float) -> Answer:
    from .search import search  # HiGHS is loaded only when it is needed

    return search(system, first_only, *arguments, max_nodes=max_nodes)


def by_condition(problem: Problem) -> Answer | None:
    """The whole answer, where a condition on the matrices gives it without a search."""
    system, regular = problem.system, None
    if system.orientation and not problem.is_lcp:
        paper = Assumptions(system)
        subject = "A - I" if problem.is_plain else "In the equivalent equation Ax ∓ |x| = b, A - I"
        if unless_undecided(lambda: paper.singular_m_matrix):
            return theory.under_second_assumption(paper, subject)
        if unless_undecided(lambda: paper.m_matrix):
            regular, why = (
                Regular("dominant", paper.weights),
                f"{subject} is a nonsingular M-matrix",
            )
    if regular is None:
        if (regular := regularity.prove_regular(system)) is None:
            return None
        why = _CONDITIONS[regular.condition][problem.is_lcp]
        why = _PLAIN.get(regular.condition, why) if problem.is_plain else why
    start = _first_signs(system)
    # Single flips can take 2^n steps on a small hard problem where Lemke's path is short.
    x = (
        pivoting.find_solution(system, start, 1000 if system.n <= lemke.MAX_SIZE else 50)
        or unless_undecided(lambda: lemke.find_solution(system), share(1 / 2))
        or pivoting.find_assured_solution(system, start)
    )
    return Answer(f"{why}, so there is exactly one solution.", single(x), regular)


def _first_signs(system: System) -> Ints:
    """The signs that x would have if the diagonal were all there is."""
    signs = system.r.signs() * integers.signs(system.P.diagonal())
    return signs - (signs == 0)


def _by_pivoting(system: System) -> Vector | None:
    ones = integers.ones(system.n)
    for start in _first_signs(system), ones, -ones:
        if (x := pivoting.find_solution(system, start, 30)) is not None:
            return x
    return None


def _cut_short_reason(stopped_by: str, faces: tuple[Face, ...]) -> str:
    if not faces:
        return f"Stopped because {stopped_by}. No solution was found so far, but there may be one."
    return (
        f"Stopped because {stopped_by}. What is listed is proved, but the list may be incomplete."
    )
