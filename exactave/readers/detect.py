"""Which format a file is in. Its content decides, and its name only where that leaves a choice."""

import re
from functools import partial
from pathlib import PurePath
from typing import Any, TypeAlias

from ..errors import InputError
from ..exact.numbers import plain_characters
from . import (
    documents,
    latex,
    literal,
    matlab,
    matrix_market,
    numpy_files,
    octave,
    raw,
    siconos,
    table,
    xlsx,
)
from .values import Deferred, Reading

_RESAVE = {
    (
        b"MATLAB 7.3",
        b"\x89HDF",
    ): "MAT version 7.3 (HDF5) is not read; re-save it with save('file.mat', 'A', 'b', '-v7')",
    (b"Octave-1-",): "Octave's binary format is not read; re-save it with save -v7 or save -text",
    (b"\xd0\xcf\x11\xe0",): "the old Excel format is not read; re-save it as .xlsx or CSV",
}
_COMMENT_LINES = re.compile(r"(?:\s*(?:#|%|//)[^\n]*+)*+\s*")
_ASSIGNMENT = re.compile(r"""["']?[A-Za-z]\w*(\.\w+)?["']?\s*=\s*(\w+\.)?(\w+\()?[-+.\d[({"']""")


class Workspace(dict[str, Any]):
    """Named variables, of which a problem uses those it knows. A plain dict must hold no others."""


Contents: TypeAlias = Any  # a Workspace, a dict, or one unnamed array


def read_file(path: str, reading: Reading) -> Contents:
    return read_data(raw.read_bytes(path), path, reading)


def read_data(data: bytes, name: str, reading: Reading) -> Contents:
    if data.startswith(b"\x1f\x8b"):
        data = raw.inflate(data)
    suffix = PurePath(name.lower().removesuffix(".gz")).suffix
    for starts, advice in _RESAVE.items():
        if data.startswith(starts):
            raise InputError(advice)
    if data.startswith(b"\x93NUMPY"):
        return numpy_files.read_npy(data)
    if data.startswith(b"PK\3\4"):
        archive = raw.open_zip(data)
        if "[Content_Types].xml" in archive.namelist():
            return _named(xlsx.read(data, reading))
        if not all(member.endswith(".npy") for member in archive.namelist()):
            raise InputError("this archive is neither .xlsx nor .npz; re-save it as one, or as CSV")
        return _named(numpy_files.read_npz(data, archive))
    if data.startswith(b"MATLAB 5") or (suffix == ".mat" and b"\0\0\0" in data[:20]):
        return _named(matlab.read(data))
    if data and suffix in (".npy", ".npz", ".xlsx"):
        raise InputError(f"it is not a {suffix} file: it does not begin like one")
    return read_text(raw.decode(data), suffix, reading)


def read_text(text: str, suffix: str, reading: Reading) -> Contents:
    text = plain_characters(text)
    comments = _COMMENT_LINES.match(text)
    start = text[comments.end() if comments else 0 :][:2000]
    if suffix == ".json" or re.match(r'\{\s*["}/]', start):
        return documents.read_json(text)
    if suffix == ".toml":
        return documents.read_toml(text)
    if suffix == ".mtx" or matrix_market.matches(text):
        return matrix_market.read(text, reading)
    if octave.matches(text):
        return _named(octave.read(text, reading))
    if siconos.matches(text):
        return siconos.read(text, reading)
    if latex.matches(text):
        return _named(latex.read(text))
    if _ASSIGNMENT.match(start) and suffix != ".m":
        try:
            return documents.read_toml(text)
        except InputError:
            pass  # it may be MATLAB's syntax
    if (
        re.match(r"(\w+\s*=\s*)?(\w+\.)?(\w+\()?[\[({]", start)
        or suffix == ".m"
        or (_ASSIGNMENT.match(start) and "[" in start)
    ):
        return _named(literal.read(text))
    return Deferred(partial(table.read, text, reading))


def _named(value: Any) -> Contents:
    return Workspace(value) if isinstance(value, dict) else value
