"""What every certificate holds around its body."""

from typing import Any, TypeAlias

from ..forms.problem import Problem

Json: TypeAlias = dict[str, Any]


def envelope(problem: Problem, kind: str, body: Json, version: int = 1) -> Json:
    """`version` is the first format version that has this kind and this form."""
    return {
        "format": "exactave-certificate",
        "version": version,
        "kind": kind,
        "form": problem.form,
        "n": problem.n,
        "body": body,
    }
