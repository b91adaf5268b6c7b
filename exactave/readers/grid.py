"""From the cells of a table or sheet to a matrix: titles, headers, labels and decimal marks.

Text is set aside only where it cannot be data. Numbers are set aside only where the layout leaves
no doubt, or the user says so.
"""

import re
from typing import NamedTuple

from ..errors import InputError, quoted
from ..exact.rational_matrix import RationalMatrix
from .values import Reading, read_rows

_NUMERIC = re.compile(
    r"[-+($€£ ]*[.,]?\d[-+\d.,/eEdD%')$€£:* ]*|[-+]?(nan|inf|infinity)|n/?a|null"
    r"|none|true|false|#[A-Z/0]+[!?]?|[-+]",
    re.IGNORECASE,
)
_INDEX_NAMES = {"", "#", "i", "id", "idx", "index", "k", "no", "no.", "nr", "row", "unnamed: 0"}
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+(\{other}\d*)?")
    for mark, other in (",.", ".,")
}


class Row(NamedTuple):
    place: str
    cells: list[str]


def is_numeric(cell: str) -> bool:
    """Whether a cell is, or was meant to be, a number: "NaN" and "1.2.3" are not labels."""
    return _NUMERIC.fullmatch(cell) is not None


def read_grid(
    rows: list[Row], reading: Reading, length: int | None, commas_may_be_decimal: bool
) -> RationalMatrix:
    """`length` is that of the vector wanted, or None for a square matrix."""
    for row in rows:
        while row.cells and not row.cells[-1]:
            row.cells.pop()
    rows = [row for row in rows if row.cells]
    if not any(is_numeric(cell) for row in rows for cell in row.cells):
        raise InputError(
            "no numbers were found"
            + (
                f"; {rows[0].place} begins with {quoted(rows[0].cells[0])}"
                if rows
                else ": the table is empty"
            )
        )
    titles, rows = _split_titles(rows, length)
    for title in titles:
        if any(map(is_numeric, " ".join(title.cells).split())):  # it might be a scale factor
            reading.note(f"{title.place}, {quoted(' '.join(title.cells))}, was taken as a title")
    while not any(row.cells[0] for row in rows):  # the table starts further right
        titles, rows = _without_first_column(titles), _without_first_column(rows)
    rows = _without_labels(titles, rows, reading, length)
    for row in rows:
        if "" in row.cells:
            raise InputError(
                f"{row.place}, column {row.cells.index('') + 1}: empty cell; write 0 if it is zero"
            )
        if len(row.cells) != len(rows[0].cells):
            raise InputError(
                f"ragged table: {row.place} has {len(row.cells)} entries, but "
                f"{rows[0].place} has {len(rows[0].cells)}; write 0 in any empty cell"
                + _HINTS["comma"]
                * ({len(row.cells), len(rows[0].cells)} == {1, 2} and length is not None)
            )
    cells = _with_decimal_points(rows, reading, commas_may_be_decimal)
    matrix = read_rows(cells, reading, lambda i: rows[i].place)
    _check_shape(matrix.shape, length, titles)
    return matrix


_HINTS = {
    "header": "; if the first row is a header, pass --header",
    "index": "; if the first column is an index, pass --index-column",
    "comma": "; if the commas are decimal marks, pass --decimal comma",
}


def _without_first_column(rows: list[Row]) -> list[Row]:
    return [Row(row.place, row.cells[1:]) for row in rows]


def _is_label(cell: str) -> bool:
    return bool(cell) and not is_numeric(cell)


def _split_titles(rows: list[Row], length: int | None) -> tuple[list[Row], list[Row]]:
    def is_text(row: Row) -> bool:
        return not any(map(is_numeric, row.cells))

    start, stop = 0, len(rows)
    while is_text(rows[stop - 1]) and len(rows[stop - 1].cells) != len(rows[stop - 2].cells):
        stop -= 1
    last = rows[stop - 1].cells
    while start < stop - 1:
        cells, left = rows[start].cells, stop - start - 1
        # "Example 3" holds a number, but cannot be data where the rows below are complete.
        spare = (
            left >= len(last) - 1 + (len(cells) == len(last))
            if length is None
            else (left >= length or len(last) >= length)
        )
        if not (
            is_text(rows[start])
            or (
                _is_label(cells[0])
                and spare
                and (not _is_label(last[0]) or len(cells) != len(last))
            )
        ):
            break
        start += 1
    return rows[:start], rows[start:stop]


def _counts_up(cells: list[str]) -> bool:
    return any(cells == [str(k) for k in range(first, first + len(cells))] for first in (0, 1))


def _refuse_shuffled(labels: list[str]) -> None:
    """Entries are read by position, so labels such as x1, x10, x2 would mislead."""
    numbered = [m for label in labels if (m := re.fullmatch(r"([^\W\d]\D*)(\d{1,9})\W?", label))]
    numbers = [int(match[2]) for match in numbered]
    if len({match[1] for match in numbered}) == 1 and numbers != sorted(numbers):
        shown = quoted(", ".join(match[0] for match in numbered))
        raise InputError(
            f"the labels {shown} are out of order; reorder the table, or delete the labels "
            "to read it as it stands"
        )


