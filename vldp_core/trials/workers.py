"""Spreading units of work over this process, local cores or a Dask cluster."""

import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    wait,
)
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

import loky

from vldp_core.errors import InputError, VldpError
from vldp_core.extras import require_extra
from vldp_core.text import printable, quoted

Result = TypeVar("Result")

_MAX_JOBS = 1024
_CONNECT_SECONDS = 10
_WORKER_SECONDS = 30


@dataclass(frozen=True)
class Workers:
    """`workers` that run units through `executor`, or this process alone if there is none."""

    workers: int
    executor: Executor | None = None

    def map(self, units: Sequence[Callable[[], Result]]) -> Iterator[Result]:
        """Yield each unit's result exactly once, in any order, with few waiting in memory."""
        executor = self.executor
        if executor is None:
            yield from (unit() for unit in units)
            return
        waiting = iter(units)
        running: set[Future[Result]] = set()
        while running := running | {
            executor.submit(unit) for unit in islice(waiting, 2 * self.workers - len(running))
        }:
            done, running = wait(running, return_when=FIRST_COMPLETED)
            yield from (future.result() for future in done)


@contextmanager
def open_workers(jobs: int | None = None, cluster: str | None = None) -> Iterator[Workers]:
    """Open `jobs` local processes, by default one a core, or connect to a Dask scheduler."""
    if cluster is not None:
        if jobs is not None:
            raise InputError("give jobs or cluster, not both")
        with _cluster_pool(cluster) as pool:
            yield pool
        return
    workers = loky.cpu_count() if jobs is None else jobs
    if not 1 <= workers <= _MAX_JOBS:
        raise InputError(f"jobs must be from 1 to {_MAX_JOBS:,}, not {workers}")
    if workers == 1:
        yield Workers(1)
        return
    # Unlike multiprocessing, loky neither forks threads nor runs the caller's script again.
    executor = loky.ProcessPoolExecutor(workers, initializer=_leave_interrupts_to_parent)
    try:
        yield Workers(workers, executor)
    except BrokenExecutor:
        raise VldpError(
            "a worker process died, perhaps for lack of memory; use fewer jobs"
        ) from None
    finally:
        executor.shutdown(kill_workers=True)


def _leave_interrupts_to_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextmanager
def _cluster_pool(address: str) -> Iterator[Workers]:
    require_extra("cluster", "running on a cluster", "distributed")
    from distributed import Client, KilledWorker

    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        reason = printable(str(error))
        raise InputError(f"no Dask scheduler answers at {quoted(address)}: {reason}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError:
            raise InputError(
                f"the cluster at {quoted(address)} has no workers; start one"
            ) from None
        try:
            # Units with the same values are different draws, so Dask must not merge them.
            yield Workers(sum(client.nthreads().values()), client.get_executor(pure=False))
        except (CancelledError, KilledWorker) as error:
            raise VldpError(f"the cluster failed: {printable(str(error))}") from None
