"""How a change becomes visible whole or not at all.

A small change is made in place, in one transaction. For a large one a writer builds a complete new
revision beside the current one, then points the (:Network) at it in one transaction. Every revision
that is not current has a (:StacyLeftover) node, from before its first junction is written until its
last is deleted, so whatever a crash leaves can be found.
"""

import secrets
import time
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from queue import SimpleQueue
from typing import Any, LiteralString, TypeVar

import neo4j

from stacy_neo.errors import DatabaseError, StacyWarning
from stacy_neo.legacy.layouts import (
    LONGEST_LEASE_S,
    NEVER_CHANGES_IN_PLACE,
    UNMARKED_LEFTOVER_FORMAT,
)
from stacy_neo.model.info import FORMAT_VERSION
from stacy_neo.retry import retry
from stacy_neo.store.catalog import LEASE_S, require_network
from stacy_neo.store.connection import Connection, error_code, is_out_of_memory
from stacy_neo.store.writing.cleanup import UNMARK, delete_revision
from stacy_neo.store.writing.schema import ensure_schema

T = TypeVar("T")

LANES = 3
"""How many batches of a new revision can be on their way at once."""

_TRIES = 8
_FIRST_PAUSE_S = 0.2
_ANNOUNCED_S = 10.0
_COMMIT_S = 2.0
"""Readers wait at most this long for a commit, and a second more for each `_ROWS_A_SECOND`."""
_ROWS_A_SECOND = 2000

# Never committed: the constraint makes a second writer wait for it, and it dies with its client.
_LOCK = "CREATE (:StacyLock {network: $name})"
_UNLOCK = "MATCH (lock:StacyLock {network: $name}) DELETE lock"
_LOCKS = """
SHOW TRANSACTIONS YIELD database, metaData, status
WHERE metaData.stacy_lock = $name AND NOT status STARTS WITH 'Terminated'
RETURN database
"""

# A batch holds its mark's lock while it commits, so those that run side by side need one each.
_MARK = """
UNWIND range(1, $lanes) AS lane
CREATE (:StacyLeftover {network: $name, revision: $revision, format_version: $version,
                        slots: $slots, lane: lane, batches: 0})
"""
_COUNT_BATCH = """
MATCH (mark:StacyLeftover {revision: $revision, lane: $lane})
SET mark.batches = mark.batches + 1
RETURN mark.batches
"""
# What a later release has left is its own to clear: it may have parts that this one cannot find.
_LEFTOVERS = """
MATCH (mark:StacyLeftover) WHERE coalesce(mark.format_version, $unnamed) <= $version
AND NOT EXISTS { (:StacyNetwork {name: mark.network, revision: mark.revision}) }
RETURN DISTINCT mark.network, mark.revision
"""
_RETIRE = """
MATCH (n:StacyNetwork {name: $name})
CREATE (:StacyLeftover {network: $name, revision: n.revision, format_version: n.format_version,
                        slots: size(n.slots)})
"""
_FORGET = "MATCH (n:StacyNetwork {name: $name}) SET n = {name: $name}"
_PUBLISH = "MERGE (n:StacyNetwork {name: $name}) SET n:Network, n += $properties"
_UNPUBLISH = "MATCH (n:StacyNetwork {name: $name}) DETACH DELETE n"
_OURS = f"""MATCH (n:StacyNetwork {{name: $name}})
WHERE n.format_version <= $version AND NOT {NEVER_CHANGES_IN_PLACE}"""
_ANNOUNCE = f"""{_OURS}
SET n.changing_until = timestamp() + $ms, n.writer = $token REMOVE n.committing_until"""
_BEGIN_COMMIT = f"{_OURS} SET n.committing_until = timestamp() + $ms"
# The next writer may have begun by now. The first SET takes the node's lock before the test.
_END = f"""{_OURS} SET n.format_version = n.format_version WITH n WHERE n.writer = $token
REMOVE n.committing_until, n.changing_until, n.writer"""
_LAST_CHANGE = "MATCH (n:StacyNetwork {name: $name}) RETURN n.last_change"
_DEADLOCK = "Neo.TransientError.Transaction.DeadlockDetected"


