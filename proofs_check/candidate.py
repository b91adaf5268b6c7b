"""Certificates of kind `certify`: how far a candidate is from a solution."""

from fractions import Fraction
from typing import Any

from .problem import Problem
from .reading import Vector, fields, number, require, show, vector
from .solutions import check_solution_set


def entries(x: Vector) -> list[Fraction]:
    return [Fraction(value, x.bottom) for value in x.top]


def distance(x: Vector, y: Vector) -> Fraction:
    gap = max(abs(a * y.bottom - b * x.bottom) for a, b in zip(x.top, y.top))
    return Fraction(gap, x.bottom * y.bottom)


def check_candidate(problem: Problem, body: Any) -> str:
    given, text, residual, verdict, nearest, error, solved = fields(
        body, "candidate tolerance residual verdict x error solve")
    candidate, tolerance = vector(given, problem.n), number(text)
    if problem.is_lcp:
        defects = list(map(min, entries(candidate), entries(problem.slack(candidate))))
    else:
        defects = entries(problem.unscaled(problem.residual(candidate), candidate))
    require(number(residual) == max(map(abs, defects)), "the residual is wrong")

    def is_close(x: Vector) -> bool:
        size = Fraction(max(x.bottom, *map(abs, x.top)), x.bottom)
        return distance(x, candidate) <= tolerance * size

    known = check_solution_set(problem, solved)
    solutions = [vector(value, problem.n) for value in solved["solutions"]]
    x = None if nearest is None else problem.user(problem.solution(nearest))
    require(error is None if x is None else number(error) == distance(x, candidate),
            "the error is wrong")
    require((verdict == "accepted") == (x is not None and is_close(x)), "the verdict is wrong")
    if verdict == "rejected":
        require(solved["status"] in ("none", "unique", "finite")
                and not any(map(is_close, solutions)), "a close solution is not ruled out")
    else:
        require(verdict in ("accepted", "measured"), "unknown verdict")
    finding = {"accepted": "and is within", "rejected": "and no solution is within",
               "measured": "and nothing is claimed about"}[verdict]
    return (f"the candidate {show(candidate)} has the stated residual and error, {finding} "
            f"the tolerance {text!s:.40}; {known}")
