"""Results as LaTeX for a notebook. Only commands that MathJax and KaTeX both know are used."""

import re
from typing import TYPE_CHECKING

from ..conditions.classification import Classification
from ..exact import display
from ..exact.numbers import Exact, absolute, decimal_text
from ..exact.vector import Vector
from ..forms.problem import Problem
from ..iterations.newton import Run
from ..solver.answer import Answer, Face
from ..solver.candidate import Judgement
from . import as_text, verdicts

if TYPE_CHECKING:
    from ..audit.record import Audit

_IN_MATH = {
    "\\": r"\backslash ",
    "^": r"\hat{}",
    "~": r"\sim ",
    "<": r"\lt ",
    ">": r"\gt ",
    **{c: "\\" + c for c in "{}$&#%_"},
}


def _text(text: str) -> str:
    parts = re.findall(r"[\\^~<>{}$&#%_]|[^\\^~<>{}$&#%_]+", display.printable(text))
    return "".join(_IN_MATH.get(part) or rf"\text{{{part}}}" for part in parts)


def _number(value: Exact) -> str:
    top, _, bottom = display.fraction(absolute(value)).partition("/")
    if display.CUT in top + bottom:
        return _text(decimal_text(value, cut=True))
    return "-" * (value < 0) + (rf"\frac{{{top}}}{{{bottom}}}" if bottom else top)


def _column(x: Vector) -> str:
    entries = [r"\vdots" if i is None else _number(x[i]) for i in display.shown_indices(len(x))]
    return r"\begin{pmatrix}" + r" \\ ".join(entries) + r"\end{pmatrix}"


def _lines(rows: list[list[str]]) -> str:
    body = r" \\ ".join(" & ".join(row) for row in rows)
    return rf"$\displaystyle \begin{{array}}{{{'l' * max(map(len, rows))}}} {body} \end{{array}}$"


def _face(problem: Problem, face: Face) -> str:
    name, parameters = as_text.unknown_name(problem), as_text.parameter_names(face)
    steps = "".join(
        f" + {t} {_column(problem.to_user(d, face.signs))}"
        for t, d in zip(parameters, face.directions.values())
    )
    bounds = rf",\quad {_text(as_text.bounds(face))}" if steps else ""
    return f"{name} = {_column(problem.to_user(face.point))}{steps}{bounds}"


def answer(problem: Problem, found: Answer) -> str:
    faces = [[_face(problem, face)] for face in found.faces[:8]]
    more = [[_text(f"and {len(found.faces) - 8:,} more")]] * (len(found.faces) > 8)
    return _lines([[_text(f"{found.status}: {found.reason}")], *faces, *more])


def run(problem: Problem, result: Run) -> str:
    points = [result.x0, *result.iterates]
    steps = [
        r"\cdots" if k is None else f"x^{{{k}}} = {_column(points[k])}"
        for k in display.shown_indices(len(points))
    ]
    return _lines([[r",\quad ".join(steps)], [_text(as_text.ending(problem, result))]])


def classification(result: Classification) -> str:
    titles = as_text.condition_titles(result.problem)
    rows = [
        [_text(f"{as_text.YES_NO[finding.holds]}: {titles[key]}")]
        for key, finding in result.findings.items()
    ]
    return _lines(
        rows + [[_text(line)] for line in [*as_text.quantities(result), *result.consequences]]
    )


def judgement(problem: Problem, result: Judgement) -> str:
    rows = [[_text(as_text.headline(result))]]
    if result.x is not None and result.error is not None:
        rows.append(
            [
                rf"{as_text.unknown_name(problem)} = {_column(result.x)},\quad "
                rf"\text{{error}} = {_text(decimal_text(result.error, 6))}"
            ]
        )
    return _lines(rows)


def audit(result: "Audit") -> str:
    return _lines([list(map(_text, row)) for row in [verdicts.COLUMNS, *verdicts.rows(result)]])
