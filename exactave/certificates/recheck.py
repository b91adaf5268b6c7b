"""Running `proofs_check` within the time limit, of which it knows nothing."""

import marshal
from typing import Any

import proofs_check
from proofs_check.problem import Problem

from ..safety.budget import bounded, is_safe


class Rechecker:
    """Checks certificates against one problem, which is given as its JSON document."""

    def __init__(self, document: dict[str, Any]) -> None:
        self._document, self._size = document, _size(document)
        self._parsed: Problem | None = None

    def check(self, certificate: dict[str, Any]) -> str:
        """The statement proved. Raises `proofs_check.Rejected`, or Undecided at the limit."""
        size = self._size + _size(certificate)
        # Matrix products cost size**1.5 at worst, and arithmetic on long numbers size**2.
        seconds = 1e-8 * size**1.5 + 1e-11 * size**2
        if not is_safe(seconds):
            return bounded(seconds, proofs_check.check, self._document, certificate)
        self._parsed = self._parsed or Problem(self._document)
        return proofs_check.check(self._parsed, certificate)


def _size(document: dict[str, Any]) -> int:
    """About the length of its JSON text, and much quicker to find."""
    return len(marshal.dumps(document, 2))  # later versions write a repeated string only once
