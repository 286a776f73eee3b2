// Junctions that a car cannot leave or cannot enter: often a one-way road the wrong way round.
// An import from OpenStreetMap has none; tables are stored as they are given.
//
//   stacy cypher cypher/traps.cypher --network aachen

MATCH (n:StacyNetwork {name: $network})
MATCH (j:Junction {network: n.name, revision: n.revision}) WHERE j.id IS NOT NULL
WITH j, COUNT { (j)<-[:ROAD]-(other) WHERE other <> j } AS roads_in,
        COUNT { (j)-[:ROAD]->(other) WHERE other <> j } AS roads_out
WHERE roads_in = 0 OR roads_out = 0
RETURN j.id AS junction, j.lat AS lat, j.lon AS lon, roads_in, roads_out
ORDER BY junction;
