"""Independent answers: plain Fractions, brute force over sign patterns, and Z3."""

from fractions import Fraction
from itertools import product

import z3


def sign(value):
    return (value > 0) - (value < 0)


def fractions(values):
    return [Fraction(str(value)) for value in values]


def linear_solve(matrix, rhs):
    """Gauss-Jordan; None if the matrix is singular."""
    n = len(matrix)
    rows = [[Fraction(a) for a in [*row, value]] for row, value in zip(matrix, rhs)]
    for k in range(n):
        pivot = next((i for i in range(k, n) if rows[i][k]), None)
        if pivot is None:
            return None
        rows[k], rows[pivot] = rows[pivot], rows[k]
        rows[k] = [a / rows[k][k] for a in rows[k]]
        for i in set(range(n)) - {k}:
            rows[i] = [a - rows[i][k] * b for a, b in zip(rows[i], rows[k])]
    return [row[-1] for row in rows]


def minus_diagonal(matrix, diagonal):
    return [
        [a - d * (i == j) for j, a in enumerate(row)]
        for i, (row, d) in enumerate(zip(matrix, diagonal))
    ]


def is_m_matrix(matrix):
    n = len(matrix)
    columns = [linear_solve(matrix, [int(i == j) for i in range(n)]) for j in range(n)]
    return all(matrix[i][j] <= 0 for i in range(n) for j in range(n) if i != j) and all(
        column is not None and min(column) >= 0 for column in columns
    )


def plain_gnm(A, b, x):
    """(outcome, iterates), straight from the paper's formula."""
    iterates, seen = [], []
    while any(sum(a * v for a, v in zip(row, x)) - abs(x[i]) != b[i] for i, row in enumerate(A)):
        signs = [sign(v) for v in x]
        if signs in seen:
            return "cycle", iterates
        seen.append(signs)
        x = linear_solve(minus_diagonal(A, signs), b)
        if x is None:
            return "singular", iterates
        iterates.append(x)
    return "solved", iterates


def brute_force(A, b):
    """All solutions of A x - |x| = b, or None if some orthant's matrix is singular."""
    found = set()
    for signs in product((1, -1), repeat=len(A)):
        x = linear_solve(minus_diagonal(A, signs), b)
        if x is None:
            return None
        if all(s * v >= 0 for s, v in zip(signs, x)):
            found.add(tuple(x))
    return found


def real(value):
    return z3.RealVal(str(Fraction(str(value))))


def z3_model(document):
    """The unknowns and the constraint, from the user's form with no transformation."""
    matrix = document.get("A") or document["M"]
    if isinstance(matrix, dict):
        n, entries = matrix["shape"][0], {(i, j): a for i, j, a in matrix["entries"]}
        matrix = [[entries.get((i, j), 0) for j in range(n)] for i in range(n)]
    x = z3.Reals(" ".join(f"x{i}" for i in range(len(matrix))))

    def times(rows, vector):
        return [z3.Sum([real(0), *(real(a) * v for a, v in zip(row, vector) if a)]) for row in rows]

    if "M" in document:
        w = [t + real(q) for t, q in zip(times(matrix, x), document["q"])]
        return x, z3.And(within_bounds(document, x, w))
    form = document.get("form", "Ax-|x|=b")
    extra = [z3.If(v >= 0, v, 0 if "max" in form else -v) for v in x]
    extra = times(document["B"], extra) if "B" in document else extra
    side = -1 if "-" in form else 1
    return x, z3.And(
        [t + side * e == real(b) for t, e, b in zip(times(matrix, x), extra, document["b"])]
    )


def within_bounds(document, z, w):
    """The definition, word for word: w > 0 only at the lower bound, and w < 0 only at the upper."""
    n, conditions = len(z), []
    findex = document.get("findex", [-1] * n)
    for side, bounds in (
        (1, document.get("lower", [0] * n)),
        (-1, document.get("upper", [None] * n)),
    ):
        for i, bound in enumerate(bounds):
            if bound is None:
                conditions.append(side * w[i] <= 0)
            else:
                limit = real(bound) * z[findex[i]] if findex[i] >= 0 else real(bound)
                conditions += [side * (z[i] - limit) >= 0, z3.Or(side * w[i] <= 0, z[i] == limit)]
    return conditions


def is_satisfiable(*constraints):
    solver = z3.Solver()
    solver.add(*constraints)
    verdict = solver.check()
    assert verdict != z3.unknown
    return verdict == z3.sat


def membership(x, piece):
    """Each direction is alone in some entry, which gives its parameter without a quantifier."""
    point, directions = fractions(piece["point"]), [fractions(d) for d in piece["directions"]]
    t = []
    for d in directions:
        own = [j for j, v in enumerate(d) if v and sum(bool(e[j]) for e in directions) == 1]
        t.append((x[own[0]] - real(point[own[0]])) / real(d[own[0]]) if own else None)
    if any(parameter is None for parameter in t):
        t = bound = [z3.FreshReal() for _ in directions]
    else:
        bound = []
    inside = z3.And(
        [
            v == z3.Sum([real(p), *(s * real(d[j]) for s, d in zip(t, directions))])
            for j, (v, p) in enumerate(zip(x, point))
        ]
        + [
            z3.Sum([s * real(c) for s, c in zip(t, row["coefficients"])]) >= real(row["at_least"])
            for row in piece["inequalities"]
        ]
    )
    return z3.Exists(bound, inside) if bound else inside


def assert_is_whole_solution_set(document, answer):
    """Z3 proves that the JSON answer describes exactly the solutions, and none inside another."""
    x, equation = z3_model(document)
    pieces = answer.get("pieces") or [
        {"point": p, "directions": [], "inequalities": []} for p in answer["solutions"]
    ]
    parts = [membership(x, piece) for piece in pieces]
    assert not is_satisfiable(equation != z3.Or(parts))
    if len(parts) <= 12:
        assert all(is_satisfiable(a, z3.Not(b)) for a in parts for b in parts if a is not b)
