"""A case in which no entry may take both signs is one polyhedron. This decides it exactly."""

from fractions import Fraction

import numpy as np

from ..exact import integers
from ..exact.integers import Ints, Mask
from ..exact.vector import Vector
from ..forms.system import System
from ..linalg import elimination, simplex, systems
from .answer import Face, Step
from .feasibility import homogenised


def decide_leaf(system: System, allowed: Mask) -> list[Step]:
    """Steps that show the case to be empty, or narrow it to exactly the signs of a face."""
    signs = allowed[: system.n].astype(np.int64) - allowed[system.n :]
    return _by_one_solve(system, signs) or _by_simplex(system, signs)


def _by_one_solve(system: System, signs: Ints) -> list[Step] | None:
    """The usual case: the orthant's matrix is nonsingular."""
    orthant = np.where(signs == 0, 1, signs)
    matrix = system.matrix(orthant)
    if not elimination.has_full_rank_mod_prime(matrix):
        return None
    x = systems.solve(matrix, system.r)
    assert x is not None
    found = x.signs()

    def multiplier(slopes: Ints) -> Ints:
        y = systems.solve(matrix.T, Vector(slopes))
        assert y is not None
        return integers.primitive(y.numerators)

    wrong = np.flatnonzero((found != 0) & (found != signs))
    if len(wrong):  # y r = |x[j]| > 0, while x[j] may not have that sign
        return [Step("empty", multiplier(found * integers.unit(system.n, int(wrong[0]))))]
    vanishing = np.where(found == 0, signs, 0)
    narrowing = [Step("narrow", multiplier(-vanishing))] if vanishing.any() else []
    return [*narrowing, Step("face", Face(x, x))]


def _by_simplex(system: System, signs: Ints) -> list[Step]:
    n, rhs = system.n, system.r.numerators
    columns = system.matrix(signs).scale_columns(signs)  # the unknowns are |x[j]|
    vertex = simplex.point_or_farkas(columns, rhs)
    if not isinstance(vertex, Vector):
        return [Step("empty", vertex)]
    inner, steps = vertex, []
    while (watched := (signs != 0) & (inner.numerators == 0)).any():
        result = simplex.point_or_farkas(*homogenised(columns, rhs, watched))
        if not isinstance(result, Vector):
            steps.append(Step("narrow", result[:-1]))
            break
        # C t = s r and C inner = r, so (inner + t) / (1 + s) is a solution with more support.
        t = Vector(result.numerators[:n], result.denominator)
        inner = (inner + t).scaled(Fraction(1) / (1 + result[n])).reduced()

    def signed(t: Vector) -> Vector:
        return Vector(t.numerators * signs, t.denominator * system.r.denominator).reduced()

    # With the vertex's support first, each direction leaves the vertex along a free entry.
    at_vertex, inside = vertex.numerators != 0, inner.numerators != 0
    order = np.concatenate([np.flatnonzero(at_vertex), np.flatnonzero(inside & ~at_vertex)])
    basis = elimination.null_space(columns.select(None, order))
    directions = {
        int(order[free]): Vector(integers.scatter(d, order, n) * signs) for free, d in basis.items()
    }
    return [*steps, Step("face", Face(signed(vertex), signed(inner), directions))]
