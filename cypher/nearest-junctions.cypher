// The five junctions nearest to a point: where to get the ids that other queries take.
//
//   stacy cypher cypher/nearest-junctions.cypher --network aachen --param lat=50.776 --param lon=6.084

MATCH (n:StacyNetwork {name: $network})
MATCH (j:Junction {network: n.name, revision: n.revision}) WHERE j.id IS NOT NULL
WITH j, point.distance(
    point({latitude: j.lat, longitude: j.lon}), point({latitude: $lat, longitude: $lon})
) AS distance_m
ORDER BY distance_m, j.id LIMIT 5
RETURN j.id AS junction, toInteger(round(distance_m)) AS distance_m, j.lat AS lat, j.lon AS lon,
       COLLECT {
           MATCH (j)-[r:ROAD]-() WHERE r.name IS NOT NULL
           RETURN DISTINCT r.name AS street ORDER BY street
       } AS streets;
