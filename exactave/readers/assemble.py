"""From a file, separate parts, or both, to one problem."""

import os
import re
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, at, quoted, refuse_unknown_keys, unknown
from ..exact.numbers import plain_characters
from ..exact.vector import Vector
from ..forms.absolute import STANDARD
from ..forms.catalogue import EQUATIONS, FORMS, form_for
from ..forms.form import Form
from ..forms.lcp import LCP
from ..forms.problem import Problem
from . import detect, latex, literal
from .detect import Workspace
from .values import Deferred, Reading, read_square, read_vector

KEYS = ("A", "b", "B", "form", "x0", "M", "q")


class Part(NamedTuple):
    place: str  # how messages name it
    value: Any


def load_problem(source: Any, given: Mapping[str, Any], reading: Reading) -> Problem:
    """`source` is a path, a problem document or None. The parts in `given` add to it or replace."""
    refuse_unknown_keys(given, KEYS)
    parts: dict[str, Part] = {}
    name = ""
    if isinstance(source, str | os.PathLike):
        name = "standard input" if source == "-" else os.fspath(source)
        with at(name):
            parts = _parts_of(_open(source, reading), name, given, reading)
    elif source is not None:
        parts = _parts_of(source, name, given, reading)
    for key, value in given.items():
        parts[key] = Part(key, value) if key == "form" else open_part(key, value, reading)
    return build(parts, reading, name)


def _open(source: str | os.PathLike[str], reading: Reading) -> detect.Contents:
    if isinstance(source, str) and _is_literal(source):
        return detect.read_text(source, "", reading)
    return detect.read_file(os.fspath(source), reading)


def _is_literal(text: str) -> bool:
    if text == "-" or os.path.exists(text):
        return False
    text = plain_characters(text)
    return bool(
        re.search(r"^\s*[\[({$]|=\s*[\[({]|\\begin|^\s*[\w.]+\(\[", text)
        or re.fullmatch(r"([-+\d.,;/\s]|(?<=[\d.])[eEdD]|(?i:nan|inf))+", text)
    )


def _parts_of(value: Any, name: str, given: Mapping[str, Any], reading: Reading) -> dict[str, Part]:
    if not isinstance(value, dict) or set(value) == {"shape", "entries"}:
        return {"M" if "q" in given else "A": Part(name or "A", value)}
    if isinstance(value, Workspace):
        value = _pick_problem(value, given, reading)
    refuse_unknown_keys(value, KEYS)
    return {key: Part(f"{name}: {key}" if name else key, entry) for key, entry in value.items()}


def _pick_problem(
    variables: Workspace, given: Mapping[str, Any], reading: Reading
) -> dict[str, Any]:
    names = {*variables, *given}
    if len(variables) == 1 and not set(variables) & set(KEYS):
        return {"M" if "q" in given else "A": next(iter(variables.values()))}
    if {"A", "b", "M", "q"} <= names:
        raise InputError(
            "it holds both A, b and M, q; choose with --A FILE --b FILE, or with --M FILE --q FILE"
        )
    if not names & {"A", "M"}:
        raise InputError(
            f"no variable is named A or M (it holds {_listing(variables)}); name "
            "the ones to use, as in --A FILE:NAME --b FILE:NAME"
        )
    form = LCP if {"M", "q"} <= names or "A" not in names else STANDARD
    wanted = [form.matrix_key, form.rhs_key, "x0"]
    if form.is_equation:
        wanted += ["form", "B"] if "B" in str(given.get("form", "B")) else ["form"]
    if unused := [name for name in variables if name not in wanted]:
        reading.note(f"variables that were not used: {_listing(unused)}")
    return {name: value for name, value in variables.items() if name in wanted}


def _listing(names: Iterable[str]) -> str:
    shown = [quoted(name) for name in names]
    return ", ".join(shown[:12]) + ", ..." * (len(shown) > 12) or "nothing"


def open_part(key: str, value: Any, reading: Reading) -> Part:
    """A path, FILE:NAME or a literal becomes its contents; any other value stays as it is."""
    if not isinstance(value, str | os.PathLike):
        return Part(key, value)
    path, chosen = os.fspath(value), None
    if isinstance(value, str) and _is_literal(value):
        with at(key):
            text = plain_characters(value)
            bracketed = text if re.search(r"[\[({]", text) else f"[{text}]"
            place, contents = (
                key,
                latex.read(text) if latex.matches(text) else literal.read(bracketed),
            )
    else:
        if not os.path.exists(path) and os.path.isfile(path.rpartition(":")[0]):
            path, _, chosen = path.rpartition(":")
        place = "standard input" if path == "-" else path or key
        with at(place):
            contents = detect.read_file(path, reading)
    if not isinstance(contents, dict) or set(contents) == {"shape", "entries"}:
        if chosen is not None:
            raise InputError(f"{place}: it holds no named variables, so none is {quoted(chosen)}")
        return Part(place, contents)
    names = [chosen] if chosen is not None else [key, "z"] if key == "x" else [key]
    # A lone variable is taken whatever its name, unless it is plainly another part.
    if chosen is None and len(contents) == 1:
        names += [name for name in contents if name not in ("b", "q", "x0") or key in "bq"]
    for name in names:
        if name in contents:
            return Part(f"{place}: {name}" if place != key else key, contents[name])
    raise InputError(
        f"{place}: no variable is named {quoted(names[0])} (it holds "
        f"{_listing(contents)}); choose one as FILE:NAME"
    )


def load_vector(key: str, value: Any, reading: Reading, length: int) -> Vector:
    place, contents = open_part(key, value, reading)
    with at(place):
        return read_vector(contents, reading, length)


def build(parts: Mapping[str, Part], reading: Reading, source: str = "") -> Problem:
    named = _read_form(parts["form"]) if "form" in parts else None
    try:
        form = form_for(set(parts), named)
    except InputError as error:
        raise InputError(f"{source}: {error}" if source else str(error)) from None
    matrix, rhs = form.matrix_key, form.rhs_key
    with at(parts[matrix].place):
        A = read_square(parts[matrix].value, reading)
    B, vectors = None, {}
    if "B" in parts:
        with at(parts["B"].place):
            B = read_square(parts["B"].value, reading)
            if B.n != A.n:
                raise InputError(f"it is {B.n}×{B.n}, but A is {A.n}×{A.n}")
    for key in (rhs, "x0"):
        if key in parts:
            with at(parts[key].place):
                vectors[key] = read_vector(parts[key].value, reading, A.n)
    return Problem(
        form.name, A, vectors.get(rhs), B, vectors.get("x0"), tuple(reading.notes), source
    )


def _read_form(part: Part) -> Form:
    with at(part.place):
        value = part.value.read(1) if isinstance(part.value, Deferred) else part.value
        if isinstance(value, np.ndarray) and value.size == 1:
            value = value.item()
        form = "".join(plain_characters(value).split()) if isinstance(value, str) else value
        if not isinstance(form, str) or form not in FORMS:
            raise unknown("form", value, EQUATIONS)
    return FORMS[form]
