"""Running an audit: a claims file, or one of the built-in targets."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ..claims.claims_file import KINDS, ClaimsFile, Plan, build_case, read_claims
from ..claims.statements import Statement
from ..errors import InputError, Undecided, at, quoted
from ..exact import display
from ..forms.problem import Problem
from ..paper import theorems
from ..paper.targets import EXAMPLES, PAPER, TARGETS, path_of
from ..readers.values import Reading
from ..safety import budget
from .case import Case
from .outcome import Entries, flag_text
from .record import Audit, Claim

Progress = Callable[[float, str], None]  # the share done, and what is being checked


def verify(
    target: str,
    sizes: Sequence[int] = (),
    seconds: float | None = None,
    reading: Reading | None = None,
    progress: Progress = lambda share, name: None,
) -> Audit:
    """`seconds` limits each claim."""
    if target not in TARGETS and target != "-" and not Path(target).exists():
        raise InputError(
            f"{target}: no such file, and no such built-in target ({', '.join(TARGETS)})"
        )
    names = [*EXAMPLES, "remarks"] if target == "all" else [] if target == "theorems" else [target]
    files = {
        f"{name}.toml" if name in TARGETS else "claims file": read_claims(
            path_of(name) if name in TARGETS else name, tuple(sizes)
        )
        for name in names
    }
    general = theorems.REMARKS * ("remarks" in names) + theorems.THEOREMS * (
        target in ("all", "theorems")
    )
    plans = [(file, plan) for file in files.values() for plan in file.plans]
    if sizes and all(plan.n is None for _, plan in plans):
        raise InputError(f"--n needs an example with a size n or a table, and {target} has none")
    whole = target in ("all", "theorems")
    audit = Audit(
        f"{PAPER}: {TARGETS[target]}" if whole else next(iter(files.values())).title,
        inputs={name: file.sha256 for name, file in files.items()},
        notes=[note for file in files.values() for note in file.notes],
    )
    if general:
        sources = b"".join(
            Path(theorems.__file__).with_name(name).read_bytes()
            for name in ("theorems.py", "instances.py", "identities.py")
        )
        audit.inputs["general statements"] = hashlib.sha256(sources).hexdigest()
    total = len(plans) + len(general)
    for done, (file, plan) in enumerate(plans):
        progress(done / total, plan.id)
        _audit_plan(audit, file, plan, seconds, replace(reading or Reading(), notes=[]))
    for done, statement in enumerate(general, len(plans)):
        progress(done / total, "general statements")
        audit.claims.append(statement())
    return audit


def _audit_plan(
    audit: Audit, file: ClaimsFile, plan: Plan, seconds: float | None, reading: Reading
) -> None:
    with at(f"{file.name}: example {quoted(plan.id)}"):
        case = build_case(plan, file.folder, reading, audit.inputs)
        for key in plan.stated:
            with at(key), budget.time_limit(seconds):
                audit.claims.append(_judge(case, key))
    audit.evidence += case.evidence.values()
    audit.notes += [f"{case.id}: {note}" for note in (*case.problem.notes, *sorted(case.notes))]
    if case.finished_trace is not None:
        audit.runs[case.id] = case.finished_trace


def _judge(case: Case, key: str) -> Claim:
    stated = case.stated[key]
    claim = partial(
        Claim, f"{case.id}.{key}", stated=_stated_json(stated), stated_text=_stated_text(stated)
    )
    try:
        outcome = KINDS[key].judge(case, stated)
    except Undecided as stop:
        return claim("undecided", computed=None, computed_text="", reason=str(stop))
    verdict = {True: "confirmed", False: "refuted", None: "unverifiable"}[outcome.holds]
    return claim(
        verdict,
        computed=outcome.computed,
        computed_text=outcome.text,
        basis=outcome.basis,
        reason=outcome.reason,
    )


def _stated_json(stated: Any) -> Any:
    if isinstance(stated, list | tuple):
        items = list(map(_stated_json, stated))
        return items[0] if type(stated) is list and len(items) == 1 else items
    return stated.json() if isinstance(stated, Statement) else stated


def _stated_text(stated: Any) -> str:
    if isinstance(stated, Entries):
        shown = [
            display.CUT if i is None else _stated_text(stated[i])
            for i in display.shown_indices(len(stated))
        ]
        return f"({', '.join(shown)})"
    if isinstance(stated, list | tuple):
        return ", ".join(map(_stated_text, stated)) or "none"
    if isinstance(stated, Statement):
        return stated.text if len(stated.text) <= 80 else stated.text[:40] + display.CUT
    return flag_text(stated) if isinstance(stated, bool) else str(stated)


def built_in_problem(name: str) -> Problem:
    file = read_claims(path_of(name))
    problem = build_case(file.plans[0], file.folder, Reading(), {}).problem
    if problem.b is None:
        raise InputError(f"{name} has irrational data, so only `exactave verify {name}` runs it")
    return replace(problem, source=name)
