"""Certificates of kind `enclosure`: a ball that holds an exact solution, checked without it.

The certificate gives a point and, for each j, two widths, up[j] and down[j], of which one may be 0.
Rescale the unknown: x[j] is y[j] times up[j] where y[j] > 0, and times down[j] where y[j] < 0. If
one width is 0, use the other on both sides, and take |x[j]| to be x[j] (for up) or -x[j] (for
down) throughout. Call the result the *continued equation*, g(y) = 0. It agrees with the true one on
the vectors of the *allowed signs*: x[j] > 0 only if up[j] > 0, and x[j] < 0 only if down[j] > 0.

Let U be the matrix of g where all y[j] > 0, and V that where all y[j] < 0. Then g(y) - g(y') is
C (y - y'), for a C whose every column lies between that of U and that of V. The witness shows that
|C d| >= c |d| for all such C and all d, with one c > 0. So g is continuous, one to one and grows
without bound, hence onto, and has exactly one zero. The witness also shows that this zero is within
`step` of the point, entry by entry in y. If that box keeps the allowed signs, the zero solves the
true equation, and is its only solution with those signs.
"""

from fractions import Fraction
from math import lcm
from operator import mul
from typing import Any, NamedTuple

from ..algebra import (
    Matrix,
    Number,
    Row,
    Vector,
    product,
    reduced,
    scaled,
    signs,
    times,
    transpose,
)
from ..display import show_ends, show_number
from ..problem import Problem
from ..reading import fields, index, integers, items, number, require, vector
from ..witnesses import margins
from . import solve

MAX_SHIFT = 10**7


class Enclosure(NamedTuple):
    """A solution lies within `radius` of `center`, and no other has the allowed signs."""

    center: Vector  # in the user's unknown, like the radius
    radius: Number
    up: list[int]
    down: list[int]
    known_signs: list[int]  # of the solution's x; 0 where the sign is not known

    @property
    def allows_all_signs(self) -> bool:
        """If so, the solution is the only one."""
        return all(self.up) and all(self.down)

    def statement(self, problem: Problem) -> str:
        """Where the solution is, in words."""
        return (
            f"within {show_number(self.radius)} of "
            f"{problem.form.unknown_text}{show_ends(self.center)} in the max norm"
        )


def check_enclosed_solution(problem: Problem, body: Any) -> str:
    """Check the body, and return what it proves."""
    status, listed, proof = fields(body, "status enclosure proof")
    enclosure = check_enclosure(problem, listed)
    place = enclosure.statement(problem)
    if status == "exists":
        require(proof is None, "`exists` takes an enclosure alone")
        return f"a solution lies {place}, and there may be others"
    require(status == "unique", "unknown status")
    if proof is None:
        require(enclosure.allows_all_signs, "uniqueness is not proved")
    else:  # these proofs use nothing of the solution but signs that it has
        require(isinstance(proof, dict), "the proof is not an object")
        solve.check_unique(problem, Vector(tuple(enclosure.known_signs), 1), proof)
    return f"there is exactly one solution, and it lies {place}"


def check_enclosure(problem: Problem, body: Any) -> Enclosure:
    """Check the argument at the top of this module."""
    center, radius, point, bottom, up, down, step, witness = fields(
        body, "center radius point point_denominator up down step witness"
    )
    point, up, down = (integers(listed, problem.size) for listed in (point, up, down))
    (bottom,), step = integers([bottom], 1), Fraction(number(step))
    require(bottom > 0 and step >= 0, "a denominator or the step is not positive")
    require(
        min(up + down) >= 0 and all(a or b for a, b in zip(up, down)), "a width is not positive"
    )

    # Where only one sign is allowed, the box around the point must keep it. `room` is by how much.
    unit = step.numerator * bottom
    sides = [0 if a and b else 1 if a else -1 for a, b in zip(up, down)]
    room = [s * x * step.denominator - unit * (a + b) for s, x, a, b in zip(sides, point, up, down)]
    require(all(gap >= 0 for s, gap in zip(sides, room) if s), "the box leaves the allowed signs")
    known_signs = [s if gap > 0 else 0 for s, gap in zip(sides, room)]

    # So the point has the allowed signs too, and g at the point is the true residual.
    r = problem.r
    left = problem.apply(point, signs(point))
    residual = [a * r.bottom - b * bottom for a, b in zip(left, r.top)]
    check_witness(problem, witness, up, down, residual, step * r.bottom * bottom)

    center, radius = vector(center, problem.n), number(radius)
    moves = [reduced([step.numerator * a for a in side], step.denominator) for side in (up, down)]
    offset = problem.to_user(reduced(point, bottom)).minus(center).max_norm()
    require(offset + problem.form.user_spread(*moves) <= radius, "the radius is too small")
    return Enclosure(center, radius, up, down, known_signs)


