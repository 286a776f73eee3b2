"""How a change becomes visible whole or not at all.

A writer builds a complete new revision beside the current one, then points the (:Network) at it in
one transaction. Every revision that is not current has a (:StacyLeftover) node, from before its
first junction is written until its last is deleted, so whatever a crash leaves can be found.
"""

import time
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any, LiteralString

import neo4j

from stacy_neo.errors import DatabaseError, StacyWarning
from stacy_neo.model.info import FORMAT_VERSION
from stacy_neo.store.catalog import LEASE_S
from stacy_neo.store.connection import Connection
from stacy_neo.store.ownership import OUR_JUNCTIONS, PLACED_POIS, STAMPED_POIS
from stacy_neo.store.places import DELETE_PLACES
from stacy_neo.store.schema import ensure_schema

# Never committed: the constraint makes a second writer wait for it, and it dies with its client.
_LOCK = "CREATE (:StacyLock {network: $name})"
_UNLOCK = "MATCH (lock:StacyLock {network: $name}) DELETE lock"
_LOCKS = """
SHOW TRANSACTIONS YIELD database, metaData, status
WHERE metaData.stacy_lock = $name AND NOT status STARTS WITH 'Terminated'
RETURN database
"""

_MARK = """
CREATE (:StacyLeftover {network: $name, revision: $revision, format_version: $version, batches: 0})
"""
_COUNT_BATCH = """
MATCH (mark:StacyLeftover {revision: $revision})
SET mark.batches = mark.batches + 1
RETURN mark.batches
"""
# Waits for a batch that is being committed, and makes any later one fail.
_ABANDON = "MATCH (mark:StacyLeftover {revision: $revision}) REMOVE mark.batches"
_UNMARK = "MATCH (mark:StacyLeftover {revision: $revision}) DELETE mark"
# What a later release has left is its own to clear: it may have parts that this one cannot find.
_LEFTOVERS = """
MATCH (mark:StacyLeftover) WHERE coalesce(mark.format_version, 1) <= $version
AND NOT EXISTS { (:StacyNetwork {name: mark.network, revision: mark.revision}) }
RETURN mark.network, mark.revision
"""
_RETIRE = """
MATCH (n:StacyNetwork {name: $name})
CREATE (:StacyLeftover {network: $name, revision: n.revision, format_version: n.format_version})
"""
_FORGET = "MATCH (n:StacyNetwork {name: $name}) SET n = {name: $name}"
_PUBLISH = "MERGE (n:StacyNetwork {name: $name}) SET n:Network, n += $properties"
_UNPUBLISH = "MATCH (n:StacyNetwork {name: $name}) DETACH DELETE n"
_DELETE: tuple[LiteralString, ...] = (
    f"{STAMPED_POIS} CALL (p) {{ DETACH DELETE p }} IN TRANSACTIONS OF 5000 ROWS",
    f"{PLACED_POIS} CALL (p) {{ DETACH DELETE p }} IN TRANSACTIONS OF 5000 ROWS",
    f"{OUR_JUNCTIONS} CALL (j) {{ DETACH DELETE j }} IN TRANSACTIONS OF 5000 ROWS",
    "MATCH (d:StacyDistrict {revision: $revision}) WHERE d.number IS NOT NULL DETACH DELETE d",
    DELETE_PLACES,
)
_DEADLOCK = "Neo.TransientError.Transaction.DeadlockDetected"


class Change:
    """The right to change one network. What it publishes is seen when `changing` ends."""

    def __init__(
        self, connection: Connection, name: str, lock: neo4j.Transaction, anew: bool
    ) -> None:
        self.connection = connection
        self.name = name
        self.has_retired_a_revision = False
        self._lock = lock
        self._anew = anew
        self._revision: str | None = None

    def begin_revision(self, revision: str) -> None:
        mark = {"name": self.name, "revision": revision, "version": FORMAT_VERSION}
        self.connection.write(_MARK, mark)
        self._revision = revision

    def write(self, query: LiteralString, parameters: Mapping[str, Any]) -> list[neo4j.Record]:
        """Commit one batch of the new revision, unless another writer has begun to clear that.

        It may, once our lock is lost. No one could find a batch that came after.
        """
        while True:
            try:
                return self._write_once(query, parameters)
            except DatabaseError as error:
                # Two of our own batches can meet at a junction. Neo4j lets one of them through.
                if getattr(error.__cause__, "code", None) != _DEADLOCK:
                    raise

    def _write_once(
        self, query: LiteralString, parameters: Mapping[str, Any]
    ) -> list[neo4j.Record]:
        with self.connection.session(write=True) as session, session.begin_transaction() as batch:
            records = list(batch.run(query, dict(parameters)))
            if not any(batch.run(_COUNT_BATCH, revision=self._revision).value()):
                raise DatabaseError(
                    f"The lock on {self.name!r} was lost, so nothing was changed. Try again.",
                    retryable=True,
                )
        return records

    def publish(self, properties: Mapping[str, Any]) -> None:
        # In the lock's own transaction, so that a writer who has lost the lock cannot publish.
        self._retire()
        self._lock.run(_UNMARK, revision=properties["revision"]).consume()
        if self._anew:
            self._lock.run(_FORGET, name=self.name).consume()
        self._lock.run(_PUBLISH, name=self.name, properties=properties).consume()

    def unpublish(self) -> None:
        self._retire()
        self._lock.run(_UNPUBLISH, name=self.name).consume()

    def _retire(self) -> None:
        summary = self._lock.run(_RETIRE, name=self.name).consume()
        self.has_retired_a_revision = summary.counters.contains_updates


@contextmanager
def changing(connection: Connection, name: str, *, anew: bool = False) -> Iterator[Change]:
    """Wait until no one else writes to this network, and clear leftovers before and after.

    With `anew`, the properties that users gave to the (:Network) do not outlive the change.
    """
    ensure_schema(connection)
    _sweep(connection)
    if _is_busy(connection, name):
        warnings.warn(f"Waiting for another writer of {name!r}.", StacyWarning, stacklevel=1)
    try:
        with _locked(connection, name) as lock:
            # The leader's bookmark: a cluster's reads from here on see the last writer's work.
            connection.write("RETURN 1", {})
            yield (change := Change(connection, name, lock, anew))
    except Exception:
        with suppress(DatabaseError):
            _sweep(connection)
        raise
    leases_end = time.monotonic() + LEASE_S
    # The change stands by now. If this fails, the next writer clears up.
    with suppress(DatabaseError):
        _sweep(connection)
    if change.has_retired_a_revision:
        time.sleep(max(0.0, leases_end - time.monotonic()))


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
        with _locked(connection, name):
            # Again, under the lock: a marked revision may since have been published.
            for network, revision in _leftovers(connection):
                if network == name:
                    _delete_revision(connection, name, revision)


def _leftovers(connection: Connection) -> list[neo4j.Record]:
    # Sent as a write, so that a cluster's leader answers.
    return connection.write(_LEFTOVERS, {"version": FORMAT_VERSION})


def _delete_revision(connection: Connection, name: str, revision: str) -> None:
    with connection.session(write=True) as session:
        for query in (_ABANDON, *_DELETE, _UNMARK):
            session.run(query, name=name, revision=revision).consume()
