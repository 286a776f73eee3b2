// The time and speed of the road from one junction to the next, slot by slot.
// Parallel roads have different numbers.
//
//   stacy cypher cypher/road-costs.cypher --network aachen --param source=ID --param target=ID

MATCH (n:StacyNetwork {name: $network})
MATCH (j:Junction {network: n.name, id: $source}) WHERE j.revision = n.revision
MATCH (j)-[r:ROAD]->(to) WHERE to.id = $target
// A road's costs are in the order of the network's slots, 24 to a list.
WITH n, r, reduce(costs = [], key IN n.cost_keys | costs + r[key]) AS costs_s
UNWIND range(0, size(n.slots) - 1) AS slot
WITH n, r, costs_s, slot ORDER BY r.number, slot
RETURN r.number AS road, r.name AS name, n.slots[slot] AS slot,
       round(costs_s[slot], 1) AS cost_s, round(3.6 * r.length_m / costs_s[slot], 1) AS kph;
