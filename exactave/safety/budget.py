"""The time limit. Long loops poll it, and calls that cannot be interrupted ask first."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from ..errors import InputError, Undecided

DEFAULT_SECONDS = 60.0
T = TypeVar("T")

_deadline: ContextVar[float] = ContextVar("deadline", default=math.inf)


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Limit the enclosed work. None and 0 mean no limit; an outer limit still holds."""
    if seconds is not None and not (isinstance(seconds, int | float) and seconds >= 0):
        raise InputError("the time limit must be a number of seconds, or 0 for no limit")
    token = _deadline.set(min(_deadline.get(), time.monotonic() + (seconds or math.inf)))
    try:
        yield
    finally:
        _deadline.reset(token)


def remaining() -> float:
    return _deadline.get() - time.monotonic()


def share(fraction: float) -> float:
    """A limit for one attempt, which leaves time for the next."""
    return max(remaining() * fraction, 1e-9)


def check_time() -> None:
    if remaining() < 0:
        raise Undecided("the time limit was reached")


def afford(seconds: float, task: str) -> None:
    """Refuse to start a step that is estimated to run well past the limit."""
    check_time()
    if seconds > remaining() + 1:
        raise Undecided(f"{task} would not finish within the time limit")


def unless_undecided(compute: Callable[[], T], seconds: float | None = None) -> T | None:
    """The result of optional work, or None if a limit stopped it."""
    try:
        with time_limit(seconds):
            return compute()
    except Undecided:
        return None
