"""The driver, with its failures put into words."""

import asyncio
import math
import re
import threading
import time
import weakref
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, LiteralString, Protocol, TypeVar

import neo4j
from neo4j import exceptions

from stacy_neo.errors import DatabaseError, InputError
from stacy_neo.retry import retry

T = TypeVar("T")

_CONNECT_TIMEOUT_S = 5.0
_IDLE_S = 20.0
"""A connection is checked after so long: a load balancer or a firewall may have forgotten it."""
_CHECK_TIMEOUT_S = 1.5
_READ_TRIES = 7
_READ_PAUSE_S = 0.1
_READ_WITHIN_S = 4.0
_LOST = (
    exceptions.ServiceUnavailable,
    exceptions.SessionExpired,
    exceptions.ConnectionAcquisitionTimeoutError,
)


def error_code(error: BaseException) -> str:
    """Neo4j's code for an error of the driver's, or for one of ours that stands for it."""
    return str(getattr(error, "code", None) or getattr(error.__cause__, "code", None) or "")


def is_out_of_memory(error: BaseException) -> bool:
    """Whether a transaction has outgrown what the server allows it."""
    return any(word in error_code(error) for word in ("OutOfMemory", "MemoryLimit"))


class Login(Protocol):
    @property
    def uri(self) -> str: ...
    @property
    def username(self) -> str: ...
    @property
    def password(self) -> str: ...
    @property
    def database(self) -> str | None: ...


class _Pool:
    """A driver, which is closed at the latest when nothing holds this any more."""

    def __init__(self, driver: neo4j.Driver) -> None:
        self.driver = driver
        self.close = weakref.finalize(self, driver.close)
        self.used_at = time.monotonic()


