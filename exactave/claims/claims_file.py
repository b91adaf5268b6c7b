"""Reading a claims file (docs/claims.md). All its claims are read before any is judged."""

import hashlib
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..audit import matrix_claims, run_claims, solution_claims
from ..audit.case import Case
from ..errors import InputError, at, quoted, refuse_unknown_keys
from ..exact.numbers import plain_characters
from ..iterations.trace import StoppingRule
from ..readers import assemble, documents, raw
from ..readers.values import Reading, check_shape, read_number
from .constructors import Builder
from .formula import CONSTANTS, FUNCTIONS

KINDS = matrix_claims.KINDS | solution_claims.KINDS | run_claims.KINDS
_EXAMPLE_KEYS = ("id", *assemble.KEYS, "n", "parameters", "planted", "stop", "claims", "table")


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


def read_claims(path: str, sizes: tuple[int, ...] = ()) -> ClaimsFile:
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
                plans += _plans(example, sizes, notes)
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


def _plans(example: dict[str, Any], sizes: tuple[int, ...], notes: list[str]) -> list[Plan]:
    refuse_unknown_keys(example, _EXAMPLE_KEYS)
    label, table = example["id"], example.get("table", [])
    with at("claims"):
        common = _read_stated(example.get("claims", {}))
    if not _is_list_of_tables(table) or (table and "n" in example):
        raise InputError("table: expected rows such as { n = 100, iterations = 2 }, and no other n")
    rows = []
    for number, row in enumerate(table, 1):
        with at(f"table, row {number}"):
            own = _read_stated({key: value for key, value in row.items() if key != "n"})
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
            raise InputError("it has no claims" + f" for n = {plan.n}" * bool(rows))
    return plans


def _read_size(value: Any) -> int:
    if type(value) is not int or value < 1:
        raise InputError("n must be a positive whole number")
    check_shape(value, value, 0)
    return value


def _read_stated(table: Any) -> dict[str, Any]:
    if not isinstance(table, dict):
        raise InputError("expected a table")
    refuse_unknown_keys(table, KINDS)
    stated = {}
    for key, value in table.items():
        with at(key):
            stated[key] = KINDS[key].read(value)
    return stated


def build_case(plan: Plan, folder: Path, reading: Reading, hashes: dict[str, str]) -> Case:
    example = plan.example
    builder = Builder(folder, {} if plan.n is None else {"n": plan.n}, reading, hashes)
    with at("parameters"):
        _add_parameters(builder, example.get("parameters", {}))
    parts = {"form": assemble.Part("form", example["form"])} if "form" in example else {}
    size = plan.n
    for key in filter(example.__contains__, ("A", "M", "B")):
        with at(key):
            matrix = builder.matrix(key, example[key], size)
            if size not in (None, matrix.n):
                raise InputError(f"it is {matrix.n}×{matrix.n}, but n is {size}")
        parts[key], size = assemble.Part(key, matrix), matrix.n
    for key in filter(example.__contains__, ("b", "q", "x0") if size else ()):
        with at(key):
            parts[key] = assemble.Part(key, builder.vector(key, example[key], size or 0))
    problem, planted = assemble.build(parts, reading), None
    if problem.is_lcp and example.keys() & {"planted", "stop"}:
        raise InputError("planted and stop are defined for equations, not for an LCP")
    if "planted" in example:
        if problem.b is not None:
            raise InputError("planted defines b, so give only one of the two")
        with at("planted"):
            planted = builder.planted("x", example["planted"], problem.n)
        if planted.exact is not None:
            system = problem.system
            problem = replace(problem, b=system.apply(planted.exact).divide_each(system.scale))
    with at("stop"):
        rule = _read_rule(example["stop"]) if "stop" in example else None
    return Case(plan.id, problem, planted, rule, plan.stated)


def _add_parameters(builder: Builder, parameters: Any) -> None:
    if not isinstance(parameters, dict):
        raise InputError("expected a table such as { mu = 4 }")
    for name, value in parameters.items():
        if not name.isidentifier() or name in ("n", "i", *CONSTANTS, *FUNCTIONS):
            raise InputError(f"{quoted(name)} cannot be the name of a parameter")
        with at(name):
            builder.variables[name] = builder.scalar(value)


def _read_rule(table: Any) -> StoppingRule:
    if not isinstance(table, dict) or len(table) != 1:
        raise InputError("expected { absolute = 1e-7 } or { relative = 1e-7 }")
    refuse_unknown_keys(table, ("absolute", "relative"))
    tolerance = read_number(next(iter(table.values())), Reading())
    if tolerance < 0:
        raise InputError("the tolerance is negative")
    return StoppingRule(tolerance, "relative" in table)
