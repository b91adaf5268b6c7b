"""Matrix Market. SciPy's reader rounds to float64, so the decimals are read here."""

import io
import re
import sys
from array import array
from collections.abc import Iterator

import numpy as np

from ..errors import InputError, quoted
from ..exact.integers import Indices
from ..exact.rational_matrix import RationalMatrix
from .values import Reading, check_shape, read_numbers, refuse_duplicates

Lines = Iterator[tuple[int, list[str]]]

_BANNER = re.compile(r"^\s*%%?MatrixMarket\b(.*)", re.IGNORECASE | re.MULTILINE)
_CHOICES = (
    ("matrix",),
    ("array", "coordinate"),
    ("real", "double", "integer", "pattern"),
    ("general", "symmetric", "skew-symmetric", "hermitian"),
)


def matches(text: str) -> bool:
    return _BANNER.search(text[:2000]) is not None


def read(text: str, reading: Reading) -> RationalMatrix:
    banner = _BANNER.search(text[:2000])
    if banner is None:
        raise InputError("line 1: the %%MatrixMarket header is missing")
    words = banner[1].lower().split()
    for word, choices in zip([*words, *[""] * 4], _CHOICES):
        if word not in choices:
            raise InputError(f"header: found {quoted(word)}; expected {' or '.join(choices)}")
    _, layout, field, symmetry = words[:4]
    lines = (
        (number, line.split())
        for number, line in enumerate(io.StringIO(text), 1)
        if line.strip() and not line.lstrip().startswith("%")
    )
    number, sizes = next(lines, (1, []))
    if len(sizes) != 2 + (layout == "coordinate") or (layout, field) == ("array", "pattern"):
        raise InputError(f"line {number}: the sizes do not fit the header ({layout} {field})")
    height, width, *declared = (whole_number(size, number) for size in sizes)
    check_shape(height, width, declared[0] if declared else height * width)
    if symmetry != "general" and height != width:
        raise InputError(f"line {number}: a {symmetry} matrix is not square: {height}×{width}")
    if declared:
        rows, cols, texts = read_coordinates(
            lines, (height, width), declared[0], field == "pattern"
        )
    else:
        rows, cols, texts = _read_array(lines, height, width, symmetry)
    values = list(read_numbers(texts, reading, lambda k: f"entry ({rows[k] + 1}, {cols[k] + 1})"))
    if field == "integer" and any(type(value) is not int for value in values):
        raise InputError("the header says integer, but an entry is not; change it to real")
    if symmetry != "general":
        sign, off = -1 if symmetry == "skew-symmetric" else 1, np.flatnonzero(rows != cols)
        if sign < 0 and any(values[k] for k in np.flatnonzero(rows == cols).tolist()):
            reading.note("a skew-symmetric file has a nonzero diagonal entry, which was kept")
        values += [sign * values[k] for k in off.tolist()]
        rows, cols = np.concatenate([rows, cols[off]]), np.concatenate([cols, rows[off]])
    refuse_duplicates(rows, cols, first_index=1)
    return RationalMatrix.from_entries((height, width), rows, cols, values)


def whole_number(text: str, line: int) -> int:
    if not (text.isascii() and text.isdigit()):
        raise InputError(f"line {line}: {quoted(text)} is not a size or an index")
    return int(text) if len(text) < 100 else 10**100


def read_coordinates(
    lines: Lines, shape: tuple[int, int], count: int, pattern: bool = False
) -> tuple[Indices, Indices, list[str]]:
    """Lines of `row column value`, counted from 1."""
    rows, cols, texts = array("q"), array("q"), []
    for number, cells in lines:
        if len(cells) != 3 - pattern:
            raise InputError(f"line {number}: expected {3 - pattern} fields, found {len(cells)}")
        i, j = whole_number(cells[0], number), whole_number(cells[1], number)
        if not (0 < i <= shape[0] and 0 < j <= shape[1]):
            raise InputError(
                f"line {number}: the index is outside the {shape[0]}×{shape[1]} "
                "matrix (indices start at 1)"
            )
        rows.append(i - 1)
        cols.append(j - 1)
        texts.append("1" if pattern else sys.intern(cells[2]))
    check_count(len(texts), count)
    return np.array(rows, dtype=np.int64), np.array(cols, dtype=np.int64), texts


def _read_array(
    lines: Lines, height: int, width: int, symmetry: str
) -> tuple[Indices, Indices, list[str]]:
    """Column by column; the symmetric kinds hold only the lower triangle."""
    texts = []
    for number, cells in lines:
        if len(cells) > 1:  # rows typed as they look would be read transposed
            raise InputError(f"line {number}: an array holds one number a line, column by column")
        texts.append(sys.intern(cells[0]))
    if symmetry == "general":
        check_count(len(texts), height * width)
        cols, rows = np.divmod(np.arange(height * width), height)
    else:
        below = int(symmetry == "skew-symmetric")
        check_count(len(texts), (height - below) * (height - below + 1) // 2)
        cols, rows = np.triu_indices(height, below)
    return rows, cols, texts


def check_count(found: int, declared: int) -> None:
    if found != declared:
        raise InputError(f"the header promises {declared} entries, but there are {found}")
