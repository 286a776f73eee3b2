// A network as format version 1 stores it. Users have such data, so this file never changes.
//
//   1 - 2 - 3      and one way from 4 to 3. The cafe is at 4.
//       |
//       4

CREATE CONSTRAINT stacy_lock IF NOT EXISTS FOR (n:StacyLock) REQUIRE n.network IS UNIQUE;
CREATE CONSTRAINT stacy_network IF NOT EXISTS FOR (n:StacyNetwork) REQUIRE n.name IS UNIQUE;
CREATE INDEX stacy_junction_id IF NOT EXISTS FOR (j:Junction) ON (j.network, j.id);
CREATE INDEX stacy_junction_cell IF NOT EXISTS FOR (j:Junction) ON (j.revision, j.cell);
CREATE INDEX stacy_poi_cell IF NOT EXISTS FOR (p:Poi) ON (p.revision, p.cell);
CREATE INDEX stacy_poi_category IF NOT EXISTS FOR (p:Poi) ON (p.revision, p.category);
CREATE INDEX stacy_district IF NOT EXISTS FOR (d:StacyDistrict) ON (d.revision, d.number);
CALL db.awaitIndexes(600);

CREATE (:StacyNetwork:Network {
    name: $name, revision: $revision, format_version: 1,
    slots: ['00:00', '08:00'], cost_keys: ['costs_s'], timezone: 'Europe/Oslo', country: 'NO',
    traffic: 'as given', attribution: 'Drawn for this test',
    junctions: 4, roads: 7, box: [60.0, 10.0, 60.001, 10.004],
    categories: ['cafe'], category_counts: [1], lb_categories: ['cafe'], potentials: 2,
    top_speed_mps: 5.6, slot_scales: [1.0, 2.0], easing_slots: [true, false],
    fingerprint: 'a9fc0d0299a2e63e888ba7a525a0a3a0', district_boxes: [60.0, 10.0, 60.001, 10.004]
}),
(:StacyDistrict {
    network: $name, revision: $revision, number: 0,
    cell_boxes: [60.0, 10.0, 60.001, 10.004], cell_landmarks: [9875, 9500]
}),
(a:Junction {network: $name, revision: $revision, id: 1, lat: 60.001, lon: 10.0,
             rank: 0, cell: 0, landmarks: [20000, 0], lb_s: [120], table_rank: 'first'}),
(b:Junction {network: $name, revision: $revision, id: 2, lat: 60.001, lon: 10.002,
             rank: 1, cell: 0, landmarks: [10000, 10000], lb_s: [20]}),
(c:Junction {network: $name, revision: $revision, id: 3, lat: 60.001, lon: 10.004,
             rank: 2, cell: 0, landmarks: [0, 20000], lb_s: [120]}),
(d:Junction {network: $name, revision: $revision, id: 4, lat: 60.0, lon: 10.002,
             rank: 3, cell: 0, landmarks: [9500, 8000], lb_s: [0]}),
(a)-[:ROAD {number: 0, to_rank: 1, length_m: 111.0, costs_s: [100.0, 200.0], name: 'High St'}]->(b),
(b)-[:ROAD {number: 1, to_rank: 0, length_m: 111.0, costs_s: [100.0, 200.0]}]->(a),
(b)-[:ROAD {number: 2, to_rank: 2, length_m: 111.0, costs_s: [100.0, 200.0]}]->(c),
(c)-[:ROAD {number: 3, to_rank: 1, length_m: 111.0, costs_s: [100.0, 200.0]}]->(b),
(b)-[:ROAD {number: 4, to_rank: 3, length_m: 111.0, costs_s: [20.0, 40.0]}]->(d),
(d)-[:ROAD {number: 5, to_rank: 1, length_m: 111.0, costs_s: [20.0, 40.0]}]->(b),
(d)-[:ROAD {number: 6, to_rank: 2, length_m: 222.0, costs_s: [95.0, 190.0],
            shape: [60.0, 10.004]}]->(c),
(:Poi {network: $name, revision: $revision, cell: 0, id: 'node/9', category: 'cafe',
       lat: 60.0, lon: 10.002, name: 'Kaffe', opening_hours: '24/7'})-[:AT]->(d)
