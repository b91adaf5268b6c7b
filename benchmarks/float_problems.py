"""Problems in float64, whose exact solutions are long, and the solver that their users would run.

Each problem is a dict of NumPy or SciPy arrays, under the keys of a problem file.
"""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

Arrays = dict[str, Any]


def _planted_dense(n: int, seed: int, is_scaled: bool) -> Arrays:
    random = np.random.default_rng(seed)
    matrix = random.uniform(-10, 10, size=(n, n))
    planted = random.uniform(-1, 1, size=n)
    if is_scaled:
        matrix /= np.linalg.svdvals(matrix).min() * random.uniform(0.3, 0.9)
    return {"A": matrix, "b": matrix @ planted - np.abs(planted)}


def uniform(n: int, seed: int = 0) -> Arrays:
    """Entries drawn from [-10, 10], as in most papers. It meets no condition for uniqueness."""
    return _planted_dense(n, seed, is_scaled=False)


def scaled(n: int, seed: int = 0) -> Arrays:
    """Such a matrix, with its least singular value raised above 1."""
    return _planted_dense(n, seed, is_scaled=True)


def _five_point(side: int, diagonal: float) -> Any:
    """The diagonal, and -1 for each neighbour in a square grid."""
    path = sparse.eye_array(side, k=1) + sparse.eye_array(side, k=-1)
    return (diagonal * sparse.eye_array(side**2) - sparse.kronsum(path, path)).tocsr()


def noisy_grid(side: int, seed: int = 0) -> Arrays:
    """A dominant grid of side**2 unknowns, with a Gaussian right-hand side."""
    return {"A": _five_point(side, 8), "b": np.random.default_rng(seed).normal(size=side**2)}


def obstacle(side: int, seed: int = 0) -> Arrays:
    """The LCP of a membrane stretched over a paraboloid, with side**2 unknowns."""
    across, along = np.random.default_rng(seed).uniform(0.4, 0.6, size=2)
    nodes = np.arange(1, side + 1) / (side + 1)
    heights = 0.2 - 3 * np.add.outer((nodes - along) ** 2, (nodes - across) ** 2)
    stiffness = (side + 1) ** 2 * _five_point(side, 4)
    return {"M": stiffness, "q": stiffness @ heights.ravel()}


def option(n: int, seed: int = 0) -> Arrays:
    """The LCP of an American put, over one implicit step. Many entries of z are nearly zero."""
    sigma, interest, dt = np.random.default_rng(seed).uniform(0.2, 0.4), 0.05, 0.01
    prices = np.arange(1, n + 1)
    diffusion, convection = dt * (sigma * prices) ** 2, dt * interest * prices
    below, above = (convection - diffusion) / 2, -(convection + diffusion) / 2
    diagonals = below[1:], 1 + diffusion + dt * interest, above[:-1]
    matrix = sparse.diags_array(diagonals, offsets=(-1, 0, 1), format="csr")
    exercise = (100 - 200 * prices / (n + 1)).clip(min=0)
    return {"M": matrix, "q": matrix @ exercise - exercise}


def float_solve(problem: Arrays) -> Any:
    """Newton's method in float64, which ends when a pattern comes up twice running."""
    if "M" in problem:
        return _by_active_set(problem["M"], problem["q"])
    matrix, rhs = problem["A"], problem["b"]
    pattern = np.ones(len(rhs))
    for _ in range(50):
        if isinstance(matrix, np.ndarray):
            x = np.linalg.solve(matrix - np.diag(pattern), rhs)
        else:
            x = spsolve((matrix - sparse.diags_array(pattern)).tocsc(), rhs)
        if np.array_equal(np.sign(x), pattern):
            break
        pattern = np.sign(x)
    return x


def _by_active_set(matrix: Any, q: Any) -> Any:
    basic = q < 0
    for _ in q:
        places, z = basic.nonzero()[0], np.zeros_like(q)
        z[places] = spsolve(matrix[places][:, places].tocsc(), -q[places])
        following = np.where(basic, z >= 0, matrix @ z + q < 0)
        if np.array_equal(following, basic):
            break
        basic = following
    return z