class Batch(list[Any]):
    def __repr__(self) -> str:
        # The driver spells out all parameters for its debug log, even when that is off.
        return f"<{len(self)} rows>"


class Change:
    """The right to change one network. What it publishes is seen when its lock is given up."""

    def __init__(
        self, connection: Connection, name: str, lock: neo4j.Transaction, anew: bool, token: str
    ) -> None:
        self.connection = connection
        self.name = name
        self.has_retired_a_revision = False
        self.is_in_place = False
        self.announced_at: float | None = None
        """By `time.monotonic()`. No client has begun a lease since."""
        self._lock = lock
        self._anew = anew
        self._token = token
        self._revision: str | None = None
        self._free_lanes = SimpleQueue[int]()

    def run(self, query: LiteralString, parameters: Mapping[str, Any]) -> list[neo4j.Record]:
        """Run a query in the lock's own transaction."""
        return list(self._lock.run(query, dict(parameters)))

    def announce(self) -> None:
        """Let the clients' leases run out while a change in place is being prepared."""
        self._mark(_ANNOUNCE, _ANNOUNCED_S)
        self.announced_at = time.monotonic()

    def withdraw(self) -> None:
        """Take the marks of `announce` and `publish_in_place` away. They run out if this fails."""
        if self.announced_at is not None:
            with suppress(DatabaseError):
                self._mark(_END, 0)

    def publish_in_place(self, properties: Mapping[str, Any], rows: int) -> None:
        """The last step, once so many rows have been changed with `run`."""
        self._mark(_BEGIN_COMMIT, _COMMIT_S + rows / _ROWS_A_SECOND)
        self.is_in_place = True
        self._set({**properties, "last_change": self._token})

    def was_made(self) -> bool:
        """Whether an earlier attempt was committed, though its client never heard so."""
        found = self.run(_LAST_CHANGE, {"name": self.name})
        return found[0][0] == self._token if found else not self._anew  # then it was a drop

    def _mark(self, query: LiteralString, seconds: float) -> None:
        parameters = {"name": self.name, "version": FORMAT_VERSION, "token": self._token}
        # A limit, since it could wait for our own lock if a user has linked a POI to the network.
        with self.connection.session(write=True) as session:
            session.run(
                neo4j.Query(query, timeout=30), parameters, ms=int(seconds * 1000)
            ).consume()

    def begin_revision(self, revision: str, slots: int) -> None:
        mark = {"name": self.name, "revision": revision, "version": FORMAT_VERSION, "slots": slots}
        self.connection.write(_MARK, {**mark, "lanes": LANES})
        self._revision = revision
        for lane in range(1, LANES + 1):
            self._free_lanes.put(lane)

    def write(self, statements: Callable[[neo4j.Transaction], T]) -> T:
        """Commit one batch of the new revision, unless another writer has begun to clear that.

        It may, once our lock is lost. No one could find a batch that came after.
        """
        lane = self._free_lanes.get()
        try:
            # Two of our own batches can meet at a junction. Neo4j lets one of them through.
            attempt = partial(self._write_once, statements, lane)
            return retry(attempt, lambda error: error_code(error) == _DEADLOCK, tries=50)
        finally:
            self._free_lanes.put(lane)

    def _write_once(self, statements: Callable[[neo4j.Transaction], T], lane: int) -> T:
        with self.connection.session(write=True) as session, session.begin_transaction() as batch:
            result = statements(batch)
            if not any(batch.run(_COUNT_BATCH, revision=self._revision, lane=lane).value()):
                raise DatabaseError(
                    f"The lock on {self.name!r} was lost, so nothing was changed. Try again.",
                    retryable=True,
                )
        return result

    def publish(self, properties: Mapping[str, Any]) -> None:
        # In the lock's own transaction, so that a writer who has lost the lock cannot publish.
        self._retire()
        self._lock.run(UNMARK, revision=properties["revision"]).consume()
        if self._anew:
            self._lock.run(_FORGET, name=self.name).consume()
        self._set({**properties, "last_change": self._token})

    def _set(self, properties: Mapping[str, Any]) -> None:
        self._lock.run(_PUBLISH, name=self.name, properties=properties).consume()

    def unpublish(self) -> None:
        self._retire()
        self._lock.run(_UNPUBLISH, name=self.name).consume()

    def _retire(self) -> None:
        summary = self._lock.run(_RETIRE, name=self.name).consume()
        self.has_retired_a_revision = summary.counters.contains_updates


