// What can be visited: each category's POIs, how many have opening hours, and if it has a stored LB.
//
//   stacy cypher cypher/categories.cypher --network aachen

MATCH (n:StacyNetwork {name: $network})
MATCH (p:Poi {revision: n.revision}) WHERE p.category IS NOT NULL
WITH n, p.category AS category, count(*) AS pois, count(p.opening_hours) AS with_hours
RETURN category, pois, with_hours, category IN n.lb_categories AS has_lb
ORDER BY pois DESC, category;
