"""Every kind of claim, by its key in a claims file."""

import re
from collections.abc import Callable
from typing import Any

from ..errors import InputError, quoted
from . import expression_claims, matrix_claims, run_claims, solution_claims, vector_claims
from .outcome import Kind

KINDS = (
    expression_claims.KINDS
    | matrix_claims.KINDS
    | solution_claims.KINDS
    | vector_claims.KINDS
    | run_claims.KINDS
)


def kind_of(key: str) -> Kind:
    kind = KINDS.get(key) or expression_claims.other_spelling(key)
    if (kind := kind or expression_claims.written_out(key)) is not None:
        return kind
    # A key that only looks alike means something else, so only a slip of the hand gets a guess.
    meant = [known for known in KINDS if _is_slip(key, known)]
    if len(meant) == 1:
        raise InputError(f"unknown key {quoted(key)}; did you mean {meant[0]!r}?")
    raise InputError(
        f"unknown key {quoted(key)}; the claims are {', '.join(sorted(KINDS))}, and expressions "
        'such as "rho(abs(inv(A)*B))" or "p_matrix(A - I)"'
    )


def _is_slip(typed: str, known: str) -> bool:
    """Whether they differ only in case and separators, or by one slip inside a long word."""
    words, right = re.split(r"[-_ ]", typed[:80].lower()), known.split("_")
    if "".join(words) == "".join(right):
        return True
    wrong = [(a, b) for a, b in zip(words, right) if a != b]
    return len(words) == len(right) and len(wrong) == 1 and _is_one_edit(*wrong[0])


def _is_one_edit(typed: str, word: str) -> bool:
    """One letter more, fewer or changed, or two swapped. In a short word, each letter counts."""
    start = next((k for k, (a, b) in enumerate(zip(typed, word)) if a != b), None)
    if start is None:
        return len(word) > 3 and abs(len(typed) - len(word)) == 1
    a, b = typed[start:], word[start:]
    is_swap = a[:2] == b[1::-1] and a[2:] == b[2:]
    return len(word) > 3 and (a[1:] in (b, b[1:]) or a == b[1:] or is_swap)


class _Readers(dict[str, Callable[[Any], Any]]):
    def __missing__(self, key: str) -> Callable[[Any], Any]:
        return kind_of(key).read


READERS = _Readers()
