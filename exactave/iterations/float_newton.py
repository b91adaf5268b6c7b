"""GNM in float64, as a paper's authors would run it. It is only shown, and decides nothing."""

from typing import Any, NamedTuple

import numpy as np

from ..exact.int_matrix import IntMatrix
from ..exact.integers import Floats
from ..exact.vector import Vector
from ..forms.problem import System
from ..linalg import float_solvers, floating
from .trace import StoppingRule


class Rerun(NamedTuple):
    iterations: int
    residual: float


def in_float64(
    system: System, planted: Vector | None, x0: Vector, rule: StoppingRule | None, max_steps: int
) -> Rerun | None:
    """None if the data or the run leaves the range of floats."""

    def array(matrix: IntMatrix) -> Any:
        values = (matrix.values / system.scale[matrix.rows]).astype(float)
        return floating.float_array(matrix, values, system.P.is_dense)

    try:
        with np.errstate(all="ignore"):
            P, Q, x = array(system.P), array(system.Q), _floats(x0)
            if planted is None:
                b = _floats(system.r.divide_each(system.scale))
            else:
                b = P @ _floats(planted) + Q @ np.abs(_floats(planted))
            size = np.linalg.norm(b) if rule and rule.relative else 1.0
            for k in range(max_steps + 1):
                residual = float(np.linalg.norm(P @ x + Q @ np.abs(x) - b) / size)
                if k == max_steps or residual <= (float(rule.tolerance) if rule else 0):
                    break
                x = float_solvers.factor(P + Q * np.sign(x))(b)
    except OverflowError:
        return None
    return Rerun(k, residual) if np.isfinite(residual) else None


def _floats(x: Vector) -> Floats:
    return np.array([value / x.denominator for value in x.numerators.tolist()])
