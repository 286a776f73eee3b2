"""Runs a job on any `Executor`: this is the one path for a thread, a pool and a cluster."""

from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import CancelledError, Executor, Future
from contextlib import AbstractContextManager, closing, nullcontext
from dataclasses import dataclass
from typing import ParamSpec, TypeVar

from stacy_neo.batch.grouping import tasks_by_place
from stacy_neo.batch.pool import LocalPool, WorkerError
from stacy_neo.batch.rows import Row
from stacy_neo.batch.worker import Job, Networks, do_task, environment_for, parcel_of
from stacy_neo.errors import InputError, StacyError

P = ParamSpec("P")
T = TypeVar("T")

_MAX_PROCESSES = 256
_USUAL_WORKERS = 16
"""An `Executor` does not tell its size."""
_TASKS_AHEAD = 8
"""For each worker, so that a slow task does not hold up the others."""


@dataclass(frozen=True)
class Workers:
    """Who does the work: an executor, else so many new processes, else the calling thread."""

    executor: Executor | None = None
    count: int | None = None

    def __post_init__(self) -> None:
        if self.executor is not None and not isinstance(self.executor, Executor):
            hint = " For Dask, give client.get_executor()." * hasattr(self.executor, "get_executor")
            kind = type(self.executor).__name__
            raise InputError(f"The executor is a {kind}, not a concurrent.futures.Executor.{hint}")
        most = 100_000 if self.executor else _MAX_PROCESSES
        if self.count is not None and self.count not in range(1, most + 1):
            raise InputError(f"--workers must be from 1 to {most:,}, not {self.count!r:.40}.")


class _CallingThread(Executor):
    def submit(self, fn: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        future: Future[T] = Future()
        future.set_result(fn(*args, **kwargs))
        return future


def run_job(
    job: Job[T],
    rows: Iterable[Row],
    total: int,
    networks: Networks,
    workers: Workers,
    streams: bool = False,
) -> Generator[T, None, None]:
    """The result of each task, once, in the order of the tasks. Close it to stop the work.

    If it `streams`, the tasks keep roughly to the order of the rows.
    """
    size = int(min(total or 1, workers.count or (_USUAL_WORKERS if workers.executor else 1)))
    pending: deque[tuple[Future[T], bytes]] = deque()
    with (
        parcel_of(job, networks) as parcel,
        _executor(workers, size, networks) as executor,
        closing(tasks_by_place(rows, size, streams)) as tasks,
    ):

        def submit(task: bytes) -> Future[T]:
            return _guarded(executor.submit, do_task, parcel, task)

        try:
            for task in tasks:
                pending.append((submit(task), task))
                while pending and (len(pending) >= size * _TASKS_AHEAD or pending[0][0].done()):
                    yield _result_of(*pending.popleft(), submit)
            while pending:
                yield _result_of(*pending.popleft(), submit)
        finally:
            for future, _ in pending:
                future.cancel()


def _result_of(future: Future[T], task: bytes, submit: Callable[[bytes], Future[T]]) -> T:
    """A task only reads, so one that the executor has failed is given a second try.

    Dask's executor fails a task whose worker dies while its result is on the way to the client.
    """
    if not isinstance(_guarded(future.exception), StacyError | None):
        future = submit(task)
    return _guarded(future.result)


def _executor(workers: Workers, size: int, networks: Networks) -> AbstractContextManager[Executor]:
    """The user's own stays open."""
    if workers.executor or not workers.count:
        return nullcontext(workers.executor or _CallingThread())
    return LocalPool(size, environment_for(networks.connection))


def _guarded(call: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
    """Each kind of executor has errors of its own."""
    try:
        return call(*args, **kwargs)
    except StacyError:
        raise
    except CancelledError as error:
        raise WorkerError("the tasks were cancelled, as when a scheduler is lost.") from error
    except Exception as error:
        cause = ": ".join(filter(None, [type(error).__name__, str(error).partition("\n")[0]]))
        raise WorkerError(f"the workers have failed ({cause}).") from error
