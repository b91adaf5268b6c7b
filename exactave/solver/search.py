"""The whole search: subtrees go to an executor, and their steps are joined in preorder."""

import heapq
import math
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, field

import numpy as np

from ..budget import check_time, remaining
from ..errors import Undecided
from ..integers import Mask
from ..problem import System
from .answer import FOUND_ONE, Answer, Face, maximal
from .pool import Pool, Progress
from .subtree import Subtree, explore

Path = tuple[int, ...]  # a subtree's place; sorted paths are in preorder

_GRACE_SECONDS = 2  # for workers to hand in what they have, once the limit has passed


@dataclass
class _Search:
    system: System
    first_only: bool
    waiting: list[tuple[Path, Mask]]
    running: dict[Future[Subtree], tuple[Path, Mask]] = field(default_factory=dict)
    finished: dict[Path, Subtree] = field(default_factory=dict)
    found: dict[bytes, tuple[Path, Face]] = field(default_factory=dict)

    def record(self, path: Path, subtree: Subtree) -> None:
        self.finished[path] = subtree
        for face in subtree.faces:
            if face.key not in self.found or path < self.found[face.key][0]:
                self.found[face.key] = path, face
        for k, case in enumerate(subtree.open_cases):
            heapq.heappush(self.waiting, ((*path, k), case))
        if subtree.interrupted:
            raise KeyboardInterrupt
        if subtree.stopped_by:
            raise Undecided(subtree.stopped_by)

    def unfinished(self) -> list[tuple[Path, Mask]]:
        return [*self.waiting, *self.running.values()]

    def is_over(self) -> bool:
        paths = [path for path, _ in self.unfinished()]
        # Waiting for the leftmost solution makes the answer the same for any number of workers.
        return not paths or (
            self.first_only and any(p < min(paths) for p, _ in self.found.values())
        )

    def share_covered(self) -> float:
        n = self.system.n
        return 1 - sum(
            2.0 ** (int((case[:n] & case[n:]).sum()) - n) for _, case in self.unfinished()
        )

    def advance_here(self) -> None:
        path, case = heapq.heappop(self.waiting)
        self.record(path, explore(self.system, case, self.first_only, None))

    def advance_on(self, pool: Pool) -> None:
        check_time()
        seconds = None if remaining() == math.inf else max(remaining(), 1e-3)
        while self.waiting and len(self.running) < pool.capacity:
            future = pool.executor.submit(
                explore, self.system, self.waiting[0][1], self.first_only, seconds
            )
            self.running[future] = heapq.heappop(self.waiting)
        for future in wait(self.running, 0.5, FIRST_COMPLETED).done:
            subtree = future.result()
            self.record(self.running.pop(future)[0], subtree)

    def take_back(self) -> None:
        for task in self.running.values():
            heapq.heappush(self.waiting, task)
        self.running.clear()

    def salvage(self, seconds: float) -> None:
        """Keep the solutions of tasks that were under way, and cancel the others."""
        done, late = wait(self.running, seconds)
        for future in late:
            future.cancel()
        for future in done:
            if not future.cancelled() and future.exception() is None:
                for face in future.result().faces:
                    self.found.setdefault(face.key, (self.running[future][0], face))


def search(
    system: System,
    first_only: bool,
    pool: Pool | None = None,
    progress: Progress | None = None,
    root: Mask | None = None,
    max_nodes: float = math.inf,
) -> Answer:
    """Decide all sign patterns, or only those in `root`; then the proof covers just these."""
    state = _Search(
        system, first_only, [((), np.ones(2 * system.n, bool) if root is None else root)]
    )
    stopped_by, interrupted = "", False
    try:
        while not state.is_over():
            if max_nodes < math.inf and _nodes(state) >= max_nodes:
                raise Undecided("the node limit was reached")
            if pool is None or not state.finished:  # a small search never needs the workers
                state.advance_here()
            else:
                try:
                    state.advance_on(pool)
                except pool.losses:
                    state.take_back()
                    pool = None
            if progress is not None:
                progress(state.share_covered(), len(state.found))
    except Undecided as stop:
        stopped_by = str(stop)
        state.salvage(_GRACE_SECONDS)
    except KeyboardInterrupt:
        stopped_by, interrupted = "it was interrupted", True
        state.salvage(0)
    return _answer(state, stopped_by, interrupted)


def _nodes(state: _Search) -> int:
    return sum(subtree.nodes for subtree in state.finished.values())


def _answer(state: _Search, stopped_by: str, interrupted: bool) -> Answer:
    found, nodes = sorted(state.found.values(), key=lambda item: item[0]), _nodes(state)
    faces = maximal([face for _, face in found])
    if stopped_by:
        return Answer("", faces, None, stopped_by, interrupted, nodes)
    if state.first_only and found:
        state.salvage(0)
        return Answer(FOUND_ONE, (found[0][1],))
    steps = [step for path in sorted(state.finished) for step in state.finished[path].steps]
    ending = "holds only what is listed" if faces else "is ruled out by an exact Farkas vector"
    return Answer(
        f"A search over signs ({nodes:,} node{'s' * (nodes > 1)}) covers every orthant, "
        f"and each case {ending}.",
        faces,
        steps,
        nodes=nodes,
    )
