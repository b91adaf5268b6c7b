"""The paper's three computations, on sympy Matrices, written to be read beside it.

`verify` runs them on every small example, and its own faster code must agree. They take Matrices of
rational numbers; `exactave.gnm` and `exactave.classify` take any input, at any size.
"""

from typing import NamedTuple

from sympy import Matrix, MatrixBase, diag, eye, sign

from .errors import InputError

__all__ = ["Run", "gnm", "is_m_matrix", "left_null_space"]


class Run(NamedTuple):
    """The iterates x^0, x^1, ..., and how they ended: solved, singular, cycle or limit."""

    iterates: list[Matrix]
    outcome: str


def D(x: Matrix) -> Matrix:
    """diag(sign(x)), with sign(0) = 0."""
    return diag(*[sign(entry) for entry in x])


def gnm(
    A: Matrix, b: Matrix, x0: Matrix, B: Matrix | None = None, max_iterations: int = 1000
) -> Run:
    """Algorithm 2.1: x^(k+1) = [A - D(x^k)]^-1 b, until A x - |x| = b holds exactly.

    Args:
        A: A square matrix.
        b: The right-hand side, a column.
        x0: The start, a column.
        B: For the more general A x - B|x| = b. By default it is I, as in the paper.
        max_iterations: After this many, the outcome is "limit".
    """
    n = _size(A)
    B = eye(n) if B is None else B
    for name, value, columns in ("b", b, 1), ("x0", x0, 1), ("B", B, n):
        _require_rational(name, value, (n, columns))
    x, iterates, earlier_signs = x0, [x0], []
    while not (A * x - B * abs(x) - b).is_zero_matrix:
        if D(x) in earlier_signs:  # a step depends on the signs alone
            return Run(iterates, "cycle")
        if len(iterates) > max_iterations:
            return Run(iterates, "limit")
        if (A - B * D(x)).det() == 0:
            return Run(iterates, "singular")
        earlier_signs.append(D(x))
        x = (A - B * D(x)).inv() * b
        iterates.append(x)
    return Run(iterates, "solved")


def is_z_matrix(K: Matrix) -> bool:
    """No entry of K off the diagonal is positive."""
    return all(K[i, j] <= 0 for i in range(K.rows) for j in range(K.cols) if i != j)


def is_m_matrix(K: Matrix) -> bool:
    """K is a Z-matrix with K^-1 >= 0. Assumption (2.1a) says this of K = A - I."""
    _size(K, "K")
    return is_z_matrix(K) and K.det() != 0 and all(entry >= 0 for entry in K.inv())


def left_null_space(K: Matrix) -> list[Matrix]:
    """A basis of N(K^T). Assumption (2.1b) needs one positive vector v, for K = A - I."""
    _size(K, "K")
    return K.T.nullspace()


def _size(matrix: Matrix, name: str = "A") -> int:
    n = matrix.rows if isinstance(matrix, MatrixBase) else 0
    _require_rational(name, matrix, (n, n))
    return n


def _require_rational(name: str, matrix: Matrix, shape: tuple[int, int]) -> None:
    if not (isinstance(matrix, MatrixBase) and all(entry.is_Rational for entry in matrix)):
        raise InputError(f"{name}: expected a sympy Matrix of rational numbers, without floats")
    if matrix.shape != shape:
        raise InputError(f"{name}: it is {matrix.rows}×{matrix.cols}, not {shape[0]}×{shape[1]}")
