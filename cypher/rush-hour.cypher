// The twenty roads that lose the most time between their best slot and their worst.
//
//   stacy cypher cypher/rush-hour.cypher --network aachen

MATCH (n:StacyNetwork {name: $network})
MATCH (j:Junction {network: n.name, revision: n.revision}) WHERE j.id IS NOT NULL
MATCH (j)-[r:ROAD]->(to)
WITH n, j, r, to, reduce(costs = [], key IN n.cost_keys | costs + r[key]) AS costs_s
WITH n, j, r, to, costs_s,
     reduce(best = costs_s[0], cost IN costs_s | CASE WHEN cost < best THEN cost ELSE best END) AS best_s,
     reduce(worst = 0, cost IN costs_s | CASE WHEN cost > worst THEN cost ELSE worst END) AS worst_s
WHERE worst_s > best_s
WITH * ORDER BY worst_s - best_s DESC, r.number LIMIT 20
RETURN j.id AS source, to.id AS target, r.name AS name,
       head([slot IN range(0, size(n.slots) - 1) WHERE costs_s[slot] = worst_s | n.slots[slot]]) AS worst_slot,
       round(best_s, 1) AS best_s, round(worst_s, 1) AS worst_s, round(worst_s - best_s, 1) AS lost_s;
