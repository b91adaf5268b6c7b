"""Certificates of kind `matrix`: the paper's two assumptions, and bounds on the inverse's norm."""

from math import lcm
from typing import Any

from . import algebra
from .algebra import Matrix, combination, dot, product, reaches_all, times, transpose
from .problem import Problem, scaled
from .reading import Vector, fields, integers, items, number, require, show


def orientation(problem: Problem) -> int:
    """1 if the equation is A x - |x| = b up to row scaling, and -1 if it is A x + |x| = b."""
    side = 1 if problem.Q[0][0] < 0 else -1
    require(all(side * a < 0 if i == j else a == 0 for i, row in enumerate(problem.Q)
                for j, a in row.items()), "the paper's assumptions do not apply to this form")
    return side


def is_z_matrix(matrix: Matrix) -> bool:
    return all(a <= 0 for i, row in enumerate(matrix) for j, a in row.items() if i != j)


def check_m_matrix(matrix: Matrix, weights: Any) -> None:
    w = integers(weights, len(matrix))
    require(is_z_matrix(matrix) and min(w + times(transpose(matrix), w)) > 0, "not an M-matrix")


def check_assumption(problem: Problem, fact: Any) -> str:
    name, weights = fields(fact, "fact weights")
    shifted = problem.matrix([orientation(problem)] * problem.n)  # A - I, up to row scaling
    subject = "A - I" if problem.form in ("Ax-|x|=b", "Ax+|x|=b") else "the standard form's A - I"
    if name == "m_matrix":
        check_m_matrix(shifted, weights)
        return f"{subject} is a nonsingular M-matrix"
    w, columns = integers(weights, problem.n), transpose(shifted)
    if name == "not_m_matrix":
        require(not is_z_matrix(shifted) or (min(w) >= 0 < max(w) and max(times(columns, w)) <= 0),
                "the vector does not rule out an M-matrix")
        return f"{subject} is not a nonsingular M-matrix"
    require(name == "singular_m_matrix", "unknown fact")
    require(is_z_matrix(shifted) and min(w) > 0 and not any(times(columns, w)),
            "not a Z-matrix with this positive left null vector")
    require(all(reaches_all([[j for j, a in row.items() if a] for row in rows], [0])
                for rows in (shifted, columns)), "the matrix is reducible")
    v = Vector(tuple(abs(problem.Q[i][i]) * weight for i, weight in enumerate(w)), 1)
    return f"{subject} is an irreducible singular M-matrix with left null vector {show(v)}"


def check_norm(problem: Problem, fact: Any) -> str:
    _, relation, text, route, witness = fields(fact, "fact relation bound route witness")
    bound, common = number(text), lcm(*{a.denominator for row in problem.A for a in row.values()})
    require(bound > 0, "the bound is not positive")
    # The claim compares the least singular value of `matrix` with `level`.
    matrix = [scaled(row, common * bound.numerator) for row in problem.A]
    level, columns = common * bound.denominator, transpose(matrix)
    if relation in ("<", "<="):
        require(route in ("gram", "symmetric"), "unknown route")
        if route == "gram":
            matrix, level = product(matrix, columns), level**2
        form = [combination([(1, row), (-level, {i: 1})]) for i, row in enumerate(matrix)]
        algebra.check_definite(form, witness, strict=relation == "<")
    else:
        require(relation in (">", ">=") and route == "vector", "unknown relation or route")
        entries, nonsingular = fields(witness, "vector nonsingular")
        whole = [scaled(row, common) for row in problem.A]
        algebra.check_regular(whole, whole, nonsingular)
        y = integers(entries, problem.n)
        image = times(columns, y)
        gap = level**2 * dot(y, y) - dot(image, image)
        require(gap > 0 or (gap == 0 and any(y) and relation == ">="), "the vector shows no bound")
    return f"the 2-norm of the inverse of A is {relation} {text}"


def check_facts(problem: Problem, body: Any) -> str:
    facts = items(fields(body, "facts")[0])
    require(facts and all(isinstance(fact, dict) for fact in facts), "no fact is stated")
    checks = [check_norm if f.get("fact") == "inverse_norm" else check_assumption for f in facts]
    return "; ".join(check(problem, fact) for check, fact in zip(checks, facts))
