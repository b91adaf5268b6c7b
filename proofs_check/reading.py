"""Strict reading of JSON values and exact numbers."""

import json
import os
import re
from fractions import Fraction
from functools import lru_cache, partial
from math import gcd, lcm
from typing import Any, NamedTuple

MAX_BYTES, MAX_EXPONENT, MAX_DIGITS = 2**32, 10**6, 4 * 10**6
SHORT_INTEGER = re.compile(r"-?[0-9]{1,600}")
NUMBER = re.compile(r"([+-]?)(?=\.?\d)(\d*)(?:/(\d+)|(?:\.(\d*))?(?:[eE]([+-]?\d+))?)", re.ASCII)


class Rejected(Exception):
    """Something was not positively checked."""


def require(condition: object, failure: str) -> None:
    if not condition:
        raise Rejected(failure)


def load(path: str) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        require(len(dict(pairs)) == len(pairs), "a key appears twice")
        return dict(pairs)

    require(os.path.getsize(path) <= MAX_BYTES, f"the file is over the limit of {MAX_BYTES} bytes")
    with open(path, "rb") as file:  # decimals stay text until `ratio` reads them exactly
        parse = partial(json.loads, file.read(), parse_float=str, object_pairs_hook=without_repeats)
    try:
        return parse()
    except ValueError:  # so do integers, if one is too long for int()
        return parse(parse_int=lambda text: int(text) if len(text) < 600 else text)


def fields(value: Any, names: str) -> list[Any]:
    require(isinstance(value, dict) and set(value) == set(names.split()),
            f"expected an object with exactly the keys: {names}")
    return [value[name] for name in names.split()]


def items(value: Any, length: int | None = None) -> list[Any]:
    require(isinstance(value, list), "expected a list")
    require(length in (None, len(value)), f"expected {length} entries, found {len(value)}")
    return value


def index(value: Any, size: int) -> int:
    require(type(value) is int and 0 <= value < size, f"expected an index below {size}")
    return value


@lru_cache(maxsize=256)  # the entries of a solution share a few long denominators
def natural(digits: str) -> int:
    half = len(digits) // 2  # int() refuses long text, so long text is read in halves
    if half < 300:
        return int(digits)
    return natural(digits[:-half]) * natural_power(half) + natural(digits[-half:])


natural_power = lru_cache(maxsize=64)(lambda exponent: 10**exponent)


def ratio(value: Any) -> tuple[int, int]:
    if type(value) is int or (type(value) is str and SHORT_INTEGER.fullmatch(value)):
        return int(value), 1
    match = NUMBER.fullmatch(value) if isinstance(value, str) else None
    if match is None:
        raise Rejected(f"not an exact number: {value if isinstance(value, str) else '?'!a:.40}")
    minus, whole, below, decimals, power = match.groups("")
    require(max(len(whole + decimals), len(below)) <= MAX_DIGITS,
            f"a number is over the limit of {MAX_DIGITS} digits")
    require(len(power) < 20 and abs(int(power or 0)) <= MAX_EXPONENT,
            f"an exponent is over the limit of {MAX_EXPONENT}")
    shift = int(power or 0) - len(decimals)
    top = natural(whole + decimals) * natural_power(max(shift, 0))
    bottom = natural(below or "1") * natural_power(max(-shift, 0))
    require(bottom, "a denominator is zero")
    return -top if minus == "-" else top, bottom


def number(value: Any) -> int | Fraction:
    top, bottom = ratio(value)
    return top if bottom == 1 else Fraction(top, bottom)


def integers(value: Any, length: int) -> list[int]:
    pairs = [ratio(entry) for entry in items(value, length)]
    require(all(bottom == 1 for _, bottom in pairs), "expected integers")
    return [top for top, _ in pairs]


class Vector(NamedTuple):
    """Integers over their least common denominator, so that equal vectors compare equal."""

    top: tuple[int, ...]
    bottom: int


def reduced(top: list[int], bottom: int) -> Vector:
    common = gcd(bottom, *top)
    return Vector(tuple(entry // common for entry in top), bottom // common)


def vector(value: Any, length: int) -> Vector:
    pairs = [ratio(entry) for entry in items(value, length)]
    bottom = lcm(*{below for _, below in pairs})
    return reduced([above * (bottom // below) for above, below in pairs], bottom)


def show(x: Vector) -> str:
    if len(x.top) > 12 or max(x.bottom, *map(abs, x.top)) > 10**60:
        return "(as in the certificate)"
    return f"({', '.join(str(Fraction(entry, x.bottom)) for entry in x.top)})"
