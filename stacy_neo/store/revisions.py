"""How a change becomes visible whole or not at all.

A writer builds a complete new revision beside the current one, then points the (:Network) at it in
one transaction. Every revision that is not current has a (:StacyLeftover) node, from before its
first junction is written until its last is deleted, so whatever a crash leaves can be found.
"""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any, LiteralString

import neo4j

from stacy_neo.errors import DatabaseError, StacyWarning
from stacy_neo.store.connection import Connection

_SCHEMA: Mapping[str, LiteralString] = {
    "stacy_lock": """CREATE CONSTRAINT stacy_lock IF NOT EXISTS
        FOR (n:StacyLock) REQUIRE n.network IS UNIQUE""",
    "stacy_network": """CREATE CONSTRAINT stacy_network IF NOT EXISTS
        FOR (n:StacyNetwork) REQUIRE n.name IS UNIQUE""",
    "stacy_junction_id": """CREATE INDEX stacy_junction_id IF NOT EXISTS
        FOR (j:Junction) ON (j.network, j.id)""",
    "stacy_junction_cell": """CREATE INDEX stacy_junction_cell IF NOT EXISTS
        FOR (j:Junction) ON (j.revision, j.cell)""",
    "stacy_poi_cell": """CREATE INDEX stacy_poi_cell IF NOT EXISTS
        FOR (p:Poi) ON (p.revision, p.cell)""",
    "stacy_poi_category": """CREATE INDEX stacy_poi_category IF NOT EXISTS
        FOR (p:Poi) ON (p.revision, p.category)""",
    "stacy_district": """CREATE INDEX stacy_district IF NOT EXISTS
        FOR (d:StacyDistrict) ON (d.revision, d.number)""",
}
_ONLINE_INDEXES = "SHOW INDEXES YIELD name, state WHERE state = 'ONLINE' RETURN name"

# Never committed: the constraint makes a second writer wait for it, and it dies with its client.
_LOCK = "CREATE (:StacyLock {network: $name})"
_UNLOCK = "MATCH (lock:StacyLock {network: $name}) DELETE lock"

_MARK = "CREATE (:StacyLeftover {network: $name, revision: $revision})"
_UNMARK = "MATCH (mark:StacyLeftover {revision: $revision}) DELETE mark"
_LEFTOVERS = "MATCH (mark:StacyLeftover) RETURN mark.network, mark.revision"
_RETIRE = """
MATCH (n:StacyNetwork {name: $name})
CREATE (:StacyLeftover {network: $name, revision: n.revision})
"""
_PUBLISH = "MERGE (n:StacyNetwork {name: $name}) SET n:Network, n += $properties"
_UNPUBLISH = "MATCH (n:StacyNetwork {name: $name}) DETACH DELETE n"
_DELETE: tuple[LiteralString, ...] = (
    """MATCH (p:Poi {revision: $revision}) WHERE p.cell IS NOT NULL
    CALL (p) { DETACH DELETE p } IN TRANSACTIONS OF 5000 ROWS""",
    # POIs that were added by hand have no revision.
    """MATCH (j:Junction {network: $name, revision: $revision}) WHERE j.id IS NOT NULL
    MATCH (p:Poi)-[:AT]->(j)
    CALL (p) { DETACH DELETE p } IN TRANSACTIONS OF 5000 ROWS""",
    """MATCH (j:Junction {network: $name, revision: $revision}) WHERE j.id IS NOT NULL
    CALL (j) { DETACH DELETE j } IN TRANSACTIONS OF 5000 ROWS""",
    """MATCH (d:StacyDistrict {revision: $revision}) WHERE d.number IS NOT NULL DETACH DELETE d""",
)


class Change:
    """The right to change one network. What it publishes is seen when `changing` ends."""

    def __init__(self, connection: Connection, name: str, lock: neo4j.Transaction) -> None:
        self.connection = connection
        self.name = name
        self._lock = lock

    def begin_revision(self, revision: str) -> None:
        self.connection.write(_MARK, {"name": self.name, "revision": revision})

    def publish(self, properties: Mapping[str, Any]) -> None:
        # In the lock's own transaction, so that a writer who has lost the lock cannot publish.
        self._lock.run(_RETIRE, name=self.name).consume()
        self._lock.run(_UNMARK, revision=properties["revision"]).consume()
        self._lock.run(_PUBLISH, name=self.name, properties=properties).consume()

    def unpublish(self) -> None:
        self._lock.run(_RETIRE, name=self.name).consume()
        self._lock.run(_UNPUBLISH, name=self.name).consume()


@contextmanager
def changing(connection: Connection, name: str) -> Iterator[Change]:
    """Wait until no one else writes to this network, and clear leftovers before and after."""
    _ensure_schema(connection)
    _sweep(connection)
    if not _is_free(connection, name):
        warnings.warn(f"Waiting for another writer of {name!r}.", StacyWarning, stacklevel=1)
    with _locked(connection, name) as lock:
        yield Change(connection, name, lock)
    # The change stands by now. If this fails, the next writer clears up.
    with suppress(DatabaseError):
        _sweep(connection)


@contextmanager
def _locked(connection: Connection, name: str, timeout_s: float = 0) -> Iterator[neo4j.Transaction]:
    """A timeout of 0 is none, whatever the server's default."""
    with (
        connection.session(write=True) as session,
        session.begin_transaction(timeout=timeout_s) as lock,
    ):
        lock.run(_LOCK, name=name).consume()
        yield lock
        lock.run(_UNLOCK, name=name).consume()


def _is_free(connection: Connection, name: str) -> bool:
    try:
        with _locked(connection, name, timeout_s=2):
            return True
    except DatabaseError as error:
        if isinstance(error.__cause__, neo4j.exceptions.Neo4jError):
            return False
        raise


def _sweep(connection: Connection) -> None:
    """Delete the revisions that are not current and that no living writer is building."""
    for name in sorted({name for name, _ in connection.read(_LEFTOVERS, {})}):
        if not _is_free(connection, name):
            continue
        with _locked(connection, name):
            # Read from the leader, under the lock: a marked revision may since have been published.
            for network, revision in connection.write(_LEFTOVERS, {}):
                if network == name:
                    _delete_revision(connection, name, revision)


def _delete_revision(connection: Connection, name: str, revision: str) -> None:
    with connection.session(write=True) as session:
        for query in (*_DELETE, _UNMARK):
            session.run(query, name=name, revision=revision).consume()


def _ensure_schema(connection: Connection) -> None:
    online = {record[0] for record in connection.read(_ONLINE_INDEXES, {})}
    if missing := [query for name, query in _SCHEMA.items() if name not in online]:
        with connection.session(write=True) as session:
            for query in missing:
                session.execute_write(_create_index, query)
            session.run("CALL db.awaitIndexes(600)").consume()


def _create_index(transaction: neo4j.ManagedTransaction, query: LiteralString) -> None:
    # Managed, so that it is tried again when two first imports deadlock on the schema.
    transaction.run(query).consume()
