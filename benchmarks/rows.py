"""A row of the results, and the check that two answers agree."""

import math
from typing import Any, NamedTuple

from exactave.exact.numbers import parse_number

from .measure import Measured


class Row(NamedTuple):
    work: str
    ours: Measured
    baseline: str
    other: Measured | None
    result: str
    target: str
    met: bool


def at_most(
    work: str,
    ours: Measured,
    baseline: str,
    other: Measured,
    bound: float,
    megabytes: float = math.inf,
) -> Row:
    ratio = ours.seconds / other.seconds
    target = f"≤ {bound:g}×" + (f", {megabytes / 1024:g} GB" if megabytes < math.inf else "")
    return Row(
        work,
        ours,
        baseline,
        other,
        f"{ratio:.2f}× the time",
        target,
        ratio <= bound and ours.megabytes <= megabytes,
    )


def faster(work: str, ours: Measured, baseline: str, other: Measured, bound: float) -> Row:
    ratio = other.seconds / ours.seconds
    return Row(
        work,
        ours,
        baseline,
        other,
        f"{ratio:.{1 if ratio > 10 else 2}f}× faster",
        f"≥ {bound:g}×",
        ratio >= bound,
    )


def agree(ours: Any, theirs: Any) -> None:
    if ours != theirs:
        raise SystemExit("the answers disagree")


def agree_roughly(exact: list[str], floats: list[float]) -> None:
    """Against a floating-point baseline."""
    agree([abs(parse_number(a) - b) < 1e-7 for a, b in zip(exact, floats)], [True] * len(floats))


def total(runs: list[Measured]) -> Measured:
    return Measured(sum(run.seconds for run in runs), max(run.megabytes for run in runs), None)
