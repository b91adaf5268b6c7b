"""Exact products of one matrix with many vectors, at the speed of machine integers.

Matrix and vector are cut into limbs so short that int64 holds every sum of their products. A matrix
of floats is never brought over common denominators: the entries of a row that share an exponent
are summed together, and only those few sums become long integers.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...exact import decimals, integers
from ...exact.approximate import stored_entries
from ...exact.floats import FloatMatrix
from ...exact.integers import Floats, Indices, Ints
from ...exact.rational_matrix import RationalMatrix
from ...exact.vector import Vector
from ...safety.budget import check_time

_WORTH_CUTTING = 100  # entries in an average row; below that, long integers are as quick
_MOST_BITS = 400  # in an entry; beyond that, long integers are quicker
_LIMB_BITS = 29  # two limbs hold the 17 digits of a float
_BLOCK = 2**14  # floats converted at a time, so that the work stays in the processor's cache
_LIMBS_AT_ONCE = 8
_POWERS_OF_FIVE = 5 ** np.arange(27)


def multiplier(matrix: RationalMatrix) -> Callable[[Vector], Vector]:
    """A function that gives matrix @ x."""
    if stored_entries(matrix) < _WORTH_CUTTING * matrix.n:
        return matrix.__matmul__
    if isinstance(matrix, FloatMatrix):
        return _FloatProduct(matrix)
    return _RationalProduct(matrix) if matrix.numerators.bits <= _MOST_BITS else matrix.__matmul__


def _limbs(values: Ints, width: int) -> list[Ints]:
    """values is the sum of limb k times 2**(k * width). Only the last limb has a sign."""
    limbs = []
    for _ in range((integers.bits(values) - 1) // width):
        check_time()
        limbs.append((values & (1 << width) - 1).astype(np.int64, copy=False))
        values = values >> width
    return [*limbs, values.astype(np.int64, copy=False)]


class _Limbs:
    """An integer matrix."""

    def __init__(self, shape: tuple[int, int], rows: Indices, cols: Indices, values: Ints) -> None:
        from scipy.sparse import csr_array

        places = rows.astype(np.int32), cols.astype(np.int32)
        self.parts = [csr_array((limb, places), shape) for limb in _limbs(values, _LIMB_BITS)]
        self.width = integers.SAFE_BITS - _LIMB_BITS - shape[1].bit_length()

    def times(self, x: Ints) -> Ints:
        pieces = _limbs(x, self.width)
        total: Any = 0
        for start in range(0, len(pieces), _LIMBS_AT_ONCE):
            block = np.column_stack(pieces[start : start + _LIMBS_AT_ONCE])
            for k, part in enumerate(self.parts):
                check_time()
                for place, sums in enumerate((part @ block).astype(object).T, start):
                    total = total + (sums << k * _LIMB_BITS + place * self.width)
        return total


class _RationalProduct:
    def __init__(self, matrix: RationalMatrix) -> None:
        whole = matrix.numerators
        self.limbs = _Limbs(whole.shape, whole.rows, whole.cols, whole.values)
        self.denominators = matrix.denominators

    def __call__(self, x: Vector) -> Vector:
        return Vector(self.limbs.times(x.numerators), x.denominator).divide_each(self.denominators)


class _FloatProduct:
    def __init__(self, matrix: FloatMatrix) -> None:
        floats, n = matrix.floats, matrix.n
        if isinstance(floats, np.ndarray):
            values, rows, cols = floats.ravel(), np.arange(n).repeat(n), np.tile(np.arange(n), n)
        else:
            values, cols = floats.data, floats.indices
            rows = np.arange(n).repeat(np.diff(floats.indptr))
        base = 2 if matrix.binary else 10
        digits, exponents = _in_binary(values) if matrix.binary else _in_decimal(values)
        least = min(int(exponents.min()), 0)
        occurs = np.bincount(exponents - least) > 0
        groups = (np.cumsum(occurs) - 1)[exponents - least]
        self.powers = np.array([base**k for k in np.flatnonzero(occurs).tolist()], dtype=object)
        self.denominator = base**-least
        count = len(self.powers)
        self.limbs = _Limbs((n * count, n), rows * count + groups, cols, digits)

    def __call__(self, x: Vector) -> Vector:
        sums = self.limbs.times(x.numerators).reshape(-1, len(self.powers))
        return Vector(sums @ self.powers, self.denominator * x.denominator)


def _in_binary(values: Floats) -> tuple[Ints, Ints]:
    """(d, e) with each float equal to d * 2**e."""
    mantissas, exponents = np.frexp(values)
    return np.ldexp(mantissas, 53).astype(np.int64), exponents.astype(np.int64) - 53


def _in_decimal(values: Floats) -> tuple[Ints, Ints]:
    """(d, e) with each float's shortest decimal equal to d * 10**e."""
    digits, exponents = integers.zeros(len(values)), integers.zeros(len(values))
    for start in range(0, len(values), _BLOCK):
        check_time()
        block = slice(start, start + _BLOCK)
        core, twos, fives = decimals.shortest(values[block])
        tens = exponents[block] = np.minimum(twos, fives)
        digits[block] = (core << twos - tens) * _POWERS_OF_FIVE[fives - tens]
    return digits, exponents
