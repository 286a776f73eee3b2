"""Worker processes on this machine, as an `Executor`.

`ProcessPoolExecutor` cannot end a worker in mid-task, and its workers outlive a parent that is
killed. Here a thread hands each task to a process through a pipe, which either side sees close.
"""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from queue import SimpleQueue
from typing import Any, ParamSpec, TypeVar

from stacy_neo.errors import StacyError

P = ParamSpec("P")
T = TypeVar("T")

_THREAD_SETTINGS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


class WorkerError(StacyError):
    """A worker or its cluster has failed, through no fault of a row or of the database."""


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


class LocalPool(ThreadPoolExecutor):
    """Shutting it down ends its workers at once, whatever they are doing."""

    def __init__(self, size: int, environment: Mapping[str, str]) -> None:
        """The workers get `environment` through a pipe, so it may hold a password."""
        super().__init__(size)
        self._workers: dict[Connection, BaseProcess] = {}
        self._idle: SimpleQueue[Connection] = SimpleQueue()
        context = multiprocessing.get_context("spawn")
        with _settings_to_inherit():
            for _ in range(size):
                ours, theirs = context.Pipe()
                process = context.Process(target=_serve, args=(theirs, environment), daemon=True)
                process.start()
                theirs.close()
                self._workers[ours] = process
                self._idle.put(ours)

    def submit(self, fn: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        return super().submit(self._hand_over, partial(fn, *args, **kwargs))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        for worker in self._workers.values():
            worker.terminate()
        super().shutdown(wait, cancel_futures=cancel_futures)
        for pipe, worker in self._workers.items():
            worker.join()
            pipe.close()

    def _hand_over(self, task: Callable[[], Any]) -> Any:
        pipe = self._idle.get()
        try:
            pipe.send(task)
            result, error = pipe.recv()
        except (EOFError, OSError):
            raise _death_of(self._workers[pipe]) from None
        finally:
            self._idle.put(pipe)
        if error:
            raise error
        return result


def _death_of(worker: BaseProcess) -> WorkerError:
    worker.join(5)
    code = worker.exitcode or 0
    how = f"was killed by signal {-code}" if code < 0 else f"ended with status {code}"
    return WorkerError(f"the worker process {how}.")


def _serve(pipe: Connection, environment: Mapping[str, str]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.environ.update(environment)
    with suppress(EOFError, ConnectionError):  # the parent has gone
        while True:
            task = pipe.recv()
            try:
                outcome: tuple[Any, Exception | None] = task(), None
            except Exception as error:
                outcome = None, error
            pipe.send(outcome)


@contextmanager
def _settings_to_inherit() -> Iterator[None]:
    """From its first moment a worker leaves Ctrl-C to the parent, and computes on one core."""
    added = [name for name in _THREAD_SETTINGS if name not in os.environ]
    os.environ.update(dict.fromkeys(added, "1"))
    is_main = threading.current_thread() is threading.main_thread()
    on_interrupt = signal.signal(signal.SIGINT, signal.SIG_IGN) if is_main else None
    try:
        yield
    finally:
        if on_interrupt is not None:
            signal.signal(signal.SIGINT, on_interrupt)
        for name in added:
            del os.environ[name]
