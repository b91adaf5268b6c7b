"""Which format a file is in. Its content decides, and its name only where that leaves a choice."""

import re
from functools import partial
from pathlib import PurePath
from typing import Any, TypeAlias

from ..errors import InputError
from ..exact.numbers import plain_characters
from . import lines, raw
from .formats import (
    console,
    documents,
    foreign,
    latex,
    literal,
    matlab,
    matrix_market,
    numpy_files,
    octave,
    printed_frames,
    script,
    siconos,
    table,
    xlsx,
)
from .grid import Uneven
from .reading import Deferred, Reading, Rows, Workspace

_COMMENT_LINES = re.compile(r"(?:\s*+(?:#|%|//)[^\n]*+)*+\s*")
_ASSIGNMENT = re.compile(r"""["']?[A-Za-z]\w*(\.\w+)?["']?\s*=\s*(\w+\.)?(\w+\()?[-+.\d[({"']""")
_LITERAL = re.compile(r"(\w+\s*=\s*)?(\w+\.)?(\w+\()?[\[({]")

Contents: TypeAlias = Any  # a Workspace, a dict, or one unnamed array


def read_file(path: str, reading: Reading) -> Contents:
    return read_data(raw.read_bytes(path), path, reading)


def read_data(data: bytes, name: str, reading: Reading) -> Contents:
    if data.startswith(b"\x1f\x8b"):
        data = raw.inflate(data)
    suffix = PurePath(name.lower().removesuffix(".gz")).suffix
    if data.startswith(b"\x93NUMPY"):
        return numpy_files.read_npy(data)
    if data.startswith(b"PK\3\4"):
        return _named(_read_archive(data, reading))
    if data.startswith(b"MATLAB 5"):
        return _named(matlab.read(data))
    if data and suffix in (".npy", ".npz"):
        raise _misnamed(suffix)
    foreign.refuse_binary(data)
    if suffix == ".mat" and b"\0\0\0" in data[:20]:
        return _named(matlab.read(data))
    if data and suffix == ".xlsx":
        raise _misnamed(suffix)
    return read_text(raw.decode(data), suffix, reading)


def _misnamed(suffix: str) -> InputError:
    return InputError(f"it is not a {suffix} file: it does not begin like one")


def _read_archive(data: bytes, reading: Reading) -> Contents:
    archive = raw.open_zip(data)
    members = archive.namelist()
    if "[Content_Types].xml" in members and not any(
        m.startswith(("word/", "ppt/")) for m in members
    ):
        return xlsx.read(data, archive, reading)
    if not all(member.endswith(".npy") for member in members):
        raise InputError("this archive is neither .xlsx nor .npz; re-save it as one, or as CSV")
    return numpy_files.read_npz(data, archive, reading)


def read_text(text: str, suffix: str, reading: Reading) -> Contents:
    text = plain_characters(text)
    lines.check_digits(text)
    comments = _COMMENT_LINES.match(text)
    first = comments.end() if comments else 0
    start = text[first : first + 2000]
    if suffix == ".json" or re.match(r'\{\s*["}/]', start):
        return documents.read_json(text, reading)
    if suffix == ".toml":
        return documents.read_toml(text, reading)
    if suffix == ".mtx" or matrix_market.matches(text):
        return matrix_market.read(text, reading)
    if octave.matches(text):
        return octave.read(text, reading)
    if siconos.matches(text):
        return siconos.read(text, reading)
    if latex.matches(text):
        return _named(latex.read(text, reading))
    if suffix != ".m" and console.matches(text, reading):
        return console.read(text, reading)
    if suffix != ".m" and printed_frames.matches(text):
        return Deferred(partial(printed_frames.read, text, reading))
    if suffix != ".m" and _ASSIGNMENT.match(start):
        try:
            return documents.read_toml(text, reading)
        except InputError:
            pass  # it may be MATLAB's syntax
    has_statement = _ASSIGNMENT.match(start) or re.match(script.COMMAND, start)
    if suffix == ".m" or _LITERAL.match(start) or (has_statement and "[" in start):
        return _named(literal.read(text, reading, is_script=suffix == ".m"))
    foreign.refuse_text(text)
    return Deferred(partial(_read_table, text, suffix, reading))


def _read_table(text: str, suffix: str, reading: Reading, length: int | None) -> Rows:
    """Any text that is left is tried as a table. If it is none, say what it seems to be."""
    try:
        return table.read(text, reading, length)
    except Uneven:
        siconos.refuse_other_kinds(text, suffix)
        foreign.refuse_suffix(suffix)
        raise


def _named(value: Any) -> Contents:
    return Workspace(value) if isinstance(value, dict) else value
