"""Certificates of kind `gnm`: a run of the generalized Newton method."""

from itertools import pairwise
from typing import Any

from .algebra import check_regular, dot, signs, times
from .matrix import check_assumption, check_m_matrix, orientation
from .problem import Problem
from .reading import Vector, fields, integers, items, require, show, vector


def check_run(problem: Problem, body: Any) -> str:
    x0, listed, nonsingular, outcome, null_vector, assumption = fields(
        body, "x0 iterates nonsingular outcome null_vector assumption")
    xs = [vector(value, problem.n) for value in [x0, *items(listed)]]
    patterns, k = [signs(x.top) for x in xs], len(listed)
    for step, witness in enumerate(items(nonsingular, k)):
        require(any(problem.residual(xs[step])), f"the run goes on past a solution, x^{step}")
        matrix = problem.matrix(patterns[step])
        check_regular(matrix, matrix, witness)
        require(not any(problem.residual(xs[step + 1], patterns[step])),
                f"x^{step + 1} is not the Newton step from x^{step}")
    require((outcome == "solved") == (not any(problem.residual(xs[k]))), "the outcome is wrong")
    require((outcome == "singular") == (null_vector is not None), "the outcome is wrong")
    if outcome == "solved":
        result = f"first reaches a solution at iteration {k}: {show(problem.user(xs[k]))}"
    elif outcome == "singular":
        u = integers(null_vector, problem.n)
        require(any(u) and not any(times(problem.matrix(patterns[k]), u)), "not a null vector")
        result = f"cannot form x^{k + 1}, because its matrix is singular"
    elif outcome == "cycle":
        require(patterns[k] in patterns[:k], "the last sign pattern is not a repeat")
        result = f"cycles: x^{k} has the signs of x^{patterns.index(patterns[k])}"
    else:
        require(outcome == "limit", "unknown outcome")
        result = f"has not reached a solution after {k} iterations"
    if assumption is not None:
        require(outcome == "solved", "under the paper's assumptions the run must end solved")
        result += "; " + replay_proof(problem, assumption, xs, nonsingular)
    return f"GNM from {show(xs[0])} {result}"


def replay_proof(problem: Problem, assumption: Any, xs: list[Vector], witnesses: Any) -> str:
    """The steps of the finite termination proof. For A x + |x| = b they hold for -x."""
    statement, side = check_assumption(problem, assumption), orientation(problem)
    patterns = [signs(x.top) for x in xs]
    if assumption["fact"] != "m_matrix":
        require(assumption["fact"] == "singular_m_matrix", "this is not one of the assumptions")
        require(side * dot(integers(assumption["weights"], problem.n), problem.r.top) < 0
                and patterns[0] != [side] * problem.n, "the theorem needs v.b < 0 and D(x^0) != I")
    for pattern, witness in zip(patterns, witnesses):
        check_m_matrix(problem.matrix(pattern), fields(witness, "weights")[0])
    for before, now, x in zip(patterns, patterns[1:], xs[1:]):
        require(all((b - a) * v >= 0 for a, b, v in zip(before, now, x.top)), "xi is negative")
    for x, y in pairwise(xs[1:]):
        require(all(side * (b * x.bottom - a * y.bottom) >= 0 for a, b in zip(x.top, y.top)),
                "the iterates are not monotone")
    require(len(witnesses) <= 2 * problem.n + 2, "the run is longer than 2n + 2")
    return (f"{statement}, each Newton matrix is an M-matrix, xi >= 0, the iterates "
            f"{'rise' if side > 0 else 'fall'} from x^1 on, and the count is within 2n + 2")
