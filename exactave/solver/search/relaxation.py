"""The linear equations that every solution meets, once the rule of signs is dropped.

Their unknowns are *quantities*, all nonnegative. With x = p - m, the entries of (p, m) come first;
these are the *sides*. Then each nested pair (i, j) of the system adds its gap m[j] - m[i], without
which nothing here would keep a variable below its upper bound.
"""

from dataclasses import dataclass

import numpy as np

from ...exact import integers
from ...exact.int_matrix import IntMatrix
from ...exact.integers import Indices, Ints, Mask
from ...exact.vector import Vector
from ...forms.system import System
from ...linalg import elimination
from ...linalg.product import product


@dataclass(frozen=True)
class Relaxation:
    """columns t = rhs, for the quantities t times the denominator of r."""

    columns: IntMatrix
    rhs: Ints
    origin: IntMatrix | None = None  # each row as a sum of the first equations, if it is not one

    @staticmethod
    def of(system: System) -> "Relaxation":
        n, count = system.n, len(system.nested)
        if not count:
            return Relaxation(system.sides, system.r.numerators)
        sides, (inner, outer), gaps = system.sides, system.nested.T, np.arange(count)
        ones = integers.ones(count)
        columns = IntMatrix.assemble(
            (n + count, 2 * n + count),
            np.concatenate([sides.rows, np.tile(n + gaps, 3)]),
            np.concatenate([sides.cols, n + outer, n + inner, 2 * n + gaps]),
            np.concatenate([sides.values, ones, -ones, -ones]),
        )
        return Relaxation(columns, np.concatenate([system.r.numerators, integers.zeros(count)]))

    @property
    def width(self) -> int:
        return self.columns.shape[1]

    def without(self, quantities: Indices) -> "Relaxation":
        """The sums of these equations in which the quantities cancel. Their columns become 0."""
        if not len(quantities):
            return self
        height = self.columns.n
        sums = list(elimination.null_space(self.columns.select(None, quantities).T).values())
        if not sums:
            nothing = IntMatrix.from_dense(np.zeros((0, self.width), np.int64))
            return Relaxation(nothing, integers.zeros(0))
        origin = IntMatrix.from_dense(np.array(sums).reshape(-1, height))
        return Relaxation(product(origin, self.columns), origin @ self.rhs, origin)

    def multipliers(self, y: Ints) -> Ints:
        """Multipliers of these rows, as multipliers of the first equations."""
        return y if self.origin is None else integers.primitive(self.origin.T @ y)

    def padded(self, sides: Mask, gaps: bool) -> Mask:
        """A mask of the sides, as one of all the quantities."""
        return np.concatenate([sides, np.full(self.width - len(sides), gaps)])


def quantities_at(system: System, x: Vector) -> Vector:
    """p, m and the gaps."""
    p, m = np.maximum(x.numerators, 0), np.maximum(-x.numerators, 0)
    inner, outer = system.nested.T
    return Vector(np.concatenate([p, m, m[outer] - m[inner]]), x.denominator)


def homogenised(columns: IntMatrix, rhs: Ints, watched: Mask) -> tuple[IntMatrix, Ints]:
    """C t = s r with the watched entries of t summing to 1; s is the last variable.

    A Farkas vector for it, without its last entry, has y r >= 0, y C <= 0, and y C < 0 on the
    watched columns: it proves that they are zero in every solution.
    """
    last_row = IntMatrix.from_dense(np.append(watched, False).astype(np.int64)[None, :])
    return (
        columns.beside(IntMatrix.from_dense(-rhs[:, None])).above(last_row),
        integers.unit(columns.n + 1, columns.n),
    )
