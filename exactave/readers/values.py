"""Python values to exact vectors and matrices. Every file format ends up here."""

from collections.abc import Callable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from ..errors import InputError, at, refuse_unknown_keys
from ..exact import decimals, integers
from ..exact.floats import FloatMatrix, FloatVector, readings_differ
from ..exact.int_matrix import IntMatrix
from ..exact.integers import Floats, Indices
from ..exact.numbers import Exact
from ..exact.rational_matrix import RationalMatrix
from ..exact.vector import Vector
from ..safety import limits
from . import frames
from .reading import Deferred, Entries, Reading, Rows, Workspace
from .scalars import FLOAT_NOTES, read_number, read_numbers, whole_numbers

__all__ = ["Reading", "check_shape", "read_number", "read_square", "read_vector"]

_FEW = 50  # entries, which are quicker one by one than as an array


def read_square(value: Any, reading: Reading) -> RationalMatrix:
    matrix = _read_wanted(value, reading, None)
    rows, columns = matrix.shape
    if rows != columns:
        raise InputError(f"the matrix is not square: it is {rows}×{columns}")
    return matrix


def read_vector(value: Any, reading: Reading, length: int) -> Vector:
    matrix = _read_wanted(value, reading, length)
    check_vector_shape(matrix.shape, length)
    return matrix.flattened()


def check_vector_shape(shape: tuple[int, int], length: int) -> None:
    rows, columns = shape
    if min(rows, columns) > 1:
        raise InputError(f"expected a vector of length {length}, found a {rows}×{columns} matrix")
    if rows * columns != length:
        raise InputError(
            f"wrong length: it has {rows * columns} entries, and the matrix is {length}×{length}"
        )


def check_shape(rows: int, columns: int, stored: int) -> None:
    limits.check_shape(rows, columns, stored)
    if not (rows and columns):
        raise InputError("it is empty")


def opened(value: Any, reading: Reading, length: int | None) -> Any:
    """A deferred value, read; a data frame, without its labels; any other value as it is."""
    if isinstance(value, Deferred):
        value = value.read(length)
    if isinstance(value, Workspace):
        fields = ", ".join(list(value)[:12])
        raise InputError(f"it is a struct (of {fields}); choose a field as FILE:NAME.FIELD")
    return frames.without_labels(value, reading) if frames.is_frame(value) else value


def _read_wanted(value: Any, reading: Reading, length: int | None) -> RationalMatrix:
    value = opened(value, reading, length)
    matrix = read_array(value, reading)
    if isinstance(value, Rows) and value.misfit:  # only now, since a bad entry may be its cause
        raise InputError(value.misfit)
    return matrix


def is_row(value: Any) -> bool:
    return isinstance(value, list | tuple | range) or bool(getattr(value, "shape", ()))


def read_array(value: Any, reading: Reading) -> RationalMatrix:
    """A matrix of any shape. A flat list is one row, and a number is 1 x 1."""
    if isinstance(value, RationalMatrix):
        return value
    if isinstance(value, FloatVector):
        return FloatMatrix(value.floats[None, :], value.binary)
    if isinstance(value, Vector):
        return RationalMatrix.whole(
            IntMatrix.from_dense(value.numerators[None, :]), value.denominator
        )
    if isinstance(value, Rows):
        return _read_rows(value.cells, reading, value.name)
    if isinstance(value, Entries):
        return _read_entries(value, reading)
    if hasattr(value, "tocoo"):  # before dict, since a dok_array is one too
        return _read_scipy(value, reading)
    if isinstance(value, dict):
        entries = listed_entries(value)
        with at("entries"):
            return _read_entries(entries, reading, lambda k: f"item {k + 1}")
    if getattr(value, "is_Matrix", False) and hasattr(value, "todok"):
        stored = value.todok()
        rows, cols = np.array(list(stored), dtype=np.int64).reshape(-1, 2).T
        return _read_entries(Entries(value.shape, rows, cols, list(stored.values())), reading)
    if type(value).__name__ in ("fmpz_mat", "fmpq_mat"):
        return read_array(value.tolist(), reading)
    if hasattr(value, "__array__"):
        return _read_numpy(value, reading)
    if not is_row(value):
        return RationalMatrix.from_rows([[read_number(value, reading)]])
    if len(value) > 0 and is_row(value[0]):
        return _read_rows(value, reading, lambda i: f"row {i + 1}")
    check_shape(1, len(value), len(value))
    return _read_dense([value], reading, lambda _, j: f"entry {j + 1}")


