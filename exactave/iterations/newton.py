"""The generalized Newton method, exactly: x^(k+1) = [P + Q D(x^k)]^-1 r, with sign(0) = 0.

For A x - |x| = b that is the paper's x^(k+1) = [A - D(x^k)]^-1 b.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from ..conditions import regularity
from ..errors import InputError, Undecided
from ..exact.integers import Ints
from ..exact.vector import Vector
from ..forms.problem import System
from ..linalg import elimination, systems
from ..safety.budget import check_time

MAX_ALL_STARTS = 12  # 3**12 is over half a million starts

Step = Callable[[Ints], Vector | None]


@dataclass
class Run:
    x0: Vector
    outcome: str = "limit"  # or "solved", "singular", "cycle"
    iterates: list[Vector] = field(default_factory=list)
    cycle_start: int | None = None  # the last iterate has the signs of this one
    stopped_by: str = ""  # which limit, if the outcome is "limit"

    @property
    def last(self) -> Vector:
        return self.iterates[-1] if self.iterates else self.x0

    @property
    def iterations(self) -> int | None:
        return len(self.iterates) if self.outcome == "solved" else None

    def patterns(self) -> list[Ints]:
        return [x.signs() for x in (self.x0, *self.iterates)]

    def residuals(self, system: System) -> list[Vector]:
        """The residuals of x^0, x^1, ..., in the user's scale."""
        later = [
            step_residual(system, signs, x).divide_each(system.scale)
            for signs, x in zip(self.patterns(), self.iterates)
        ]
        return [system.residual(self.x0), *later]


def default_iterations(n: int) -> int:
    return max(1000, 2 * n + 2)


def run(
    system: System, x0: Vector, max_iterations: int | None = None, step: Step | None = None
) -> Run:
    """Iterate until the residual is zero, the matrix is singular, or the signs repeat."""
    result = Run(x0)
    if system.residual(x0).is_zero():
        return Run(x0, "solved")
    limit = default_iterations(system.n) if max_iterations is None else max_iterations
    signs, seen = x0.signs(), {x0.signs().tobytes(): 0}
    for k in range(1, limit + 1):
        try:
            check_time()
            x = step(signs) if step else newton_step(system, signs)
        except Undecided as stop:
            result.stopped_by = str(stop)
            return result
        if x is None:
            result.outcome = "singular"
            return result
        result.iterates.append(x)
        if step_residual(system, signs, x).is_zero():
            result.outcome = "solved"
            return result
        signs = x.signs()
        if signs.tobytes() in seen:
            result.outcome, result.cycle_start = "cycle", seen[signs.tobytes()]
            return result
        seen[signs.tobytes()] = k
    result.stopped_by = "the iteration limit was reached"
    return result


def newton_step(system: System, signs: Ints) -> Vector | None:
    """The next iterate, or None if P + Q diag(signs) is singular."""
    matrix = system.matrix(signs)
    if systems.suits_flint(matrix):
        return elimination.solve(matrix, system.r)
    return systems.solve(matrix, system.r) if regularity.null_vector(matrix) is None else None


def step_residual(system: System, signs: Ints, x: Vector) -> Vector:
    """P x + Q|x| - r for the Newton step x from these signs, which is Q (D(x) - D) x."""
    return system.Q.apply(x.times_each(x.signs() - signs))


@dataclass(frozen=True)
class AllStarts:
    worst: Run  # the first run that fails, or else the first with the most iterations
    outcomes: dict[str, int]  # how many starts ended each way


def runs_from_all_starts(system: System, max_iterations: int | None = None) -> Iterator[Run]:
    """One run from each of the 3^n vectors of signs. A step depends on the signs alone."""
    if system.n > MAX_ALL_STARTS:
        raise InputError(
            f"all 3^n starts are too many for n = {system.n}; the limit is n = {MAX_ALL_STARTS}"
        )
    steps: dict[bytes, Vector | None] = {}

    def step(signs: Ints) -> Vector | None:
        if signs.tobytes() not in steps:
            steps[signs.tobytes()] = newton_step(system, signs)
        return steps[signs.tobytes()]

    for start in product((1, -1, 0), repeat=system.n):
        check_time()
        yield run(system, Vector(np.array(start, dtype=np.int64)), max_iterations, step)


def all_starts(system: System, max_iterations: int | None = None) -> AllStarts:
    outcomes: Counter[str] = Counter()

    def badness(result: Run) -> tuple[bool, int]:
        outcomes[result.outcome] += 1
        return result.outcome != "solved", result.iterations or 0

    worst = max(runs_from_all_starts(system, max_iterations), key=badness)
    check_time()  # the last run may have been cut short
    return AllStarts(worst, dict(outcomes))
