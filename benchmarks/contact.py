"""Frictional contact: an exact solution, against Lemke's method in floats and one FLINT solve.

Ours is timed from the SciPy and NumPy arrays to the sympy vector. The baseline is not charged for
turning its floats into FLINT's integers, and it checks nothing.
"""

import json
import sys
import time
from collections.abc import Callable, Iterator
from fractions import Fraction
from math import lcm
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from .measure import Measured, command
from .rows import Row, agree, at_most, total

CONTACTS = (43, 85, 170)
SEEDS = (0, 1, 2)


def pile(
    contacts: int, seed: int = 0, friction: float = 0.3, softness: float = 1e-4, load: int = 2
) -> dict[str, Any]:
    """The LCP of one time step of rigid bodies, each of which rests on about `load` contacts.

    A contact has a normal impulse and four tangential ones; all sliding speeds come last. The order
    of the random draws defines the problem.
    """
    rng, bodies, impulses = np.random.default_rng(seed), max(contacts // load, 2), 5 * contacts
    jacobian = np.zeros((contacts, 5, bodies, 6))
    for k in range(contacts):
        upper = k % bodies
        lower = upper - rng.integers(1, 4)
        axes = np.column_stack([rng.normal([0, 0, 1], 0.4), rng.normal(size=(3, 2))])
        basis = np.linalg.qr(axes)[0]
        normal, first, second = basis.T * np.sign(basis[2, 0])
        pushes = np.array([normal, first, second, -first, -second])
        jacobian[k, :, upper] = _wrenches(pushes, rng)
        if lower >= 0:  # otherwise it is the ground
            jacobian[k, :, lower] = -_wrenches(pushes, rng)
    rows = jacobian.reshape(impulses, -1)
    falling = rng.normal([0, 0, -1, 0, 0, 0] * bodies, 0.5)
    M, q = np.zeros((6 * contacts, 6 * contacts)), np.zeros(6 * contacts)
    M[:impulses, :impulses] = rows @ rows.T + softness * np.identity(impulses)
    q[:impulses] = rows @ falling
    for k in range(contacts):
        speed, tangential = impulses + k, slice(5 * k + 1, 5 * k + 5)
        M[tangential, speed], M[speed, tangential], M[speed, 5 * k] = 1, -1, friction
    return {"M": csr_array(M), "q": q}


def _wrenches(pushes: Any, rng: np.random.Generator) -> Any:
    """The force and the torque of each push, at a random point of a body."""
    return np.hstack([pushes, np.cross(rng.normal(0, 0.5, 3), pushes)])


def tableau_lemke(M: Any, q: Any) -> Any:
    """z, by the textbook method on a dense tableau. A small random shift of q breaks the ties."""
    n, artificial = len(q), 2 * len(q)
    shifted = q + 1e-9 * np.random.default_rng(0).uniform(1, 2, n)
    tableau = np.column_stack([np.identity(n), -M.toarray(), np.full(n, -1.0), shifted])
    basic, i, j = list(range(n)), int(np.argmin(shifted)), artificial
    while True:
        tableau[i] /= tableau[i, j]
        rows = np.flatnonzero(tableau[:, j])
        rows = rows[rows != i]
        tableau[rows] -= tableau[rows, j, None] * tableau[i]
        left, basic[i] = basic[i], j
        if left == artificial:
            return np.bincount(basic, tableau[:, -1], artificial)[n:]
        j = left + n if left < n else left - n
        rows = np.flatnonzero(tableau[:, j] > 1e-9)
        i = int(rows[np.argmin(tableau[rows, -1] / tableau[rows, j])])


def _timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def _decimals(values: Any) -> list[Fraction]:
    return [Fraction(repr(value)) for value in values.tolist()]


def is_solution(problem: dict[str, Any], z: list[Fraction]) -> bool:
    """In Python's own integers and fractions, with each float as its shortest decimal."""
    common = lcm(*(value.denominator for value in z))
    tops, M = [int(value * common) for value in z], csr_array(problem["M"]).tocoo()
    w = [value * common for value in _decimals(problem["q"])]
    for i, j, entry in zip(M.row, M.col, _decimals(M.data)):
        w[i] += entry * tops[j]
    return all(min(pair) == 0 for pair in zip(tops, w, strict=True))


def _ours(problem: dict[str, Any]) -> tuple[float, bool]:
    import exactave

    assert exactave.solve(**pile(40, 9)).x is not None  # so that every import is done
    seconds, z = _timed(lambda: exactave.solve(**problem).x)
    return seconds, is_solution(problem, [Fraction(value.p, value.q) for value in z])


def _baseline(problem: dict[str, Any]) -> tuple[float, bool]:
    from flint import fmpz_mat

    guessing, z = _timed(lambda: tableau_lemke(**problem))
    basic = np.flatnonzero(z)
    rows = []
    for row in np.column_stack([problem["M"][basic][:, basic].toarray(), -problem["q"][basic]]):
        exact = _decimals(row)
        common = lcm(*(value.denominator for value in exact))
        rows.append([int(value * common) for value in exact])
    matrix, rhs = fmpz_mat([row[:-1] for row in rows]), fmpz_mat([row[-1:] for row in rows])
    solving, solved = _timed(lambda: matrix.solve(rhs))
    found = [Fraction(int(value.p), int(value.q)) for value in solved.entries()]
    return guessing + solving, bool(np.allclose(np.array(found, float), z[basic], atol=1e-3))


def _measure(side: str, contacts: int, seed: int) -> Measured:
    run = command("-m", "benchmarks.contact", side, contacts, seed, repeats=1)
    seconds, is_right = json.loads(run.answer)
    agree(is_right, True)
    return Measured(seconds, run.megabytes, None)


def contact(folder: Path) -> Iterator[Row]:
    ours, theirs = (
        total([_measure(side, contacts, seed) for contacts in CONTACTS for seed in SEEDS])
        for side in ("ours", "baseline")
    )
    work = "`solve`, 43, 85 and 170 contacts, three seeds each"
    yield at_most(work, ours, "float64 Lemke and one FLINT solve", theirs, 1.5, 1024)


GROUPS = (contact,)

if __name__ == "__main__":
    measured = _ours if sys.argv[1] == "ours" else _baseline
    print(json.dumps(measured(pile(*map(int, sys.argv[2:])))))
