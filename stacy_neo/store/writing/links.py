"""Other people's relationships to our junctions and POIs, and their labels, outlive a revision."""

from typing import LiteralString

from stacy_neo.store.connection import Connection
from stacy_neo.store.ownership import OUR_JUNCTIONS, PLACED_POIS, STAMPED_POIS

_ROWS_AT_ONCE = 1000

_OUR_NODES = f"""
CALL () {{
    {OUR_JUNCTIONS} RETURN j AS old
    UNION {STAMPED_POIS} RETURN p AS old
    UNION {PLACED_POIS} RETURN p AS old
}}"""


def _is_ours(node: LiteralString) -> LiteralString:
    return f"""CASE
        WHEN {node}.revision IS NOT NULL
        THEN {node}.revision = $revision AND ({node}:Junction OR {node}:Poi)
        ELSE {node}:Poi AND {node}.category IS NOT NULL
             AND EXISTS {{ ({node})-[:AT]->(:Junction {{revision: $revision}}) }}
    END"""


# What `node` becomes: itself if it is not ours, else its namesake in the new revision, if any.
_SUCCESSOR = f"""CASE
    WHEN NOT {_is_ours("node")} THEN node
    WHEN node:Junction THEN head(COLLECT {{
        MATCH (j:Junction {{network: $name, id: node.id}}) WHERE j.revision = $new RETURN j
    }})
    ELSE head(COLLECT {{
        UNWIND [node.category, toLower(trim(toStringOrNull(node.category)))] AS category
        MATCH (p:Poi {{revision: $new, category: category}})
        WHERE p.id = coalesce(
            toStringOrNull(node.id), head([(node)-[:AT]->(at) | 'junction/' + at.id])
        )
        RETURN p
    }})
END"""
_FOREIGN_LINKS = f"""{_OUR_NODES}
MATCH (old)-[link]-(other)
WHERE NOT (type(link) IN ['ROAD', 'AT'] AND {_is_ours("other")})
RETURN DISTINCT elementId(link)
"""
_COPY_LINKS = f"""
UNWIND $ids AS id
MATCH (start)-[link]->(end) WHERE elementId(link) = id
WITH link, [node IN [start, end] | {_SUCCESSOR}] AS ends
WITH link, ends[0] AS start, ends[1] AS end
WHERE start IS NOT NULL AND end IS NOT NULL
CREATE (start)-[copy:$(type(link))]->(end) SET copy = properties(link)
"""
_LABELLED = f"{_OUR_NODES} WITH old WHERE size(labels(old)) > 1 RETURN elementId(old)"
_COPY_LABELS = f"""
UNWIND $ids AS id
MATCH (node) WHERE elementId(node) = id
WITH labels(node) AS names, {_SUCCESSOR} AS new WHERE new IS NOT NULL
SET new:$(names)
"""


def carry_links_over(connection: Connection, name: str, old: str, new: str) -> None:
    """Copy them to the junctions and POIs that have the same ids in the new revision."""
    whose = {"name": name, "revision": old, "new": new}
    for find, copy in ((_FOREIGN_LINKS, _COPY_LINKS), (_LABELLED, _COPY_LABELS)):
        ids = [record[0] for record in connection.read(find, whose)]
        for start in range(0, len(ids), _ROWS_AT_ONCE):
            connection.write(copy, {**whose, "ids": ids[start : start + _ROWS_AT_ONCE]})
