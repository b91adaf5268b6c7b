"""A problem file, brought to the form P x + Q|x| = r with integer P and Q."""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm
from typing import Any

from .algebra import Matrix, Row, signs, times
from .reading import Rejected, Vector, fields, items, number, reduced, require, vector

MAX_DIMENSION, MAX_ENTRIES = 10**7, 10**8
HALF = Fraction(1, 2)
# form: (p, s, q) for P = A + p I and Q = s B + q I. An LCP has A = B = M and r = -q.
FORMS: dict[str, tuple[Any, int, Any]] = {
    "Ax-|x|=b": (0, 0, -1), "Ax+|x|=b": (0, 0, 1), "Ax-B|x|=b": (0, -1, 0),
    "Ax+B|x|=b": (0, 1, 0), "max(0,x)+Ax=b": (HALF, 0, HALF), "LCP": (1, 1, -1)}


def read_matrix(value: Any) -> Matrix:
    if isinstance(value, list):
        require(0 < len(value) ** 2 <= MAX_ENTRIES, "a matrix is empty or over the size limit")
        return [dict(enumerate(row if set(map(type, row)) == {int} else map(number, row)))
                for row in (items(row, len(value)) for row in value)]
    shape, entries = fields(value, "shape entries")
    n, columns = items(shape, 2)
    require(type(n) is int and 0 < n == columns <= MAX_DIMENSION,
            f"a matrix is not square, or is over the limit of {MAX_DIMENSION} rows")
    matrix: Matrix = [{} for _ in range(n)]
    require(all(type(e) is list and len(e) == 3 for e in items(entries)), "a bad sparse entry")
    for i, j, a in entries:
        if not (type(i) is type(j) is int and 0 <= i < n and 0 <= j < n):
            raise Rejected("a sparse index is out of range")
        matrix[i][j] = a if type(a) is int else number(a)
    require(sum(map(len, matrix)) == len(entries), "a sparse entry appears twice")
    return matrix


def scaled(row: Row, factor: int) -> Row:
    return {j: a.numerator * (factor // a.denominator) for j, a in row.items()}


class Problem:
    def __init__(self, document: Any) -> None:
        require(isinstance(document, dict), "the problem is not a JSON object")
        self.is_lcp = "M" in document
        self.form = "LCP" if self.is_lcp else document.get("form", "Ax-|x|=b")
        require(isinstance(self.form, str) and self.form in FORMS, "unknown form")
        p, s, q = FORMS[self.form]
        first, second, rhs = "MMq" if self.form == "LCP" else ("A", "B" if s else "A", "b")
        require({first, second} == set(document) - {rhs, "x0", "form"}
                and document.get("form", self.form) == self.form, "the keys do not fit the form")
        self.A = read_matrix(document[first])
        self.n, self.has_rhs = len(self.A), rhs in document
        b = vector(document.get(rhs, [0] * self.n), self.n)
        other = self.A if second == first else read_matrix(document[second])
        self.P: Matrix = []
        self.Q: Matrix = []
        self.scale: list[int] = []  # each equation is multiplied by this, to clear P and Q
        for i, (a, c) in enumerate(zip(self.A, items(other, self.n))):
            row_p = {**a, i: a.get(i, 0) + p}
            row_q = {j: s * v for j, v in c.items()} if s else {}
            row_q[i] = row_q.get(i, 0) + q
            entries = [*row_p.values(), *row_q.values()]
            whole = set(map(type, entries)) == {int}
            self.scale.append(1 if whole else lcm(*{v.denominator for v in entries}))
            self.P.append(row_p if whole else scaled(row_p, self.scale[i]))
            self.Q.append(row_q if whole else scaled(row_q, self.scale[i]))
        side = -1 if self.is_lcp else 1
        self.r = Vector(tuple(side * k * v for k, v in zip(self.scale, b.top)), b.bottom)

    def matrix(self, pattern: Sequence[int]) -> Matrix:
        """P + Q diag(pattern)."""
        rows = list(map(dict.copy, self.P))
        for row, q in zip(rows, self.Q):
            for j in q:
                row[j] = row.get(j, 0) + pattern[j] * q[j]
        return rows

    def residual(self, x: Vector, pattern: Sequence[int] = (), rhs: int = 1) -> list[int]:
        """(P + Q diag(pattern)) x - rhs r, times both denominators. By default, x's own signs."""
        folded = [s * v for s, v in zip(pattern or signs(x.top), x.top)]
        return [(p + q) * self.r.bottom - rhs * r * x.bottom
                for p, q, r in zip(times(self.P, x.top), times(self.Q, folded), self.r.top)]

    def unscaled(self, residual: list[int], x: Vector) -> Vector:
        common = lcm(*set(self.scale))
        top = [v * (common // k) for v, k in zip(residual, self.scale)]
        return reduced(top, common * x.bottom * self.r.bottom)

    def slack(self, z: Vector, rhs: int = 1) -> Vector:
        """M z + rhs q, for an LCP: P + Q is 2 M."""
        half = Vector(z.top, 2 * z.bottom)
        return self.unscaled(self.residual(half, [1] * self.n, rhs), half)

    def user(self, x: Vector, pattern: Sequence[int] = ()) -> Vector:
        """x in the user's unknown: z = x + |x| for an LCP."""
        if not self.is_lcp:
            return x
        return reduced([(1 + s) * v for s, v in zip(pattern or signs(x.top), x.top)], x.bottom)

    def solution(self, value: Any, pattern: Sequence[int] = (), rhs: int = 1) -> Vector:
        """Read a solution given in the user's unknown (a direction, if rhs is 0); return its x."""
        given = x = vector(value, self.n)
        if self.is_lcp:
            w = self.slack(given, rhs)
            top = [a * w.bottom - b * given.bottom for a, b in zip(given.top, w.top)]
            x = reduced(top, 2 * given.bottom * w.bottom)
        require(self.user(x, pattern) == given and not any(self.residual(x, pattern, rhs)),
                "a listed vector does not satisfy the equation")
        return x
