"""Siconos dense LCPs: n, storage type, rows, columns, both again, M by columns, q, free text."""

import re
from typing import Any

from ..errors import InputError
from ..exact.numbers import is_number
from .matrix_market import check_count, whole_number
from .values import Reading, check_shape, read_numbers

# No table starts with single numbers on two lines and then has a pair.
_HEADER = re.compile(
    r"\s*(\d+) *\n\s*(\d+) *\n\s*(?:(\d+) *\n\s*(\d+) *\n\s*|(\d+) +(\d+) *\n\s*)"
    r"(\d+) +(\d+) *\n".replace(" ", "[ \t]")
)
_COMMENTS = re.compile(r"^[ \t]*[#%].*", re.MULTILINE)


def matches(text: str) -> bool:
    return _HEADER.match(_COMMENTS.sub("", text[:2000])) is not None


def read(text: str, reading: Reading) -> dict[str, Any]:
    text = _COMMENTS.sub("", text)
    header = _HEADER.match(text)
    assert header is not None
    n, storage, *sizes = (whole_number(size, 1) for size in header.groups() if size)
    if storage != 0:
        raise InputError(f"Siconos storage type {header[2][:9]} is not read; save it as dense (0)")
    check_shape(n, n, n * n)
    if set(sizes) != {n}:
        raise InputError(f"the Siconos header gives n = {n}, but other sizes for the matrix")
    texts: list[str] = []
    for line in text[header.end() :].split("\n"):
        if len(texts) >= n * n + n:
            break
        texts += line.split()
    if len(texts) > n * n + n and not is_number(texts[n * n + n]):
        del texts[n * n + n :]  # the free text may begin on the line of q
    values = read_numbers(texts, reading, lambda k: f"number {k + 1} after the header")
    check_count(len(values), n * n + n)
    return {"M": [values[i : n * n : n] for i in range(n)], "q": values[n * n :]}
