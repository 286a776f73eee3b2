"""Deletes a revision, in transactions that a small server can hold."""

from typing import LiteralString

from stacy_neo.errors import DatabaseError
from stacy_neo.model.limits import MAX_SLOTS
from stacy_neo.store.closure_nodes import OUR_CLOSURES
from stacy_neo.store.connection import Connection, is_out_of_memory
from stacy_neo.store.hierarchy_nodes import OUR_BLOCKS
from stacy_neo.store.layer_nodes import OUR_LAYER_ROWS, OUR_LAYERS
from stacy_neo.store.ownership import OUR_JUNCTIONS, PLACED_POIS, STAMPED_POIS

_MOST_ROWS = 5000
_COSTS_AT_ONCE = 150_000
"""A junction takes its roads with it, and their costs are most of what a transaction holds."""

# Waits for a batch that is being committed, and makes any later one fail.
_ABANDON = """MATCH (mark:StacyLeftover {revision: $revision}) REMOVE mark.batches
RETURN mark.slots"""
UNMARK = "MATCH (mark:StacyLeftover {revision: $revision}) DELETE mark"


def _in_batches(match: LiteralString, node: LiteralString) -> LiteralString:
    return f"{match} CALL ({node}) {{ DETACH DELETE {node} }} IN TRANSACTIONS OF $rows ROWS"


_DELETE = (
    _in_batches(STAMPED_POIS, "p"),
    _in_batches(PLACED_POIS, "p"),
    _in_batches(OUR_JUNCTIONS, "j"),
    _in_batches("MATCH (d:StacyDistrict {revision: $revision}) WHERE d.number IS NOT NULL", "d"),
    _in_batches("MATCH (place:StacyPlace {revision: $revision})", "place"),
    _in_batches(OUR_BLOCKS, "b"),
    _in_batches(OUR_CLOSURES, "c"),
    _in_batches(OUR_LAYER_ROWS, "t"),
    _in_batches(OUR_LAYERS, "l"),
)


def delete_revision(connection: Connection, name: str, revision: str) -> None:
    """Batches start at a size that suits the number of slots, and shrink if the server says so."""
    whose = {"name": name, "revision": revision}
    slots = max((row[0] or MAX_SLOTS for row in connection.write(_ABANDON, whose)), default=1)
    rows = min(_MOST_ROWS, _COSTS_AT_ONCE // slots)
    pending = list(_DELETE)
    while pending:
        try:
            with connection.session(write=True) as session:
                session.run(pending[0], whose, rows=rows).consume()
            del pending[0]
        except DatabaseError as error:
            if rows == 1 or not is_out_of_memory(error):
                raise
            rows = max(1, rows // 4)
    connection.write(UNMARK, whose)
