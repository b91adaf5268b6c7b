"""Picks the cheapest proof: the paper's theory, other sufficient conditions, then the search."""

import math
from dataclasses import replace

from .. import integers
from ..budget import unless_undecided
from ..checker import regularity
from ..checker.assumptions import Assumptions
from ..checker.regularity import Regular
from ..integers import Ints
from ..problem import Problem, System
from ..vector import Vector
from . import lemke, pivoting, theory
from .answer import FOUND_ONE, Answer, Face, maximal, single
from .pool import Pool, Progress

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
        x = unless_undecided(lambda: _some_solution(system))
        if x is not None and not find_all:
            return Answer(FOUND_ONE, single(x))
        from .search import search  # HiGHS is loaded only when it is needed

        answer = search(system, not find_all, pool, progress, max_nodes=max_nodes)
    except KeyboardInterrupt:
        answer = Answer("", stopped_by="it was interrupted", interrupted=True)
    if answer.stopped_by:
        faces = maximal([*answer.faces, *(() if x is None else single(x))])
        return replace(answer, faces=faces, reason=_cut_short_reason(answer.stopped_by, faces))
    return answer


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
        pivoting.find_solution(system, start, is_regular=False)
        or lemke.find_solution(system)
        or pivoting.find_solution(system, start, is_regular=True)
    )
    assert x is not None
    return Answer(f"{why}, so there is exactly one solution.", single(x), regular)


def _first_signs(system: System) -> Ints:
    """The signs that x would have if the diagonal were all there is."""
    signs = system.r.signs() * integers.signs(system.P.diagonal())
    return signs - (signs == 0)


def _some_solution(system: System) -> Vector | None:
    ones = integers.ones(system.n)
    for start in _first_signs(system), ones, -ones:
        if (x := pivoting.find_solution(system, start, is_regular=False)) is not None:
            return x
    return lemke.find_solution(system)


def _cut_short_reason(stopped_by: str, faces: tuple[Face, ...]) -> str:
    if not faces:
        return f"Stopped because {stopped_by}. No solution was found so far, but there may be one."
    return (
        f"Stopped because {stopped_by}. What is listed is proved, but the list may be incomplete."
    )
