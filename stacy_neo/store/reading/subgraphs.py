"""The Cypher that gives a route or a neighbourhood as nodes and relationships."""

_JUNCTIONS = """
MATCH (n:StacyNetwork {name: $name})
UNWIND $ids AS id
MATCH (j:Junction {network: $name, id: id}) WHERE j.revision = n.revision
"""
# Of parallel roads, the one that is as long as the route's leg.
ROUTE = f"""{_JUNCTIONS}
WITH collect(j) AS junctions WHERE size(junctions) = size($ids)
RETURN junctions, COLLECT {{
    UNWIND $legs AS leg
    WITH leg, junctions[leg[0]] AS source, junctions[leg[1]] AS target
    CALL (leg, source, target) {{
        MATCH (source)-[road:ROAD]->(target)
        RETURN road ORDER BY abs(road.length_m - leg[2]), road.number LIMIT 1
    }}
    RETURN road
}} AS roads, COLLECT {{
    UNWIND junctions AS j
    MATCH (p:Poi)-[at:AT]->(j) WHERE [p.id, p.category] IN $stops
    RETURN [p, at]
}} AS pois
"""
NEIGHBOURHOOD = f"""{_JUNCTIONS}
MATCH (j)-[:ROAD*0..%d]-(near:Junction)
WITH DISTINCT n, near WHERE near.revision = n.revision
WITH collect(near) AS junctions WHERE junctions <> []
RETURN junctions, COLLECT {{
    UNWIND junctions AS j MATCH (j)-[road:ROAD]->(to) WHERE to IN junctions RETURN road
}} AS roads, COLLECT {{
    UNWIND junctions AS j MATCH (p:Poi)-[at:AT]->(j) RETURN [p, at]
}} AS pois
"""
