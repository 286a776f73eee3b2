"""What a worker does with a task, be it a thread of the client, a process or another machine."""

import io
import os
import pickle
import platform
import secrets
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cache, lru_cache, partial
from typing import Any, NamedTuple, Protocol, TypeVar

import stacy_neo
from stacy_neo.batch.pool import WorkerError
from stacy_neo.batch.rows import Row
from stacy_neo.errors import DatabaseError
from stacy_neo.local_neo4j.local import LocalServer
from stacy_neo.model.limits import CACHE_MB
from stacy_neo.store.connection import Connection
from stacy_neo.store.opening import open_connection
from stacy_neo.store.reading.cache import Cache
from stacy_neo.store.reading.view import View

Result = TypeVar("Result", covariant=True)


class Networks:
    """The networks of one database, with one cache. Threads may share it."""

    def __init__(self, connection: Connection, cached: Cache | None = None) -> None:
        self.connection = connection
        self.view = cache(partial(View, connection, cached or Cache(CACHE_MB * 10**6)))


class Job(Protocol[Result]):
    """What is to be done with every row. It must pickle, and threads may share it."""

    @property
    def network(self) -> str | None:
        """That of the rows which name none."""

    def run(self, networks: Networks, rows: Sequence[Row]) -> Result: ...


class _Server(NamedTuple):
    """Where the client has found Neo4j. The password stays with the client."""

    uri: str
    username: str
    database: str | None


@dataclass(frozen=True)
class Parcel:
    """A job on its way to the workers. An `Executor` cannot send it once, so each task has it."""

    key: str
    version: str = field(compare=False)
    server: _Server = field(compare=False)
    marks: frozenset[str] = field(compare=False)
    """What tells the job's network from another of its name."""
    job: bytes = field(compare=False, repr=False)


_Work = Callable[[Sequence[Row]], Any]
_at_home: dict[tuple[int, str], _Work] = {}
"""The jobs of clients in this process. A forked child has another id, and so connects anew."""
_lock = threading.Lock()


@contextmanager
def parcel_of(job: Job[Any], networks: Networks) -> Iterator[Parcel]:
    """Within the block, threads of this process do the job on the client's own connection."""
    login, key = networks.connection.login, secrets.token_hex(16)
    server = _Server(login.uri, login.username, login.database)
    marks = _marks_of(networks, job.network)
    _at_home[os.getpid(), key] = partial(job.run, networks)
    try:
        yield Parcel(key, stacy_neo.__version__, server, marks, pickle.dumps(job))
    finally:
        del _at_home[os.getpid(), key]


def do_task(parcel: Parcel, task: bytes) -> Any:
    """`task` has pickled rows one after the other, which spares an executor looking into them."""
    if not (work := _at_home.get((os.getpid(), parcel.key))):
        with _lock:
            work = _unpacked(parcel)
    stream, rows = io.BytesIO(task), []
    while stream.tell() < len(task):
        rows.append(pickle.load(stream))
    return work(rows)


def environment_for(connection: Connection) -> dict[str, str]:
    """What lets a process on this machine connect as the client has."""
    login = connection.login
    if _is_local(login.uri):  # Each of them can then start it again.
        return {"NEO4J_URI": ""}
    values = {"URI": login.uri, "USERNAME": login.username, "PASSWORD": login.password}
    return {f"NEO4J_{k}": v for k, v in (values | {"DATABASE": login.database or ""}).items()}


@lru_cache(maxsize=4)
def _unpacked(parcel: Parcel) -> _Work:
    if parcel.version != stacy_neo.__version__:
        raise WorkerError(
            f"a worker has stacy-neo {stacy_neo.__version__}, and the client {parcel.version}."
        )
    try:
        job, networks = pickle.loads(parcel.job), _networks_at(parcel.server, os.getpid())
    except DatabaseError as error:
        message = f"A worker on {platform.node()} cannot connect with its own environment. {error}"
        raise DatabaseError(message, retryable=error.retryable) from None
    login = networks.connection.login
    is_elsewhere = (login.uri, login.database) != (parcel.server.uri, parcel.server.database)
    if is_elsewhere and job.network and not parcel.marks & _marks_of(networks, job.network):
        raise WorkerError(
            f"a worker's NEO4J_URI is {login.uri}, where {job.network!r} is another network "
            "than the client's."
        )
    return partial(job.run, networks)


@lru_cache(maxsize=2)
def _networks_at(server: _Server, _process: int) -> Networks:
    """A worker's own environment comes first. Its cache stays warm from job to job."""
    if os.environ.get("NEO4J_URI") or _is_local(server.uri):
        return Networks(open_connection())
    username = os.environ.get("NEO4J_USERNAME") or server.username
    return Networks(open_connection(server.uri, username, None, server.database))


def _is_local(uri: str) -> bool:
    return LocalServer().status().uri == uri


def _marks_of(networks: Networks, name: str | None) -> frozenset[str]:
    """A change in place keeps the first, and an import of the same files has the same second."""
    if not name:
        return frozenset()
    info = networks.view(name).current()
    return frozenset((info.stored_revision, info.fingerprint))
