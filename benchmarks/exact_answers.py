"""The groups on integer data, whose exact answers are computed in full."""

import json
from collections.abc import Iterator
from pathlib import Path

from . import generators
from .measure import Measured, command, workload
from .rows import Row, agree, agree_roughly, at_most, faster, total

PARALLEL_PROBLEM = (56, 2)  # n and seed: a search of over 20 s in one process


def save(folder: Path, family: str, size: int, seed: int = 0) -> Path:
    path = folder / f"{family}-{size}-{seed}.json"
    if not path.exists():
        path.write_text(json.dumps(getattr(generators, family)(size, seed)))
    return path


def signs_of(x: list[str]) -> str:
    return "".join("m" if value.startswith("-") else "p" for value in x)


def solve_and_flint(path: Path) -> tuple[Measured, Measured]:
    ours = workload("solve", path)
    theirs = workload("flint", path, signs_of(ours.answer), repeats=2)
    agree(ours.answer, theirs.answer)
    return ours, theirs


def dense(folder: Path) -> Iterator[Row]:
    for n in 500, 1000:
        ours, flint = solve_and_flint(path := save(folder, "dense", n))
        yield at_most(f"`solve`, dense {n}", ours, "one FLINT solve", flint, 1.3, 1024)
        if n == 500:
            both = workload("assumptions", path)
            agree(both.answer, [True, False])
            yield at_most("both assumptions, dense 500", both, "one FLINT solve", flint, 2)
            whole = command("-m", "exactave", "classify", path, repeats=1)
            yield Row(
                "`classify` command, dense 500",
                whole,
                "",
                None,
                "decided",
                "60 s",
                whole.seconds <= 60,
            )
    path = save(folder, "dense", 100)
    plain, solved, run = workload("sympy", path), workload("solve", path), workload("gnm", path)
    agree((solved.answer, run.answer), (plain.answer[-1], plain.answer))
    yield faster("`solve`, dense 100", solved, "GNM with `Matrix.solve`", plain, 50)
    yield faster("`gnm`, dense 100", run, "GNM with `Matrix.solve`", plain, 10)


def sparse(folder: Path) -> Iterator[Row]:
    ours, scipy = (
        [workload(name, save(folder, "grid", m)) for m in (100, 316)] for name in ("solve", "scipy")
    )
    for exact, floats in zip(ours, scipy):
        agree_roughly(exact.answer, floats.answer)
    yield at_most("`solve`, grid 100", ours[0], "float64 GNM, SciPy", scipy[0], 3)
    growth = [large.seconds / small.seconds for small, large in (ours, scipy)]
    yield Row(
        "`solve`, grid 316",
        ours[1],
        "float64 GNM, SciPy",
        scipy[1],
        f"grows {growth[0]:.1f}×, SciPy {growth[1]:.1f}×",
        "≤ 1.5× its growth, 2 GB",
        growth[0] <= 1.5 * growth[1] and ours[1].megabytes <= 2048,
    )
    banded, flint = solve_and_flint(save(folder, "tridiagonal", 2000))
    yield faster("`solve`, tridiagonal 2000", banded, "one dense FLINT solve", flint, 5)


def commands(folder: Path) -> Iterator[Row]:
    path = save(folder, "dense", 800)
    ours = command("-m", "exactave", "solve", path, "--json")
    x = json.loads(ours.answer)["x"]
    bare = command("benchmarks/baselines.py", "flint", path, signs_of(x))
    agree(x, json.loads(bare.answer)["x"])
    yield at_most("`solve` command, dense 800", ours, "bare FLINT script", bare, 2)
    path = save(folder, "grid", 100)
    ours = command("-m", "exactave", "solve", path, "--json")
    bare = command("benchmarks/baselines.py", "scipy", path)
    agree_roughly(json.loads(ours.answer)["x"], json.loads(bare.answer)["x"])
    yield at_most("`solve` command, grid 100", ours, "bare SciPy script", bare, 5)
    yield at_most(
        "`verify ex2` command",
        command("-m", "exactave", "verify", "ex2"),
        "`import sympy`",
        command("-c", "import sympy"),
        2.5,  # one import for the working, and 1.5 for all else
    )


