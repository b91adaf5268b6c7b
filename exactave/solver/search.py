"""The whole search: subtrees go to an executor, and their steps are joined in preorder."""

import heapq
import math
from concurrent.futures import FIRST_COMPLETED, Future, wait

import numpy as np

from ..errors import Undecided
from ..exact.display import counted
from ..exact.integers import Mask
from ..forms.system import System
from ..safety.budget import check_time, remaining
from .answer import FOUND_ONE, INTERRUPTED, Answer, Face, maximal
from .pool import Pool, Progress
from .subtree import Subtree, explore

Path = tuple[int, ...]  # a subtree's place; sorted paths are in preorder

_GRACE_SECONDS = 2  # for workers to hand in what they have, once the limit has passed


class Search:
    """Decides all sign patterns, or only those in `root`; then the proof covers just these."""

    def __init__(self, system: System, first_only: bool, root: Mask | None = None) -> None:
        self.system, self.first_only = system, first_only
        self._waiting: list[tuple[Path, Mask]] = [
            ((), np.ones(2 * system.n, bool) if root is None else root)
        ]
        self._running: dict[Future[Subtree], tuple[Path, Mask]] = {}
        self._finished: dict[Path, Subtree] = {}
        self._found: dict[bytes, tuple[Path, Face]] = {}
        self._nodes = 0

    def run(
        self,
        pool: Pool | None = None,
        progress: Progress | None = None,
        max_nodes: float = math.inf,
    ) -> Answer:
        """Go on until the search is over or a limit stops it. A later call resumes it."""
        try:
            while not self._is_over():
                if self._nodes >= max_nodes:
                    raise Undecided("the node limit was reached")
                if pool is None:
                    self._advance_here()
                else:
                    try:
                        self._advance_on(pool)
                    except pool.losses:
                        self._take_back(0)
                        pool = None
                if progress is not None:
                    progress(self._share_covered(), len(self._found))
        except Undecided as stop:
            self._take_back(_GRACE_SECONDS)
            return Answer("", self._faces(), stopped_by=str(stop))
        except KeyboardInterrupt:
            self._take_back(0)
            return Answer("", self._faces(), stopped_by=INTERRUPTED)
        if self.first_only and self._found:
            leftmost = min(self._found.values(), key=lambda item: item[0])[1]
            self._take_back(0)
            return Answer(FOUND_ONE, (leftmost,))
        steps = [step for path in sorted(self._finished) for step in self._finished[path].steps]
        ending = "holds only what is listed" if self._found else "is ruled out by a Farkas vector"
        reason = (
            f"A search over signs ({counted(self._nodes, 'node')}) covers every orthant, "
            f"and each case {ending}."
        )
        return Answer(reason, self._faces(), steps)

    def _advance_here(self) -> None:
        path, case = self._waiting[0]
        subtree = explore(self.system, case, self.first_only, None)
        self._keep_solutions(path, subtree)
        heapq.heappop(self._waiting)
        self._finish(path, subtree)

    def _advance_on(self, pool: Pool) -> None:
        check_time()
        seconds = None if remaining() == math.inf else max(remaining(), 1e-3)
        while self._waiting and len(self._running) < pool.capacity:
            case = self._waiting[0][1]
            future = pool.executor.submit(explore, self.system, case, self.first_only, seconds)
            self._running[future] = heapq.heappop(self._waiting)
        for future in wait(self._running, 0.5, FIRST_COMPLETED).done:
            self._keep_solutions(self._running[future][0], future.result())
            self._finish(self._running.pop(future)[0], future.result())

    def _keep_solutions(self, path: Path, subtree: Subtree) -> None:
        """If a limit cut the subtree short, it is raised here, and the task stays to be done."""
        for face in subtree.faces:
            if face.key not in self._found or path < self._found[face.key][0]:
                self._found[face.key] = path, face
        if subtree.stopped_by:
            raise Undecided(subtree.stopped_by)

    def _finish(self, path: Path, subtree: Subtree) -> None:
        self._finished[path] = subtree
        self._nodes += subtree.nodes
        for k, case in enumerate(subtree.open_cases):
            heapq.heappush(self._waiting, ((*path, k), case))

    def _take_back(self, seconds: float) -> None:
        """Withdraw the tasks that are under way, but keep the solutions that they hand in."""
        done = wait(self._running, seconds).done
        for future, task in self._running.items():
            heapq.heappush(self._waiting, task)
            if future not in done:
                future.cancel()
            elif not future.cancelled() and future.exception() is None:
                for face in future.result().faces:
                    self._found.setdefault(face.key, (task[0], face))
        self._running.clear()

    def _unfinished(self) -> list[tuple[Path, Mask]]:
        return [*self._waiting, *self._running.values()]

    def _is_over(self) -> bool:
        paths = [path for path, _ in self._unfinished()]
        # Waiting for the leftmost solution makes the answer the same for any number of workers.
        return not paths or (
            self.first_only and any(path <= min(paths) for path, _ in self._found.values())
        )

    def _share_covered(self) -> float:
        n = self.system.n
        return 1 - sum(2.0 ** (int((c[:n] & c[n:]).sum()) - n) for _, c in self._unfinished())

    def _faces(self) -> tuple[Face, ...]:
        return maximal([face for _, face in self._found.values()])
