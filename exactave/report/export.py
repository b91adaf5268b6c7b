"""Writing an audit's report and certificates to files."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import InputError
from ..safety.files import write_json, write_text
from .latex import as_latex
from .page import as_html
from .verdicts import as_markdown

if TYPE_CHECKING:
    from ..audit.record import Audit

_FORMATS = {
    ".md": as_markdown,
    ".markdown": as_markdown,
    ".tex": as_latex,
    ".html": as_html,
    ".htm": as_html,
}


def renderer(path: Path) -> Callable[["Audit"], str]:
    if path.suffix.lower() not in _FORMATS:
        raise InputError(f"{path}: a report's name must end in .md, .tex or .html")
    return _FORMATS[path.suffix.lower()]


def write_report(audit: "Audit", path: Path) -> None:
    write_text(path, renderer(path)(audit))


def write_certificates(audit: "Audit", folder: Path) -> int:
    """NAME.problem.json and NAME.certificate.json for each piece of evidence; returns how many."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot make the folder: {error.strerror}") from None
    taken: set[str] = set()
    for evidence in audit.evidence:
        # An id is the user's text: it must not name another folder, or another id's file.
        name = stem = re.sub(r"[^A-Za-z0-9_.-]|^[.-]", "_", evidence.name[-120:])
        while name.lower() in taken:
            name = f"{stem}-{len(taken)}" if name == stem else name + "_"
        taken.add(name.lower())
        write_json(folder / f"{name}.problem.json", evidence.problem.to_json())
        write_json(folder / f"{name}.certificate.json", evidence.certificate)
    return len(taken)
