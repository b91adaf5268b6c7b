"""Kinds of file that are not read, so that each is refused by its name."""

import re

from ...errors import InputError

_UNPACK = "is not read; unpack it, and give the file inside"
_RESAVE = "is not read; re-save the data as CSV, JSON, Matrix Market or .npz"
_BINARY = {
    rb"MATLAB 7\.3|\x89HDF": "MAT version 7.3 (HDF5) is not read; re-save it with "
    "save('file.mat', 'A', 'b', '-v7')",
    rb"Octave-1-": "Octave's binary format is not read; re-save it with save -v7 or save -text",
    rb"\xd0\xcf\x11\xe0": "the old Excel format is not read; re-save it as .xlsx or CSV",
    rb".{257}ustar(?:\x00|  \x00)": f"a tar archive {_UNPACK}",
    rb"BZh[1-9]1AY": f"a bzip2 file {_UNPACK}",
    rb"\xfd7zXZ": f"an xz file {_UNPACK}",
    rb"\x28\xb5\x2f\xfd": f"a Zstandard file {_UNPACK}",
    rb"7z\xbc\xaf|Rar!\x1a": f"a 7z or RAR archive {_UNPACK}",
    rb"\x1f\x8b": f"a file that is gzipped twice {_UNPACK}",
    rb"\x80[\x02-\x05]": f"a pickle, which could run code, {_RESAVE}",
    rb"PAR1\x15|ARROW1\x00": f"a Parquet or Arrow file {_RESAVE}",
    rb"RD[XAB][23]\n|X\n\x00\x00\x00[\x02\x03]": f"R's own format {_RESAVE}",
    rb"CDF[\x01\x02\x05]": f"a NetCDF file {_RESAVE}",
    rb"SQLite format 3": f"a database {_RESAVE}",
    rb"%PDF-|\{\\rtf": "a PDF or RTF document is not read; paste the numbers into a text file",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture is not read; type the numbers into a text file",
}
_TEXT = {
    r"\s*+<(?:\?xml|!doctype|html|table)": "XML or HTML",
    r"(?:.*\n){2}[RCPIQ][SUHZR][AE](?: ++\d++){3}": "the Harwell-Boeing format",
    r"(?:[*\n].*\n)*+NAME\b.*\n(?:.*\n){0,3}ROWS\b": "the MPS format",
    r"(?:[\\\n].*\n)*+m(?:in|ax)imi[sz]e\s*\n(?:.*\n){1,20}\s*subject to": "the LP format",
    r"[gb]\d \d \d \d.*# problem": "AMPL's .nl format",
    r"(?:---\s*\n)?\w++:\s*\n\s*- ": "YAML",
}
# These are named only if the file turns out to be in none of the formats that are read.
_BY_SUFFIX = {
    **dict.fromkeys((".yaml", ".yml"), "YAML"),
    **dict.fromkeys((".py", ".jl", ".r", ".c", ".cpp", ".f", ".f90"), "a program"),
    **dict.fromkeys((".mod", ".gms", ".nl", ".lp", ".mps", ".qps"), "an optimization model"),
    **dict.fromkeys((".rb", ".hb", ".rua", ".rsa"), "the Harwell-Boeing format"),
    **dict.fromkeys((".xml", ".html", ".htm"), "XML or HTML"),
    ".arff": "ARFF",
}


def refuse_binary(data: bytes) -> None:
    for pattern, advice in _BINARY.items():
        if re.match(pattern, data[:300], re.DOTALL):
            raise InputError(advice)


def refuse_text(text: str) -> None:
    for pattern, kind in _TEXT.items():
        if re.match(pattern, text[:2000], re.IGNORECASE):
            raise InputError(f"{kind} {_RESAVE}")


def refuse_suffix(suffix: str) -> None:
    if suffix in _BY_SUFFIX:
        raise InputError(f"{_BY_SUFFIX[suffix]} ({suffix}) {_RESAVE}")
