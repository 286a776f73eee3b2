"""Which nodes belong to a revision. Any other is someone else's, whatever its labels and names.

Each clause takes `$name` and `$revision`, and goes by an index.
"""

OUR_JUNCTIONS = "MATCH (j:Junction {network: $name, revision: $revision}) WHERE j.id IS NOT NULL"

STAMPED_POIS = "MATCH (p:Poi {revision: $revision}) WHERE p.cell IS NOT NULL"
"""The POIs that a writer stored, even those whose junction has since been deleted by hand."""

PLACED_POIS = f"""{OUR_JUNCTIONS}
MATCH (p:Poi)-[:AT]->(j) WHERE coalesce(p.revision = $revision, p.category IS NOT NULL)"""
"""The POIs at our junctions. One that was added by hand needs no revision, but a category."""
