"""Typed matrices: [1.5 -3; 0 1.5], nested lists, and assignments of them. Nothing is evaluated."""

import re
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from ..errors import InputError, quoted
from ..safety import limits
from .values import Deferred

_TOKEN = re.compile(r"""(?<=[\])])\.?'|"[^"\n]*"|'[^'\n]*'|[][(){};,=\n]|[^][\s(){};,='"]+|\S""")
_CLOSERS = {"[": "]", "(": ")", "{": "}"}
_WRAPPER = re.compile(r"(\w+\.)?(array|[Mm]atrix)")
_NAME = re.compile(r"[A-Za-z_]\w*")


@dataclass
class _Group:
    rows: list[list["str | _Group"]] = field(default_factory=lambda: [[]])
    has_semicolon: bool = False
    transposed: bool = False


def read(text: str) -> Any:
    """One value, or a dict of the values that are assigned to names."""
    text = re.sub(r"(?ms)^[ \t]*[%#]\{[ \t]*$.*?^[ \t]*[%#]\}[ \t]*$", "", text)  # block comments
    text = re.sub(r"(?m)(^|(?<=[\s;\]]))[%#].*", "", text)
    tokens = ["", "", *reversed(_TOKEN.findall(re.sub(r"\.\.\. *\n", " ", text)))]
    values: dict[str, Any] = {}
    while tokens[-1]:
        if tokens[-1] in (";", ",", "\n"):
            tokens.pop()
            continue
        name = ""
        if tokens[-2] == "=" and _NAME.fullmatch(tokens[-1]):
            name, _ = tokens.pop(), tokens.pop()
            while tokens[-1] == "\n":
                tokens.pop()
        value = _value(tokens, 0)
        if name and name in values:
            raise InputError(f"duplicate name {quoted(name)}; remove one of the two")
        if tokens[-1] not in ("", ";", ",", "\n") or "" in values or (values and not name):
            found = value if isinstance(value, str) else tokens[-1]
            raise InputError(
                f"unexpected {quoted(found) if found.strip() else 'text'} beside a "
                "matrix; only numbers in brackets are read, not expressions"
            )
        values[name] = value if isinstance(value, str) else Deferred(partial(_cells, value))
    if not values:
        raise InputError("it is empty")
    return values.get("", values)


def _value(tokens: list[str], depth: int) -> "str | _Group":
    if depth > limits.MAX_NESTING:
        raise limits.too_deep()
    if _WRAPPER.fullmatch(tokens[-1]) and tokens[-2] == "(":
        tokens.pop()
    token = tokens.pop()
    if token not in _CLOSERS:
        if token in ("", ";", ",", "=", *_CLOSERS.values()):
            raise InputError(
                f"expected a number, found {quoted(token) if token else 'the end'}; "
                "check the brackets and separators"
            )
        return token[1:-1] if len(token) > 1 and token[0] in "\"'" else token
    group = _Group()
    while tokens[-1] != _CLOSERS[token]:
        if tokens[-1] in (";", "\n"):
            group.has_semicolon |= tokens.pop() == ";"
            group.rows.append([])
            continue
        group.rows[-1].append(_value(tokens, depth + 1))
        if tokens[-1] == ",":
            tokens.pop()
    tokens.pop()
    group.rows = [row for row in group.rows if row]
    if tokens[-1] in ("'", ".'"):
        group.transposed = bool(tokens.pop())
    return group


def _cells(group: _Group, length: int | None) -> list[list[str]]:
    items = [item for row in group.rows for item in row]
    inner = [item for item in items if isinstance(item, _Group)]
    rows: list[list[Any]] = group.rows
    if not items:
        raise InputError("it is empty")
    if len(inner) == len(items) == 1:
        rows = _cells(inner[0], length)
    elif inner:
        rows = [[cell for row in item.rows for cell in row] for item in inner]
        if len(inner) < len(items) or any(item.has_semicolon or item.transposed for item in inner):
            raise InputError("brackets inside brackets must each hold one row")
    elif len(items) == length and not group.has_semicolon and len(rows[0]) != len(rows[-1]):
        rows = [items]  # a long vector, printed over several lines
    if any(isinstance(cell, _Group) for row in rows for cell in row):
        raise InputError("the brackets are nested more than two deep")
    if group.transposed and len(set(map(len, rows))) == 1:
        return [list(column) for column in zip(*rows)]
    return rows
