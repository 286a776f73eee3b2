// The mean speed of the whole network in each slot: its length over the time to drive all of it.
//
//   stacy cypher cypher/speed-by-slot.cypher --network aachen

MATCH (n:StacyNetwork {name: $network})
MATCH (j:Junction {network: n.name, revision: n.revision}) WHERE j.id IS NOT NULL
MATCH (j)-[r:ROAD]->()
UNWIND range(0, size(n.slots) - 1) AS slot
WITH n, slot, sum(r.length_m) AS length_m, sum(r[n.cost_keys[slot / 24]][slot % 24]) AS cost_s ORDER BY slot
RETURN n.slots[slot] AS slot, round(3.6 * length_m / cost_s, 1) AS kph;
