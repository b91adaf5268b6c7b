"""What each kind of claim needs: a way to read it, and a way to judge it."""

from collections.abc import Callable
from typing import Any, NamedTuple

from ..claims.statements import Statement, read_statement, read_statements
from ..errors import InputError, quoted, unknown
from .case import Case


class Outcome(NamedTuple):
    holds: bool | None  # None: it cannot be verified, for the reason given
    computed: Any  # for JSON
    text: str
    basis: str | None
    reason: str = ""


class Kind(NamedTuple):
    read: Callable[[Any], Any]
    judge: Callable[[Case, Any], Outcome]


def read_flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"expected true or false, found {quoted(value)}")
    return value


def read_choice(*choices: str) -> Callable[[Any], str]:
    def read(value: Any) -> str:
        if not isinstance(value, str) or value not in choices:
            raise unknown("value", value, choices)
        return value

    return read


def read_count(value: Any) -> int | list[Statement]:
    return value if type(value) is int and abs(value) < 10**18 else read_statements(value)


def count_holds(stated: int | list[Statement], count: int) -> bool:
    return count == stated if isinstance(stated, int) else all(s.holds_for(count) for s in stated)


class Entries(list[Statement]):
    """A vector, with one statement for each entry."""


def read_entries(value: Any) -> Entries:
    if not isinstance(value, list) or not value:
        raise InputError(f"expected a list of numbers, found {quoted(value)}")
    return Entries(map(read_statement, value))


def read_vectors(value: Any) -> tuple[Entries, ...]:
    if not isinstance(value, list):
        raise InputError(f"expected a list of vectors, found {quoted(value)}")
    return tuple(map(read_entries, value))


def flag_text(value: bool) -> str:
    return "true" if value else "false"