def _without_labels(
    titles: list[Row], rows: list[Row], reading: Reading, length: int | None
) -> list[Row]:
    width, top = len(rows[-1].cells), rows[0].cells
    header = titles[-1].cells if titles and len(titles[-1].cells) == width else None
    column = [row.cells[0] for row in rows]
    # A data frame's default labels: an empty corner, and both edges counting up.
    framed = (
        len(rows) > 1
        and top[0].lower() in _INDEX_NAMES
        and _counts_up(top[1:])
        and (_counts_up(column[1:]) or all(map(_is_label, column[1:])))
        and (len(rows) > 2 or top[1:] == ["0"])
    )
    if length is None:
        spare_row = header is None and len(rows) > 1
    else:
        spare_row = (
            len(rows) == length + 1
            or (len(rows) == 2 and width >= length > 2)
            or (len(rows) == width == length == 2 and not reading.index_column)
        )
    if framed or (reading.header and spare_row):
        reading.note(f"{rows[0].place} of a table was taken as a header")
        header, rows, column = top, rows[1:], column[1:]
    for labels in header or [], column:
        _refuse_shuffled(labels)
    if width == 1:
        return rows
    if header and len(rows) > 1 and all(_is_label(row.cells[-1]) for row in rows):
        reading.note(f"the column {quoted(header[-1])} holds only text, and was not used")
        rows = [Row(row.place, row.cells[:-1]) for row in rows]
    named = (header is not None and header[0].lower() in _INDEX_NAMES) or (
        bool(titles) and len(titles[-1].cells) == width - 1 == len(rows) and length is None
    )
    asked = reading.index_column and (length is None or len(rows) * width != length)
    if asked or (named and _counts_up(column) and (len(rows) > 1 or length in (None, 1))):
        reading.note("the first column of a table was taken as an index")
    elif not all(map(_is_label, column)):
        if header is not None and header[0] == "" and all(header[1:]):
            raise InputError("the first column has no heading" + _HINTS["index"])
        return rows
    return _without_first_column(rows)


def _with_decimal_points(
    rows: list[Row], reading: Reading, commas_may_be_decimal: bool
) -> list[list[str]]:
    marked = {
        mark: [
            (row.place, cell)
            for row in rows
            if mark in "".join(row.cells)
            for cell in row.cells
            if mark in cell and is_numeric(cell)
        ]
        for mark in ",."
    }
    decimal = {"comma": ",", "point": "."}.get(reading.decimal or "") or _decimal_mark(
        marked, commas_may_be_decimal, reading
    )
    group = "." if decimal == "," else ","
    for place, cell in marked[group]:
        if not _GROUPED[group].fullmatch(cell):
            raise InputError(
                f"{place}: {quoted(cell)} does not fit the decimal mark {decimal!r}; "
                "use one mark throughout"
            )
    if marked[decimal]:
        reading.saw_decimal_comma = decimal == ","
    if decimal == "." and not marked[","]:
        return [row.cells for row in rows]
    if decimal == "," and reading.decimal is None:
        reading.note("commas in a table were read as decimal marks")
    return [[cell.replace(group, "").replace(decimal, ".") for cell in row.cells] for row in rows]


def _decimal_mark(
    marked: dict[str, list[tuple[str, str]]], commas_may_be_decimal: bool, reading: Reading
) -> str:
    def settles(mark: str) -> bool:
        return any(not _GROUPED[mark].fullmatch(cell) for _, cell in marked[mark])

    if settles(".") or not (marked[","] or (marked["."] and reading.saw_decimal_comma)):
        if marked[","] and not any("." in cell for _, cell in marked[","]) and not settles(","):
            raise _ambiguous(*marked[","][0])
        return "."
    if settles(",") and commas_may_be_decimal:
        if marked["."] and not any("," in cell for _, cell in marked["."]):
            raise _ambiguous(*marked["."][0])
        return ","
    raise _ambiguous(*(marked[","] or marked["."])[0])


def _ambiguous(place: str, cell: str) -> InputError:
    return InputError(
        f"{place}: {quoted(cell)} is ambiguous; pass --decimal comma or "
        "--decimal point to say which is the decimal mark"
    )


def _check_shape(shape: tuple[int, int], length: int | None, titles: list[Row]) -> None:
    height, width = shape
    if length is None:
        if height == width:
            return
        cause = f"the matrix is not square: it is {height}×{width}"
        hints = {
            "header": height == width + 1,
            "index": width == height + 1,
            "comma": width == 2 * height,
        }
    else:
        if min(shape) == 1 and height * width == length:
            return
        cause = (
            f"wrong length: expected {length} entries in a row or column, found {height}×{width}"
        )
        hints = {
            "header": height == length + 1 or shape == (2, length),
            "index": shape in ((length, 2), (length + 1, 2), (1, length + 1)),
            "comma": shape in ((length, 2), (1, 2 * length)),
        }
    if titles:
        cause += f" ({titles[-1].place}, {quoted(' '.join(titles[-1].cells))}, was taken as text)"
    raise InputError(cause + "".join(_HINTS[name] for name, fits in hints.items() if fits))
