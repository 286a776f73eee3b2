// The turns at a junction that are forbidden or take time. Any other turn is allowed and free.
//
//   stacy cypher cypher/turns.cypher --network aachen --param junction=ID

MATCH (n:StacyNetwork {name: $network})
MATCH (j:Junction {network: n.name, id: $junction}) WHERE j.revision = n.revision
MATCH (source)-[r:ROAD]->(j)
// A road holds the rows that begin with it, as lists of the same length.
UNWIND range(0, size(coalesce(r.turn_to, [])) - 1) AS row
MATCH (j)-[onto:ROAD]->(target) WHERE onto.id = r.turn_to[row]
WITH *, [s IN [r.turn_s[row], r.turn_after_stop_s[row]] | CASE WHEN s > 1e300 THEN 'no' ELSE s END] AS costs
ORDER BY r.id, onto.id, row
RETURN source.id AS source, r.id AS road, r.name AS name,
       target.id AS target, onto.id AS onto, onto.name AS onto_name,
       nullIf(r.turn_then[row], '') AS further_roads, costs[0] AS cost_s,
       nullIf(costs[1], costs[0]) AS after_stop_s, nullIf(r.turn_when[row], '') AS condition;
