"""Other people's relationships to our junctions and POIs, which outlive a revision."""

from typing import LiteralString

from stacy_neo.store.connection import Connection

_FOREIGN_LINKS = """
CALL () {
    MATCH (old:Junction {revision: $old}) WHERE old.cell IS NOT NULL RETURN old
    UNION ALL
    MATCH (old:Poi {revision: $old}) WHERE old.cell IS NOT NULL RETURN old
}
MATCH (old)-[link]-(other)
WHERE type(link) <> 'ROAD' AND NOT (type(link) = 'AT' AND startNode(link):Poi)
RETURN DISTINCT elementId(link)
"""
# Each end that is ours moves to its namesake in the new revision; any other end stays.
_COPY: LiteralString = """
UNWIND $links AS id
MATCH (start)-[link]->(end) WHERE elementId(link) = id
WITH link, [node IN [start, end] | CASE
    WHEN coalesce(node.revision, '') <> $old THEN node
    WHEN node:Junction THEN head(COLLECT {
        MATCH (j:Junction {network: $name, id: node.id, revision: $new}) RETURN j
    })
    ELSE head(COLLECT {
        MATCH (p:Poi {revision: $new, id: node.id, category: node.category}) RETURN p
    })
END] AS ends
WITH link, ends[0] AS start, ends[1] AS end
WHERE start IS NOT NULL AND end IS NOT NULL
CREATE (start)-[copy:$(type(link))]->(end) SET copy = properties(link)
"""
_LINKS_AT_ONCE = 1000


def carry_links_over(connection: Connection, name: str, old: str, new: str) -> None:
    """Copy them to the junctions and POIs that have the same ids in the new revision."""
    links = [record[0] for record in connection.read(_FOREIGN_LINKS, {"old": old})]
    for start in range(0, len(links), _LINKS_AT_ONCE):
        batch = links[start : start + _LINKS_AT_ONCE]
        connection.write(_COPY, {"links": batch, "name": name, "old": old, "new": new})
