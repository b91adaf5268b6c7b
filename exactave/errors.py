"""Every exception that exactave raises on purpose."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any


class InputError(ValueError):
    """Bad input. The message names the place and the cause."""


class Undecided(Exception):
    """The time limit, or the size that an exact method can handle, stopped a computation."""


class InternalFault(RuntimeError):
    """Two independent computations disagree. That is a fault in exactave, and no verdict."""


class Interrupted(KeyboardInterrupt):
    """Ctrl-C during `solve`. `result` holds what had been proved by then."""

    def __init__(self, result: Any) -> None:
        super().__init__()
        self.result = result


@contextmanager
def at(place: str) -> Iterator[None]:
    """Put `place` in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def quoted(value: object) -> str:
    """A short, printable form of a user's value, for a message."""
    if isinstance(value, list | tuple | dict):
        return "a table" if isinstance(value, dict) else "a list"
    if isinstance(value, int) and value.bit_length() > 128:
        return "a very long integer"
    text = str(value)
    return repr(text if len(text) <= 40 else text[:37] + "...")


def unknown(kind: str, name: object, known: Collection[str]) -> InputError:
    """An error for an unknown name that suggests the nearest known one."""
    text = str(name)[:80] if isinstance(name, str) else ""
    near = [k for k in known if k.lower() == text.lower()] or get_close_matches(text, known, 1, 0.5)
    hint = f"did you mean {near[0]!r}?" if near else f"known: {', '.join(known)}"
    return InputError(f"unknown {kind} {quoted(name)}; {hint}")


def refuse_unknown_keys(keys: Iterable[object], known: Collection[str]) -> None:
    for key in keys:
        if key not in known:
            raise unknown("key", key, known)
