"""The forms in which a problem can be written, and which of them a file holds."""

from typing import Any

from ..reading import require
from .equations import MaxEquation, MinusAbs, MinusBAbs, PlusAbs, PlusBAbs
from .form import Form
from .lcp import Lcp

FORMS: dict[str, type[Form]] = {
    form.name: form for form in (MinusAbs, PlusAbs, MinusBAbs, PlusBAbs, MaxEquation, Lcp)
}


def read_form(document: Any) -> Form:
    """The problem in a parsed JSON file. Without a key `form`, its other keys tell the form."""
    require(isinstance(document, dict), "the problem is not a JSON object")
    name = document.get("form", Lcp.name if "M" in document else MinusAbs.name)
    require(isinstance(name, str) and name in FORMS, "unknown form")
    return FORMS[name](document)
