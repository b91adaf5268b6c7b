"""An audit as a LaTeX document that needs only pdflatex and its standard packages."""

import re
import unicodedata
from typing import TYPE_CHECKING

from ..exact import display
from . import verdicts

if TYPE_CHECKING:
    from ..audit.record import Audit

# fmt: off
_MATH = {
    "<": "<", ">": ">", "|": "|", "~": r"\sim", "‖": r"\|", "⁻": "^{-}",
    "ᵀ": r"^{\top}", "′": "'", "∈": r"\in", "≤": r"\le", "≥": r"\ge", "≠": r"\ne",
    "≈": r"\approx", "±": r"\pm", "∓": r"\mp", "−": "-", "×": r"\times", "·": r"\cdot",
    "⋯": r"\cdots", "∞": r"\infty", "α": r"\alpha", "β": r"\beta", "γ": r"\gamma", "δ": r"\delta",
    "ε": r"\epsilon", "θ": r"\theta", "λ": r"\lambda", "μ": r"\mu", "ξ": r"\xi", "π": r"\pi",
    "ρ": r"\rho", "σ": r"\sigma", "τ": r"\tau", "φ": r"\phi", "ω": r"\omega",
}
_SYMBOLS = {
    **{c: "\\" + c for c in "{}$&#%_"},
    **{c: "{" + c + "}" for c in "[]*"},  # at the start of a row they would belong to the \\
    **{c: f"${math}$" for c, math in _MATH.items()},
    "\\": r"\textbackslash{}", "^": r"\textasciicircum{}", '"': r"{\ttfamily\char34}",
    "`": r"\`{}", "…": r"\dots{}", "–": r"\textendash{}", "—": r"\textemdash{}", "“": "``",
    "”": "''", "‘": "`", "’": "'", "ß": r"\ss{}", "ø": r"\o{}", "ł": r"\l{}", "æ": r"\ae{}",
}
# fmt: on
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc"))
_SCRIPTS = {"<super>": "^", "<sub>": "_"}
_WIDTHS = (0.22, 0.2, 0.29, 0.09, 0.12)


def escape(text: str) -> str:
    """Any text, as text. Very long words may break, so that they stay inside their column."""
    text = re.sub(r"\S{65,}", lambda word: "\n".join(word[0]), unicodedata.normalize("NFC", text))
    escaped = r"\allowbreak{}".join("".join(map(_character, piece)) for piece in text.split("\n"))
    return re.sub("-(?=-)", "-{}", escaped)  # two hyphens would become a dash


def _character(character: str) -> str:
    if character in _SYMBOLS or character.isascii():
        return _SYMBOLS.get(character, character)
    plain = unicodedata.normalize("NFKC", character)
    script = _SCRIPTS.get(unicodedata.decomposition(character).partition(" ")[0])
    if script and plain.isascii() and (plain.isalnum() or plain in "+()"):
        return f"${script}{{{plain}}}$"
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return f"{{[}}U+{ord(character):04X}{{]}}"


def _working(audit: "Audit") -> list[str]:
    parts = [r"\section*{Data and working}\raggedright"] if audit.working else []
    for name, lines in verdicts.workings(audit):
        parts.append(rf"\medskip\textbf{{{escape(name)}}}\par\nopagebreak")
        parts += [escape(line) + r"\par" for line in lines]
    return parts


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
            *_working(audit),
            r"\medskip",
            *(escape(line) + r"\par" for line in verdicts.provenance(audit)),
            r"\end{document}",
            "",
        ]
    )
