"""An audit as a LaTeX document that needs only pdflatex and its standard packages."""

import re
import unicodedata
from typing import TYPE_CHECKING

from .. import display
from . import verdicts

if TYPE_CHECKING:
    from ..audit.record import Audit

_SYMBOLS = {
    "\\": r"\textbackslash{}",
    "{": r"\{",
    "}": r"\}",
    "$": r"\$",
    "&": r"\&",
    "#": r"\#",
    "%": r"\%",
    "_": r"{\ttfamily\char95}",
    "^": r"\textasciicircum{}",
    "~": r"$\sim$",
    "<": "$<$",
    ">": "$>$",
    "|": "$|$",
    "[": "{[}",
    "]": "{]}",
    "*": "{*}",
    "-": "{-}{}",
    '"': r"{\ttfamily\char34}",
    "`": r"\`{}",
    "‖": r"$\|$",
    "⁻": "$^{-}$",
    "¹": "$^{1}$",
    "⁰": "$^{0}$",
    "²": "$^{2}$",
    "ᵀ": r"$^{\top}$",
    "ᵏ": "$^{k}$",
    "₂": "$_{2}$",
    "≤": r"$\le$",
    "≥": r"$\ge$",
    "≠": r"$\ne$",
    "≈": r"$\approx$",
    "±": r"$\pm$",
    "∓": r"$\mp$",
    "−": "$-$",
    "×": r"$\times$",
    "·": r"$\cdot$",
    "…": r"\dots{}",
    "⋯": r"$\cdots$",
    "∞": r"$\infty$",
    "–": "--",
    "—": "---",
    "“": "``",
    "”": "''",
    "‘": "`",
    "’": "'",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "ł": r"\l{}",
    "æ": r"\ae{}",
    **{
        letter: f"$\\{name}$"
        for letter, name in zip(
            "αβγδεθλμξπρστφω",
            [
                "alpha",
                "beta",
                "gamma",
                "delta",
                "epsilon",
                "theta",
                "lambda",
                "mu",
                "xi",
                "pi",
                "rho",
                "sigma",
                "tau",
                "phi",
                "omega",
            ],
        )
    },
}
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc"))
_WIDTHS = (0.24, 0.21, 0.28, 0.09, 0.10)


def escape(text: str) -> str:
    """Any text, as text. Long words may break, so that they stay inside their column."""
    words = re.split("( )", unicodedata.normalize("NFC", text))
    return "".join(
        r"\allowbreak{}".join(
            "".join(map(_character, word[k : k + 32])) for k in range(0, len(word), 32)
        )
        for word in words
    )


def _character(character: str) -> str:
    if character in _SYMBOLS or character.isascii():
        return _SYMBOLS.get(character, character)
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"{{[}}U+{ord(character):04X}{{]}}"


def as_latex(audit: "Audit") -> str:
    columns = "".join(rf">{{\raggedright\arraybackslash}}p{{{w}\linewidth}}" for w in _WIDTHS)
    body = [
        " & ".join(
            rf"\textbf{{{cell}}}" if (k, cell) == (3, "refuted") else escape(cell)
            for k, cell in enumerate(row)
        )
        + r" \\"
        for row in verdicts.rows(audit)
    ]
    digests = [
        re.sub(r"(?<=[0-9a-f]{32})\\allowbreak\{\}", "", escape(line))
        for line in verdicts.provenance(audit)
    ]
    return "\n".join(
        [
            r"\documentclass[a4paper,landscape]{article}",
            r"\usepackage[margin=2cm]{geometry}",
            r"\usepackage{array,longtable}",
            r"\setlength{\parindent}{0pt}",
            r"\begin{document}",
            rf"{{\Large\bfseries {escape(display.printable(audit.title))}\par}}\medskip",
            escape(verdicts.summary(audit)),
            r"\small",
            rf"\begin{{longtable}}{{@{{}}{columns}@{{}}}}",
            r"\hline " + " & ".join(verdicts.COLUMNS) + r" \\ \hline \endhead",
            r"\hline \endfoot",
            *body,
            r"\end{longtable}",
            *(escape(line) + r"\par" for line in verdicts.footnotes(audit)),
            r"\medskip",
            *(line + r"\par" for line in digests),
            r"\end{document}",
            "",
        ]
    )
