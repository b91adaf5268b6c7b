"""Building one example of a claims file, at one size."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..errors import InputError, at, quoted, refuse_unknown_keys
from ..forms.problem import Problem
from ..iterations.planted import Planted
from ..iterations.stopping import StoppingRule
from ..readers import assemble
from ..readers.values import Reading, read_number
from .claims_file import Plan
from .constructors import Builder
from .formula import CONSTANTS, FUNCTIONS


@dataclass(frozen=True)
class Example:
    id: str
    problem: Problem  # without b, if the planted solution is irrational
    planted: Planted | None
    rule: StoppingRule | None
    stated: dict[str, Any]  # by the key of each claim
    builder: Builder  # it knows n and the parameters
    rounded: Any = None  # as written


def build_example(plan: Plan, folder: Path, reading: Reading, hashes: dict[str, str]) -> Example:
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
    builder.variables["n"] = problem.n
    if not problem.formulation.is_equation and example.keys() & {"planted", "stop"}:
        raise InputError("planted and stop are defined for equations, not for an LCP")
    if "planted" in example:
        if problem.b is not None:
            raise InputError("planted defines b, so give only one of the two")
        with at("planted"):
            planted = builder.planted("x", example["planted"], problem.n)
        if planted.exact is not None:
            problem = replace(problem, b=problem.formulation.rhs_solved_by(problem, planted.exact))
    with at("stop"):
        rule = _read_rule(example["stop"]) if "stop" in example else None
    return Example(plan.id, problem, planted, rule, plan.stated, builder, example.get("rounded"))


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
