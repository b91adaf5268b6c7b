"""GNM on a planted solution x*, with every sign proved by enclosures.

The right-hand side is never rounded, because it is never formed. A step from the signs D solves

    (P + Q D)(x - x*) = Q (D(x*) - D) x*,

so x = x* exactly when that right side vanishes, which the signs alone show.
"""

from fractions import Fraction

import numpy as np

from ..conditions import regularity
from ..errors import Undecided
from ..exact import integers
from ..exact.int_matrix import IntMatrix
from ..exact.integers import Ints, Mask
from ..exact.numbers import Exact
from ..exact.vector import Vector
from ..forms.system import System
from ..linalg import elimination, graph, refinement, systems
from ..linalg.product import product
from . import newton
from .norm import Norm
from .planted import PRECISIONS, Enclosure, Planted
from .run import ITERATION_LIMIT, Iterate, Iteration, Run, run


class PlantedNewton(Iteration[Vector]):
    """Its iterates are the centres of enclosures; their signs are those of the true iterates."""

    def __init__(self, system: System, planted: Planted, x0: Vector) -> None:
        self.system, self.planted, self.x0 = system, planted, x0
        self._first_residual, self._rhs_norm = _start_norms(system, planted, x0)
        self.is_at_planted = x0 == planted.exact  # whether the latest iterate is x*

    @property
    def rhs_norm(self) -> Norm:
        return self._rhs_norm

    def start(self) -> Iterate[Vector]:
        return Iterate(self.x0, self.x0.signs(), self._first_residual)

    def state(self, current: Iterate[Vector]) -> bytes:
        return current.signs.tobytes()

    def step(self, current: Iterate[Vector]) -> Iterate[Vector] | None:
        matrix = self.system.matrix(current.signs)
        if regularity.null_vector(matrix) is not None:
            return None
        x, signs, residual, self.is_at_planted = _step(
            self.system, matrix, self.planted, current.signs
        )
        return Iterate(x.middle, signs, residual)


def run_enclosed(system: System, planted: Planted, x0: Vector) -> Run[Vector]:
    """Raises Undecided if a sign is not proved, or the time limit comes."""
    record = run(PlantedNewton(system, planted, x0), newton.default_iterations(system.n))
    if record.stopped_by != ITERATION_LIMIT:
        record.require_end()
    return record


def _start_norms(system: System, planted: Planted, x0: Vector) -> tuple[Norm, Norm]:
    """The norms of the first residual, and of b."""
    spread = Vector((abs(system.P) + abs(system.Q)) @ integers.ones(system.n))
    for bits in PRECISIONS:
        middle, radius = planted.enclosure(bits)
        rhs, radii = system.apply(middle), spread.scaled(radius).divide_each(system.scale)
        at_start = Norm.of((system.apply(x0) - rhs).divide_each(system.scale), radii)
        if at_start.low > 0 or at_start.high == 0:
            return at_start, Norm.of(rhs.divide_each(system.scale), radii)
    raise Undecided("the enclosures do not tell whether x0 is a solution")


def _step(
    system: System, matrix: IntMatrix, planted: Planted, signs: Ints
) -> tuple[Enclosure, Ints, Norm, bool]:
    """The next iterate, its signs, its residual, and whether it is x*."""
    pull = system.Q.scale_columns(np.where(planted.signs == 0, 0, planted.signs - signs))
    if not len(pull.values):
        return planted.enclosure(PRECISIONS[0]), planted.signs, Norm(0, 0), True
    zero = _structural_zeros(matrix, pull, planted.signs)
    inverse, margin = _error_bound(matrix)
    for bits in PRECISIONS:
        middle, radius = planted.enclosure(bits)
        rhs = pull.apply(middle)
        shift = _approximate(matrix, rhs, bits)
        defect = abs(rhs - matrix.apply(shift)) + abs(pull).apply(Vector.filled(system.n, radius))
        error = Fraction(
            sum((abs(inverse) @ defect.numerators).tolist()), defect.denominator * margin
        )
        x = Enclosure(middle + shift, radius + error)
        if not ((x.is_nonzero() | zero).all() and shift.max_norm() > error):
            continue
        found = np.where(zero, 0, x.middle.signs())
        change = system.Q.scale_columns(np.where(zero, 0, found - signs))
        residual = Norm.of(
            change.apply(x.middle).divide_each(system.scale),
            abs(change).apply(Vector.filled(system.n, x.radius)).divide_each(system.scale),
        )
        if residual.low > 0 or residual.high == 0:
            return x, found, residual, False
    raise Undecided(f"the sign of an iterate's entry is not resolved at {bits} bits")


def _structural_zeros(matrix: IntMatrix, pull: IntMatrix, planted_signs: Ints) -> Mask:
    """Zeros of x* that nothing couples to a wrong sign stay exactly zero."""
    zero = planted_signs == 0
    return zero & ~graph.reachable(matrix.T, np.unique(pull.rows)) if zero.any() else zero


def _error_bound(matrix: IntMatrix) -> tuple[IntMatrix, Exact]:
    """(R, m) with |e|_1 <= |R matrix e|_1 / m for every e: the columns of R matrix are dominant."""
    witness = regularity.independence_witness(matrix, np.arange(matrix.n))
    if isinstance(witness, IntMatrix):
        inverse, dominant = witness, product(witness, matrix)
    else:
        inverse, dominant = IntMatrix.diagonal_of(witness), matrix.scale_rows(witness)
    margin = int((dominant.comparison().T @ integers.ones(matrix.n)).min())
    assert margin > 0
    return inverse, margin


def _approximate(matrix: IntMatrix, rhs: Vector, bits: int) -> Vector:
    if systems.suits_flint(matrix):
        x = elimination.solve(matrix, rhs)
        assert x is not None
        return x
    x = refinement.approximate(matrix, rhs.numerators, bits)
    return Vector(x.numerators, x.denominator * rhs.denominator)
