"""One Python value, or a list of them, to exact numbers. Each is read in its own type."""

import numbers
import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from ..errors import InputError, quoted
from ..exact.numbers import Exact, parse_number, ratio
from ..safety import limits
from .reading import Reading

_SHORT_INTEGERS = re.compile(r"(?:-?\d{1,18},)*+", re.ASCII)
FLOAT_NOTES = {
    "decimal": "binary floats were read as the shortest decimals that round to them; "
    "--floats binary takes their exact binary values",
    "binary": "binary floats were read as their exact binary values, not as the shortest decimals",
}


def read_number(value: Any, reading: Reading) -> Exact:
    if type(value) is int:
        return value
    if isinstance(value, str):
        return parse_number(value)
    if isinstance(value, float | np.floating):
        return _read_float(value, reading)
    if _is_rational(value):
        return ratio(int(value.numerator), int(value.denominator))
    if isinstance(value, Decimal):
        return parse_number(str(value))
    if getattr(value, "is_Float", False):  # sympy's; other precisions mean the digits they show
        exact_double = value._prec == 53 and float(value) == value
        return _read_float(float(value), reading) if exact_double else parse_number(str(value))
    if isinstance(value, list | tuple):
        raise _too_deep(value)
    if value is None:
        raise InputError("a number is missing (null)")
    kind = "rational number" if hasattr(value, "is_real") else "number"
    raise InputError(f"{quoted(value)} is not a {kind}")


def _is_rational(value: Any) -> bool:
    if isinstance(value, bool | np.timedelta64):  # both pass for integers
        return False
    return isinstance(value, numbers.Rational) or type(value).__name__ in ("fmpz", "fmpq")


def _too_deep(value: Any) -> InputError:
    for _ in range(limits.MAX_NESTING - 2):  # it stands in a row, which stands in a matrix
        if not (isinstance(value, list | tuple) and value):
            break
        value = value[0]
    if isinstance(value, list | tuple) and value:
        return limits.too_deep()
    return InputError("expected a number, found a list: the nesting is too deep")


def shortest_text(value: Any) -> str:
    """The shortest decimal in the float's own precision. `str` would follow NumPy's options."""
    if isinstance(value, float):
        return float.__repr__(value)
    return np.format_float_scientific(value, unique=True)


def _read_float(value: Any, reading: Reading) -> Exact:
    typed = parse_number(shortest_text(value))
    binary = ratio(*value.as_integer_ratio())
    if typed != binary:
        reading.note(FLOAT_NOTES[reading.floats])
    return binary if reading.floats == "binary" else typed


def whole_numbers(values: Sequence[Any]) -> Sequence[int] | None:
    """The quick case: all are integers, or all are short integers as text."""
    types = set(map(type, values))
    if types <= {int}:
        return values
    if types == {str}:
        joined = ",".join(values) + ","
        if joined.count(",") == len(values) and _SHORT_INTEGERS.fullmatch(joined):
            return list(map(int, values))
    return None


def read_numbers(
    values: Sequence[Any], reading: Reading, place: Callable[[int], str]
) -> Sequence[Exact]:
    if (whole := whole_numbers(values)) is not None:
        return whole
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
