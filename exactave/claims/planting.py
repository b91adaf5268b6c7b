"""`planted` and `planted_slack`: the right-hand side that makes a given vector a solution."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import InputError, at
from ..exact.vector import Vector
from ..forms.problem import Problem
from ..iterations.planted import Planted
from .constructors import Builder
from .formula import Formula, in_balls

_KEYS = ("planted", "planted_slack")


def plant(problem: Problem, example: dict[str, Any], builder: Builder) -> tuple[Problem, Planted]:
    """The solution is in the system's unknown. If it is irrational, the problem gets no b."""
    form = problem.formulation
    if "planted" not in example or (form.is_equation and "planted_slack" in example):
        raise InputError("planted_slack goes with planted, in a complementarity problem")
    if problem.b is not None:
        raise InputError(f"planted defines {form.rhs_key}, so give only one of the two")
    with at("planted"):
        solution = builder.planted("x", example["planted"], problem.n)
    if form.is_equation:
        if solution.exact is not None:
            problem = replace(problem, b=form.rhs_solved_by(problem, solution.exact))
        return problem, solution
    with at("planted_slack"):
        slack = builder.planted("w", example.get("planted_slack", 0), problem.n)
    if solution.exact is not None and slack.exact is not None:
        problem = replace(problem, b=(slack.exact - problem.A @ solution.exact).reduced())
        _require_solution(problem, form.residual(problem, solution.exact).signs() != 0)
        return problem, Planted(problem.from_user(solution.exact))
    if problem.has_bounds:
        raise InputError("with bounds, planted and planted_slack must be rational")
    _require_solution(problem, np.minimum(solution.signs, slack.signs) != 0)
    formula = _HalfDifference(example, solution.exact, slack.exact)
    return problem, Planted(None, formula, builder.variables, problem.n)


def _require_solution(problem: Problem, faults: Any) -> None:
    if faults.any():
        needed = "both must be at least 0, and one of them 0"
        if problem.has_bounds:
            needed = "z must be within its bounds, with a slack only at the bound of that side"
        raise InputError(
            f"planted is no solution with this planted_slack: in entry {faults.argmax() + 1}, "
            f"{needed}"
        )


class _HalfDifference:
    """An LCP's x = (z - w) / 2, where each of z and w is a formula or an exact vector."""

    def __init__(self, example: dict[str, Any], z: Vector | None, w: Vector | None) -> None:
        self._vectors = {key: part for key, part in zip(_KEYS, (z, w)) if part is not None}
        specs = [key if key in self._vectors else example[key] for key in _KEYS]
        first, second = (spec["formula"] if isinstance(spec, dict) else spec for spec in specs)
        self._formula = Formula(f"(({first}) - ({second}))/2", None)

    def evaluate(self, variables: Mapping[str, Any], inexact: Callable[..., Any]) -> Any:
        entries = {key: vector[variables["i"] - 1] for key, vector in self._vectors.items()}
        return self._formula.evaluate({**variables, **entries}, inexact)

    def value(self, variables: Mapping[str, Any]) -> Any:
        return self.evaluate(variables, in_balls)
