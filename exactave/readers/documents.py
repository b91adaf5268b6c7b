"""JSON and TOML. Decimals stay text until they are read exactly."""

import json
import re
import tomllib
from collections.abc import Callable
from typing import Any

from ..errors import InputError, quoted
from ..safety import limits

_STRING = r'"(?:[^"\\\n]|\\.)*+"'
_JSON_EXTRAS = re.compile(rf"({_STRING})|(?://|#)[^\n]*|(?<=[\d\"\]}}]),(?=\s*[\]}}])")
_TOML_LONG_INTEGER = re.compile(rf"({_STRING}|'[^'\n]*')|(?<![\w.])\d[\d_]{{600,}}+(?![\w.])")


def read_json(text: str) -> Any:
    try:
        return _parse_json(text)
    except json.JSONDecodeError:
        pass
    try:  # once more, without comments and trailing commas
        return _parse_json(_JSON_EXTRAS.sub(lambda match: match[1] or " ", text))
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}, column {error.colno}: invalid JSON: {error.msg}"
        ) from None


def _parse_json(text: str, parse_int: Callable[[str], Any] = int) -> Any:
    try:
        return json.loads(
            text,
            parse_int=parse_int,
            parse_float=str,
            parse_constant=str,
            object_pairs_hook=_without_duplicates,
        )
    except RecursionError:
        raise limits.too_deep() from None
    except (json.JSONDecodeError, InputError):
        raise
    except ValueError:  # an integer too long for int() stays text too
        return _parse_json(text, lambda digits: int(digits) if len(digits) < 600 else digits)


def _without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise InputError(f"duplicate key {quoted(key)}; remove one of the two")
        table[key] = value
    return table


def read_toml(text: str) -> dict[str, Any]:
    # tomllib calls int() on integers, so a long one is spelled as a float to reach parse_float.
    text = _TOML_LONG_INTEGER.sub(lambda match: match[1] or match[0] + "e0", text)
    try:
        return tomllib.loads(text, parse_float=lambda number: number.replace("_", ""))
    except RecursionError:
        raise limits.too_deep() from None
    except ValueError as error:
        cause = str(error).replace(
            "Cannot overwrite a value", "duplicate key; remove one of the two"
        )
        raise InputError(f"invalid TOML: {cause[:200]}") from None
