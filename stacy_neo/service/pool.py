"""The worker processes, and the queue before them.

A process, unlike a thread, can be ended in mid-search, so no request outlasts its time.
"""

import asyncio
import logging
import multiprocessing
import os
import pickle
import socket
import time
from contextlib import suppress

from stacy_neo.service.messages import BUSY, LENGTH, STARTING, Job, RefusedError, Reply, packed
from stacy_neo.service.settings import Settings
from stacy_neo.service.worker import DROP_JOB, work

GRACE_S = 5.0
"""How long a worker may overrun the time limit, or go on for a client that has left."""

_RESTART_PAUSE_S = 2.0
_ASK_AGAIN_S = 0.01
_LOST = (OSError, asyncio.IncompleteReadError)
_log = logging.getLogger(__name__)


class _Worker:
    reader: asyncio.StreamReader
    writer: asyncio.StreamWriter | None = None
    _length: int | None = None

    def __init__(self, settings: Settings) -> None:
        self._socket, theirs = socket.socketpair()
        arguments = (theirs, settings.cache_mb, settings.time_limit_s)
        context = multiprocessing.get_context("spawn")
        self._process = context.Process(target=work, args=arguments, daemon=True)
        with theirs:
            self._process.start()

    async def until_ready(self) -> None:
        self.reader, self.writer = await asyncio.open_connection(sock=self._socket)
        await self.reply()

    def begin(self, job: Job) -> None:
        assert self.writer is not None
        self.writer.write(packed(job))

    async def reply(self) -> Reply:
        """A call that is cancelled loses nothing: the next one goes on from there."""
        if self._length is None:
            (self._length,) = LENGTH.unpack(await self.reader.readexactly(LENGTH.size))
        reply: Reply = pickle.loads(await self.reader.readexactly(self._length))
        self._length = None
        return reply

    async def drop_job(self) -> None:
        """Ask again and again, since the worker heeds that only where it can stop unharmed."""
        while True:
            with suppress(TimeoutError):
                async with asyncio.timeout(_ASK_AGAIN_S):
                    await self.reply()
                    return
            if DROP_JOB is not None and self._process.pid and self._process.is_alive():
                os.kill(self._process.pid, DROP_JOB)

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
        self._calling_off: set[asyncio.Task[None]] = set()
        self._started = asyncio.Event()
        self.admitted = 0
        self.restarts = 0

    @property
    def is_starting(self) -> bool:
        """Until all workers have come up once, and again while none is up."""
        return not (self._started.is_set() and self.running)

    @property
    def running(self) -> int:
        return len(self._all) - len(self._starting)

    def start(self) -> None:
        for _ in range(self._settings.workers):
            self._add()

    async def until_ready(self) -> None:
        await self._started.wait()

    async def stop(self) -> None:
        tasks = self._starting | self._calling_off
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)
        for worker in self._all:
            worker.end()

    async def run(self, job: Job) -> Reply:
        """Cancelling this takes the job out of the queue, or stops it at its worker."""
        if self.admitted >= self._settings.workers + self._settings.queue:
            raise RefusedError(503, self._why_none_is_free)
        self.admitted += 1
        try:
            return await self._run_at(await self._take_in_time(), job)
        finally:
            self.admitted -= 1

    @property
    def _why_none_is_free(self) -> str:
        return STARTING if self.is_starting else BUSY

    async def _take_in_time(self) -> _Worker:
        try:
            async with asyncio.timeout(self._settings.time_limit_s + GRACE_S):
                return await self._take()
        except TimeoutError:
            raise RefusedError(503, self._why_none_is_free) from None

    async def _run_at(self, worker: _Worker, job: Job) -> Reply:
        limit_s = self._settings.time_limit_s
        deadline = time.monotonic() + limit_s
        worker.begin(job)
        try:
            async with asyncio.timeout(limit_s + GRACE_S):
                reply = await worker.reply()
        except asyncio.CancelledError:
            task = asyncio.create_task(self._call_off(worker, deadline))
            self._calling_off.add(task)
            task.add_done_callback(self._calling_off.remove)
            raise
        except TimeoutError:
            self._replace(worker, "overran the time limit")
            detail = f"That took over {limit_s:g} s, the limit. Try a shorter or simpler trip."
            raise RefusedError(503, detail) from None
        except _LOST:
            self._replace(worker, "died at work")
            raise RefusedError(503, "The service broke off its work on that. Try again.") from None
        self._give_back(worker)
        return reply

    async def _call_off(self, worker: _Worker, deadline: float) -> None:
        """The worker keeps its cache, unless it does not stop though others need it."""
        while True:
            try:
                async with asyncio.timeout(GRACE_S):
                    await worker.drop_job()
            except TimeoutError:
                if (self._idle or not self.admitted) and time.monotonic() < deadline:
                    continue
                self._replace(worker, "went on with a request whose client had left")
            except _LOST:
                self._replace(worker, "died at work")
            else:
                self._give_back(worker)
            return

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