def checker(folder: Path) -> Iterator[Row]:
    for family, size in ("dense", 500), ("dense", 1000), ("grid", 100), ("grid", 316):
        path, certificate = save(folder, family, size), folder / "certificate.json"
        writer = command("-m", "exactave", "solve", path, "--json", "--certificate", certificate)
        yield at_most(
            f"`proofs_check`, {family} {size}",
            command("-m", "proofs_check", path, certificate),
            "the `solve` command",
            writer,
            1,
        )


def search(folder: Path) -> Iterator[Row]:
    paths = [save(folder, "branching", 16, seed) for seed in range(5)]
    ours = [workload("search", path) for path in paths]
    z3 = [workload("z3", path, repeats=1) for path in paths]
    finished = [(a.answer, b.answer) for a, b in zip(ours, z3) if b.answer is not None]
    agree(*zip(*finished or [(0, 0)]))
    yield faster(
        "`solve --all`, branching 16, 5 seeds",
        total(ours),
        f"Z3 ({5 - len(finished)} stopped at 30 s)",
        total(z3),
        50,
    )
    large = [
        workload("search", save(folder, "branching", 40, seed), repeats=1) for seed in range(5)
    ]
    worst = Measured(max(run.seconds for run in large), total(large).megabytes, None)
    yield Row(
        "`solve --all`, branching 40, worst of 5",
        worst,
        "",
        None,
        "decided",
        "60 s, 1 GB",
        worst.seconds <= 60 and worst.megabytes <= 1024,
    )


def parallel(folder: Path) -> Iterator[Row]:
    path = save(folder, "branching", *PARALLEL_PROBLEM)
    # Taking turns keeps a slow spell of the machine from falling on one side alone.
    runs = [workload("search", path, workers, 0, repeats=1) for workers in (1, 2) * 3]
    one, two = min(runs[::2]), min(runs[1::2])
    agree(one.answer, two.answer)
    yield faster(f"`--workers 2`, branching {PARALLEL_PROBLEM[0]}", two, "one process", one, 1.6)


def audit(folder: Path) -> Iterator[Row]:
    whole = command("-m", "exactave", "verify", "all", repeats=1, exit_code=1)
    yield Row("`verify all` command", whole, "", None, "ends", "30 s", whole.seconds <= 30)
    small, large = (workload("example_1", n, repeats=2) for n in (10_000, 100_000))
    time, memory = large.seconds / small.seconds, large.megabytes / small.megabytes
    yield Row(
        "`verify ex1`, n = 100,000",
        large,
        "n = 10,000",
        small,
        f"{time:.1f}× the time, {memory:.1f}× the memory",
        "≤ 15×",
        max(time, memory) <= 15,
    )


def losses(folder: Path) -> Iterator[Row]:
    """Where exactness, or the layer above FLINT, costs most. These have no target."""

    def slower(work: str, ours: Measured, baseline: str, other: Measured) -> Row:
        return Row(
            work, ours, baseline, other, f"{ours.seconds / other.seconds:.3g}× the time", "", True
        )

    for n in 10, 100:
        ours, flint = solve_and_flint(save(folder, "dense", n))
        yield slower(f"`solve`, dense {n}", ours, "one FLINT solve", flint)
    for family, n in ("dense", 1000), ("tridiagonal", 2000):
        ours, floats = (workload(name, save(folder, family, n)) for name in ("solve", "scipy"))
        agree_roughly(ours.answer, floats.answer)
        yield slower(f"`solve`, {family} {n}", ours, "float64 GNM", floats)


GROUPS = (dense, sparse, commands, checker, search, parallel, audit, losses)
