"""What users have attached to a network with Cypher, and its tables do not hold."""

from dataclasses import fields

from stacy_neo.model.info import NetworkInfo
from stacy_neo.store.catalog import State
from stacy_neo.store.connection import Connection
from stacy_neo.store.ownership import OUR_JUNCTIONS, STAMPED_POIS
from stacy_neo.tables.ledger import Ledger
from stacy_neo.tables.tables import Tables

_OUR_KEYS = {
    *(field.name for kind in (NetworkInfo, Ledger) for field in fields(kind)),
    *("changes", "cost_keys", "category_counts", "district_boxes", "empty_cells"),
    *("loaded_files", "loaded_source", "outlines"),
    *("changed_cells", "changed_in", "changed_since"),
    *("changing_until", "committing_until", "writer", "last_change"),
}
_LINKED = f"""
CALL () {{ {OUR_JUNCTIONS} RETURN j AS node UNION ALL {STAMPED_POIS} RETURN p AS node }}
WITH node WHERE size(labels(node)) > 1 OR EXISTS {{ (node)-[:!ROAD&!AT]-() }}
RETURN node.id, CASE WHEN node:Poi THEN node.category END
"""


def own_network_keys(state: State) -> list[str]:
    """The properties that users gave to the (:Network) node."""
    return sorted(state.stored.keys() - _OUR_KEYS)


def lost_links(
    connection: Connection, info: NetworkInfo, new: Tables
) -> set[tuple[object, object]]:
    """Our nodes with a user's label or relationship that `new` lacks.

    Each is a POI's id and category, or a junction's id and None.
    """
    records = connection.read(_LINKED, {"name": info.name, "revision": info.stored_revision})
    if linked := {(id_, category) for id_, category in records}:
        linked -= {(id_, None) for id_ in new.junctions["id"].tolist()}
        linked -= set(zip(new.pois["id"], new.pois["category"], strict=True))
    return linked
