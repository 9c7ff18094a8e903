"""Handing work from the event loop to a thread, in batches that grow with the load."""

import asyncio
import threading
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from typing import Generic, TypeVar

from vldp_core.collector.log import FAILURES
from vldp_core.collector.rejections import Cause, RejectionError
from vldp_core.errors import UnavailableError

Item = TypeVar("Item")
Result = TypeVar("Result")


class Batcher(Generic[Item, Result]):
    """Runs `work` on up to `size` waiting items, one batch at a time. Callers bound the queue.

    While items come in company, a batch that is not full waits `linger` seconds for more.
    """

    def __init__(
        self, work: Callable[[list[Item]], Sequence[Result]], size: int, linger: float = 0
    ) -> None:
        self._work = work
        self._size = size
        self._linger = linger
        self._crowded = False
        self._waiting: deque[tuple[Item, asyncio.Future[Result]]] = deque()
        self._task: asyncio.Task[None] | None = None

    def submit(self, item: Item) -> asyncio.Future[Result]:
        future: asyncio.Future[Result] = asyncio.get_running_loop().create_future()
        self._waiting.append((item, future))
        if self._task is None or self._task.done():
            self._task = asyncio.create_task(self._drain())
        return future

    async def _drain(self) -> None:
        while self._waiting:
            if self._crowded and len(self._waiting) < self._size:
                await asyncio.sleep(self._linger)
            taken = [self._waiting.popleft() for _ in range(min(self._size, len(self._waiting)))]
            self._crowded = len(taken) > 1
            if batch := [(item, future) for item, future in taken if not future.done()]:
                await self._run(batch)

    async def _run(self, batch: list[tuple[Item, asyncio.Future[Result]]]) -> None:
        try:
            results = await in_thread(lambda: self._work([item for item, _ in batch]))
        except Exception as error:
            for _, future in batch:
                if not future.done():
                    future.set_exception(error)
        else:
            for (_, future), result in zip(batch, results, strict=True):
                if not future.done():
                    future.set_result(result)


def in_thread(work: Callable[[], Result]) -> asyncio.Future[Result]:
    """Run work that uses the database, in a thread that cannot keep the process from ending."""
    future: Future[Result] = Future()
    future.set_running_or_notify_cancel()

    def run() -> None:
        try:
            future.set_result(work())
        except UnavailableError as error:
            FAILURES.write(error)
            future.set_exception(RejectionError(Cause.DATABASE))
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return asyncio.wrap_future(future)


async def promptly(result: asyncio.Future[Result], seconds: float) -> Result:
    """Give up on a database that is slow to be read."""
    try:
        async with asyncio.timeout(seconds):
            return await result
    except TimeoutError:
        raise RejectionError(Cause.DATABASE) from None
