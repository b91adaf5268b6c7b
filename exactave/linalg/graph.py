"""The directed graph of a square matrix: an edge i -> j for each nonzero entry."""

import numpy as np

from ..exact.int_matrix import IntMatrix
from ..exact.integers import Indices, Mask
from ..safety.budget import check_time


def reachable(matrix: IntMatrix, starts: Indices) -> Mask:
    bounds = np.searchsorted(matrix.rows, np.arange(matrix.n + 1)).tolist()
    reached = set(starts.tolist())
    pending = list(reached)
    while pending and len(reached) < matrix.n:
        check_time()
        i = pending.pop()
        new = set(matrix.cols[bounds[i] : bounds[i + 1]].tolist()) - reached
        reached |= new
        pending += new
    return np.isin(np.arange(matrix.n), list(reached))


def closed_set(matrix: IntMatrix) -> Indices | None:
    """A proper set of indices that no edge leaves, or None if the matrix is irreducible."""
    first = np.array([0])
    forward = reachable(matrix, first)
    closed = ~reachable(matrix.T, first) if forward.all() else forward
    return np.flatnonzero(closed) if closed.any() else None


def irreducible_blocks(matrix: IntMatrix) -> list[Indices]:
    """The strongly connected components."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    edges = csr_array((np.ones(len(matrix.rows)), (matrix.rows, matrix.cols)), matrix.shape)
    _, labels = connected_components(edges, connection="strong")
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)
