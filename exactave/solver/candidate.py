"""Judging an approximate solution: is an exact one within the tolerance, and which?"""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ..exact import integers
from ..exact.int_matrix import IntMatrix
from ..exact.integers import Mask
from ..exact.numbers import Exact, decimal_exponent
from ..exact.rational_matrix import RationalMatrix
from ..exact.vector import Vector
from ..forms.problem import Problem
from ..linalg import simplex
from ..safety.budget import time_limit, unless_undecided
from . import pivoting, strategy
from .answer import FOUND_ONE, Answer, Face

_COURTESY_NODES = 2500  # the search spent on uniqueness, or on a cause, once the verdict is known
_COURTESY_SECONDS = 10


@dataclass(frozen=True)
class Judgement:
    """All vectors are in the user's unknown."""

    candidate: Vector
    tolerance: Exact
    residual: Exact
    accepted: bool | None  # None: undecided within the limits
    x: Vector | None  # the nearest solution known
    error: Exact | None
    answer: Answer  # what is known about the whole solution set

    @property
    def correct_digits(self) -> int | None:
        """The largest d with error <= 10**-d * max(1, |x|); None if the error is 0 or unknown."""
        if self.x is None or not self.error:
            return None
        return max(0, decimal_exponent(Fraction(max(1, self.x.max_norm())) / self.error))

    @property
    def unique(self) -> bool | None:
        """Whether x is the only solution; None if that is not known, or there is no x."""
        if self.x is None or (self.answer.proof is None and len(self.answer.faces) == 1):
            return None
        return self.answer.status == "unique"

    @property
    def reason(self) -> str:
        if self.accepted is None:
            return "No solution within the tolerance was found or ruled out, within the limits."
        if self.accepted:
            return (
                "The candidate is an exact solution."
                if self.error == 0
                else "An exact solution lies within the tolerance of the candidate."
            )
        if self.answer.status == "none":
            return "There is no solution at all, however small the residual is."
        return "The candidate is far from a solution: none lies within the tolerance."


def judge(problem: Problem, candidate: Vector, tolerance: Exact) -> Judgement:
    problem.require_rhs()
    near = _Neighbourhood(problem, candidate, tolerance)
    answer = unless_undecided(lambda: strategy.by_condition(problem))
    if answer is None:
        near.explore()
        with time_limit(_COURTESY_SECONDS):
            answer = strategy.by_search(
                problem.system, True, max_nodes=_COURTESY_NODES
            ).unless_interrupted()
    near.add(answer.faces, hold_all_nearby=answer.proof is not None)
    x = min(near.known, key=lambda x: (not near.is_close(x), near.distance(x)), default=None)
    accepted = True if x and near.is_close(x) else False if near.is_ruled_out else None
    if answer.proof is None and x is not None:
        other = [face.inner for face in answer.faces if problem.to_user(face.inner) != x][:1]
        answer = Answer(FOUND_ONE, tuple(Face(y, y) for y in (problem.from_user(x), *other)))
    error = None if x is None else near.distance(x)
    residual = problem.user_residual(candidate)
    return Judgement(candidate, tolerance, residual, accepted, x, error, answer)


class _Neighbourhood:
    """The solutions known so far, and whether a close one has been ruled out."""

    def __init__(self, problem: Problem, candidate: Vector, tolerance: Exact) -> None:
        self.problem, self.candidate, self.tolerance = problem, candidate, tolerance
        self.reach = _reach(candidate, tolerance)
        self.known: list[Vector] = []
        self.is_ruled_out = False

    def distance(self, x: Vector) -> Exact:
        return (x - self.candidate).max_norm()

    def is_close(self, x: Vector) -> bool:
        return self.distance(x) <= self.tolerance * max(1, x.max_norm())

    def explore(self) -> None:
        """Try the candidate's own orthant, and then every orthant within reach."""
        self.known += unless_undecided(lambda: _recover(self.problem, self.candidate)) or []
        if not any(map(self.is_close, self.known)):
            from .search import Search

            root = _signs_within(self.problem, self.candidate, self.reach)
            nearby = (
                Search(self.problem.system, first_only=False, root=root).run().unless_interrupted()
            )
            self.add(nearby.faces, hold_all_nearby=not nearby.stopped_by)

    def add(self, faces: tuple[Face, ...], hold_all_nearby: bool) -> None:
        nearest = unless_undecided(
            lambda: [nearest_on(self.problem, face, self.candidate) for face in faces]
        )
        if nearest is None:
            return
        self.known += nearest
        # On a piece, a point a little beyond the nearest may have a larger allowance too.
        self.is_ruled_out |= hold_all_nearby and all(
            self.reach is not None and self.distance(x) > self.reach
            if face.directions
            else not self.is_close(x)
            for face, x in zip(faces, nearest)
        )


def _reach(candidate: Vector, tolerance: Exact) -> Exact | None:
    """No solution farther off than this can be accepted. None: there is no such distance."""
    if tolerance >= 1:
        return None
    return tolerance * max(Fraction(1), Fraction(candidate.max_norm(), 1 - tolerance))


def _recover(problem: Problem, candidate: Vector) -> list[Vector]:
    """The solution in the candidate's orthant. The sign of a true zero does not matter to it."""
    if problem.user_residual(candidate) == 0:
        return [candidate]
    signs = problem.from_user(candidate).signs()
    x = pivoting.settle_exactly(problem.system, signs + (signs == 0), 6)
    return [] if x is None else [problem.to_user(x)]


def _signs_within(problem: Problem, candidate: Vector, reach: Exact | None) -> Mask:
    """The signs that a solution within reach of the candidate can have."""
    if reach is None:
        return np.ones(2 * problem.system.n, bool)
    spread = problem.formulation.spread(problem, reach)
    x = problem.from_user(candidate)
    return np.concatenate([(x + spread).signs() > 0, (x - spread).signs() < 0])


def nearest_on(problem: Problem, face: Face, target: Vector) -> Vector:
    """The point of a face that is nearest to the target in the max norm."""
    origin = problem.to_user(face.point)
    if not face.directions:
        return origin
    # The unknowns are the parameters t >= 0 and a gain g: the distance is at most far - g.
    gap = target - origin
    far = Vector.filled(problem.n, gap.max_norm())
    steps = IntMatrix.from_dense(
        np.column_stack(
            [problem.to_user(d, face.signs).numerators for d in face.directions.values()]
        )
    )
    gain = IntMatrix.from_dense(integers.ones(problem.n)[:, None])
    rows = [*steps.beside(gain).dense().tolist(), *(-steps).beside(gain).dense().tolist()]
    bounds = [*(far + gap).entries(), *(far - gap).entries()]
    for coefficients, least in face.inequalities():
        rows.append([*(-c for c in coefficients), 0])
        bounds.append(-least)
    tightest: dict[tuple[Exact, ...], Exact] = {}
    for row, bound in zip(map(tuple, rows), bounds):
        tightest[row] = min(bound, tightest.get(row, bound))
    table = RationalMatrix.from_rows([[*row, bound] for row, bound in tightest.items()]).numerators
    width = len(face.directions) + 1
    t = simplex.maximise(table.select(None, np.arange(width)), table.column(width), width - 1)
    return (origin + Vector(steps @ t.numerators[:-1], t.denominator)).reduced()
