"""Where subtrees run: local processes, or a Dask cluster."""

import multiprocessing
import signal
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, ProcessPoolExecutor
from contextlib import contextmanager
from importlib import import_module
from typing import NamedTuple

from ..errors import InputError

Progress = Callable[[float, int], None]  # the share of orthants covered, and the solutions found


class Pool(NamedTuple):
    executor: Executor
    capacity: int  # how many tasks to keep in flight
    losses: tuple[type[BaseException], ...]  # errors after which the search goes on locally


@contextmanager
def open_pool(workers: int, scheduler: str | None) -> Iterator[Pool | None]:
    if type(workers) is not int or workers < 1:
        raise InputError("the number of workers must be a whole number, at least 1")
    if scheduler is not None:
        if workers > 1:
            raise InputError("give either workers or a scheduler, not both")
        with _cluster(scheduler) as pool:
            yield pool
    elif workers == 1:
        yield None
    else:
        # Forking would copy the threads that BLAS and HiGHS have already started.
        executor = ProcessPoolExecutor(
            workers,
            multiprocessing.get_context("spawn"),
            signal.signal,
            (signal.SIGINT, signal.SIG_IGN),
        )
        try:
            for _ in range(workers):  # they start up while the cheap proofs are tried
                executor.submit(_load_search)
            yield Pool(executor, 3 * workers, (BrokenExecutor,))
        finally:
            executor.shutdown(wait=False, cancel_futures=True)


def _load_search() -> None:
    import_module(".subtree", __package__)


@contextmanager
def _cluster(address: str) -> Iterator[Pool]:
    try:
        from distributed import Client, KilledWorker
        from distributed.comm import get_address_host_port
    except ImportError:
        raise InputError(
            'a scheduler needs Dask: run pip install ".[cluster]" in the exactave checkout'
        ) from None
    try:
        get_address_host_port(address)  # a Client made from a malformed address hangs at exit
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the Dask scheduler at {address}: {error}") from None
    with client:
        threads = sum(client.nthreads().values())
        yield Pool(
            client.get_executor(pure=False),
            4 * max(threads, 2),
            (KilledWorker, CancelledError, OSError),
        )
