"""Certificates of kind `solve`. With x = p - m, the equation is (P + Q) p - (P - Q) m = r."""

from fractions import Fraction
from typing import Any

from .algebra import check_dominant, check_regular, combination, dot, margins, reaches_all, signs
from .problem import Problem
from .reading import Vector, fields, index, integers, items, number, require, show

Sides = set[tuple[int, int]]  # (j, 1): x[j] may be positive; (j, -1): it may be negative


def check_solution_set(problem: Problem, body: Any) -> str:
    status, listed, pieces, proof = fields(body, "status solutions pieces proof")
    points = [problem.solution(value) for value in items(listed)]
    require(len(set(points)) == len(points), "a solution is listed twice")
    patterns = [check_piece(problem, piece) for piece in items(pieces)]
    shown = ", ".join(show(problem.user(x)) for x in points[:4]) + ", ..." * (len(points) > 4)
    if status == "exists":
        require(points and not pieces and proof is None, "`exists` takes solutions alone")
        return f"these are solutions, and there may be others: {shown}"
    count = ("none", "unique", "finite")[min(len(points), 2)]
    require(status == ("infinite" if pieces else count), "the status does not fit what is listed")
    require(isinstance(proof, dict), "the proof is missing")
    if "tree" in proof:
        tree, witnesses = fields(proof, "tree isolated")
        for x, witness in zip(points, items(witnesses, len(points))):
            support = [j for j, value in enumerate(x.top) if value]
            check_dominant([problem.matrix(signs(x.top))], support, witness)
        check_tree(problem, tree, {"solution": [signs(x.top) for x in points], "piece": patterns})
    else:
        require(status == "unique", "this kind of proof shows uniqueness only")
        check_unique(problem, points[0], proof)
    return {"none": "there is no solution",
            "unique": f"there is exactly one solution: {shown}",
            "finite": f"there are exactly {len(points)} solutions: {shown}",
            "infinite": f"there are infinitely many solutions: exactly the {len(pieces)} listed "
                        f"piece(s) and {len(points)} listed point(s)"}[status]


def check_unique(problem: Problem, x: Vector, proof: Any) -> None:
    """Two solutions would differ by a null vector of some P + Q D with |D| <= I."""
    n = problem.n
    plus, minus = problem.matrix([1] * n), problem.matrix([-1] * n)
    if "regular" in proof:
        check_regular(plus, minus, fields(proof, "regular")[0])
        return
    # Every column is weakly dominant and chained to a strict one. Where x[j] is not zero,
    # column j of P + Q D has a positive share of the side that x[j] is on.
    weights = integers(fields(proof, "chained")[0], n)
    up, down = margins(plus, weights, range(n)), margins(minus, weights, range(n))
    require(all(weights) and min(up + down) >= 0, "a column is not weakly dominant")
    strict = [j for j, v in enumerate(x.top) if (v > 0 and up[j]) or (v < 0 and down[j])]
    edges = [[j for j, a in f.items() if a * g.get(j, 0) > 0] for f, g in zip(plus, minus)]
    require(reaches_all(edges, strict), "a column is not chained to a strictly dominant one")


def check_piece(problem: Problem, piece: Any) -> list[int]:
    """The piece is all the solutions whose signs are those of `inner`, or zero; return these."""
    inner, point, directions, free, rank, inequalities = fields(
        piece, "inner point directions free rank inequalities")
    pattern = signs(problem.solution(inner).top)
    origin = problem.solution(point, pattern)
    steps = [problem.solution(direction, pattern, rhs=0) for direction in items(directions)]
    free = [index(j, problem.n) for j in items(free, len(steps))]
    require(steps, "a piece has no direction")
    require(all(s * v >= 0 for s, v in zip(pattern, origin.top)), "a point is outside its piece")
    require(all(s or not v for x in [origin, *steps] for s, v in zip(pattern, x.top)),
            "a piece leaves its orthant's face")
    require(all(bool(step.top[j]) == (a == b) for a, step in enumerate(steps)
                for b, j in enumerate(free)), "the directions are not independent")
    bound = sorted({j for j, s in enumerate(pattern) if s} - set(free))
    check_dominant([problem.matrix(pattern)], bound, rank)  # so no direction is missing
    tightest: dict[tuple[Any, ...], Any] = {}
    for j, s in enumerate(pattern):
        row = [Fraction(s * step.top[j], step.bottom) for step in steps]
        if size := next((abs(c) for c in row if c), 0):
            key, least = tuple(c / size for c in row), -s * origin.top[j] / (size * origin.bottom)
            tightest[key] = max(least, tightest.get(key, least))
    stated = [fields(inequality, "coefficients at_least") for inequality in items(inequalities)]
    require({(tuple(map(number, items(c))), number(least)) for c, least in stated}
            == set(tightest.items()), "the inequalities are not the piece's sign conditions")
    return pattern


def check_tree(problem: Problem, tree: Any, parts: dict[str, list[list[int]]]) -> None:
    """Replay a case split, in preorder, that leaves no room for a solution outside `parts`."""
    n = problem.n
    cases: list[Sides] = [{(j, s) for j in range(n) for s in (1, -1)}]
    for step in items(tree):
        require(cases, "the tree goes on after its last case")
        require(isinstance(step, dict) and len(step) == 1, "a step must have exactly one key")
        sides, ((rule, value),) = cases.pop(), step.items()
        if rule == "branch":
            j = index(value, n)
            cases += [sides - {(j, 1)}, sides - {(j, -1)}]  # x[j] >= 0 is taken first
        elif rule in parts:
            pattern = parts[rule][index(value, len(parts[rule]))]
            require(all(pattern[j] == s for j, s in sides), "a case is not within its solution")
        else:
            require(rule in ("empty", "narrow"), "unknown kind of step")
            y = integers(value, n)
            p, q = combination(zip(y, problem.P)), combination(zip(y, problem.Q))
            slopes = {(j, s): s * p[j] + q[j] for j, s in sides}  # y.r = sum of slope * |x[j]|
            require(all(slope <= 0 for slope in slopes.values()), "a Farkas vector fails")
            total = dot(y, problem.r.top)
            require(total > 0 if rule == "empty" else total == 0, "a Farkas vector fails")
            if rule == "narrow":
                cases.append({side for side in sides if slopes[side] == 0})
    require(not cases, "the tree does not cover every sign pattern")
