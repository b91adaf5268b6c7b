"""The files that a claims file names, found without building anything."""

from collections.abc import Iterator
from typing import Any

from .claims_file import ClaimsFile


def named_files(file: ClaimsFile) -> Iterator[str]:
    """Their paths, at every size that is to be run."""
    for plan in file.plans:
        for name in _names(plan.example):
            yield str(file.folder / name.replace("{n}", str(plan.n)).partition(":")[0])


def _names(example: dict[str, Any]) -> Iterator[str]:
    waiting: list[Any] = [example]
    while waiting:
        value = waiting.pop()
        if isinstance(value, dict):
            if isinstance(value.get("file"), str):
                yield value["file"]
            waiting += value.values()
        elif isinstance(value, list):
            waiting += value
