// The roads whose name holds a text, in any letter case: what to look up before an edit by hand.
//
//   stacy cypher cypher/street.cypher --network aachen --param name=pontstr

MATCH (n:StacyNetwork {name: $network})
MATCH (j:Junction {network: n.name, revision: n.revision}) WHERE j.id IS NOT NULL
MATCH (j)-[r:ROAD]->(to) WHERE toLower(r.name) CONTAINS toLower(toString($name))
RETURN r.name AS name, j.id AS source, to.id AS target, round(r.length_m, 1) AS length_m,
       r.highway AS highway, NOT EXISTS { (to)-[:ROAD]->(j) } AS one_way
ORDER BY name, source, target;
