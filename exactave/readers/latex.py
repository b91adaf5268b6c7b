"""Matrices pasted from a LaTeX source. They are rewritten as literals, which refuse the rest.

So a factor in front of a matrix, or a power behind it, is an error and is never dropped.
"""

import re
from typing import Any

from ..errors import InputError, at, quoted
from ..exact.numbers import exact_text, parse_number
from . import literal

_MATRIX = re.compile(r"\\begin\{(array|[pbB]?(?:small)?matrix\*?)\}(.*?)\\end\{\1\}", re.DOTALL)
_COLUMNS = re.compile(r"\s*(\[[tbc]\])?\s*\{(?:[^{}]|\{[^{}]*\})*\}")
_SPACING = re.compile(
    r"\\[,;:! ]|~|\\(?:q?quad|displaystyle|hline|hfill)(?![a-zA-Z])"
    r"|\\h?phantom(\{[^{}]*\}|-)"
)
_FRACTION = re.compile(r"([-+]?)\\[dtc]?frac(?:\{([^{}]*)\}|(\d))(?:\{([^{}]*)\}|(\d))")
_POWER = re.compile(r"(?:([-+]?[\d.]+)\\(?:times|cdot)|([-+]?))10\^(?:\{([-+]?\d+)\}|(\d))")
_AROUND = (  # what may stand around the matrices, and what it becomes
    (
        r"\\(?:begin|end)\{(?:equation|align|aligned|gather|displaymath)\*?\}|\\label\{[^{}]*\}"
        r"|\\(?:text|mbox|textrm)\{\s*(?:and|with|where)?\s*\}|\band\b|\\\\|\\[][()]|[$&]",
        "\n",
    ),
    (r"\\(?:mathbf|bm|boldsymbol|mathsf|mathrm|vec)\s*\{\s*(\\?\w+)\s*\}", r" \1"),
    (r"\\(?:left|right|[bB]igg?[lr]?)\s*(?=[][()])", ""),
    (r"\s*\^\s*(?:\{\s*(?:T|\\top|\\intercal|\\mathsf\s+T)\s*\}|T|\\top|\\intercal)", "'"),
    (r"\bx\s*[_^]\s*(?:0|\{\(?0\)?\})", "x0"),
    (r"\\in\s*\\mathbb\s*\{R\}\^(?:\{[^{}]*\}|\w)", ""),
    (r"(?<=[])'])\s*\.(?=\s|$)", ""),
    (r"\s*=\s*", " = "),
    (r"(?<=[])',])[ ,]*(?=[A-Za-z]\w* = )", "\n"),
)


def matches(text: str) -> bool:
    return "\\begin{" in text or bool(re.search(r"\\(top|frac|left)\b", text))


def read(text: str) -> Any:
    text = re.sub(r"(?<!\\)%.*", "", text)
    text = _MATRIX.sub(_as_literal, text)
    text = _SPACING.sub(" ", text.replace("\\\\", "\n"))
    # A digit beside a fraction goes along, so that it is refused and not joined to the result.
    text = re.sub(rf"(?:[\d.]\s*)?{_FRACTION.pattern}\d?", lambda match: _cell(match[0]), text)
    for pattern, replacement in _AROUND:
        text = re.sub(pattern, replacement, text)
    if left := re.search(r"\\[a-zA-Z]+(\{\w*\})?", text):
        raise InputError(
            f"{quoted(left[0])} is not understood; paste only a pmatrix, bmatrix or "
            "array of numbers, from its \\begin to its \\end"
        )
    return literal.read(text)


def _as_literal(match: re.Match[str]) -> str:
    kind, body = match.groups()
    if kind == "array" and (columns := _COLUMNS.match(body)):
        body = body[columns.end() :]
    elif kind.endswith("*"):
        body = re.sub(r"^\s*\[[lcr]\]", "", body)
    lines = [_SPACING.sub("", line) for line in re.split(r"\\\\(?:\[[^]]*\])?|\\cr\b", body)]
    rows = []
    for i, line in enumerate(filter(str.strip, lines), 1):
        cells = []
        for j, cell in enumerate(line.split("&"), 1):
            with at(f"row {i}, column {j}"):
                cells.append(_cell(cell))
        rows.append(", ".join(cells))
    return f"[{'; '.join(rows)};]"


def _cell(text: str) -> str:
    if re.search(r"\d\s+\d", text) and "frac" not in text:
        raise InputError(f"{quoted(text.strip())} is not a number; is an & or a \\\\ missing?")
    text = "".join(text.split()).strip("$")
    if not text:
        raise InputError("empty cell; write 0 if it is zero")
    if braced := re.fullmatch(r"\{([^{}]*)\}", text):
        text = braced[1]
    if fraction := _FRACTION.fullmatch(text):
        sign, *parts = fraction.groups("")
        value = parse_number(f"{parts[0] + parts[1]}/{parts[2] + parts[3]}")
        return exact_text(-value if sign == "-" else value)
    if power := _POWER.fullmatch(text):
        factor, sign, *exponent = power.groups("")
        text = f"{factor or sign + '1'}e{''.join(exponent)}"
    parse_number(text)
    return text
