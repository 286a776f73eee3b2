"""The flags that say who does the work of `stacy batch` and `stacy catchment`."""

import argparse
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import TYPE_CHECKING

from stacy_neo.errors import InputError

if TYPE_CHECKING:
    from stacy_neo.batch.running import Workers
    from stacy_neo.batch.worker import Networks


def add_worker_flags(parser: argparse.ArgumentParser) -> None:
    flag = parser.add_argument_group("the workers, in one of two ways").add_argument
    flag("--workers", type=int, metavar="N", help="processes on this machine (default: one a core)")
    flag("--scheduler", metavar="ADDRESS", help="a Dask cluster, such as tcp://HOST:8786")


@contextmanager
def open_workers(args: argparse.Namespace) -> Iterator[tuple["Networks", "Workers"]]:
    """The client's own connection, and those who are to work."""
    from stacy_neo.batch.cluster import dask_cluster
    from stacy_neo.batch.pool import usable_cores
    from stacy_neo.batch.running import Workers
    from stacy_neo.batch.worker import Networks
    from stacy_neo.store.opening import open_connection

    with ExitStack() as stack:
        if args.scheduler is None:
            workers = Workers(count=usable_cores() if args.workers is None else args.workers)
        elif args.workers is None:
            workers = Workers(*stack.enter_context(dask_cluster(args.scheduler)))
        else:
            raise InputError("Give either --workers or --scheduler: a cluster has its own workers.")
        yield Networks(stack.enter_context(closing(open_connection()))), workers