def check_witness(
    problem: Problem,
    witness: Any,
    up: list[int],
    down: list[int],
    residual: list[int],
    step: Fraction,
) -> None:
    """Every C between U and V is nonsingular, and C d = residual gives |d[j]| <= step for all j.

    First the equations may be combined: divided by powers of two, and then reordered or multiplied
    by an approximate inverse. That needs no check: if L C is nonsingular, so is C.
    """
    shifts, order, inverse, squares = fields(witness, "shifts order inverse squares")
    size = problem.size
    high = problem.matrix([1 if a else -1 for a in up])
    is_open = [j for j in range(size) if up[j] and down[j]]
    low = problem.matrix([-1 if b else 1 for b in down]) if is_open else high

    multiple = 1  # the rows are held as integers, this many times what the witness means
    if shifts is not None:
        factors, multiple = row_factors(problem, shifts)
        high, low = ([scaled(row, k) for row, k in zip(m, factors)] for m in (high, low))
        residual = list(map(mul, residual, factors))
    if order is not None:
        order = [index(i, size) for i in items(order, size)]
        high, low, residual = ([rows[i] for i in order] for rows in (high, low, residual))
    if inverse is not None:
        R = [dict(enumerate(integers(row, size))) for row in items(inverse, size)]
        high, low = times_both(R, high, low, is_open)
        residual = times(R, residual)

    rising, falling = [a or b for a, b in zip(up, down)], [b or a for a, b in zip(up, down)]
    if squares is None:
        check_rows(high, low, rising, falling, residual, step)
    else:
        U, V = (
            [{j: a * widths[j] for j, a in row.items()} for row in matrix]
            for matrix, widths in ((high, rising), (low, falling))
        )
        check_squares(U, V, squares, multiple, residual, step)


def row_factors(problem: Problem, listed: Any) -> tuple[list[int], int]:
    """(factors, k): integer row i times factors[i] is k times the form's row over 2^shifts[i]."""
    shifts = integers(listed, problem.size)
    require(max(map(abs, shifts)) <= MAX_SHIFT, f"a shift is over the limit of {MAX_SHIFT}")
    common, top = lcm(*set(problem.scale)), max(0, *shifts)
    factors = [common // scale << top - shift for scale, shift in zip(problem.scale, shifts)]
    return factors, common << top


def times_both(R: Matrix, high: Matrix, low: Matrix, is_open: list[int]) -> tuple[Matrix, Matrix]:
    """R high and R low, by one product, for matrices that differ only in the open columns."""
    size = len(high)
    spare = {j: size + k for k, j in enumerate(is_open)}  # where low's columns are put meanwhile
    beside = [a | {spare[j]: b[j] for j in spare.keys() & b} for a, b in zip(high, low)]
    first, second = [], []
    for row in product(R, beside):
        moved = {j: row.pop(place, 0) for j, place in spare.items()}
        first.append(row)
        second.append(row | moved if moved else row)
    return first, second


def check_rows(
    high: Matrix,
    low: Matrix,
    rising: list[int],
    falling: list[int],
    residual: list[int],
    step: Fraction,
) -> None:
    """By dominant rows. U and V are `high` and `low` with their columns times these widths.

    In row i of any C, the diagonal entry is at least the smaller of U's and V's in size, and each
    other entry at most the larger. If d[i] is the largest entry of d in size, then row i gives
    |residual[i]| >= margin * |d[i]|, where the margin is the diagonal's least size minus the rest.
    """
    for i, (first, second, value) in enumerate(zip(high, low, residual, strict=True)):
        own, other = first.get(i, 0) * rising[i], second.get(i, 0) * falling[i]
        sizes: Row = {j: abs(a) * rising[j] for j, a in first.items()}
        if second is not first:
            for j, a in second.items():
                sizes[j] = max(sizes.get(j, 0), abs(a) * falling[j])
        sizes[i] = 0
        margin = min(abs(own), abs(other)) - sum(sizes.values())
        require(own * other > 0 and margin > 0, "a row is not dominant")
        require(abs(value) * step.denominator <= step.numerator * margin, "the step is too small")


def check_squares(
    U: Matrix, V: Matrix, squares: Any, multiple: int, residual: list[int], step: Fraction
) -> None:
    """By definiteness: U V' + V U' is a sum of squares plus a rest with margins of at least m > 0.

    Then 2 (U'w).(V'w) >= m |w|^2 for every w, in the 2-norm. Each entry of C'w lies between those
    of U'w and V'w, so where these two have one sign, it is at least the smaller in size. Hence
    (U'w).(V'w) <= |C'w| N |w|, where N is the largest row or column sum of |U| + |V|, which bounds
    its 2-norm. So no singular value of C is below m / 2N.
    """
    size = len(U)
    factor, listed = fields(squares, "factor rows")
    factor = Fraction(number(factor)) * multiple**2
    require(factor > 0, "a square is not positive")
    root: Matrix = []
    for row in items(listed, size):
        columns, values = fields(row, "columns values")
        columns = [index(j, size) for j in items(columns)]
        root.append(dict(zip(columns, integers(values, len(columns)))))

    half = product(U, transpose(V))
    rest = [scaled(row, -factor.numerator) for row in product(transpose(root), root)]
    for i, row in enumerate(half):
        for j, a in row.items():
            rest[i][j] = rest[i].get(j, 0) + a * factor.denominator
            rest[j][i] = rest[j].get(i, 0) + a * factor.denominator
    margin = Fraction(min(margins(rest, [1] * size, range(size))), factor.denominator)
    require(margin > 0, "not definite")

    row_sums, column_sums = [0] * size, [0] * size
    for matrix in U, V:
        for i, row in enumerate(matrix):
            for j, a in row.items():
                row_sums[i] += abs(a)
                column_sums[j] += abs(a)
    norm = max(row_sums + column_sums)
    squared = sum(value * value for value in residual)
    require(4 * norm**2 * squared <= (step * margin) ** 2, "the step is too small")
