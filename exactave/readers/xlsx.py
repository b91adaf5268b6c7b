"""Excel workbooks, by openpyxl. Each sheet is a table, and its name is the variable's name."""

import io
from functools import partial
from typing import Any

from ..errors import InputError
from ..exact.numbers import exact_text, plain_characters
from .grid import Row, is_numeric, read_grid
from .raw import library
from .values import Deferred, Reading, read_number


def read(data: bytes, reading: Reading) -> dict[str, Any]:
    from openpyxl import load_workbook

    sheets: dict[str, Any] = {}
    with library("workbook"):
        for sheet in load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
            sheet.reset_dimensions()  # the stored ones are often wrong
            rows = [
                (number, row)
                for number, row in enumerate(sheet.iter_rows(values_only=True), 1)
                if any(cell is not None for cell in row)
            ]
            if any(
                is_numeric(plain_characters(str(c)))
                for _, row in rows
                for c in row
                if c is not None
            ):
                sheets[sheet.title] = Deferred(partial(_read_sheet, rows, reading))
    if not sheets:
        raise InputError(
            "the workbook holds no numbers (formulas count only once a spreadsheet program "
            "has saved their values)"
        )
    return sheets


def _read_sheet(rows: list[tuple[int, Any]], reading: Reading, length: int | None) -> Any:
    def text(cell: Any) -> str:
        if isinstance(cell, float):  # a spreadsheet's numbers are binary floats
            return exact_text(read_number(cell, reading))
        return "" if cell is None else plain_characters(str(cell)).strip()

    table = [Row(f"row {number}", list(map(text, row))) for number, row in rows]
    return read_grid(table, reading, length, commas_may_be_decimal=True)
