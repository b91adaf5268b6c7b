"""The entries of vectors and matrices that are given by formulas."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..errors import InputError, at
from ..exact.numbers import exact_text, is_number, plain_characters
from ..exact.rational_matrix import RationalMatrix
from ..safety.budget import check_time
from .formula import Formula, Variables


def is_formula(value: Any) -> bool:
    """Whether it is text that is more than a number. The readers explain the rest, such as nan."""
    if not isinstance(value, str) or is_number(text := plain_characters(value).strip()):
        return False
    return text.lstrip("+-").lower() not in ("", "nan", "∞")


def has_formulas(values: Any) -> bool:
    """Whether it is a flat list of numbers and formulas, with at least one of these."""
    is_flat = isinstance(values, list) and set(map(type, values)) <= {int, str}
    return is_flat and any(map(is_formula, values))


def entry_formula(value: int | str, names: list[str], place: int) -> Formula:
    with at(f"entry {place}"):
        return Formula(value if isinstance(value, str) else exact_text(value), names)


def worked_out(spec: Any, variables: Variables) -> Any:
    """A typed vector or matrix, with each formula among its entries worked out."""

    def entry(value: Any, place: str) -> Any:
        if not is_formula(value):
            return value
        with at(place):
            return Formula(value, variables).rational(variables)

    def row(values: Any, number: int) -> Any:
        if not isinstance(values, list):
            return entry(values, f"entry {number}")
        return [entry(v, f"row {number}, column {j}") for j, v in enumerate(values, 1)]

    if isinstance(spec, dict) and isinstance(spec.get("entries"), list):
        return spec | {"entries": worked_out(spec["entries"], variables)}
    return [row(v, i) for i, v in enumerate(spec, 1)] if isinstance(spec, list) else spec


def at_places(
    formula: Formula, parameters: Variables, size: int, places: Iterable[tuple[int, int]]
) -> RationalMatrix:
    """The matrix with the formula's value at these places. They count from 0; i, j from 1."""
    if "j" in formula.names & parameters.keys():
        raise InputError("j is the column here, so it cannot be a parameter too")
    variables, rows, cols, values = dict(parameters), [], [], []
    for i, j in places:
        check_time()
        variables["i"], variables["j"] = i + 1, j + 1
        try:
            value = formula.rational(variables)
        except InputError as error:
            raise InputError(f"at i = {i + 1}, j = {j + 1}: {error}") from None
        if value:
            rows.append(i)
            cols.append(j)
            values.append(value)
    return RationalMatrix.from_entries(
        (size, size), np.array(rows, np.int64), np.array(cols, np.int64), values
    )
