"""Reading a claims file (docs/claims.md). All its claims are read before any is judged."""

import hashlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import InputError, at, quoted, refuse_unknown_keys, unknown
from ..exact.numbers import plain_characters
from ..readers import assemble, documents, raw
from ..readers.values import check_shape

ClaimReaders = Mapping[str, Callable[[Any], Any]]  # by its key, how each kind of claim is read

_EXAMPLE_KEYS = (
    *("id", *assemble.KEYS, "rounded", "n", "parameters", "planted"),
    *("stop", "claims", "table"),
)


@dataclass(frozen=True)
class Plan:
    """One example at one size, not yet built."""

    id: str
    example: dict[str, Any]
    n: int | None
    stated: dict[str, Any]


@dataclass(frozen=True)
class ClaimsFile:
    title: str
    name: str  # for messages
    folder: Path
    sha256: str
    plans: list[Plan]
    notes: list[str]


def read_claims(path: str, readers: ClaimReaders, sizes: tuple[int, ...] = ()) -> ClaimsFile:
    """`sizes` replace the n of every example that has one."""
    name = "standard input" if path == "-" else path
    notes: list[str] = []
    with at(name):
        data = raw.read_bytes(path)
        document = _parse(raw.decode(data, notes.append), path)
        refuse_unknown_keys(document, ("title", "example"))
        title, examples = document.get("title", "Claims"), document.get("example")
        if not isinstance(title, str):
            raise InputError("title: expected a string")
        if not (_is_list_of_tables(examples) and examples):
            raise InputError("a claims file needs at least one [[example]]")
        plans: list[Plan] = []
        for number, example in enumerate(examples, 1):
            label = example.get("id")
            if not isinstance(label, str) or not label.strip():
                raise InputError(f"example {number}: it needs an id, which is a string")
            with at(f"example {quoted(label)}"):
                plans += _plans(example, readers, sizes, notes)
        ids = [plan.id for plan in plans]
        if len(set(ids)) < len(ids):
            twice = next(label for label in ids if ids.count(label) > 1)
            raise InputError(f"duplicate id or table row {quoted(twice)}; rename or remove one")
    return ClaimsFile(
        title, name, Path(path).parent, hashlib.sha256(data).hexdigest(), plans, notes
    )


def _parse(text: str, path: str) -> dict[str, Any]:
    def parse(text: str) -> Any:
        is_json = path.lower().endswith(".json")
        return documents.read_json(text) if is_json else documents.read_toml(text)

    try:
        document = parse(text)
    except InputError:  # only now, so that titles keep their typography
        document = parse(plain_characters(text))
    if not isinstance(document, dict):
        raise InputError("a claims file needs at least one [[example]]")
    return document


def _is_list_of_tables(value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, dict) for item in value)


def _plans(
    example: dict[str, Any], readers: ClaimReaders, sizes: tuple[int, ...], notes: list[str]
) -> list[Plan]:
    refuse_unknown_keys(example, _EXAMPLE_KEYS)
    label, table = example["id"], example.get("table", [])
    with at("claims"):
        common = _read_stated(example.get("claims", {}), readers)
    if not _is_list_of_tables(table) or (table and "n" in example):
        raise InputError("table: expected rows such as { n = 100, iterations = 2 }, and no other n")
    rows = []
    for number, row in enumerate(table, 1):
        with at(f"table, row {number}"):
            own = _read_stated({key: value for key, value in row.items() if key != "n"}, readers)
            if twice := sorted(own.keys() & common.keys()):
                raise InputError(f"{twice[0]} is also under claims; keep one of the two")
            rows.append((_read_size(row.get("n")), own))
    size = _read_size(example["n"]) if "n" in example else None
    if sizes and (rows or size):
        stated_for = dict(rows) if size is None else {size: {}}
        rows = [(_read_size(n), stated_for.get(n, {})) for n in dict.fromkeys(sizes)]
        notes += [
            f"{label} states nothing about n = {n} itself; its general claims were tried there"
            for n, _ in rows
            if n not in stated_for
        ]
    plans = [Plan(f"{label}.n{n}", example, n, common | own) for n, own in rows]
    plans = plans or [Plan(label, example, size, common)]
    for plan in plans:
        if not plan.stated:
            raise InputError(f"it has no claims for n = {plan.n}" if rows else "it has no claims")
    return plans


def _read_size(value: Any) -> int:
    if type(value) is not int or value < 1:
        raise InputError("n must be a positive whole number")
    check_shape(value, value, 0)
    return value


def _read_stated(table: Any, readers: ClaimReaders) -> dict[str, Any]:
    if not isinstance(table, dict):
        raise InputError("expected a table")
    stated = {}
    for key, value in table.items():
        try:
            read = readers[key]
        except KeyError:
            raise unknown("key", key, readers) from None
        with at(key):
            stated[key] = read(value)
    return stated
