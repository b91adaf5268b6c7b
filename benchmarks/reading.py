"""Reading a million floats exactly, against printing each of them.

The matrix is the field's usual random test, as an array and as the files that users save it in.
"""

import json
import sys
import time
from collections.abc import Callable, Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from .measure import Measured, command
from .rows import Row, agree, at_most

N, REPEATS = 1000, 3


def _matrix() -> Any:
    return np.random.default_rng(0).uniform(-10, 10, (N, N))


def _run(name: str) -> Measured:
    run = command("-m", "benchmarks.reading", name, repeats=1)
    printed = json.loads(run.answer)
    return Measured(printed["seconds"], run.megabytes, printed["answer"])


def reading(folder: Path) -> Iterator[Row]:
    rows = _matrix().tolist()
    (folder / "floats.json").write_text(json.dumps({"A": rows}))
    (folder / "floats.csv").write_text("\n".join(",".join(map(repr, row)) for row in rows))
    printing, ours = _run("repr"), _run("array")
    agree(ours.answer, printing.answer)
    yield at_most("Reading 10⁶ floats exactly", ours, "`repr` on each", printing, 2)
    for suffix in "json", "csv":
        ours = _run(str(folder / f"floats.{suffix}"))
        agree(ours.answer, printing.answer)
        result = f"{ours.seconds / printing.seconds:.2f}× the time"
        yield Row(
            f"The same, from {suffix.upper()}", ours, "`repr` on each", printing, result, "", True
        )


GROUPS = (reading,)


def _work(name: str) -> tuple[Callable[[], Any], Callable[[Any], list[str]]]:
    """The work to time, and a way to take the exact last row from its result."""
    if name == "repr":
        floats = _matrix().ravel().tolist()
        return lambda: list(map(repr, floats)), lambda texts: [str(Fraction(t)) for t in texts[-N:]]
    import exactave

    source = _matrix() if name == "array" else name

    def read() -> Any:
        matrix = exactave.load(source).A
        assert len(matrix.numerators.values) == N * N  # floats are converted on this first use
        return matrix

    return read, lambda matrix: matrix.row_vectors()[-1].texts()


def main(name: str) -> None:
    work, last_row = _work(name)
    times = []
    for _ in range(REPEATS):
        result = None  # so that two results are never held at once
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    print(json.dumps({"seconds": min(times), "answer": last_row(result)}))


if __name__ == "__main__":
    main(sys.argv[1])
