"""The constraints and indexes, which the first writer creates."""

from collections.abc import Mapping
from functools import partial
from typing import LiteralString

from neo4j.exceptions import Neo4jError

from stacy_neo.retry import retry
from stacy_neo.store.connection import Connection
from stacy_neo.store.places import PLACE_SCHEMA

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
    "stacy_poi_id": """CREATE INDEX stacy_poi_id IF NOT EXISTS
        FOR (p:Poi) ON (p.revision, p.id)""",
    "stacy_closure": """CREATE INDEX stacy_closure IF NOT EXISTS
        FOR (c:StacyClosure) ON (c.revision, c.id)""",
    "stacy_district": """CREATE INDEX stacy_district IF NOT EXISTS
        FOR (d:StacyDistrict) ON (d.revision, d.number)""",
    "stacy_block": """CREATE INDEX stacy_block IF NOT EXISTS
        FOR (b:StacyBlock) ON (b.revision, b.number)""",
    "stacy_layer": """CREATE INDEX stacy_layer IF NOT EXISTS
        FOR (l:StacyLayer) ON (l.revision)""",
    "stacy_layer_rows": """CREATE INDEX stacy_layer_rows IF NOT EXISTS
        FOR (t:StacyLayerRows) ON (t.revision, t.layer)""",
    **PLACE_SCHEMA,
}
_ONLINE = "SHOW INDEXES YIELD name, state WHERE state = 'ONLINE' RETURN name"
_OURS = "SHOW INDEXES YIELD name WHERE name IN $names RETURN name"
_CREATED_SINCE = "Neo.ClientError.Schema.EquivalentSchemaRuleAlreadyExists"
_TRIES = 12


def ensure_schema(connection: Connection) -> None:
    online = {record[0] for record in connection.read(_ONLINE, {})}
    if missing := [name for name in _SCHEMA if name not in online]:
        for name in missing:
            create = partial(connection.write, _SCHEMA[name], {})
            retry(create, _met_another_writer, tries=_TRIES, pause_s=0.1)
        with connection.session(write=True) as session:
            # One by one, since other people's indexes may be slow to build, or broken.
            for name in session.run(_OURS, names=missing).value():
                session.run("CALL db.awaitIndex($name, 600)", name=name).consume()


def _met_another_writer(error: Exception) -> bool:
    """Two first imports can deadlock, or both get past IF NOT EXISTS."""
    cause = error.__cause__
    return isinstance(cause, Neo4jError) and (cause.is_retryable() or cause.code == _CREATED_SINCE)
