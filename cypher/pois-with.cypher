// The POIs of a category that have a tag or a further column, with its value.
//
//   stacy cypher cypher/pois-with.cypher --network aachen --param category=fuel --param key=fuel:diesel

MATCH (n:StacyNetwork {name: $network})
MATCH (p:Poi {revision: n.revision, category: $category})
// A column with the name of one of our own properties is stored behind table_.
WITH p, CASE WHEN $key IN ['network', 'revision', 'cell'] THEN 'table_' + $key ELSE $key END AS column
WITH p, coalesce(p[column], p['tag:' + $key]) AS value
WHERE value IS NOT NULL
RETURN p.id AS id, p.name AS name, value, p.lat AS lat, p.lon AS lon
ORDER BY id;
