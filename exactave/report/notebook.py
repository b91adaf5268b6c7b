"""LaTeX for a notebook. Only commands that MathJax and KaTeX both know are used."""

import re

from ..exact import display
from ..exact.numbers import Exact, absolute, decimal_text
from ..exact.vector import Vector

_IN_MATH = {
    "\\": r"\backslash ",
    "^": r"\hat{}",
    "~": r"\sim ",
    "<": r"\lt ",
    ">": r"\gt ",
    **{c: "\\" + c for c in "{}$&#%_"},
}


def math_text(text: str) -> str:
    parts = re.findall(r"[\\^~<>{}$&#%_]|[^\\^~<>{}$&#%_]+", display.printable(text))
    return "".join(_IN_MATH.get(part) or rf"\text{{{part}}}" for part in parts)


def _number(value: Exact) -> str:
    top, _, bottom = display.fraction(absolute(value)).partition("/")
    if display.CUT in top + bottom:
        return math_text(decimal_text(value, cut=True))
    return ("-" if value < 0 else "") + (rf"\frac{{{top}}}{{{bottom}}}" if bottom else top)


def column(x: Vector) -> str:
    entries = [r"\vdots" if i is None else _number(x[i]) for i in display.shown_indices(len(x))]
    return r"\begin{pmatrix}" + r" \\ ".join(entries) + r"\end{pmatrix}"


def math_lines(rows: list[list[str]]) -> str:
    body = r" \\ ".join(" & ".join(row) for row in rows)
    return rf"$\displaystyle \begin{{array}}{{{'l' * max(map(len, rows))}}} {body} \end{{array}}$"
