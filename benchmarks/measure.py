"""Running a process, for its time, peak memory and output."""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

# A child's peak memory starts at its parent's, so a small process stands between it and us.
_METER = """
import resource, subprocess, sys, time
start = time.perf_counter()
code = subprocess.call(sys.argv[1:])
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
print(time.perf_counter() - start, megabytes, file=sys.stderr)
sys.exit(code)
"""


class Measured(NamedTuple):
    seconds: float
    megabytes: float
    answer: Any


def command(*arguments: object, repeats: int = 3, exit_code: int = 0) -> Measured:
    """`python ARGUMENTS`, from start to end: the best of several runs."""
    runs = []
    for _ in range(repeats):
        done = subprocess.run(
            [sys.executable, "-S", "-c", _METER, sys.executable, *map(str, arguments)],
            capture_output=True,
            text=True,
            cwd=Path(__file__).parent.parent,
        )
        if done.returncode != exit_code:
            raise SystemExit(f"{arguments[:4]} exited with {done.returncode}:\n{done.stderr}")
        seconds, megabytes = map(float, done.stderr.split()[-2:])
        runs.append(Measured(seconds, megabytes, done.stdout))
    return min(runs)


def workload(name: str, *arguments: object, repeats: int = 3) -> Measured:
    run = command("-m", "benchmarks.workloads", name, repeats, *arguments, repeats=1)
    printed = json.loads(run.answer)
    return Measured(printed["seconds"], run.megabytes, printed["answer"])
