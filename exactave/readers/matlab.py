"""MATLAB .mat files, by SciPy.

SciPy trusts a file's sizes and type codes, and can crash on damaged ones. So each variable's
layout is checked first, and SciPy sees that variable alone.
"""

import io
import math
import struct
import zlib
from collections.abc import Iterator
from functools import partial
from typing import Any

from ..errors import InputError, quoted
from .raw import inflate, library
from .values import Deferred, check_shape

_COMPRESSED = 15
_CHAR, _SPARSE, _LAST_NUMERIC, _OPAQUE = 4, 5, 15, 17
_COMPLEX = 0x800
_WIDTHS = {1: 1, 2: 1, 3: 2, 4: 2, 5: 4, 6: 4, 7: 4, 9: 8, 12: 8, 13: 8, 16: 1, 17: 2, 18: 4}


def read(data: bytes) -> dict[str, Any]:
    if not data.startswith(b"MATLAB"):
        return _read_version_4(data)
    order = {b"\0\1IM": "<", b"\1\0MI": ">"}.get(data[124:128])
    if order is None:
        raise InputError("damaged MAT file (unknown header)")
    variables: dict[str, Any] = {}
    with library("MAT file"):
        for kind, body in _elements(data[128:], order, padded=False):
            head = zlib.decompressobj().decompress(body, 4096)[8:] if kind == _COMPRESSED else body
            parts = _elements(head, order)
            if _flags(next(parts)[1], order) & 0xFF != _OPAQUE:
                next(parts)  # the dimensions
            name = next(parts)[1].decode("latin-1")
            if name in variables:
                raise InputError(f"duplicate variable {quoted(name)}; save the file again")
            if name:
                variables[name] = Deferred(partial(_load, data[:128], order, kind, body, name))
    return variables


def _flags(body: bytes, order: str) -> int:
    return struct.unpack(order + "II", body)[0]


def _elements(data: bytes, order: str, padded: bool = True) -> Iterator[tuple[int, bytes]]:
    position = 0
    while position < len(data):
        kind, size = struct.unpack_from(order + "II", data, position)
        start, end = position + 8, position + 8 + size + (-size % 8 if padded else 0)
        if kind >> 16:  # up to four bytes share eight with their tag
            kind, size, start, end = kind & 0xFFFF, kind >> 16, position + 4, position + 8
        if start + size > min(end, len(data)):
            raise EOFError("it ends too early")
        yield kind, data[start : start + size]
        position = end


def _load(header: bytes, order: str, kind: int, body: bytes, name: str, _: int | None) -> Any:
    from scipy.io import loadmat

    with library("MAT file"):
        if kind == _COMPRESSED:
            ((kind, body),) = _elements(inflate(body), order)
        _check_layout(list(_elements(body, order)), order)
        element = struct.pack(order + "II", kind, len(body)) + body
        value = loadmat(io.BytesIO(header + element))[name]
        if hasattr(value, "check_format"):
            value.check_format(full_check=True)
        return value


def _check_layout(parts: list[tuple[int, bytes]], order: str) -> None:
    flags = _flags(parts[0][1], order)
    if not _CHAR <= flags & 0xFF <= _LAST_NUMERIC:
        raise InputError("it is a struct, cell or object; save a numeric or char array")
    if flags & _COMPLEX:
        raise InputError("the entries are complex, not real numbers")
    if len(parts[1][1]) != 8:
        raise InputError("the array does not have 2 dimensions")
    shape, sparse = struct.unpack(order + "ii", parts[1][1]), flags & 0xFF == _SPARSE
    check_shape(shape[0], shape[1], 0 if sparse else math.prod(shape))
    if len(parts) != (6 if sparse else 4) or any(kind not in _WIDTHS for kind, _ in parts):
        raise ValueError("unknown layout")
    kind, values = parts[3]
    if flags & 0xFF > _SPARSE and len(values) != _WIDTHS[kind] * math.prod(shape):
        raise ValueError("the data does not fit the dimensions")


def _read_version_4(data: bytes) -> dict[str, Any]:
    from scipy.io import loadmat, whosmat

    with library("MAT file"):
        if 0 not in data[:4]:  # anything else would reach the version 5 reader unchecked
            raise ValueError("unknown header")
        for _, shape, kind in whosmat(io.BytesIO(data)):
            if len(shape) == 2:
                check_shape(
                    shape[0] or 1, shape[1] or 1, 0 if kind == "sparse" else math.prod(shape)
                )
        return {name: v for name, v in loadmat(io.BytesIO(data)).items() if name[:2] != "__"}
