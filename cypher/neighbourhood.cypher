// The junctions that a car reaches from one junction in up to three roads, with their POIs.
//
//   stacy cypher cypher/neighbourhood.cypher --network aachen --param junction=ID

MATCH (n:StacyNetwork {name: $network})
MATCH (start:Junction {network: n.name, id: $junction}) WHERE start.revision = n.revision
MATCH path = (start)-[:ROAD*0..3]->(j:Junction)
WITH j, min(length(path)) AS hops
RETURN j.id AS junction, hops, j.lat AS lat, j.lon AS lon,
       COLLECT { MATCH (p:Poi)-[:AT]->(j) RETURN coalesce(p.name, p.id) AS poi ORDER BY poi } AS pois
ORDER BY hops, junction;
