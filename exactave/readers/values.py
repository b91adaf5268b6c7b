"""Python values to exact numbers, vectors and matrices. Every file format ends up here."""

import numbers
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, at, quoted, refuse_unknown_keys, unknown
from ..exact import integers
from ..exact.floats import FloatMatrix, FloatVector, readings_differ
from ..exact.int_matrix import IntMatrix
from ..exact.integers import Floats, Indices
from ..exact.numbers import Exact, parse_number, ratio
from ..exact.rational_matrix import RationalMatrix
from ..exact.vector import Vector
from ..safety import limits

_SHORT_INTEGERS = re.compile(r"(?:-?\d{1,18},)*+", re.ASCII)
_FLOAT_NOTES = {
    "decimal": "binary floats were read as the shortest decimals that round to them; "
    "--floats binary takes their exact binary values",
    "binary": "binary floats were read as their exact binary values, not as the shortest decimals",
}


@dataclass
class Reading:
    """The user's options for one problem, and what was noticed while reading it."""

    floats: str = "decimal"
    header: bool = False
    index_column: bool = False
    decimal: str | None = None
    notes: list[str] = field(default_factory=list)
    saw_decimal_comma: bool = False

    def __post_init__(self) -> None:
        if self.floats not in ("decimal", "binary"):
            raise unknown("reading of floats", self.floats, ("decimal", "binary"))
        if self.decimal not in (None, "point", "comma"):
            raise unknown("decimal mark", self.decimal, ("point", "comma"))

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)


class Deferred(NamedTuple):
    """A value that is read only when it is needed, knowing the shape that is wanted."""

    read: Callable[[int | None], Any]  # takes a vector's length, or None for a square matrix


def read_number(value: Any, reading: Reading) -> Exact:
    if type(value) is int:
        return value
    if isinstance(value, str):
        return parse_number(value)
    if isinstance(value, float | np.floating):
        return _read_float(value, reading)
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return ratio(int(value.numerator), int(value.denominator))
    if isinstance(value, Decimal):
        return parse_number(str(value))
    if getattr(value, "is_Float", False):  # sympy's; other precisions mean the digits they show
        exact_double = value._prec == 53 and float(value) == value
        return _read_float(float(value), reading) if exact_double else parse_number(str(value))
    if isinstance(value, list | tuple):
        raise InputError("expected a number, found a list: the nesting is too deep")
    if value is None:
        raise InputError("a number is missing (null)")
    raise InputError(f"{quoted(value)} is not a {'rational ' * hasattr(value, 'is_real')}number")


def _read_float(value: Any, reading: Reading) -> Exact:
    typed = parse_number(str(value))  # the shortest decimal in the float's own precision
    binary = ratio(*value.as_integer_ratio())
    if typed != binary:
        reading.note(_FLOAT_NOTES[reading.floats])
    return binary if reading.floats == "binary" else typed


def read_numbers(
    values: Sequence[Any], reading: Reading, place: Callable[[int], str]
) -> Sequence[Exact]:
    types = set(map(type, values))
    if types <= {int}:
        return values
    if types == {str}:
        joined = ",".join(values) + ","
        if joined.count(",") == len(values) and _SHORT_INTEGERS.fullmatch(joined):
            return list(map(int, values))
    result: list[Exact] = []
    seen: dict[str, Exact] = {}  # real matrices repeat their entries
    try:
        for value in values:
            if type(value) is not str:
                result.append(read_number(value, reading))
                continue
            if value not in seen:
                seen[value] = read_number(value, reading)
            result.append(seen[value])
    except InputError as error:
        raise InputError(f"{place(len(result))}: {error}") from None
    return result


def read_square(value: Any, reading: Reading) -> RationalMatrix:
    matrix = read_array(value.read(None) if isinstance(value, Deferred) else value, reading)
    rows, columns = matrix.shape
    if rows != columns:
        raise InputError(f"the matrix is not square: it is {rows}×{columns}")
    return matrix


