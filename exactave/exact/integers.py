"""Arrays of exact integers: int64 while that is safe, Python ints beyond it.

An int64 array here never holds more than 62 bits, so one addition or negation cannot overflow.
"""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .numbers import gcd

Ints: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[Any]
Mask: TypeAlias = NDArray[np.bool_]

SAFE_BITS = 62


def bits(values: Ints | int) -> int:
    """The bit length of the largest entry."""
    if isinstance(values, int):
        return values.bit_length()
    return max(int(values.max()), -int(values.min())).bit_length() if values.size else 0


def pack(values: Sequence[Any] | Ints) -> Ints:
    array = values if isinstance(values, np.ndarray) else np.array(values, dtype=object)
    return array.astype(np.int64 if bits(array) <= SAFE_BITS else object, copy=False)


def wide(values: Any, needed_bits: int) -> Any:
    """The values, as Python ints if results of this size would overflow int64."""
    if isinstance(values, int):
        return values
    return values.astype(object if needed_bits > SAFE_BITS else np.int64, copy=False)


def add(a: Ints, b: Ints) -> Ints:
    needed = max(bits(a), bits(b)) + 1
    return wide(a, needed) + wide(b, needed)


def multiply(a: Ints, b: Ints | int) -> Ints:
    needed = bits(a) + bits(b)
    return wide(a, needed) * wide(b, needed)


def shift_left(a: Ints, shifts: Ints) -> Ints:
    needed = bits(a) + int(shifts.max(initial=0))
    return wide(a, needed) << wide(shifts, needed)


def dot(a: Ints, b: Ints) -> int:
    return sum(multiply(a, b).tolist())


def signs(values: Ints) -> Ints:
    return (values > 0).astype(np.int64) - (values < 0)


def ones(n: int) -> Ints:
    return np.ones(n, dtype=np.int64)


def zeros(n: int) -> Ints:
    return np.zeros(n, dtype=np.int64)


def unit(n: int, index: int) -> Ints:
    return (np.arange(n) == index).astype(np.int64)


def scatter(values: Ints, places: Indices, n: int) -> Ints:
    """A vector of length n with these values at these places, and zeros elsewhere."""
    result = np.zeros(n, dtype=values.dtype)
    result[places] = values
    return result


def content(values: Ints, start: int = 0) -> int:
    """The greatest common divisor of the entries and `start`."""
    for value in values.tolist():
        if start == 1:
            break
        start = gcd(start, value)
    return start


def divide(values: Ints, divisor: int) -> Ints:
    return values if divisor == 1 else pack(wide(values, bits(values) + bits(divisor)) // divisor)


def primitive(values: Ints) -> Ints:
    """The same direction, with coprime entries."""
    return divide(values, content(values) or 1)
