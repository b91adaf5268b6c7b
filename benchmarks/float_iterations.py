"""usage: python -m benchmarks.float_iterations [long]

Ten methods on the usual test families, in plain SciPy and float64, with each matrix factored once.
Prints each row's count and last residual as JSON. It imports nothing from exactave.
"""

import json
import sys
from collections.abc import Callable, Iterator
from math import isqrt
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

Iterates = Iterator[Any]


class Family(NamedTuple):
    """Tridiagonal, or that in both directions of a square grid; then plus shift * I."""

    below: float
    above: float
    shift: float
    is_grid: bool = True

    def matrix(self, n: int) -> Any:
        m = isqrt(n) if self.is_grid else n
        bands = [float(self.below), float(self.above)]
        line = sparse.diags_array(bands, offsets=[-1, 1], shape=(m, m))
        neighbours = sparse.kronsum(line, line) if self.is_grid else line
        return sparse.csr_array(neighbours + (4 + self.shift) * sparse.eye_array(n))


def _solver(matrix: Any) -> Any:
    return splu(sparse.csc_array(matrix)).solve


def _parts(A: Any) -> tuple[Any, Any, Any]:
    return sparse.diags_array(A.diagonal()), -sparse.tril(A, -1), -sparse.triu(A, 1)


def picard(A: Any, b: Any) -> Iterates:
    solve, x = _solver(A), 0 * b
    while True:
        yield (x := solve(abs(x) + b))


def sor_like(A: Any, b: Any, omega: float) -> Iterates:
    solve, x, y = _solver(A), 0 * b, 0 * b
    while True:
        yield x
        x = x + omega * (solve(y + b) - x)
        y = y + omega * (abs(x) - y)


def douglas_rachford(A: Any, b: Any, gamma: float) -> Iterates:
    solve, x = _solver(A), 0 * b
    while True:
        yield x
        x = x - gamma / 2 * solve(A @ x - abs(x) - b)


def splitting(A: Any, b: Any, omega: float = 1, gamma: float = 1, tau: float = 0) -> Iterates:
    D, L, U = _parts(A)
    left = D / omega - gamma * L - tau * U
    solve, right, x = _solver(left), sparse.csr_array(left - A), 0 * b
    while True:
        yield x
        x = solve(right @ x + abs(x) + b)


def aor(A: Any, b: Any, omega: float, gamma: float) -> Iterates:
    return splitting(A, b, omega, gamma / omega)


def two_solves(A: Any, b: Any) -> Iterates:
    D, L, U = _parts(A)
    inner, outer, U, x = _solver(A), _solver(D - L), sparse.csr_array(U), 0 * b
    while True:
        yield x
        x = outer(U @ x + abs(inner(abs(x) + b)) + b)


def modulus_sor(M: Any, q: Any, omega: float) -> Iterates:
    D, L, _ = _parts(M)
    F, weight = D / omega - L, D / (2 * omega)
    solve, on_x, on_size = _solver(weight + F), sparse.csr_array(F - M), (weight - M).tocsr()
    x = np.resize([1.0, 0.0], len(q))
    while True:
        yield abs(x) + x
        x = solve(on_x @ x + on_size @ abs(x) - q)


def newton_picard(A: Any, b: Any) -> Iterates:
    solve, x, k = _solver(A), 0 * b, 0
    while True:
        yield x
        y, k = _solver(A - sparse.diags_array(np.sign(x)))(b), k + 1
        x = y + (solve(abs(y) + b) - y) / k**11


def inverse_free(A: Any, b: Any, step: float) -> Iterates:
    x, transposed = 0 * b, sparse.csr_array(A.T)
    while True:
        yield x
        x = x - step * (transposed @ (A @ x - abs(x) - b))


class Table(NamedTuple):
    """One method on one family. `typed` is the method as a claims file gives it."""

    method: Callable[..., Iterates]
    typed: Any
    parameters: dict[str, float]
    family: Family
    planted: list[int] | None  # repeated; None stands for a b of ones
    stop: tuple[str, float]
    sizes: tuple[int, ...]


