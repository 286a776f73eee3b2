// A network's size, counted from its nodes and relationships, with its slots and time zone.
//
//   stacy cypher cypher/summary.cypher --network aachen

MATCH (n:StacyNetwork {name: $network})
// Other revisions may lie beside the current one. The test on id lets the index be used.
MATCH (j:Junction {network: n.name, revision: n.revision}) WHERE j.id IS NOT NULL
OPTIONAL MATCH (j)-[r:ROAD]->()
WITH n, count(DISTINCT j) AS junctions, count(r) AS roads, sum(r.length_m) AS length_m
RETURN n.name AS network, junctions, roads,
       round(length_m / 1000.0, 1) AS road_km, // a two-way street counts twice
       COUNT { MATCH (p:Poi {revision: n.revision}) WHERE p.cell IS NOT NULL } AS pois,
       size(n.slots) AS slots, n.timezone AS timezone, n.traffic AS traffic;
