"""Octave's text saves."""

import math
import re
from functools import partial
from typing import Any

import numpy as np

from ..errors import InputError, quoted
from ..exact.numbers import is_number, parse_number
from ..exact.rational_matrix import RationalMatrix
from .matrix_market import check_count, read_coordinates, whole_number
from .values import Deferred, Reading, check_shape, read_numbers, read_rows, refuse_duplicates

_KEYWORD = re.compile(r"[#%] (\w+): *(.*)")
_START = re.compile(r"^[#%] name: .*\n\s*[#%] type: ", re.MULTILINE)
_DENSE = re.compile(r"(float |bool |u?int\d+ )?(matrix|scalar)|bool")


class _Variable:
    def __init__(self, line: int) -> None:
        self.line = line
        self.keywords: dict[str, str] = {}
        self.data: list[tuple[int, list[str]]] = []

    def size(self, keyword: str) -> int:
        return whole_number(self.keywords.get(keyword, ""), self.line)


def matches(text: str) -> bool:
    return _START.search(text[:4000]) is not None


def read(text: str, reading: Reading) -> dict[str, Any]:
    blocks: list[_Variable] = []
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip()
        keyword = _KEYWORD.fullmatch(line)
        if keyword and keyword[1] == "name":
            blocks.append(_Variable(number))
        if keyword and blocks:
            blocks[-1].keywords.setdefault(keyword[1], keyword[2])
        elif blocks and line and line[0] not in "#%":
            blocks[-1].data.append((number, line.split()))
    variables: dict[str, Any] = {}
    nested = 0  # the members of a struct or cell follow it, and look like variables
    for block in blocks:
        name = block.keywords["name"]
        if not nested and name in variables:
            raise InputError(f"line {block.line}: duplicate variable {quoted(name)}; remove one")
        if nested:
            nested -= 1
        else:
            variables[name] = Deferred(partial(_read_variable, block, reading))
        nested += _members(block)
    return variables


def _members(block: _Variable) -> int:
    kind = _kind(block)
    if kind in ("struct", "scalar struct", "class") or (
        kind == "function handle" and "length" in block.keywords
    ):
        return block.size("length")
    if kind == "cell" and "rows" in block.keywords:
        return block.size("rows") * block.size("columns")
    if kind == "cell":
        return math.prod(whole_number(size, line) for line, row in block.data[:1] for size in row)
    return 0


def _kind(block: _Variable) -> str:
    return block.keywords.get("type", "").removeprefix("global ")


def _read_variable(block: _Variable, reading: Reading, _: int | None) -> Any:
    kind, data = _kind(block), block.data
    number = partial(_number, single=kind.startswith("float"), exact="int" in kind)
    if kind in ("string", "sq_string"):
        return "".join(cell for _, row in data for cell in row)
    if kind in ("range", "double_range"):
        return _read_range(block)
    if kind in ("sparse matrix", "sparse bool matrix", "diagonal matrix", "float diagonal matrix"):
        shape = block.size("rows"), block.size("columns")
        check_shape(*shape, len(data))
        if "sparse" in kind:
            rows, cols, texts = read_coordinates(iter(data), shape, block.size("nnz"))
            refuse_duplicates(rows, cols, first_index=1)
        else:
            texts = [cell for _, row in data for cell in row]
            check_count(len(texts), min(shape))
            rows = cols = np.arange(len(texts))
        values = read_numbers(list(map(number, texts)), reading, lambda k: f"entry {k + 1}")
        return RationalMatrix.from_entries(shape, rows, cols, values)
    if not _DENSE.fullmatch(kind):
        raise InputError(f"its type {quoted(kind)} is not a real matrix; save full(real(...))")
    if "ndims" in block.keywords:  # the sizes, and then the entries column by column
        if not data or len(data[0][1]) != 2:
            raise InputError(f"line {block.line}: the array does not have 2 dimensions")
        height, width = (whole_number(size, data[0][0]) for size in data[0][1])
        check_shape(height, width, height * width)
        flat = [number(cell) for _, row in data[1:] for cell in row]
        check_count(len(flat), height * width)
        return [flat[i::height] for i in range(height)]
    height, width = (block.size("rows"), block.size("columns")) if "matrix" in kind else (1, 1)
    check_shape(height, width, height * width)
    check_count(sum(len(row) for _, row in data), height * width)
    if len(data) != height:
        raise InputError(f"line {block.line}: the header promises {height} rows")
    return read_rows(
        [list(map(number, row)) for _, row in data], reading, lambda i: f"line {data[i][0]}"
    )


def _number(text: str, single: bool = False, exact: bool = False) -> Any:
    """Octave prints 0.1 as 0.10000000000000001: such text stands for a binary float."""
    if exact or len(text) > 30 or not is_number(text) or "/" in text or "d" in text.lower():
        return text
    with np.errstate(all="ignore"):
        value = np.float32(text) if single else float(text)
    spellings = [str(value), *(f"{float(value):.{digits}g}" for digits in (17, 9)[: 1 + single])]
    return value if text in spellings else text


def _read_range(block: _Variable) -> list[int]:
    cells = [parse_number(cell) for _, row in block.data for cell in row]
    if len(cells) != 3 or any(type(cell) is not int for cell in cells) or not cells[2]:
        raise InputError("a range with fractions depends on rounding; save it as [x] instead")
    start, stop, step = map(int, cells)
    check_shape(1, max(0, (stop - start) // step + 1), 1)
    return list(range(start, stop + (1 if step > 0 else -1), step))
