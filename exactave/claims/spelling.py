"""Unknown keys. One that only looks like a known key means something else, so it gets no guess."""

import re
from collections.abc import Collection

from ..errors import InputError, quoted


def unknown_key(key: str, known: Collection[str], otherwise: str) -> InputError:
    """It suggests a key only for a slip of the hand."""
    meant = [name for name in known if _is_slip(key, name)]
    hint = f"did you mean {meant[0]!r}?" if len(meant) == 1 else otherwise
    return InputError(f"unknown key {quoted(key)}; {hint}")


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