def make_change(
    connection: Connection, name: str, work: Callable[[Change], T], *, anew: bool = False
) -> T:
    """Do `work` when no one else writes to this network, and again if the driver says to.

    With `anew`, the properties that users gave to the (:Network) do not outlive the change.
    """
    token = secrets.token_hex(8)
    results: list[T] = []

    def attempt() -> T:
        with _changing(connection, name, anew, token) as change:
            if results and change.was_made():
                time.sleep(LONGEST_LEASE_S)
            else:
                results.append(work(change))
        return results[-1]

    def may_help(error: Exception) -> bool:
        return not is_out_of_memory(error) and connection.recovers_from(error)

    return retry(attempt, may_help, tries=_TRIES, pause_s=_FIRST_PAUSE_S)


def drop_network(connection: Connection, name: str) -> None:
    def unpublish(change: Change) -> None:
        require_network(connection, name)
        change.unpublish()

    make_change(connection, name, unpublish)


@contextmanager
def _changing(connection: Connection, name: str, anew: bool, token: str) -> Iterator[Change]:
    """Holds the lock, clears leftovers before and after, and waits for the clients' leases."""
    ensure_schema(connection)
    _sweep(connection)
    if _is_busy(connection, name):
        warnings.warn(f"Waiting for another writer of {name!r}.", StacyWarning, stacklevel=1)
    change = None
    try:
        with _locked(connection, name) as lock:
            # The leader's bookmark: a cluster's reads from here on see the last writer's work.
            connection.write("RETURN 1", {})
            yield (change := Change(connection, name, lock, anew, token))
        committed = time.monotonic()
    except Exception:
        with suppress(DatabaseError):
            _sweep(connection)
        raise
    finally:
        if change is not None:
            change.withdraw()
    if change.is_in_place:
        announced = change.announced_at or committed
        in_time = committed - announced < _ANNOUNCED_S / 2
        _sleep_until((announced if in_time else committed) + LEASE_S)
    elif change.has_retired_a_revision:
        # The change stands by now. If this fails, the next writer clears up.
        with suppress(DatabaseError):
            _sweep(connection)
        _sleep_until(committed + LONGEST_LEASE_S)


def _sleep_until(moment: float) -> None:
    time.sleep(max(0.0, moment - time.monotonic()))


@contextmanager
def _locked(connection: Connection, name: str) -> Iterator[neo4j.Transaction]:
    # A timeout of 0 is none, whatever the server's default.
    with (
        connection.session(write=True) as session,
        session.begin_transaction(metadata={"stacy_lock": name}, timeout=0) as lock,
    ):
        lock.run(_LOCK, name=name).consume()
        yield lock
        lock.run(_UNLOCK, name=name).consume()


def _is_busy(connection: Connection, name: str) -> bool:
    """Whether a writer is seen to hold the lock. One that we may not see is merely waited for."""
    with connection.session(write=True) as session:
        result = session.run(_LOCKS, name=name)
        databases = result.value()
        return result.consume().database in databases


def _sweep(connection: Connection) -> None:
    """Delete the revisions that are not current and that no living writer is building."""
    for name in sorted({name for name, _ in _leftovers(connection)}):
        if _is_busy(connection, name):
            continue
        try:
            with _locked(connection, name):
                # Again, under the lock: a marked revision may since have been published.
                for network, revision in _leftovers(connection):
                    if network == name:
                        delete_revision(connection, name, revision)
        except DatabaseError as error:
            message = f"An old revision of {name!r} is left for the next writer to delete. {error}"
            warnings.warn(message, StacyWarning, stacklevel=1)


def _leftovers(connection: Connection) -> list[neo4j.Record]:
    # Sent as a write, so that a cluster's leader answers.
    marks = connection.write(
        _LEFTOVERS, {"version": FORMAT_VERSION, "unnamed": UNMARKED_LEFTOVER_FORMAT}
    )
    # A mark that another writer deletes while it is being read comes with no properties.
    return [mark for mark in marks if None not in mark.values()]
