"""GNM in float64, as a paper's authors would run it. It is only shown, and decides nothing."""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ..exact.int_matrix import IntMatrix
from ..exact.integers import Floats
from ..exact.vector import Vector
from ..forms.system import System
from ..linalg import float_solvers, floating
from .norm import Norm
from .run import ITERATION_LIMIT, Iterate, Iteration, run
from .stopping import StoppingRule


class Rerun(NamedTuple):
    iterations: int
    residual: float


class FloatNewton(Iteration[Floats]):
    """Raises OverflowError once the data or the run leaves the range of floats."""

    def __init__(self, system: System, planted: Vector | None, x0: Vector) -> None:
        def array(matrix: IntMatrix) -> Any:
            values = (matrix.values / system.scale[matrix.rows]).astype(float)
            return floating.float_array(matrix, values, system.P.is_dense)

        self.P, self.Q, self.x0 = array(system.P), array(system.Q), _floats(x0)
        if planted is None:
            self.b = _floats(system.r.divide_each(system.scale))
        else:
            self.b = self._left_side(_floats(planted))

    @property
    def rhs_norm(self) -> Norm:
        return _as_norm(self.b)

    def start(self) -> Iterate[Floats]:
        return self._at(self.x0)

    def step(self, current: Iterate[Floats]) -> Iterate[Floats]:
        return self._at(float_solvers.factor(self.P + self.Q * current.signs)(self.b))

    def residual(self, x: Floats) -> Floats:
        return self._left_side(x) - self.b

    def _left_side(self, x: Floats) -> Floats:
        return self.P @ x + self.Q @ np.abs(x)

    def _at(self, x: Floats) -> Iterate[Floats]:
        return Iterate(x, np.sign(x), _as_norm(self.residual(x)))


def in_float64(
    system: System, planted: Vector | None, x0: Vector, rule: StoppingRule | None, max_steps: int
) -> Rerun | None:
    """None if the data or the run leaves the range of floats, or the time limit comes."""
    try:
        with np.errstate(all="ignore"):
            iteration = FloatNewton(system, planted, x0)
            record = run(iteration, max_steps, rule)
            size = np.linalg.norm(iteration.b) if rule and rule.relative else 1.0
            residual = float(np.linalg.norm(iteration.residual(record.last)) / size)
    except OverflowError:
        return None
    if record.stopped_by not in ("", ITERATION_LIMIT) or not np.isfinite(residual):
        return None
    return Rerun(len(record.iterates), residual)


def _as_norm(values: Floats) -> Norm:
    size = float(np.linalg.norm(values))
    if not np.isfinite(size):
        raise OverflowError
    return Norm(Fraction(size) ** 2, Fraction(size) ** 2)


def _floats(x: Vector) -> Floats:
    return np.array([value / x.denominator for value in x.numerators.tolist()])
