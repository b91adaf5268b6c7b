"""What an iteration is, the one loop that runs it, and the record of a run."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeVar

from ..errors import Undecided
from ..exact.integers import Ints
from ..exact.numbers import Exact
from ..exact.vector import Vector
from ..safety.budget import check_time
from .norm import Norm
from .stopping import StoppingRule

Point = TypeVar("Point")  # what the iteration computes with: exact vectors, or floats

ITERATION_LIMIT = "the iteration limit was reached"


@dataclass(frozen=True, eq=False)
class Iterate(Generic[Point]):
    x: Point  # the iterate, or the centre of its enclosure
    signs: Ints
    residual: Vector | Norm  # in the user's scale: itself if it is exact, else bounds on its norm

    @property
    def is_solution(self) -> bool:
        if isinstance(self.residual, Norm):
            return self.residual.high == 0
        return self.residual.is_zero()

    @cached_property
    def norm(self) -> Norm:
        return self.residual if isinstance(self.residual, Norm) else Norm.of(self.residual)

    @property
    def max_residual(self) -> Exact:
        assert isinstance(self.residual, Vector), "only an exact run has one"
        return self.residual.max_norm()


class Iteration(ABC, Generic[Point]):
    """One method, on one problem, in one kind of arithmetic."""

    @abstractmethod
    def start(self) -> Iterate[Point]: ...

    @abstractmethod
    def step(self, current: Iterate[Point]) -> Iterate[Point] | None:
        """The next iterate, or None if a matrix to solve with is singular."""

    @property
    @abstractmethod
    def rhs_norm(self) -> Norm:
        """The norm of b, for a relative stopping rule."""

    def state(self, current: Iterate[Point]) -> bytes | None:
        """All that later steps depend on, if that is known exactly: a repeat proves a cycle."""
        return None


@dataclass
class Run(Generic[Point]):
    iteration: Iteration[Point]
    history: list[Iterate[Point]]  # x^0, x^1, ...
    outcome: str = "limit"  # or "solved", "singular", "cycle", or "stopped" by the stopping rule
    cycle_start: int | None = None  # the last iterate has the state of this one
    stopped_by: str = ""  # which limit, if the outcome is "limit"

    @property
    def x0(self) -> Point:
        return self.history[0].x

    @property
    def iterates(self) -> list[Point]:
        return [iterate.x for iterate in self.history[1:]]

    @property
    def last(self) -> Point:
        return self.history[-1].x

    @property
    def iterations(self) -> int | None:
        """The first k with residual exactly zero."""
        return len(self.history) - 1 if self.outcome == "solved" else None

    def patterns(self) -> list[Ints]:
        return [iterate.signs for iterate in self.history]

    def measure(self, k: int, rule: StoppingRule | None) -> Norm:
        norm = self.history[k].norm
        return norm if rule is None else rule.measure(norm, self.iteration.rhs_norm)

    def meets(self, k: int, rule: StoppingRule | None) -> bool:
        """A solution meets every rule; without a rule, nothing else does."""
        iterate = self.history[k]
        return iterate.is_solution or (
            rule is not None and rule.is_met(iterate.norm, self.iteration.rhs_norm)
        )

    def count(self, rule: StoppingRule | None) -> int | None:
        """The first k that meets the rule; None if no k ever does."""
        for k in range(len(self.history)):
            if self.meets(k, rule):
                return k
        self.require_end()
        return None

    def require_end(self) -> None:
        if self.outcome == "limit":
            raise Undecided(self.stopped_by)


def run(
    iteration: Iteration[Point], max_iterations: int, rule: StoppingRule | None = None
) -> Run[Point]:
    """Iterate until the rule is met, a matrix is singular, a state repeats, or a limit comes."""
    record = Run(iteration, [iteration.start()])
    try:
        record.outcome = _advance(record, max_iterations, rule)
    except Undecided as stop:
        record.stopped_by = str(stop)
    return record


def _advance(record: Run[Point], max_iterations: int, rule: StoppingRule | None) -> str:
    seen: dict[bytes, int] = {}
    while not record.meets(-1, rule):
        k, current = len(record.history) - 1, record.history[-1]
        if (state := record.iteration.state(current)) is not None:
            if state in seen:
                record.cycle_start = seen[state]
                return "cycle"
            seen[state] = k
        if k == max_iterations:
            raise Undecided(ITERATION_LIMIT)
        check_time()
        if (following := record.iteration.step(current)) is None:
            return "singular"
        record.history.append(following)
    return "solved" if record.history[-1].is_solution else "stopped"
