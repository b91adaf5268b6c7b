"""The timed pieces of work. Each runs in a process of its own, so that its peak memory is its own.

A workload reads its input, and returns the work to time and a way to turn its result into JSON.
"""

import json
import sys
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from . import baselines

Workload = tuple[Callable[[], Any], Callable[[Any], Any]]


def _texts(values: Any) -> list[str]:
    return [str(value) for value in values]


def _load(path: str) -> Callable[[], Any]:
    """Each call gives a copy with nothing cached."""
    import exactave

    loaded = exactave.load(path)
    return lambda: replace(loaded, A=replace(loaded.A, numerators=replace(loaded.A.numerators)))


def solve(path: str) -> Workload:
    import exactave

    fresh = _load(path)

    def work() -> Any:
        result = exactave.solve(fresh())
        assert result.status == "unique" and result.x is not None  # the Matrix is built in the time
        return result

    return work, lambda result: result.to_json()["x"]


def gnm(path: str) -> Workload:
    import exactave

    fresh = _load(path)
    return lambda: exactave.gnm(fresh()).iterates, lambda iterates: list(map(_texts, iterates))


def assumptions(path: str) -> Workload:
    from exactave.conditions.findings import Conditions

    fresh = _load(path)

    def work() -> Any:
        conditions = Conditions(fresh())
        return [conditions.m_matrix().holds, conditions.singular_m_matrix().holds]

    return work, list


def search(path: str, workers: str = "1", limit: str = "60") -> Workload:
    import exactave

    fresh = _load(path)

    def work() -> Any:
        result = exactave.solve(fresh(), all=True, workers=int(workers), time_limit=float(limit))
        assert result.complete and result.certificate
        return result

    def checked(result: Any) -> Any:
        import proofs_check

        proofs_check.check(result.problem.to_json(), result.certificate)
        return sorted(result.to_json()["solutions"])

    return work, checked


def example_1(n: str) -> Workload:
    import exactave

    return lambda: exactave.verify("ex1", n=int(n)), lambda result: result.counts


def flint(path: str, signs: str) -> Workload:
    pattern = [1 if s == "p" else -1 for s in signs]
    matrix, rhs = baselines.final_system(json.loads(Path(path).read_text()), pattern)
    return lambda: matrix.solve(rhs), lambda x: _texts(x.entries())


def sympy(path: str) -> Workload:
    from sympy import Matrix

    document = json.loads(Path(path).read_text())
    A, b = Matrix(document["A"]), Matrix(document["b"])
    return lambda: baselines.sympy_gnm(A, b), lambda iterates: list(map(_texts, iterates))


def scipy(path: str) -> Workload:
    A, b = baselines.scipy_arrays(json.loads(Path(path).read_text()))
    return lambda: baselines.scipy_gnm(A, b), lambda x: x.tolist()


def z3(path: str) -> Workload:
    document = json.loads(Path(path).read_text())
    return (
        lambda: baselines.z3_all_solutions(document, 30),
        lambda found: None if found is None else sorted(found),
    )


def main(name: str, repeats: str, *arguments: str) -> None:
    """Prints the best time. With several repeats, that leaves out the first one's imports."""
    work, as_json = globals()[name](*arguments)
    times = []
    for _ in range(int(repeats)):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    print(json.dumps({"seconds": min(times), "answer": as_json(result)}))


if __name__ == "__main__":
    main(*sys.argv[1:])
