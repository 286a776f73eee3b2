// The stored LB values that are too high, by the junction's own POIs and roads. No rows is good.
// LB is the least time to a POI of a category. `stacy check` tests all bounds; `stacy refresh` mends them.
//
//   stacy cypher cypher/check-lb.cypher --network aachen

MATCH (n:StacyNetwork {name: $network})
MATCH (j:Junction {network: n.name, revision: n.revision}) WHERE j.id IS NOT NULL
WITH n, j, [(p:Poi)-[:AT]->(j) | p.category] AS here, COLLECT {
    // A junction that was made in place has only a rough LB until the next refresh.
    MATCH (j)-[r:ROAD]->(to) WHERE to.stacy_approach_hubs IS NULL
    UNWIND range(0, size(n.slots) - 1) AS slot
    WITH to, min(r[n.cost_keys[slot / 24]][slot % 24] / n.slot_scales[slot]) AS least_s
    // An LB also counts the delay at a road's end, and a search takes the leeway off it.
    RETURN {most_s: least_s + n.most_delay_s + n.leeway_s, lb_s: to.lb_s}
} AS roads
// A junction's lb_s and the network's lb_categories are in the same order.
UNWIND range(0, size(n.lb_categories) - 1) AS place
WITH j, n.lb_categories[place] AS category, j.lb_s[place] AS lb_s, here,
     // The next junction's LB was rounded down, by less than a second.
     [road IN roads | toInteger(ceil(road.most_s)) + road.lb_s[place]] AS limits_s
WITH j, category, lb_s, CASE WHEN category IN here THEN 0 ELSE
    reduce(least = lb_s, each IN limits_s | CASE WHEN each < least THEN each ELSE least END)
END AS at_most_s
WHERE lb_s > at_most_s
RETURN j.id AS junction, category, lb_s, at_most_s
ORDER BY junction, category;
