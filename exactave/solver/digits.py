"""Solving to a number of proved digits, with the status that the exact solver would prove."""

from dataclasses import dataclass, replace

from ..conditions.assumptions import Assumptions
from ..exact import approximate
from ..exact.floats import FloatMatrix
from ..exact.vector import Vector
from ..forms.problem import Problem
from ..linalg.enclosures.witness import Family
from ..safety.budget import REACHED, afford, share, time_limit, unless_undecided
from . import lemke, strategy
from .answer import FOUND_ONE, INTERRUPTED, Answer, Chained, Proof
from .encloser import Encloser
from .enclosure import Enclosure
from .pool import Pool, Progress

_FOUND_ONE = (
    "An exact solution is proved to lie in this enclosure. No condition for uniqueness was "
    "proved; --all decides whether there are others."
)
_DENSE_CONDITION_SECONDS = 3.0
_SECONDS_PER_ENTRY = 5e-6  # to bring float data into the exact system


@dataclass(frozen=True)
class Enclosed:
    """One solution, proved without its exact value."""

    enclosure: Enclosure
    reason: str
    is_unique: bool = False
    proof: Proof | None = None  # of uniqueness, if it was proved exactly
    interrupted: bool = False

    @property
    def status(self) -> str:
        return "unique" if self.is_unique else "exists"


@dataclass(frozen=True)
class Solved:
    """An enclosed solution or an exact answer, with the solutions given to a number of digits."""

    problem: Problem
    found: Enclosed | Answer
    digits: int

    def around(self, solution: Vector) -> Enclosure:
        """For an exact solution, in the user's unknown."""
        return Enclosure(solution).in_decimals(self.digits)

    @property
    def is_complete(self) -> bool:
        found = self.found
        return found.is_unique if isinstance(found, Enclosed) else found.proof is not None

    @property
    def first(self) -> Enclosure | None:
        if isinstance(self.found, Enclosed):
            return self.found.enclosure
        return None if self.found.x is None else self.around(self.problem.to_user(self.found.x))

    @property
    def isolated(self) -> list[Enclosure]:
        """One for each solution that is on no piece."""
        if isinstance(self.found, Enclosed):
            return [self.found.enclosure]
        return [self.around(self.problem.to_user(x)) for x in self.found.points]


def solve(
    problem: Problem, digits: int, find_all: bool, pool: Pool | None, progress: Progress | None
) -> Enclosed | Answer:
    """By an enclosure where floats give one, and else the exact answer."""
    problem.require_rhs()
    try:
        found = unless_undecided(lambda: _by_enclosure(problem, digits))
    except KeyboardInterrupt:
        return _nothing(INTERRUPTED, digits)
    if found is not None and (found.is_unique or not find_all):
        return found
    answer = unless_undecided(lambda: _exactly(problem, find_all, pool, progress))
    answer = answer or _nothing(REACHED, digits)
    if found is None or answer.status != "undecided":
        return replace(answer, reason=_FOUND_ONE) if answer.reason == FOUND_ONE else answer
    reason = (
        f"Stopped because {answer.stopped_by}. An exact solution is proved to lie in this "
        "enclosure, but there may be others."
    )
    return replace(found, reason=reason, interrupted=answer.interrupted)


def _exactly(
    problem: Problem, find_all: bool, pool: Pool | None, progress: Progress | None
) -> Answer:
    afford_system(problem)
    return strategy.solve(problem, find_all, pool, progress)


def _nothing(stopped_by: str, digits: int) -> Answer:
    reason = f"Stopped because {stopped_by}, before {digits:,} digits of a solution were proved."
    return Answer(reason, stopped_by=stopped_by)


def _by_enclosure(problem: Problem, digits: int) -> Enclosed | None:
    encloser = Encloser(problem)
    encloser.witness = unless_undecided(encloser.prove_whole, share(1 / 2))
    enclosure = encloser.with_digits(digits)
    if not encloser.has_settled and (problem.is_lcp or encloser.witness is not None):
        afford_system(problem)
        for signs in lemke.guess_signs(problem.system):
            encloser.restart(Vector(signs))
            if (enclosure := encloser.with_digits(digits)) is not None:
                break
    if enclosure is None:
        return None
    if (premise := premise_by_floats(problem, encloser)) is not None:
        return Enclosed(enclosure, _exactly_one(premise), is_unique=True)
    assert enclosure.box is not None
    unique = prove_unique_exactly(problem, encloser, enclosure.box.witness.family)
    if unique is None:
        return Enclosed(enclosure, _FOUND_ONE)
    return Enclosed(enclosure, unique[1], is_unique=True, proof=unique[0])


def _exactly_one(premise: str) -> str:
    return f"{premise}, so there is exactly one solution."


def premise_by_floats(problem: Problem, encloser: Encloser) -> str | None:
    """A condition for uniqueness, in words, if floats prove one."""
    witness = encloser.prove_whole()
    if witness is None and problem.has_bounds and problem.bounds.are_constant:
        problem = problem.without_bounds  # a P-matrix gives one solution within any bounds
        witness = Encloser(problem).prove_whole()
    return None if witness is None else problem.wording.premises[witness.condition]


def afford_system(problem: Problem) -> None:
    """Refuse to begin the exact reduction, which cannot be interrupted, without time for it."""
    if "system" not in vars(problem):
        matrices = [matrix for matrix in (problem.A, problem.B) if matrix is not None]
        rate = _SECONDS_PER_ENTRY / (1 if isinstance(problem.A, FloatMatrix) else 5)
        afford(rate * sum(map(approximate.stored_entries, matrices)), "the exact reduction")


def prove_unique_exactly(
    problem: Problem, encloser: Encloser, family: Family
) -> tuple[Proof, str] | None:
    """A proof and its reason, for the borderline cases that floats cannot settle.

    `family` holds the signs that are proved of a solution.
    """

    def prove() -> tuple[Proof, str] | None:
        afford_system(problem)
        paper = Assumptions(problem.system) if problem.has_standard_form else None
        if paper is not None and unless_undecided(lambda: paper.singular_m_matrix, share(1 / 2)):
            on_far_side = ~family.may_rise if problem.system.orientation > 0 else ~family.may_fall
            if paper.case >= 0 or not on_far_side.any():
                return None
            sign = "<" if problem.system.orientation > 0 else ">"
            subject = problem.wording.shifted_matrix
            premise = f"{subject} is an irreducible singular M-matrix and vᵀb {sign} 0"
            return Chained(paper.weights), _exactly_one(premise)
        return strategy.prove_unique(problem, paper)

    # Floats have just tried the same conditions, and exact dense products are slow.
    with time_limit(_DENSE_CONDITION_SECONDS if encloser.equation.is_dense else None):
        return unless_undecided(prove, share(1 / 2))
