"""SVG pictures of a run. They are drawn in floats, and decide nothing."""

import math
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from ..exact.numbers import decimal_text

if TYPE_CHECKING:
    from ..exact.vector import Vector
    from ..iterations.run import Run

COLOURS = {1: "#0072b2", 0: "#222222", -1: "#e69f00"}  # told apart by colour-blind readers too
MIXED = "#9aa0a6"
_WIDTH, _HEIGHT = 340, 210
_LEFT, _RIGHT, _TOP, _BOTTOM = 52, 326, 16, 176
_MAX_ROWS, _MAX_RUNS = 40, 300


def _svg(label: str, parts: list[str]) -> str:
    return (
        f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="{label}">'
        f"{''.join(parts)}</svg>"
    )


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{text}</text>'


def _line(x1: float, y1: float, x2: float, y2: float) -> str:
    return f'<path class="axis" d="M{x1:.1f} {y1:.1f}L{x2:.1f} {y2:.1f}"/>'


def _path(points: list[tuple[float, float]], solved: bool) -> list[str]:
    joined = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
    kinds = ["dot"] * (len(points) - 1) + ["end" if solved else "dot"]
    return [
        f'<polyline points="{joined}"/>',
        *(
            f'<circle class="{kind}" cx="{x:.1f}" cy="{y:.1f}" r="3.5"/>'
            for kind, (x, y) in zip(kinds, points)
        ),
    ]


def sign_patterns(run: "Run[Vector]") -> str:
    count, n = len(run.history), len(run.x0)
    steps = sorted(
        set(np.linspace(0, count - 1, min(count, _MAX_ROWS)).round().astype(int).tolist())
    )
    height, scale, parts = (_BOTTOM - _TOP) / len(steps), (_RIGHT - _LEFT) / n, []
    for row, k in enumerate(steps):
        signs, y = run.history[k].signs, _TOP + row * height
        starts = np.flatnonzero(np.diff(signs, prepend=2))
        if len(starts) > _MAX_RUNS:  # finer than the picture: mark the stretches that mix signs
            starts = np.unique(np.linspace(0, n - 1, _MAX_RUNS // 3, endpoint=False).astype(int))
        for start, stop in zip(starts.tolist(), [*starts[1:].tolist(), n]):
            uniform = (signs[start:stop] == signs[start]).all()
            parts.append(
                f'<rect x="{_LEFT + start * scale:.2f}" y="{y:.1f}" '
                f'width="{(stop - start) * scale:.2f}" height="{height * 0.88:.1f}" '
                f'fill="{COLOURS[int(signs[start])] if uniform else MIXED}"/>'
            )
        if row % math.ceil(len(steps) / 10) == 0:
            parts.append(_text(_LEFT - 6, y + height * 0.44 + 4, f"k = {k}", "end"))
    return _svg(
        "Sign pattern by iteration",
        [
            *parts,
            _text(_LEFT, _BOTTOM + 14, "entry 1", "start"),
            _text(_RIGHT, _BOTTOM + 14, f"entry {n:,}", "end"),
        ],
    )


def residuals(run: "Run[Vector]") -> str:
    logs = [None if at.is_solution else at.norm.log10() for at in run.history]
    known = [value for value in logs if value is not None] or [0.0]
    low = math.floor(min(known))
    high, floor = max(math.ceil(max(known)), low + 1), _BOTTOM - 30

    def y_of(value: float | None) -> float:
        return _BOTTOM if value is None else floor - (value - low) / (high - low) * (floor - _TOP)

    step = (_RIGHT - _LEFT - 20) / max(len(logs) - 1, 1)
    points = [(_LEFT + 10 + k * step, y_of(value)) for k, value in enumerate(logs)]
    parts = []
    for tick in [*range(low, high + 1, math.ceil((high - low) / 5)), None]:
        parts += [
            _line(_LEFT, y_of(tick), _RIGHT, y_of(tick)),
            _text(_LEFT - 6, y_of(tick) + 4, "0" if tick is None else f"1e{tick}", "end"),
        ]
    parts += [
        _text(points[k][0], _BOTTOM + 18, str(k))
        for k in range(0, len(logs), math.ceil(len(logs) / 10))
    ]
    parts.append(_text((_LEFT + _RIGHT) / 2, _HEIGHT - 3, "iteration k"))
    return _svg("Residual by iteration", parts + _path(points, run.outcome == "solved"))


def plane(run: "Run[Vector]") -> str:
    """The path for n = 2. The origin is in view, since the quadrant decides each step."""
    axes = []
    for index, start, stop in (0, _LEFT + 10, _RIGHT - 16), (1, _BOTTOM - 6, _TOP + 8):
        values = [0, *(at.x[index] for at in run.history)]
        low, span = min(values), max(values) - min(values) or 1
        axes.append(
            (
                [start + (stop - start) * float(Fraction(v - low) / span) for v in values],
                decimal_text(low, 4),
                decimal_text(low + span, 4),
            )
        )
    (xs, left, right), (ys, bottom, top) = axes
    points = list(zip(xs[1:], ys[1:]))
    parts = [
        _line(_LEFT, ys[0], _RIGHT, ys[0]),
        _line(xs[0], _TOP, xs[0], _BOTTOM),
        _text(_LEFT + 10, _BOTTOM + 16, left),
        _text(_RIGHT - 16, _BOTTOM + 16, right),
        _text(_LEFT - 6, _BOTTOM - 2, bottom, "end"),
        _text(_LEFT - 6, _TOP + 12, top, "end"),
        _text((_LEFT + _RIGHT) / 2, _HEIGHT - 3, "x₁ (across) and x₂ (up)"),
    ]
    labels = [_text(x + 6, y - 6, str(k), "start") for k, (x, y) in enumerate(points)]
    return _svg("Path in the plane", parts + _path(points, run.outcome == "solved") + labels)
