"""The benchmark problems. The order of the random draws defines them, so it must not change."""

from random import Random
from typing import Any

Document = dict[str, Any]


def _draw(rng: Random, bound: int, count: int) -> list[int]:
    return [rng.randint(-bound, bound) for _ in range(count)]


def dense(n: int, seed: int = 0) -> Document:
    """Off the diagonal -99 to 0; the diagonal exceeds the rest of its row by about a tenth."""
    rng = Random(seed)
    sizes = [[rng.randint(0, 99) for _ in range(n)] for _ in range(n)]
    matrix = []
    for i, row in enumerate(sizes):
        diagonal = 11 * (sum(row) - row[i])
        diagonal = (diagonal + 9) // 10 + rng.randint(2, 99)
        matrix.append([diagonal if j == i else -size for j, size in enumerate(row)])
    return {"A": matrix, "b": _draw(rng, 999, n)}


def grid(m: int, seed: int = 0) -> Document:
    """8 on the diagonal and -1 for each neighbour on an m x m grid; the solution is integer."""
    planted = _draw(Random(seed), 9, m * m)
    entries, rhs = [], []
    for cell, own in enumerate(planted):
        row, column = divmod(cell, m)
        around = (row - 1, column), (row, column - 1), (row, column + 1), (row + 1, column)
        neighbours = [r * m + c for r, c in around if 0 <= r < m and 0 <= c < m]
        entries += [[cell, cell, 8], *([cell, other, -1] for other in neighbours)]
        rhs.append(8 * own - abs(own) - sum(planted[other] for other in neighbours))
    return {"A": {"shape": [m * m, m * m], "entries": entries}, "b": rhs}


def tridiagonal(n: int, seed: int = 0) -> Document:
    entries = [
        [i, j, 7 if i == j else -2] for i in range(n) for j in (i - 1, i, i + 1) if 0 <= j < n
    ]
    return {"A": {"shape": [n, n], "entries": entries}, "b": _draw(Random(seed), 999, n)}


def branching(n: int, seed: int = 0) -> Document:
    """A has entries -9 to 9, and B is floor(n / 2) I: no sufficient condition applies."""
    rng = Random(seed)
    matrix = [_draw(rng, 9, n) for _ in range(n)]
    weights = [[n // 2 if i == j else 0 for j in range(n)] for i in range(n)]
    return {"form": "Ax-B|x|=b", "A": matrix, "B": weights, "b": _draw(rng, 99, n)}
