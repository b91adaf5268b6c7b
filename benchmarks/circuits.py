"""Degenerate circuits: `solve --all` with its certificate, against Z3 proving the same.

Both find a solution and prove that there is no other. Reading the file and stating it to Z3 are not
timed. The circuits are public ones from Siconos, kept in a folder `shared` beside the checkout.
"""

import json
import sys
import time
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

from .measure import Measured, command
from .rows import Row, agree

PUBLIC = Path(__file__).parents[2] / "shared" / "real"
REPEATS = 3
Z3_SECONDS = 20


def circuits(folder: Path) -> Iterator[Row]:
    if not (PUBLIC / "expected.json").exists():
        print("circuits: skipped, because ../shared/real is absent", file=sys.stderr)
        return
    for name, expected in json.loads((PUBLIC / "expected.json").read_text()).items():
        if name.startswith("siconos_mlcp_") and expected.get("status") == "unique":
            ours, z3 = _run("exactave", PUBLIC / name), _run("z3", PUBLIC / name)
            agree(ours.answer, [str(Fraction(value)) for value in expected["x"]])
            if z3.answer is not None:
                agree(ours.answer, z3.answer)
            title = name.removeprefix("siconos_mlcp_").removesuffix(".json")
            yield Row(
                f"`solve --all`, {title}, n = {len(ours.answer)}",
                ours,
                "Z3" if z3.answer is not None else f"Z3 (stopped at {Z3_SECONDS} s)",
                z3,
                f"{ours.seconds / z3.seconds:.2f}× the time",
                "≤ 10×, or 1 s",
                ours.seconds <= max(10 * z3.seconds, 1),
            )


GROUPS = (circuits,)


def _run(solver: str, path: Path) -> Measured:
    run = command("-m", "benchmarks.circuits", solver, path, repeats=1)
    seconds, answer = json.loads(run.answer)
    return Measured(seconds, run.megabytes, answer)


def _with_exactave(path: str) -> tuple[float, list[str]]:
    import exactave
    import proofs_check

    problem = exactave.load(path)
    start = time.perf_counter()
    result = exactave.solve(problem, all=True)
    certificate = result.certificate
    seconds = time.perf_counter() - start
    agree("exactly one solution" in proofs_check.check(problem.to_json(), certificate), True)
    return seconds, result.to_json()["x"]


def _with_z3(path: str) -> tuple[float, list[str] | None]:
    import z3

    import exactave

    problem = exactave.load(path)
    assert problem.b is not None and problem.lower is not None
    assert set(problem.lower) <= {0, None} and not problem.bounds.has_upper.any()
    z = z3.RealVector("z", problem.n)
    w: list[Any] = [z3.RealVal(text) for text in problem.b.texts()]
    for i, j, a in problem.A.entries():
        w[i] += z3.RealVal(str(a)) * z[j]
    solver = z3.Solver()
    solver.set(timeout=1000 * Z3_SECONDS)
    for value, slack, lower in zip(z, w, problem.lower):
        if lower is None:
            solver.add(slack == 0)
        else:
            solver.add(value >= 0, slack >= 0, z3.Or(value == 0, slack == 0))
    start, found = time.perf_counter(), None
    if solver.check() == z3.sat:
        values = [solver.model().eval(value, model_completion=True) for value in z]
        solver.add(z3.Or([a != b for a, b in zip(z, values)]))
        verdict = solver.check()
        agree(verdict == z3.sat, False)
        if verdict == z3.unsat:
            found = [str(value.as_fraction()) for value in values]
    return time.perf_counter() - start, found


if __name__ == "__main__":
    timed = _with_z3 if sys.argv[1] == "z3" else _with_exactave
    print(json.dumps(min((timed(sys.argv[2]) for _ in range(REPEATS)), key=lambda run: run[0])))