def check_rectangle(rows: Sequence[Any], name: Callable[[int], str]) -> None:
    width = len(rows[0])
    check_shape(len(rows), width, len(rows) * width)
    for i, row in enumerate(rows):
        if not is_row(row) or len(row) != width:
            found = f"has {len(row)} entries" if is_row(row) else "is not a list"
            raise InputError(f"ragged matrix: {name(i)} {found}, but {name(0)} has {width}")


def _read_rows(rows: Sequence[Any], reading: Reading, name: Callable[[int], str]) -> RationalMatrix:
    check_rectangle(rows, name)
    if not set(map(type, rows)) <= {list, tuple}:
        rows = [frames.entries(row, reading) if frames.is_frame(row) else row for row in rows]
    if len(rows[0]) == 1:
        return _read_dense(rows, reading, lambda i, _: name(i))
    return _read_dense(rows, reading, lambda i, j: f"{name(i)}, column {j + 1}")


def _read_dense(
    rows: Sequence[Any], reading: Reading, place: Callable[[int, int], str]
) -> RationalMatrix:
    height, width = len(rows), len(rows[0])
    if all(set(map(type, row)) <= {float, np.float64} for row in rows):
        floats = np.array(rows, dtype=np.float64)
        if np.isfinite(floats).all():
            return _read_floats(floats, floats, reading)
    # Row by row is best for integers, and takes the least memory.
    if width > 1 and whole_numbers(rows[height // 2]) is not None:

        def read_row(i: int) -> Sequence[Exact]:
            return read_numbers(rows[i], reading, lambda j: place(i, j))

        return RationalMatrix.from_rows(map(read_row, range(height)))
    places = np.divmod(np.arange(height * width), width)
    entries = Entries((height, width), *places, list(chain.from_iterable(rows)))
    return _read_entries(entries, reading, lambda k: place(*divmod(k, width)))


def _read_entries(
    entries: Entries, reading: Reading, place: Callable[[int], str] | None = None
) -> RationalMatrix:
    shape, rows, cols = (int(entries.shape[0]), int(entries.shape[1])), entries.rows, entries.cols
    check_shape(*shape, len(rows))
    values = whole_numbers(entries.values)
    if values is None and (plain := _plain_decimals(entries.values)) is not None:
        tops, bottoms = plain.over_rows(rows, shape[0])
        return RationalMatrix(IntMatrix.assemble(shape, rows, cols, tops), bottoms)
    exact = values or read_numbers(
        entries.values, reading, place or (lambda k: f"row {rows[k] + 1}, column {cols[k] + 1}")
    )
    return RationalMatrix.from_entries(shape, rows, cols, exact)


def _plain_decimals(values: Sequence[Any]) -> decimals.Decimals | None:
    types = set(map(type, values))
    if len(values) <= _FEW or not types <= {str, int}:
        return None
    if int in types:  # JSON's integers among its decimals; a long one is left to the general case
        values = [v if type(v) is str else str(v) if v.bit_length() < 64 else "" for v in values]
    return decimals.of_texts(values)


def _are_finite_doubles(values: Any) -> bool:
    return values.dtype.type is np.float64 and bool(np.isfinite(values).all())


def _read_floats(matrix: Any, stored: Floats, reading: Reading) -> FloatMatrix:
    if FLOAT_NOTES[reading.floats] not in reading.notes and readings_differ(stored):
        reading.note(FLOAT_NOTES[reading.floats])
    return FloatMatrix(matrix, binary=reading.floats == "binary")


def plain_array(value: Any) -> Any:
    """A NumPy array of two dimensions."""
    if np.ma.isMaskedArray(value) and np.ma.is_masked(value):
        raise InputError("the array has masked entries")
    array = np.atleast_2d(np.asarray(value))
    if array.ndim > 2:
        raise InputError(f"the array has {array.ndim} dimensions, not 1 or 2")
    check_shape(array.shape[0], array.shape[1], array.size)
    return array


def _read_numpy(value: Any, reading: Reading) -> RationalMatrix:
    array = plain_array(value)
    if array.dtype.kind in "OUT":
        return read_array(array.tolist(), reading)
    if _are_finite_doubles(array):
        return _read_floats(array, array, reading)
    rows, cols = np.nonzero(array)
    return _read_stored(array.shape, rows, cols, array[rows, cols], reading)


def _read_scipy(value: Any, reading: Reading) -> RationalMatrix:
    entries = (value.reshape(1, -1) if len(value.shape) == 1 else value).tocoo()
    if len(entries.shape) != 2:
        raise InputError(f"the array has {len(entries.shape)} dimensions, not 1 or 2")
    shape = int(entries.shape[0]), int(entries.shape[1])
    check_shape(*shape, entries.nnz)
    # Repeated entries are added exactly, which their sum in floats would not be.
    if _are_finite_doubles(entries.data) and (by_rows := entries.tocsr()).nnz == entries.nnz:
        return _read_floats(by_rows, entries.data, reading)
    rows, cols = entries.row.astype(np.int64), entries.col.astype(np.int64)
    return _read_stored(shape, rows, cols, entries.data, reading)


def _read_stored(
    shape: tuple[int, int], rows: Indices, cols: Indices, values: Any, reading: Reading
) -> RationalMatrix:
    """Entries in a NumPy array. Those at one place are added, as SciPy defines."""
    if values.dtype.kind not in "biuf":
        cause = "complex" if values.dtype.kind == "c" else f"of type {values.dtype.name}"
        raise InputError(f"the entries are {cause}, not real numbers")
    if values.dtype.kind == "f" and _are_small_integers(values):
        values = values.astype(np.int64)
    if values.dtype.kind != "f":
        return RationalMatrix.whole(IntMatrix.assemble(shape, rows, cols, integers.pack(values)))
    distinct, first, which = np.unique(values, return_index=True, return_inverse=True)
    read = read_numbers(
        list(distinct), reading, lambda k: f"row {rows[first[k]] + 1}, column {cols[first[k]] + 1}"
    )
    return RationalMatrix.from_entries(shape, rows, cols, [read[k] for k in which.tolist()])


def _are_small_integers(values: Any) -> bool:
    largest = 2.0 ** min(np.finfo(values.dtype).nmant, integers.SAFE_BITS)
    with np.errstate(all="ignore"):
        return bool(((values == np.rint(values)) & (np.abs(values) <= largest)).all())


def listed_entries(table: dict[str, Any]) -> Entries:
    """A sparse matrix as problem files give it."""
    refuse_unknown_keys(table, ("shape", "entries"))
    shape, entries = table.get("shape"), table.get("entries")
    if not (isinstance(shape, list | tuple) and list(map(type, shape)) == [int, int]):
        raise InputError("a sparse matrix needs shape = [rows, columns]")
    if not isinstance(entries, list | tuple):
        raise InputError("a sparse matrix needs entries = [[row, column, value], ...]")
    check_shape(shape[0], shape[1], len(entries))
    if not _are_plain_triples(entries, shape):
        _refuse_bad_entry(entries, shape)
    rows, cols = (np.array([entry[k] for entry in entries], dtype=np.int64) for k in (0, 1))
    with at("entries"):
        refuse_duplicates(rows, cols, first_index=0)
    return Entries((shape[0], shape[1]), rows, cols, [entry[2] for entry in entries])


def _are_plain_triples(entries: Sequence[Any], shape: Sequence[int]) -> bool:
    """The quick test for millions of entries, which does not say which one is wrong."""
    if set(map(type, entries)) != {list} or set(map(len, entries)) != {3}:
        return False
    indices = ([entry[k] for entry in entries] for k in (0, 1))
    return all(
        set(map(type, listed)) == {int} and min(listed) >= 0 and max(listed) < size
        for listed, size in zip(indices, shape)
    )


def _refuse_bad_entry(entries: Sequence[Any], shape: Sequence[int]) -> None:
    for k, entry in enumerate(entries):
        if not (
            isinstance(entry, list | tuple)
            and len(entry) == 3
            and type(entry[0]) is int
            and type(entry[1]) is int
        ):
            raise InputError(f"entries, item {k + 1}: expected [row, column, value]")
        if not (0 <= entry[0] < shape[0] and 0 <= entry[1] < shape[1]):
            raise InputError(
                f"entries, item {k + 1}: the index is outside the {shape[0]}×"
                f"{shape[1]} shape (indices start at 0)"
            )


def refuse_duplicates(rows: Indices, cols: Indices, first_index: int) -> None:
    """Tools disagree on whether a repeated entry adds or replaces."""
    keys = np.sort(rows * limits.MAX_DIMENSION + cols)
    if len(repeated := keys[1:][keys[1:] == keys[:-1]]):
        i, j = (k + first_index for k in divmod(int(repeated[0]), limits.MAX_DIMENSION))
        raise InputError(f"duplicate entry ({i}, {j}); keep one, or write their sum")
