"""What every certificate holds around its body."""

from typing import Any, TypeAlias

from ..forms.problem import Problem

Json: TypeAlias = dict[str, Any]


def envelope(problem: Problem, kind: str, body: Json, version: int = 1) -> Json:
    """`version` is the first format version that has this body. The form may need a later one."""
    return {
        "format": "exactave-certificate",
        "version": max(version, problem.formulation.since),
        "kind": kind,
        "form": problem.form,
        "n": problem.n,
        "body": body,
    }
