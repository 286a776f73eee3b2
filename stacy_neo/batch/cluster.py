"""A Dask cluster, as an `Executor`. Its scheduler hands the tasks of a lost worker on."""

import logging
import sys
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any

from stacy_neo.batch.pool import WorkerError
from stacy_neo.errors import InputError

_CONNECT_S = 5
_FIRST_WORKER_S = 60


@contextmanager
def dask_cluster(address: str) -> Iterator[tuple[Executor, int]]:
    """The executor, and how many tasks it runs at once."""
    with _without_logs(), _client(address) as client:
        if not client.nthreads():
            print(f"Waiting for a worker to join {address}.", file=sys.stderr)
            try:
                client.wait_for_workers(1, timeout=_FIRST_WORKER_S)
            except TimeoutError:
                raise WorkerError(
                    f"The scheduler at {address} has no worker. Start one with "
                    f"`dask worker {address} --nthreads 1`."
                ) from None
        # Dask would otherwise hash each task, to share the results of equal ones.
        yield client.get_executor(pure=False), max(1, sum(client.nthreads().values()))


@contextmanager
def _without_logs() -> Iterator[None]:
    """Dask's client logs tracebacks of the failures that are then put into one sentence."""
    logging.disable()
    try:
        yield
    finally:
        logging.disable(logging.NOTSET)


def _client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install stacy-neo with its extra `dask`, "
            'as by `pip install ".[dask]"` in a clone.'
        ) from None
    try:
        return Client(address, timeout=_CONNECT_S, set_as_default=False)  # type: ignore[no-untyped-call]
    except OSError:
        raise WorkerError(f"No Dask scheduler answers at {address}.") from None
    except (TypeError, ValueError, RuntimeError) as error:
        raise InputError(
            f"Cannot use the scheduler {address!r:.80} ({error}). Write it as tcp://HOST:8786."
        ) from None
