"""Sparse integer matrices, and the witnesses that they are nonsingular or definite."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from operator import mul
from typing import Any

from .reading import fields, index, integers, items, number, require

Row = dict[int, Any]  # column -> int or Fraction
Matrix = list[Row]


def signs(values: Iterable[int]) -> list[int]:
    return [(value > 0) - (value < 0) for value in values]


def dot(u: Iterable[int], v: Iterable[int]) -> int:
    return sum(map(mul, u, v))


def times(matrix: Matrix, x: Sequence[int]) -> list[int]:
    return [dot(row.values(), map(x.__getitem__, row)) for row in matrix]


def combination(terms: Iterable[tuple[Any, Row]]) -> Row:
    total: Row = defaultdict(int)
    for factor, row in terms:
        for j, a in row.items():
            total[j] += factor * a
    return total


def transpose(matrix: Matrix) -> Matrix:
    columns: Matrix = [{} for _ in matrix]
    for i, row in enumerate(matrix):
        for j, a in row.items():
            columns[j][i] = a
    return columns


def product(left: Matrix, right: Matrix) -> Matrix:
    return [combination((a, right[k]) for k, a in row.items()) for row in left]


def reaches_all(edges: Sequence[Iterable[int]], starts: Iterable[int]) -> bool:
    reached = frontier = set(starts)
    while frontier:
        frontier = {j for i in frontier for j in edges[i]} - reached
        reached |= frontier
    return len(reached) == len(edges)


def margins(matrix: Matrix, weights: Sequence[int], columns: Sequence[int]) -> list[Any]:
    """By how much each column's diagonal exceeds the rest; row k stands for columns[k]."""
    margin: Row = defaultdict(int)
    for row, weight, own in zip(matrix, weights, columns, strict=True):
        size, diagonal = abs(weight), weight * row.get(own, 0)
        for j, a in row.items():
            margin[j] -= size * abs(a)
        margin[own] += abs(diagonal) + diagonal
    return [margin[j] for j in columns]


def check_dominant(matrices: list[Matrix], columns: Sequence[int], witness: Any) -> None:
    """R times these columns of each matrix is strictly column dominant: they are independent."""
    if isinstance(witness, dict) and "inverse" in witness:
        rows = items(fields(witness, "inverse")[0], len(columns))
        inverse = [dict(enumerate(integers(row, len(matrices[0])))) for row in rows]
        matrices, weights = [product(inverse, matrix) for matrix in matrices], [1] * len(columns)
    else:
        weights = integers(fields(witness, "weights")[0], len(columns))
        matrices = [[matrix[j] for j in columns] for matrix in matrices]
    require(all(min(margins(matrix, weights, columns), default=1) > 0 for matrix in matrices),
            "a column is not dominant")


def check_definite(matrix: Matrix, witness: Any, strict: bool = True) -> None:
    """The symmetric part of the matrix is a sum of squares plus a dominant remainder."""
    n = len(matrix)
    scale, squares, weights = fields(witness, "scale squares weights")
    scale, weights = number(scale), integers(weights, n)
    require(scale > 0 and min(weights) > 0, "a scale or weight is not positive")
    rest = [combination([(scale, a), (scale, b)]) for a, b in zip(matrix, transpose(matrix))]
    leading = set()
    for square in items(squares):
        factor, columns, values = fields(square, "factor columns values")
        row = dict(zip([index(j, n) for j in items(columns)], integers(values, len(columns))))
        factor = number(factor)
        require(factor > 0 and row and all(row.values()), "a square is not positive")
        leading.add(min(row))
        for i, a in row.items():
            for j, b in row.items():
                rest[i][j] -= factor * (a * b)
    # Where the form vanishes, a positive margin forces x[j] = 0. Going backwards through the
    # indices, so does a square that starts at j.
    for j, margin in enumerate(margins(rest, weights, range(n))):
        require(margin > 0 or (margin == 0 and (j in leading or not strict)), "not definite")


def check_regular(plus: Matrix, minus: Matrix, witness: Any) -> None:
    """Every matrix whose columns lie between those of `plus` and `minus` is nonsingular."""
    if isinstance(witness, dict) and "squares" in witness:
        check_definite(product(plus, transpose(minus)), witness)
    else:
        check_dominant([plus] if plus is minus else [plus, minus], range(len(plus)), witness)
