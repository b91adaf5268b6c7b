"""Dense exact algorithms, by FLINT. They always answer, but cannot be interrupted.

The cost estimates are seconds, fitted to timings on one machine; they only decide whether to start.
"""

from typing import Any

import numpy as np
from flint import fmpz_mat, nmod_mat

from ..errors import Undecided
from ..exact import integers
from ..exact.int_matrix import IntMatrix
from ..exact.integers import Indices, Ints
from ..exact.rational_matrix import RationalMatrix
from ..exact.vector import Vector
from ..safety.budget import afford

MAX_DENSE_ENTRIES = 4 * 10**7  # about 1 GB on the way into FLINT
_PRIME = 2**61 - 1


def to_flint(matrix: IntMatrix) -> Any:
    rows, columns = matrix.shape
    if rows * columns > MAX_DENSE_ENTRIES:
        raise Undecided("the matrix is too large for dense exact elimination")
    return fmpz_mat(rows, columns, matrix.dense().ravel().tolist())


def from_flint(matrix: Any) -> Ints:
    values = integers.pack([int(value) for value in matrix.entries()])
    return values.reshape(matrix.nrows(), matrix.ncols())


def _column(values: Ints) -> Any:
    return fmpz_mat(len(values), 1, values.tolist())


def _afford(matrix: IntMatrix, right_sides: int, task: str) -> None:
    n = min(matrix.shape)
    size = matrix.bits + n.bit_length()
    afford(1.5e-10 * n**3 * size * max(1, size / 64) ** 0.4 * max(1, right_sides / 2), task)


def solve(matrix: IntMatrix, rhs: Vector) -> Vector | None:
    """The solution of a square system, or None if the matrix is singular."""
    _afford(matrix, 1, "an exact linear solve")
    try:
        top, bottom = to_flint(matrix).solve(_column(rhs.numerators)).numer_denom()
    except ZeroDivisionError:
        return None
    return Vector(from_flint(top).ravel(), int(bottom) * rhs.denominator)


def solve_many(matrix: IntMatrix, rhs: IntMatrix) -> RationalMatrix | None:
    """matrix^-1 rhs, over one common denominator, or None if the matrix is singular."""
    _afford(matrix, rhs.shape[1], "an exact inverse")
    try:
        top, bottom = to_flint(matrix).solve(to_flint(rhs)).numer_denom()
    except ZeroDivisionError:
        return None
    return RationalMatrix.whole(IntMatrix.from_dense(from_flint(top)), int(bottom))


def inverse(matrix: RationalMatrix) -> RationalMatrix | None:
    return solve_many(matrix.numerators, IntMatrix.diagonal_of(matrix.denominators))


def echelon(matrix: IntMatrix) -> tuple[Ints, Indices]:
    """The nonzero rows of a positive multiple of the reduced echelon form, and its pivots."""
    _afford(matrix, 4, "exact elimination")
    reduced, denominator, rank = to_flint(matrix).rref()
    rows = from_flint(reduced if denominator > 0 else -reduced)[:rank]
    return rows, np.array([np.flatnonzero(row != 0)[0] for row in rows], dtype=np.int64)


def null_space(matrix: IntMatrix) -> dict[int, Ints]:
    """A basis, by free column: each vector is positive there and zero at the other free ones."""
    width = matrix.shape[1]
    rows, pivots = echelon(matrix)
    basis = {}
    for free in np.setdiff1d(np.arange(width), pivots).tolist():
        vector = integers.scatter(-rows[:, free], pivots, width)
        vector[free] = rows[0, pivots[0]] if len(pivots) else 1
        basis[free] = integers.primitive(vector)
    return basis


def has_full_rank_mod_prime(matrix: IntMatrix) -> bool:
    """True proves that the columns are independent. False proves nothing."""
    afford(3e-10 * matrix.shape[1] ** 2 * matrix.n, "a rank computation")
    return nmod_mat(to_flint(matrix), _PRIME).rank() == matrix.shape[1]


def times(matrix: IntMatrix, x: Ints) -> Ints:
    """matrix @ x, which FLINT does faster when the matrix is dense and x is long."""
    if matrix.is_dense and integers.bits(x) > 1000 and matrix.n**2 <= MAX_DENSE_ENTRIES:
        return from_flint(to_flint(matrix) * _column(x)).ravel()
    return matrix @ x


def dense_product(left: IntMatrix, right: IntMatrix) -> IntMatrix:
    words = (left.bits + right.bits) / 60 + 1
    afford(1e-9 * left.n * right.n * right.shape[1] * words**1.3, "an exact matrix product")
    return IntMatrix.from_dense(from_flint(to_flint(left) * to_flint(right)))


def characteristic_factors(matrix: IntMatrix) -> list[list[int]]:
    """The irreducible factors of the characteristic polynomial, constant coefficient first."""
    _, factors = to_flint(matrix).charpoly().factor()
    return [[int(c) for c in factor.coeffs()] for factor, _ in factors]
