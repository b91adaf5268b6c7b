"""Sparse LU factors by SuperLU, within the time limit."""

from functools import cached_property
from typing import Any

import numpy as np

from ..exact.integers import Floats, Indices
from ..safety.budget import afford, bounded, check_time, is_safe


def sparse_lu(array: Any, symmetric: bool = False) -> Any:
    """SuperLU's factors, or `Factors` like them. Raises RuntimeError if the matrix is singular.

    With `symmetric`, the pivots stay on the diagonal where they can.
    """
    check_time()
    array = array.tocsc()
    if not symmetric and _is_triangular(array):
        return _triangle_solver(array)
    seconds = _seconds(array)
    if is_safe(seconds):
        return _superlu(array, symmetric)
    return bounded(seconds, _portable_factors, array, symmetric)


def _is_triangular(array: Any) -> bool:
    offsets = array.indices - _columns(array)
    return bool((offsets >= 0).all() or (offsets <= 0).all()) and bool(array.diagonal().all())


def _columns(array: Any) -> Indices:
    return np.repeat(np.arange(array.shape[1]), np.diff(array.indptr))


def _seconds(array: Any) -> float:
    """The cost of elimination within a band, which SuperLU's own orderings nearly always beat.

    Each narrower band takes longer to find, so the first that is narrow enough will do.
    """
    n = array.shape[0]

    def within(band: float) -> float:
        return n * (3e-10 * band**2 + 5e-8 * band + 1e-6)

    if is_safe(seconds := within(n)):
        return seconds
    rows, cols = array.indices, _columns(array)
    if is_safe(seconds := within(float(np.abs(rows - cols).max(initial=0)))):
        return seconds
    # A long row or column rules out a narrow band, and would slow the search for one.
    longest = max(np.bincount(rows).max(initial=0), np.diff(array.indptr).max())
    if not is_safe(within(longest / 2)):
        return seconds
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    place = np.argsort(reverse_cuthill_mckee(abs(array)))
    return within(float(np.abs(place[rows] - place[cols]).max(initial=0)))


def _superlu(array: Any, symmetric: bool) -> Any:
    from scipy.sparse.linalg import splu

    magnitudes = abs(array)
    # An ordering for A + A^T has less fill, but only while pivots stay on the diagonal.
    if symmetric or (3 * magnitudes.diagonal() >= magnitudes.sum(axis=1)).all():
        return splu(
            array,
            permc_spec="MMD_AT_PLUS_A",
            options={"SymmetricMode": True},
            diag_pivot_thresh=0.0 if symmetric else 0.01,
        )
    return splu(array)


def _portable_factors(array: Any, symmetric: bool) -> "Factors":
    lu = _superlu(array, symmetric)
    return Factors(lu.L, lu.U, lu.perm_r.copy(), lu.perm_c.copy())


class Factors:
    """Stands in for SciPy's SuperLU object, which cannot pass from one process to another."""

    def __init__(self, L: Any, U: Any, perm_r: Indices, perm_c: Indices) -> None:
        self.L, self.U, self.perm_r, self.perm_c = L, U, perm_r, perm_c
        self.shape, self.nnz = L.shape, L.nnz + U.nnz

    @cached_property
    def _triangles(self) -> tuple[Any, Any]:
        """Solvers for L and U^T. A triangle is its own factor, so they take linear time."""
        return _triangle_solver(self.L), _triangle_solver(self.U.T.tocsc())

    def solve(self, rhs: Floats, trans: str = "N") -> Floats:
        first, second = self._triangles
        before, after = self.perm_r, self.perm_c
        if trans != "N":
            first, second, before, after = second, first, after, before
        permuted = np.empty_like(rhs, dtype=float)
        permuted[before] = rhs
        return second.solve(first.solve(permuted), "T")[after]


def _triangle_solver(triangle: Any) -> Any:
    from scipy.sparse.linalg import splu

    afford(triangle.nnz * 8e-8, "a sparse linear solve")
    return splu(
        triangle,
        permc_spec="NATURAL",
        diag_pivot_thresh=0.0,
        relax=1,
        panel_size=1,
        options={"SymmetricMode": True},
    )