def read_vector(value: Any, reading: Reading, length: int) -> Vector:
    matrix = read_array(value.read(length) if isinstance(value, Deferred) else value, reading)
    rows, columns = matrix.shape
    if min(rows, columns) > 1:
        raise InputError(f"expected a vector of length {length}, found a {rows}×{columns} matrix")
    if rows * columns != length:
        raise InputError(
            f"wrong length: it has {rows * columns} entries, and the matrix is {length}×{length}"
        )
    return matrix.flattened()


def _is_row(value: Any) -> bool:
    return isinstance(value, list | tuple | range) or bool(getattr(value, "shape", ()))


def _is_nested(value: Any) -> bool:
    return isinstance(value, list | tuple) and len(value) > 0 and _is_row(value[0])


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
    if hasattr(value, "tocoo"):  # before dict, since a dok_array is one too
        return _read_scipy(value, reading)
    if isinstance(value, dict):
        return _read_entries(value, reading)
    if getattr(value, "is_Matrix", False) and hasattr(value, "todok"):
        stored = value.todok()
        places = np.array(list(stored), dtype=np.int64).reshape(-1, 2)
        return _assemble(value.shape, places[:, 0], places[:, 1], list(stored.values()), reading)
    if hasattr(value, "__array__"):
        return _read_numpy(value, reading)
    if not _is_row(value):
        return RationalMatrix.from_rows([[read_number(value, reading)]])
    if not _is_nested(value):
        check_shape(1, len(value), len(value))
        if (floats := _float_rows([value])) is not None:
            return _read_floats(floats, floats, reading)
        return RationalMatrix.from_rows([read_numbers(value, reading, lambda j: f"entry {j + 1}")])
    return read_rows(value, reading, lambda i: f"row {i + 1}")


def read_rows(rows: Sequence[Any], reading: Reading, name: Callable[[int], str]) -> RationalMatrix:
    width = len(rows[0])
    check_shape(len(rows), width, len(rows) * width)
    for i, row in enumerate(rows):
        if not _is_row(row) or len(row) != width:
            found = f"has {len(row)} entries" if _is_row(row) else "is not a list"
            raise InputError(f"ragged matrix: {name(i)} {found}, but {name(0)} has {width}")
    if (floats := _float_rows(rows)) is not None:
        return _read_floats(floats, floats, reading)
    if width == 1:  # one long row is much quicker than many short ones
        column = read_numbers(list(chain.from_iterable(rows)), reading, name)
        return RationalMatrix.from_entries(
            (len(rows), 1), np.arange(len(rows)), integers.zeros(len(rows)), column
        )

    def read_row(i: int) -> Sequence[Exact]:
        return read_numbers(rows[i], reading, lambda j: f"{name(i)}, column {j + 1}")

    return RationalMatrix.from_rows(map(read_row, range(len(rows))))


def _float_rows(rows: Sequence[Any]) -> Floats | None:
    """The rows as one array, if they hold only finite Python or NumPy doubles."""
    if not all(set(map(type, row)) <= {float, np.float64} for row in rows):
        return None
    array = np.array(rows, dtype=np.float64)
    return array if np.isfinite(array).all() else None


def _are_finite_doubles(values: Any) -> bool:
    return values.dtype.type is np.float64 and bool(np.isfinite(values).all())


def _read_floats(matrix: Any, stored: Floats, reading: Reading) -> FloatMatrix:
    if _FLOAT_NOTES[reading.floats] not in reading.notes and readings_differ(stored):
        reading.note(_FLOAT_NOTES[reading.floats])
    return FloatMatrix(matrix, binary=reading.floats == "binary")


def check_shape(rows: int, columns: int, stored: int) -> None:
    limits.check_shape(rows, columns, stored)
    if not (rows and columns):
        raise InputError("it is empty")


