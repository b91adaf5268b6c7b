"""The paper's targets as audits, and its examples as problems."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from ..audit.kinds import READERS
from ..audit.record import Claim
from ..audit.runner import Target
from ..claims.claims_file import read_claims
from ..claims.example import build_example
from ..errors import InputError
from ..forms.problem import Problem
from ..readers.values import Reading
from . import theorems
from .targets import EXAMPLES, PAPER, TARGETS, path_of

_STATEMENT_SOURCES = ("theorems.py", "instances.py", "identities.py")


def target(name: str, sizes: Sequence[int]) -> Target:
    parts = [*EXAMPLES, "remarks", "theorems"] if name == "all" else [name]
    files = {
        f"{part}.toml": read_claims(path_of(part), READERS, tuple(sizes))
        for part in parts
        if part != "theorems"
    }
    statements: list[Callable[[], Claim]] = []
    if "remarks" in parts:
        statements += theorems.REMARKS
    if "theorems" in parts:
        statements += theorems.THEOREMS
    title = f"{PAPER}: {TARGETS[name]}" if "theorems" in parts else files[f"{name}.toml"].title
    paths = list(map(path_of, parts))
    return Target(name, title, files, paths, statements, _statement_hashes() if statements else {})


def _statement_hashes() -> dict[str, str]:
    sources = b"".join(Path(__file__).with_name(name).read_bytes() for name in _STATEMENT_SOURCES)
    return {"general statements": hashlib.sha256(sources).hexdigest()}


def problem(name: str) -> Problem:
    file = read_claims(path_of(name), READERS)
    built = build_example(file.plans[0], file.folder, Reading(), {}).problem
    if built.b is None:
        raise InputError(f"{name} has irrational data, so only `exactave verify {name}` runs it")
    return replace(built, source=name)
