"""Solvers and estimates on float matrices: NumPy arrays if dense, SciPy arrays if sparse."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from ..exact.integers import Floats
from ..safety.budget import afford, bounded, check_time
from .sparse_factors import sparse_lu as sparse_lu

FloatSolver = Callable[[Floats], Floats]

_JACOBI_FROM = 2000  # below this size a factorization is as quick
_JACOBI_RATE = 0.9  # a series that shrinks more slowly takes hundreds of terms


def factor(array: Any, reuse: bool = False) -> FloatSolver:
    """A solver for a square matrix. Its answers are NaN if the matrix looks singular."""
    return _or_nan(_dense(array, reuse) if isinstance(array, np.ndarray) else _sparse(array))


def direct(array: Any) -> FloatSolver:
    """The same for many right sides, where an iteration would not pay."""
    if isinstance(array, np.ndarray):
        return factor(array, reuse=True)
    factors = cache(lambda: sparse_lu(array))
    return _or_nan(lambda rhs: factors().solve(rhs))


def _or_nan(solver: FloatSolver) -> FloatSolver:
    def solve(rhs: Floats) -> Floats:
        try:
            with np.errstate(all="ignore"):
                return solver(rhs)
        except (RuntimeError, np.linalg.LinAlgError):
            return np.full(rhs.shape, np.nan)

    return solve


def _dense(array: Floats, reuse: bool) -> Callable[[Floats], Any]:
    n = len(array)
    seconds = n**3 * 4e-11
    afford(seconds, "a dense factorization")
    inverse = cache(lambda: bounded(3 * seconds, np.linalg.inv, array))

    def solve(rhs: Floats) -> Any:
        if reuse:
            return bounded(n * rhs.size * 1e-10, np.matmul, inverse(), rhs)
        return bounded(seconds + n * rhs.size * 1e-10, np.linalg.solve, array, rhs)

    return solve


def _sparse(array: Any) -> FloatSolver:
    """Jacobi's series while it converges fast, since it has no fill; otherwise SuperLU."""
    diagonal = array.diagonal()
    factors = cache(lambda: sparse_lu(array))
    converges = len(diagonal) >= _JACOBI_FROM and bool(diagonal.all())

    def solve(rhs: Floats) -> Floats:
        nonlocal converges
        x = _jacobi(array, diagonal, rhs) if converges else None
        converges = x is not None
        return factors().solve(rhs) if x is None else x

    return solve


def _jacobi(array: Any, diagonal: Floats, rhs: Floats) -> Floats | None:
    term = rhs / diagonal
    x, first = term.copy(), np.abs(term).max()
    allowed = 4 * first
    while (size := np.abs(term).max()) > first * 2.0**-55:
        check_time()
        if not size <= allowed:
            return None
        term -= array @ term / diagonal
        x += term
        allowed *= _JACOBI_RATE
    return x


def least_singular_value(array: Any) -> float:
    """An estimate; NaN if there is none."""
    n = array.shape[0]
    try:
        if isinstance(array, np.ndarray):
            afford(n**3 * 4e-10, "a singular value decomposition")
            return float(bounded(n**3 * 4e-10, np.linalg.svdvals, array)[-1])
        lu = sparse_lu(array)
        return dominant_eigenvalue(lambda x: lu.solve(lu.solve(x), "T"), n, symmetric=True) ** -0.5
    except (RuntimeError, np.linalg.LinAlgError, ZeroDivisionError):
        return np.nan


def dominant_eigenvalue(apply: FloatSolver, n: int, symmetric: bool) -> float:
    """An estimate of the spectral radius of a large operator; NaN if there is none."""
    from scipy.sparse.linalg import LinearOperator, eigs, eigsh

    def polled(x: Floats) -> Floats:
        check_time()
        return apply(x)

    start = 1 + np.random.default_rng(0).random(n) / 8
    try:
        values = (eigsh if symmetric else eigs)(
            LinearOperator((n, n), polled, dtype=float),
            k=1,
            v0=start,
            tol=1e-4,
            return_eigenvectors=False,
        )
    except RuntimeError:
        return np.nan
    return float(abs(values[0]))