def _assemble(
    shape: tuple[int, int], rows: Indices, cols: Indices, values: Any, reading: Reading
) -> RationalMatrix:
    """Entries at one place are added, as SciPy defines."""
    shape = int(shape[0]), int(shape[1])
    check_shape(*shape, len(values))
    rows, cols = rows.astype(np.int64, copy=False), cols.astype(np.int64, copy=False)
    if isinstance(values, np.ndarray):
        if values.dtype.kind not in "biuf":
            cause = "complex" if values.dtype.kind == "c" else f"of type {values.dtype.name}"
            raise InputError(f"the entries are {cause}, not real numbers")
        with np.errstate(all="ignore"):
            small = values.dtype.kind == "f" and bool(
                (
                    (values == np.rint(values))
                    & (np.abs(values) <= 2.0 ** np.finfo(values.dtype).nmant)
                ).all()
            )
        if values.dtype.kind != "f" or (small and values.dtype.itemsize <= 8):
            whole = integers.pack(values.astype(np.int64) if small else values)
            return RationalMatrix.whole(IntMatrix.assemble(shape, rows, cols, whole))
        distinct, first, which = np.unique(values, return_index=True, return_inverse=True)
        read = read_numbers(
            list(distinct),
            reading,
            lambda k: f"row {rows[first[k]] + 1}, column {cols[first[k]] + 1}",
        )
        return RationalMatrix.from_entries(shape, rows, cols, [read[k] for k in which.tolist()])
    values = read_numbers(values, reading, lambda k: f"row {rows[k] + 1}, column {cols[k] + 1}")
    return RationalMatrix.from_entries(shape, rows, cols, values)


def _read_numpy(value: Any, reading: Reading) -> RationalMatrix:
    if np.ma.isMaskedArray(value) and np.ma.is_masked(value):
        raise InputError("the array has masked entries")
    array = np.atleast_2d(np.asarray(value))
    if array.ndim > 2:
        raise InputError(f"the array has {array.ndim} dimensions, not 1 or 2")
    check_shape(array.shape[0], array.shape[1], array.size)
    if array.dtype.kind in "OU":
        return read_array(array.tolist(), reading)
    if _are_finite_doubles(array):
        return _read_floats(array, array, reading)
    rows, cols = np.nonzero(array)
    return _assemble(array.shape, rows, cols, array[rows, cols], reading)


def _read_scipy(value: Any, reading: Reading) -> RationalMatrix:
    entries = (value.reshape(1, -1) if len(value.shape) == 1 else value).tocoo()
    if len(entries.shape) != 2:
        raise InputError(f"the array has {len(entries.shape)} dimensions, not 1 or 2")
    check_shape(int(entries.shape[0]), int(entries.shape[1]), entries.nnz)
    # Repeated entries are added exactly, which their sum in floats would not be.
    if _are_finite_doubles(entries.data) and (by_rows := entries.tocsr()).nnz == entries.nnz:
        return _read_floats(by_rows, entries.data, reading)
    return _assemble(entries.shape, entries.row, entries.col, entries.data, reading)


def _read_entries(table: dict[str, Any], reading: Reading) -> RationalMatrix:
    refuse_unknown_keys(table, ("shape", "entries"))
    shape, entries = table.get("shape"), table.get("entries")
    if not (isinstance(shape, list | tuple) and list(map(type, shape)) == [int, int]):
        raise InputError("a sparse matrix needs shape = [rows, columns]")
    if not isinstance(entries, list | tuple):
        raise InputError("a sparse matrix needs entries = [[row, column, value], ...]")
    check_shape(shape[0], shape[1], len(entries))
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
    rows, cols = (np.array([entry[k] for entry in entries], dtype=np.int64) for k in (0, 1))
    with at("entries"):
        refuse_duplicates(rows, cols, first_index=0)
        values = read_numbers([entry[2] for entry in entries], reading, lambda k: f"item {k + 1}")
    return RationalMatrix.from_entries((shape[0], shape[1]), rows, cols, values)


def refuse_duplicates(rows: Indices, cols: Indices, first_index: int) -> None:
    """Tools disagree on whether a repeated entry adds or replaces."""
    keys = np.sort(rows * limits.MAX_DIMENSION + cols)
    if len(repeated := keys[1:][keys[1:] == keys[:-1]]):
        i, j = (k + first_index for k in divmod(int(repeated[0]), limits.MAX_DIMENSION))
        raise InputError(f"duplicate entry ({i}, {j}); keep one, or write their sum")
