"""The time limit. Long loops poll it, and a call that cannot poll goes through `bounded`."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from contextvars import ContextVar
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from ..errors import InputError, Undecided

if TYPE_CHECKING:
    from .child import Child

DEFAULT_SECONDS = 60.0
T = TypeVar("T")

_SLOWDOWN = 3  # how much longer than its estimate a call may take, on a slow or busy machine
_GRACE_SECONDS = 0.5  # how far past the limit a call in this process may then run
_INSTANT_SECONDS = 0.02  # shorter calls always run, so that a result can be put together late
_POLL_SECONDS = 0.05
REACHED = "the time limit was reached"


class _Resources(ExitStack):
    """What the outermost limit releases when it ends."""

    @cached_property
    def child(self) -> "Child":
        from .child import Child

        return self.enter_context(closing(Child()))


class _Budget(NamedTuple):
    promised: float = math.inf  # when the work must be over
    planned: float = math.inf  # when the present attempt should give way to the next; no later
    resources: _Resources | None = None


_UNLIMITED = _Budget()
_budget: ContextVar[_Budget] = ContextVar("budget", default=_UNLIMITED)


@contextmanager
def time_limit(seconds: float | None) -> Iterator[None]:
    """Limit the enclosed work. None and 0 mean no limit; an outer limit still holds."""
    if seconds is not None and not (isinstance(seconds, int | float) and seconds >= 0):
        raise InputError("the time limit must be a number of seconds, or 0 for no limit")
    outer, end = _budget.get(), _after(seconds)
    with _Resources() as own:
        inner = _Budget(min(outer.promised, end), min(outer.planned, end), outer.resources or own)
        with _within(inner):
            yield


def attempt(seconds: float | None) -> AbstractContextManager[None]:
    """Give the enclosed work a part of the time. A call that cannot poll may take longer."""
    outer = _budget.get()
    return _within(outer._replace(planned=min(outer.planned, _after(seconds))))


def unless_undecided(compute: Callable[[], T], seconds: float | None = None) -> T | None:
    """The result of an `attempt` at optional work, or None if a limit stopped it."""
    if seconds is not None and _until_promise() < 0:  # even setting up an attempt takes time
        return None
    try:
        with attempt(seconds):
            return compute()
    except Undecided:
        return None


def _after(seconds: float | None) -> float:
    return time.monotonic() + (seconds or math.inf)


@contextmanager
def _within(budget: _Budget) -> Iterator[None]:
    token = _budget.set(budget)
    try:
        yield
    finally:
        _budget.reset(token)


def remaining() -> float:
    return _budget.get().planned - time.monotonic()


def share(fraction: float) -> float:
    """A limit for one attempt, which leaves time for the next."""
    return max(remaining() * fraction, 1e-9)


def check_time() -> None:
    if remaining() < 0:
        raise Undecided(REACHED)


def afford(seconds: float, task: str) -> None:
    """Refuse to start a step that is estimated to run well past the limit."""
    check_time()
    if seconds > remaining() + 1:
        raise Undecided(f"{task} would not finish within the time limit")


def spend(seconds: float) -> None:
    """The poll before one pass over an array. Unlike `afford`, it lets short passes finish late."""
    if seconds > _INSTANT_SECONDS and seconds > _until_promise():
        raise Undecided(REACHED)


def _until_promise() -> float:
    return _budget.get().promised - time.monotonic() + _GRACE_SECONDS


def is_safe(seconds: float) -> bool:
    """Whether a call that is estimated to take so long will surely keep the limit."""
    return seconds <= _INSTANT_SECONDS or _SLOWDOWN * seconds <= _until_promise()


def bounded(seconds: float, function: Callable[..., T], *arguments: Any) -> T:
    """function(*arguments), or Undecided at the limit, even if the function never polls.

    `seconds` is an estimate that errs on the high side. If it is safe, this is a plain call.
    Otherwise the call runs in a child process, which is killed at the limit. So the function must
    be importable and free of side effects, and its arguments and result must pickle.
    """
    if is_safe(seconds):
        return function(*arguments)
    from concurrent.futures import wait

    from .child import Call, Unavailable

    check_time()
    resources = _budget.get().resources
    assert resources is not None, "without a limit, every call is safe"
    child = resources.child
    try:
        future = child.submit(Call(function, arguments, remaining()))
        while not wait([future], _POLL_SECONDS).done:
            check_time()
        return future.result()
    except Unavailable:
        child.close()
    except BaseException:
        child.close()
        raise
    afford(seconds / _SLOWDOWN, "a step that cannot be interrupted")
    return function(*arguments)
