"""Worker processes whose results come back in the order of their tasks.

`concurrent.futures` cannot end a worker in mid-task, nor say at which task one died.
"""

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any, TypeAlias, TypeVar, cast

from stacy_neo.errors import StacyError

Task = TypeVar("Task")
Result = TypeVar("Result")
Setup: TypeAlias = Callable[[], AbstractContextManager[Callable[[Task], Result]]]
"""Runs once in each worker, and gives the function that does a task. It must pickle."""

_MAX_AHEAD = 1000
"""How many results may wait for a slow task before them."""
_THREAD_SETTINGS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


@contextmanager
def worker_pool(setup: Setup[Task, Result], size: int) -> Iterator[dict[Connection, BaseProcess]]:
    """Starts the workers, and ends them however the block ends."""
    context = multiprocessing.get_context("spawn")
    workers: dict[Connection, BaseProcess] = {}
    try:
        with _settings_to_inherit():
            for _ in range(size):
                ours, theirs = context.Pipe()
                process = context.Process(target=_serve, args=(setup, theirs), daemon=True)
                process.start()
                workers[ours] = process
                theirs.close()
        yield workers
    finally:
        for pipe, worker in workers.items():
            worker.terminate()
            pipe.close()
        for worker in workers.values():
            worker.join()


def in_order(
    workers: dict[Connection, BaseProcess], tasks: Iterable[Task], describe: Callable[[Task], str]
) -> Iterator[Any]:
    """The results. A failure is raised in its task's turn, after all results before it.

    A worker holds one task at a time, so neither side ever waits to send.
    """
    waiting = enumerate(tasks)
    idle = list(workers)
    busy: dict[Connection, tuple[int, Task]] = {}
    done: dict[int, Any] = {}
    turn = 0
    while True:
        while idle and len(done) < _MAX_AHEAD and (numbered := next(waiting, None)):
            pipe = idle.pop()
            busy[pipe] = numbered
            with suppress(OSError):  # a dead worker shows when its result is due
                pipe.send(numbered[1])
        if turn in done:
            if isinstance(result := done.pop(turn), StacyError):
                raise result
            yield result
            turn += 1
        elif not busy:
            return
        else:
            for pipe in cast("list[Connection]", wait(list(busy))):
                number, task = busy.pop(pipe)
                done[number] = _receive(pipe, workers[pipe], describe(task))
                if not isinstance(done[number], StacyError):
                    idle.append(pipe)


def _receive(pipe: Connection, worker: BaseProcess, where: str) -> Any:
    try:
        return pipe.recv()
    except (EOFError, OSError):
        worker.join(5)
        code = worker.exitcode or 0
        how = f"was killed by signal {-code}" if code < 0 else f"ended with status {code}"
        return StacyError(f"{where}: the worker process {how}. The results before it are whole.")


def _serve(setup: Setup[Task, Result], pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(EOFError, ConnectionError):  # the parent has gone
        try:
            with setup() as work:
                while True:
                    pipe.send(work(pipe.recv()))
        except StacyError as error:
            pipe.send(error)
            while True:  # to hang up on an unread task could lose the error
                pipe.recv()


@contextmanager
def _settings_to_inherit() -> Iterator[None]:
    """From its first moment a worker leaves Ctrl-C to the parent, and computes on one core."""
    added = [name for name in _THREAD_SETTINGS if name not in os.environ]
    os.environ.update(dict.fromkeys(added, "1"))
    on_interrupt = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, on_interrupt)
        for name in added:
            del os.environ[name]
