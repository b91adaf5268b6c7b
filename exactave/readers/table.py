"""CSV, TSV and whitespace tables: from text to cells."""

import re
from typing import Any

from .grid import Row, is_numeric, read_grid
from .values import Reading

_COMMENT = re.compile(r'\s*"?(%|//|#(?![A-Z/]+[!?/0A]))')  # but #N/A and #DIV/0! are cells
_SPACED_DECIMAL_COMMAS = re.compile(r"\d,\d\S*(?<!,)\s+[-+]?\d|\d\s+[-+]?\d+,\d")
_QUOTED = re.compile(r'("(?:[^"]|"")*+")')


def read(text: str, reading: Reading, length: int | None) -> Any:
    lines = [
        (number, line.partition(" # ")[0])
        for number, line in enumerate(text.split("\n"), 1)
        if line.strip() and not _COMMENT.match(line)
    ]
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?[\s,;]*', lines[0][1])):  # Excel's hint
        separator, lines = declared[1], lines[1:]
    else:
        separator = _separator([line for _, line in lines], reading, length)
    rows = [Row(f"line {number}", _split(line, separator)) for number, line in lines]
    # Without a separator or quotes to tell, "1,5" could as well be two cells of a ragged table.
    is_clear = separator is not None or any(
        len(row.cells) > 1 and all(map(is_numeric, row.cells)) for row in rows[-2:]
    )
    if separator == ";":
        reading.saw_decimal_comma = True
    return read_grid(rows, reading, length, is_clear or reading.saw_decimal_comma)


def _separator(lines: list[str], reading: Reading, length: int | None) -> str | None:
    """The separator of the last line of numbers, since titles may hold any. None: white space."""
    data = [line for line in lines[-8:] if re.search(r'[\d.]"?[\s,;|]*$', line)] or lines or [""]
    if length is None:  # a matrix's last row may be ragged, down to one cell
        data = [line for line in data if re.search(r"[,;|\s]", line.strip())] or data
    bare = _QUOTED.sub("0", data[-1])
    inner = bare.strip(" \t;|,")
    for separator in ";|":
        if separator in inner:
            return separator
    if "\t" in inner and not re.search(r",\s|\d +[-+.\d]|\t\t", inner):
        return "\t"
    if '"' in data[-1] and "," in bare:
        return ","
    if "," not in inner:
        if re.search(r"\d\s+[-+.\d]", inner):
            return None
        return next(
            (s for s in ";,|" if s in bare), "," if '"' in data[-1] and " " not in inner else None
        )
    if reading.decimal == "comma" or _SPACED_DECIMAL_COMMAS.search(inner):
        return ";" if ";" in bare else None
    # One column of decimal commas looks like two columns; the matrix's own style settles it.
    starts = [line.partition(",")[0].strip() for line in lines[-2:]]
    counted = length is not None and starts in (
        [str(length - 2), str(length - 1)],
        [str(length - 1), str(length)],
    )
    if (
        reading.saw_decimal_comma
        and reading.decimal is None
        and not counted
        and 1 < (length or 0) <= len(lines)
        and is_numeric(inner)
        and inner.count(",") == 1
    ):
        return ";"
    return ","


def _split(line: str, separator: str | None) -> list[str]:
    if separator != ";":
        line = line.rstrip("; \t") if separator else line.rstrip(";, \t")
    if '"' not in line:
        return [cell.strip() for cell in line.split(separator)]
    cells = [""]
    for k, part in enumerate(_QUOTED.split(line.strip(" "))):
        if k % 2:
            cells[-1] += part if cells[-1].strip() else part[1:-1] or " "
        else:
            first, *rest = part.split(separator) if separator else re.split(r"\s+", part)
            cells[-1] += first
            cells += rest
    return [cell.strip() for cell in cells]
