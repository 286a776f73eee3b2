// The POIs within a straight-line distance of a point, the nearest first.
//
//   stacy cypher cypher/pois-near.cypher --network aachen --param lat=50.776 --param lon=6.084 --param metres=200

MATCH (n:StacyNetwork {name: $network})
MATCH (p:Poi {revision: n.revision}) WHERE p.cell IS NOT NULL
WITH p, point.distance(
    point({latitude: p.lat, longitude: p.lon}), point({latitude: $lat, longitude: $lon})
) AS distance_m
WHERE distance_m <= $metres
MATCH (p)-[:AT]->(j)
WITH p, j, distance_m ORDER BY distance_m, p.id, p.category
RETURN p.id AS id, p.name AS name, p.category AS category,
       toInteger(round(distance_m)) AS distance_m, j.id AS junction, p.opening_hours AS opening_hours;