_SIGNS, _POSITIVE = [-1, 1], [1, 2]
_ABSOLUTE, _RELATIVE = ("absolute", 1e-7), ("relative", 1e-6)
_GRIDS, _FINE_GRIDS, _LINES = (100, 400, 10_000), (256, 4096, 16_384), (1000, 3000, 5000)
_LINE, _MILD, _STRONG = Family(-1, -1, 0, is_grid=False), Family(-1, -1, 1), Family(-1, -1, 4)
_FROM_SOLVE = {"name": "picard", "start": {"x": "solve(A, b)"}}
_TWO_SOLVES = {"steps": ["x = solve(D - L, U*x + abs(solve(A, abs(x) + b)) + b)"]}
_WEIGHTED = {
    "start": {"K": "D/omega - gamma*L - tau*U"},
    "steps": ["x = solve(K, (K - A)*x + abs(x) + b)"],
}
_MIXED = {"steps": ["y = solve(A - slope(x), b)", "x = y + (solve(A, abs(y) + b) - y)/(k + 1)^11"]}

TABLES = [
    Table(picard, _FROM_SOLVE, {}, _MILD, _SIGNS, _ABSOLUTE, _GRIDS),
    Table(sor_like, "sor-like", {"omega": 0.94}, _MILD, _SIGNS, _ABSOLUTE, _GRIDS),
    Table(
        douglas_rachford, "douglas-rachford", {"gamma": 1.93}, _STRONG, _SIGNS, _ABSOLUTE, _GRIDS
    ),
    Table(splitting, "gauss-seidel", {}, _LINE, _POSITIVE, _RELATIVE, _LINES),
    Table(splitting, "sor", {"omega": 1.499}, _LINE, _POSITIVE, _RELATIVE, _LINES),
    Table(aor, "aor", {"omega": 1.47, "gamma": 1.97}, _LINE, _POSITIVE, _RELATIVE, _LINES),
    Table(two_solves, _TWO_SOLVES, {}, Family(-1.5, -0.5, 4), _SIGNS, _RELATIVE, _FINE_GRIDS),
    Table(
        splitting,
        _WEIGHTED,
        {"omega": 1, "gamma": 1, "tau": 0.95},
        Family(-1.5, -0.5, 1),
        _SIGNS,
        _RELATIVE,
        _FINE_GRIDS,
    ),
    Table(
        modulus_sor, "modulus-sor", {"omega": 0.85}, _STRONG, _POSITIVE, ("absolute", 1e-5), _GRIDS
    ),
    Table(newton_picard, _MIXED, {}, Family(-1, -1, 2.4), None, _RELATIVE, (1600, 10_000)),
]
_GRADIENT = {"steps": ["x = x - step*transpose(A)*residual(x)"]}
LONG = [
    Table(
        inverse_free, _GRADIENT, {"step": 0.015}, Family(-1, -1, 2), _POSITIVE, _RELATIVE, (10_000,)
    )
]


def run(table: Table, n: int) -> tuple[int, float]:
    A, is_lcp = table.family.matrix(n), table.method is modulus_sor
    b = np.ones(n)
    if table.planted is not None:
        x = np.resize(np.array(table.planted, float), n)
        b = -(A @ x) if is_lcp else A @ x - abs(x)
    test, tolerance = table.stop
    unit = np.linalg.norm(b) if test == "relative" else 1
    for k, x in enumerate(table.method(A, b, **table.parameters)):
        residual = np.minimum(x, A @ x + b) if is_lcp else A @ x - abs(x) - b
        if (size := float(np.linalg.norm(residual) / unit)) <= tolerance:
            return k, size
    raise AssertionError("an iteration never ends")


if __name__ == "__main__":
    tables = LONG if sys.argv[1:] == ["long"] else TABLES
    print(json.dumps([[run(table, n) for n in table.sizes] for table in tables]))