class Connection:
    """A pool of connections to one database. Threads may share it.

    `locate` says where the server is. It is asked again when the server is lost, which lets a
    local one be started anew. A closed connection opens again on use, so that an answer can
    still fetch its geometry.
    """

    def __init__(self, locate: Callable[[], Login]) -> None:
        self._locate = locate
        self._lock = threading.Lock()
        self._pool: _Pool | None = None
        self._bookmarks = neo4j.GraphDatabase.bookmark_manager()
        self._is_away = False
        self.login = locate()
        self.recovered_at = -math.inf
        """When the server was last looked for after it was lost, by `time.monotonic()`."""

    def verify(self) -> None:
        """Fails at once: a server that has never answered is not worth waiting for."""
        with self._plain_errors():
            pool = self._open_pool()
            pool.driver.verify_connectivity()

    def close(self) -> None:
        self._switch_to(self.login)

    def _switch_to(self, login: Login) -> None:
        """In one step, or another thread could open a driver for the old address in between."""
        with self._lock:
            pool, self._pool, self.login = self._pool, None, login
            self._bookmarks = neo4j.GraphDatabase.bookmark_manager()
        if pool is not None:
            pool.close()

    @contextmanager
    def session(self, *, write: bool = False, fetch_size: int = 1000) -> Iterator[neo4j.Session]:
        """Reads are sent as reads, so that a cluster spreads them and refuses writes in them."""
        with self._plain_errors():
            pool = self._live_pool()
            try:
                with pool.driver.session(
                    database=self.login.database,
                    default_access_mode=neo4j.WRITE_ACCESS if write else neo4j.READ_ACCESS,
                    fetch_size=fetch_size,
                    bookmark_manager=self._bookmarks,
                ) as session:
                    try:
                        yield session
                    except BufferError as error:
                        raise self._given_up(session) from error
            except exceptions.ConnectionAcquisitionTimeoutError:
                self._retire(pool)
                raise
            finally:
                pool.used_at = time.monotonic()

    def _given_up(self, session: neo4j.Session) -> DatabaseError:
        """The driver's buffer cannot grow while a profiler, such as Dask's, holds a frame.

        The connection is then in mid-message. Only a session that is cancelled drops it unread.
        """
        session.__exit__(asyncio.CancelledError, None, None)  # type: ignore[no-untyped-call]
        message = f"A profiler has disturbed a read from Neo4j at {self._where}."
        return DatabaseError(message, retryable=True)

    def _live_pool(self) -> _Pool:
        """After a pause, the driver's liveness check first runs in a session of its own.

        On a connection that was forgotten in silence, that check uses up all the time that a
        session has to get one, and so fails the session.
        """
        pool = self._open_pool()
        if time.monotonic() - pool.used_at > _IDLE_S:
            try:
                with pool.driver.session(
                    database=self.login.database,
                    default_access_mode=neo4j.READ_ACCESS,
                    connection_acquisition_timeout=_CHECK_TIMEOUT_S,
                ) as session:
                    session.run("RETURN 1").consume()
            except _LOST:
                self._retire(pool)
                return self._open_pool()
        return pool

    def _retire(self, pool: _Pool) -> None:
        """Its other idle connections may be dead too. The sessions that it has open go on."""
        with self._lock:
            if self._pool is pool:
                self._pool = None

    def read(self, query: LiteralString, parameters: Mapping[str, Any]) -> list[neo4j.Record]:
        return self.read_each(query, parameters, lambda record: record)

    def read_each(
        self, query: LiteralString, parameters: Mapping[str, Any], use: Callable[[neo4j.Record], T]
    ) -> list[T]:
        """Use each record as it comes."""

        def attempt() -> list[T]:
            with self.session() as session:
                return [use(record) for record in session.run(query, dict(parameters))]

        return self.keep_trying(attempt)

    def keep_trying(self, read: Callable[[], T]) -> T:
        """Do a read, and again with growing pauses for a few seconds if the server was lost.

        Once that has been in vain, reads get two tries and no pause until the server is back.
        """
        try:
            result = retry(
                read,
                self.recovers_from,
                tries=2 if self._is_away else _READ_TRIES,
                pause_s=_READ_PAUSE_S,
                within_s=_READ_WITHIN_S,
            )
        except DatabaseError as error:
            self._is_away = error.retryable
            raise
        self._is_away = False
        return result

    def recovers_from(self, error: Exception) -> bool:
        """Whether the driver says that trying again can help. If so, look where the server is."""
        cause = error.__cause__
        if not isinstance(error, DatabaseError) or not error.retryable or cause is None:
            return False
        if (login := self._locate()) != self.login:
            self._switch_to(login)
        self.recovered_at = time.monotonic()
        return True

    def write(self, query: LiteralString, parameters: Mapping[str, Any]) -> list[neo4j.Record]:
        """Run a query in a transaction of its own, which a client that dies never commits."""
        with self.session(write=True) as session, session.begin_transaction() as transaction:
            return list(transaction.run(query, dict(parameters)))

    def _open_pool(self) -> _Pool:
        with self._lock:
            if self._pool is None:
                self._pool = _Pool(self._new_driver())
            return self._pool

    def _new_driver(self) -> neo4j.Driver:
        try:
            return neo4j.GraphDatabase.driver(
                self.login.uri,
                auth=(self.login.username, self.login.password),
                connection_timeout=_CONNECT_TIMEOUT_S,
                connection_acquisition_timeout=_CONNECT_TIMEOUT_S + 1,
                liveness_check_timeout=_IDLE_S,
                notifications_min_severity="OFF",
                telemetry_disabled=True,
            )
        except (exceptions.ConfigurationError, ValueError):
            raise InputError(
                f"{self._where} is not a Neo4j address. Write bolt://HOST:7687 or "
                "neo4j://HOST:7687, and give the password in NEO4J_PASSWORD."
            ) from None

    @property
    def _where(self) -> str:
        """The address without any password that was written into it."""
        return re.sub(r"^([\w+]+://)?.*@", r"\1", self.login.uri)

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        try:
            yield
        except exceptions.AuthError:
            raise DatabaseError(
                f"Neo4j at {self._where} refused the password of user {self.login.username!r}. "
                "Check NEO4J_USERNAME and NEO4J_PASSWORD."
            ) from None
        except _LOST as error:
            reason = str(error).strip().splitlines()[-1]
            message = f"Cannot reach Neo4j at {self._where}: {reason}"
            raise DatabaseError(message, retryable=True) from error
        except exceptions.Neo4jError as error:
            message = f"Neo4j at {self._where} says: {error.message}"
            raise DatabaseError(message, retryable=error.is_retryable()) from error
        except exceptions.DriverError as error:
            raise DatabaseError(f"Cannot use Neo4j at {self._where}: {error}") from error
