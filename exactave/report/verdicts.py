"""The parts that every form of an audit report shares, and its plainer forms."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..certificates.envelope import Json
from ..exact import display
from ..version import __version__
from .notebook import math_lines, math_text
from .terminal import finish, table

if TYPE_CHECKING:
    from ..audit.record import Audit

COLUMNS = ("claim", "stated", "computed", "verdict", "rests on")


def rows(audit: "Audit") -> list[list[str]]:
    return [
        [
            display.printable(cell)
            for cell in (
                claim.id,
                claim.stated_text,
                "; ".join(filter(None, [claim.computed_text, claim.reason])),
                claim.verdict,
                claim.basis or "",
            )
        ]
        for claim in audit.claims
    ]


def summary(audit: "Audit") -> str:
    counts = ", ".join(f"{count} {verdict}" for verdict, count in audit.counts().items())
    refuted = [display.printable(claim.id) for claim in audit.claims if claim.verdict == "refuted"]
    named = f" Refuted: {display.first_few(refuted, 8, '…')}." if refuted else ""
    return f"{display.counted(len(audit.claims), 'claim')}: {counts}.{named}"


def legend(audit: "Audit") -> list[str]:
    return [f"{basis}: {meaning}." for basis, meaning in audit.bases().items()]


def footnotes(audit: "Audit") -> list[str]:
    return [*legend(audit), *(f"Note: {display.printable(note)}." for note in audit.notes)]


def provenance(audit: "Audit") -> list[str]:
    return [
        f"exactave {__version__}",
        *(
            f"SHA-256 of {display.printable(name)}: {digest}"
            for name, digest in audit.inputs.items()
        ),
    ]


def as_text(audit: "Audit") -> str:
    header, *body = table([COLUMNS, *rows(audit)], (200, 30, 36, 12, 19))
    lines = [
        display.printable(audit.title),
        "",
        header,
        "-" * max(len(line) for row in body for line in row.split("\n")),
        *body,
        "",
    ]
    return finish([*lines, *legend(audit), summary(audit)], audit.notes)


def as_json(result: "Audit") -> Json:
    keys = ("id", "verdict", "stated", "computed", "basis", "reason")
    return {
        "title": result.title,
        "claims": [{key: getattr(claim, key) for key in keys} for claim in result.claims],
        "counts": result.counts(),
        "version": __version__,
        "sha256": result.inputs,
        "notes": result.notes,
    }


def as_notebook(result: "Audit") -> str:
    return math_lines([list(map(math_text, row)) for row in [COLUMNS, *rows(result)]])


def as_markdown(audit: "Audit") -> str:
    def line(cells: Sequence[str]) -> str:
        return f"| {' | '.join(cells)} |"

    body = [
        line(
            [
                f"**{cell}**" if (k, cell) == (3, "refuted") else _escape(cell)
                for k, cell in enumerate(row)
            ]
        )
        for row in rows(audit)
    ]
    return "\n".join(
        [
            f"# {_escape(display.printable(audit.title))}",
            "",
            _escape(summary(audit)),
            "",
            line(COLUMNS),
            line(["---"] * len(COLUMNS)),
            *body,
            "",
            *(f"- {_escape(text)}" for text in [*footnotes(audit), *provenance(audit)]),
            "",
        ]
    )


def _escape(text: str) -> str:
    """An underscore inside a word has no meaning in Markdown, so ids stay readable."""
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return re.sub(r"[\\`*\[\]|~$#!@]|(?<![^\W_])_|_(?![^\W_])|:(?=//)|(?<=www)\.", r"\\\g<0>", text)
