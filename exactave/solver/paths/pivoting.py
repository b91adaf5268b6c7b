"""Finding one solution: the sign pattern in floating point, then one exact solve."""

import math
from collections.abc import Callable

import numpy as np

from ...exact import integers
from ...exact.integers import Ints, Mask
from ...exact.vector import Vector
from ...forms.system import System
from ...linalg import float_solvers, floating, systems
from ...safety.budget import check_time

_PATIENCE = 8  # Newton steps without fewer wrong signs, before flipping one sign at a time
_CHEAP_STEPS_UP_TO = 200  # beyond this size, a pivot of Lemke's is far cheaper than a single flip
_PIVOTS_A_FLIP = 50  # and single flips get about the time that his shortest path would take
_NOISE = 2.0**-40  # a float this small beside the largest may be a zero, so its sign is ignored


def find_solution(system: System, start: Ints, float_steps: int) -> Vector | None:
    """A solution, or None if pivoting does not reach one soon."""
    if system.r.is_zero():
        return system.r
    single_flips = float_steps if system.n <= _CHEAP_STEPS_UP_TO else system.n // _PIVOTS_A_FLIP
    signs, settled = guess_signs(system, start, float_steps, single_flips)
    # Floats may have been wrong to give up, and for a small problem it is cheap to find out.
    return settle_exactly(system, signs, 12) if settled or system.n <= 30 else None


def find_assured_solution(system: System, start: Ints) -> Vector:
    """For a system in which exact pivoting from `start` is known to end."""
    signs, _ = guess_signs(system, start, system.n + 100, math.inf)
    x = settle_exactly(system, signs, 12) or settle_exactly(system, start, None)
    assert x is not None
    return x


def guess_signs(system: System, start: Ints, steps: int, single_flips: float) -> tuple[Ints, bool]:
    check_time()
    n, both = system.n, floating.Scaled.of(system.P.beside(system.Q), columns=False)
    dense = system.P.is_dense or system.Q.is_dense
    array = floating.float_array(both.matrix, both.values, dense)
    P, Q = array[:, :n], array[:, n:]
    r = floating.normalised(system.r.numerators, both.row_shift)[0]

    def wrong_signs(signs: Ints) -> Mask | None:
        x = float_solvers.factor(P + Q * signs)(r)
        if not np.isfinite(x).all():
            return None
        return (x * signs < -_NOISE * np.abs(x).max()) & ~system.free

    return pivot(start, wrong_signs, steps, single_flips)


def settle_exactly(system: System, start: Ints, steps: int | None) -> Vector | None:
    tried: list[Vector | None] = [None]

    def wrong_signs(signs: Ints) -> Mask | None:
        x = tried[0] = systems.solve(system.matrix(signs), system.r)
        return None if x is None else (x.signs() * signs < 0) & ~system.free

    return tried[0] if pivot(start, wrong_signs, steps)[1] else None


def pivot(
    signs: Ints,
    wrong_signs: Callable[[Ints], Mask | None],
    steps: int | None,
    single_flips: float = math.inf,
) -> tuple[Ints, bool]:
    """Newton's flips while they make progress, else Murty's least-index rule, which is finite."""
    fewest, patience, taken = len(signs) + 1, _PATIENCE, 0
    while steps is None or taken < steps:
        check_time()
        wrong = wrong_signs(signs)
        if wrong is None or not wrong.any():
            return signs, wrong is not None
        if wrong.sum() < fewest:
            fewest, patience = int(wrong.sum()), _PATIENCE
        # Signs that only ever rise, or only fall, cannot cycle: that is the paper's case.
        elif len(set(signs[wrong].tolist())) > 1 or taken > 2 * len(signs):
            patience -= 1
        if patience < 0:
            if (single_flips := single_flips - 1) < 0:
                break
            wrong = integers.unit(len(signs), int(wrong.argmax())) > 0
        signs, taken = np.where(wrong, -signs, signs), taken + 1
    return signs, False
