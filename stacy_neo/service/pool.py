"""The worker processes, and the queue before them.

A process, unlike a thread, can be ended in mid-search, so no request outlasts its time.
"""

import asyncio
import logging
import multiprocessing
import pickle
import socket
from collections.abc import Iterator
from contextlib import contextmanager

from stacy_neo.service.messages import LENGTH, Job, RefusedError, Reply, packed
from stacy_neo.service.settings import Settings
from stacy_neo.service.worker import work

GRACE_S = 5.0
"""How long a worker may overrun the time limit before it is ended."""

_RESTART_PAUSE_S = 2.0
_LOST = (OSError, asyncio.IncompleteReadError)
_log = logging.getLogger(__name__)


class _Worker:
    reader: asyncio.StreamReader
    writer: asyncio.StreamWriter | None = None

    def __init__(self, settings: Settings) -> None:
        self._socket, theirs = socket.socketpair()
        arguments = (theirs, settings.cache_mb, settings.time_limit_s)
        context = multiprocessing.get_context("spawn")
        self._process = context.Process(target=work, args=arguments, daemon=True)
        with theirs:
            self._process.start()

    async def until_ready(self) -> None:
        self.reader, self.writer = await asyncio.open_connection(sock=self._socket)
        await self._receive()

    async def ask(self, job: Job) -> Reply:
        assert self.writer is not None
        self.writer.write(packed(job))
        return await self._receive()

    async def _receive(self) -> Reply:
        (length,) = LENGTH.unpack(await self.reader.readexactly(LENGTH.size))
        reply: Reply = pickle.loads(await self.reader.readexactly(length))
        return reply

    def end(self) -> None:
        """A worker only reads, so nothing is lost."""
        self._process.kill()
        self._process.join()
        (self.writer or self._socket).close()


class Pool:
    """Hands each job to an idle worker, in the order of their coming."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._idle: list[_Worker] = []
        self._turns = asyncio.Semaphore(0)
        self._all: set[_Worker] = set()
        self._starting: set[asyncio.Task[None]] = set()
        self._started = asyncio.Event()
        self.admitted = 0
        self.restarts = 0

    @property
    def ready(self) -> bool:
        """Whether all workers have come up once."""
        return self._started.is_set()

    @property
    def running(self) -> int:
        return len(self._all) - len(self._starting)

    def start(self) -> None:
        for _ in range(self._settings.workers):
            self._add()

    async def until_ready(self) -> None:
        await self._started.wait()

    async def stop(self) -> None:
        for task in self._starting:
            task.cancel()
        await asyncio.gather(*self._starting, return_exceptions=True)
        for worker in self._all:
            worker.end()

    @contextmanager
    def place(self) -> Iterator[None]:
        """A place in the queue. Take it before reading a body, so that bodies cannot pile up."""
        if self.admitted >= self._settings.workers + self._settings.queue:
            raise RefusedError(503, "The service is busy: its queue is full. Try again shortly.")
        self.admitted += 1
        try:
            yield
        finally:
            self.admitted -= 1

    async def run(self, job: Job) -> Reply:
        limit_s = self._settings.time_limit_s
        try:
            async with asyncio.timeout(limit_s + GRACE_S):
                worker = await self._take()
        except TimeoutError:
            raise RefusedError(503, "No worker became free in time. Try again shortly.") from None
        try:
            async with asyncio.timeout(limit_s + GRACE_S):
                reply = await worker.ask(job)
        except TimeoutError:
            self._replace(worker, "overran the time limit")
            raise RefusedError(503, f"The request took over {limit_s:g} s, the limit.") from None
        except _LOST:
            self._replace(worker, "died at work")
            raise RefusedError(503, "The worker on this request died. Try again.") from None
        self._give_back(worker)
        return reply

    async def _take(self) -> _Worker:
        while True:
            await self._turns.acquire()
            worker = self._idle.pop()  # the last one used has the warmest cache
            if not worker.reader.at_eof():
                return worker
            self._replace(worker, "died")

    def _give_back(self, worker: _Worker) -> None:
        self._idle.append(worker)
        self._turns.release()

    def _replace(self, worker: _Worker, why: str) -> None:
        _log.warning("A worker %s. Starting another.", why)
        self.restarts += 1
        self._all.remove(worker)
        worker.end()
        self._add()

    def _add(self) -> None:
        worker = _Worker(self._settings)
        self._all.add(worker)
        task = asyncio.create_task(self._bring_up(worker))
        self._starting.add(task)
        task.add_done_callback(self._came_up)

    async def _bring_up(self, worker: _Worker) -> None:
        try:
            await worker.until_ready()
        except _LOST:
            await asyncio.sleep(_RESTART_PAUSE_S)
            self._replace(worker, "could not start")
        else:
            self._give_back(worker)

    def _came_up(self, task: asyncio.Task[None]) -> None:
        self._starting.remove(task)
        if not self._starting and not task.cancelled():
            self._started.set()
