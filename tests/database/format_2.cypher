// A network as format version 2 stores it. Users have such data, so this file never changes.
//
//   a - m - b - c     One way from b by d and e to c. The cafe is at d.
//           |   |     Two changes were made in place: a closure of d - e, and an ATM at m.
//           d - e

CREATE CONSTRAINT stacy_lock IF NOT EXISTS
    FOR (n:StacyLock) REQUIRE n.network IS UNIQUE;
CREATE CONSTRAINT stacy_network IF NOT EXISTS
    FOR (n:StacyNetwork) REQUIRE n.name IS UNIQUE;
CREATE INDEX stacy_junction_id IF NOT EXISTS
    FOR (j:Junction) ON (j.network, j.id);
CREATE INDEX stacy_junction_cell IF NOT EXISTS
    FOR (j:Junction) ON (j.revision, j.cell);
CREATE INDEX stacy_poi_cell IF NOT EXISTS
    FOR (p:Poi) ON (p.revision, p.cell);
CREATE INDEX stacy_poi_category IF NOT EXISTS
    FOR (p:Poi) ON (p.revision, p.category);
CREATE INDEX stacy_poi_id IF NOT EXISTS
    FOR (p:Poi) ON (p.revision, p.id);
CREATE INDEX stacy_closure IF NOT EXISTS
    FOR (c:StacyClosure) ON (c.revision, c.id);
CREATE INDEX stacy_district IF NOT EXISTS
    FOR (d:StacyDistrict) ON (d.revision, d.number);
CREATE INDEX stacy_place IF NOT EXISTS
    FOR (p:StacyPlace) ON (p.revision);
CREATE FULLTEXT INDEX stacy_words IF NOT EXISTS
    FOR (p:StacyPlace|Poi) ON EACH [p.stacy_words]
    OPTIONS {indexConfig: {`fulltext.analyzer`: 'whitespace',
                           `fulltext.eventually_consistent`: false}};
CALL db.awaitIndexes(600);

CREATE (:StacyNetwork:Network {name: $name, revision: $revision,
    attribution: '© OpenStreetMap contributors', box: [59.9982014, 10.0, 60.0, 10.0107918],
    categories: ['atm', 'cafe'], category_counts: [1, 1], cells: 1, changed_cells: [0],
    changed_in: [2], changed_since: 0, changes: 2, conditions: ['07:00-09:00', 'Su'],
    cost_keys: ['costs_s'], country: 'NO', district_boxes: [59.9982014, 10.0, 60.0, 10.0107918],
    easing_slots: [true, false], empty_cells: [], fingerprint: '8a8f6fd56e6ad093',
    format_version: 2, junctions: 6, last_change: '82b0eef7a1e5cf7b', lb_categories: ['cafe'],
    length_m: 1900.0, longest_turn: 2, most_delay_s: 2.500000001666642, next_closure_id: 2,
    next_junction_id: 1000000000001, next_road_id: 9, potentials: 16, roads: 9,
    slot_scales: [0.9999999993333433, 1.9999999986666865], slots: ['00:00', '08:00'],
    timezone: 'Europe/Oslo', top_speed_mps: 10.000502911128335,
    traffic: "modelled (the paper's six time-of-day factors)", traffic_kind: 'modelled',
    turns: 4}),
(m:Junction {id: 1000000000000, network: $name, revision: $revision, cell: 0, landmarks: [4500,
    3500, 1500, 6500, 3500, 1500, 6500, 1500, 1500, 3500, 1500, 6500, 1500, 6500, 1500, 6500],
    lat: 60.0, lb_s: [35], lon: 10.002698, made_for_poi: true, rank: 5}),
(a:Junction {id: 97, network: $name, revision: $revision, cell: 0, landmarks: [6000, 2000, 0,
    8000, 5000, 0, 8000, 0, 3000, 2000, 0, 8000, 0, 8000, 0, 8000], lat: 60.0, lb_s: [50],
    lon: 10.0, rank: 0}),
(b:Junction {id: 98, network: $name, revision: $revision, cell: 0, landmarks: [3000, 5000, 3000,
    5000, 2000, 3000, 5000, 3000, 0, 5000, 3000, 5000, 3000, 5000, 3000, 5000], lat: 60.0,
    lb_s: [20], lon: 10.0053959, rank: 1}),
(c:Junction {id: 99, network: $name, revision: $revision, cell: 0, landmarks: [0, 8000, 6000,
    2000, 5000, 6000, 8000, 6000, 3000, 2000, 6000, 2000, 6000, 2000, 6000, 2000], lat: 60.0,
    lb_s: [50], lon: 10.0107918, rank: 2}),
(d:Junction {id: 100, network: $name, revision: $revision, cell: 0, landmarks: [5000, 3000, 11000,
    3000, 0, 11000, 3000, 1000, 8000, 3000, 11000, 3000, 11000, 3000, 11000, 3000],
    lat: 59.9982014, lb_s: [0], lon: 10.0053959, rank: 3}),
(e:Junction {id: 101, network: $name, revision: $revision, cell: 0, landmarks: [2000, 0, 8000, 0,
    7000, 8000, 0, 8000, 5000, 0, 8000, 0, 8000, 0, 8000, 0], lat: 59.9982014, lb_s: [70],
    lon: 10.0107918, rank: 4}),
(atm:Poi {id: 'mine', network: $name, revision: $revision, category: 'atm', cell: 0, lat: 60.0001,
    lon: 10.00269795}),
(cafe:Poi {id: 'node/100', name: 'Kaffe', network: $name, revision: $revision, category: 'cafe',
    cell: 0, lat: 59.9982014, lon: 10.0053959, opening_hours: '24/7', stacy_words: $tag + ' kaffe'}),
(:StacyClosure {id: 1, network: $name, revision: $revision,
    end: datetime('2026-05-02T22:00:00+00:00'), label: 'Low St', line_sizes: [2],
    points: [59.9982014, 10.0053959, 59.9982014, 10.0107918], roads: [5],
    start: datetime('2026-04-30T22:00:00+00:00')}),
(:StacyDistrict {network: $name, revision: $revision, cell_boxes: [59.9982014, 10.0, 60.0,
    10.0107918], cell_landmarks: [3200, 3600, 5600, 3600, 3800, 5600, 4800, 3600, 3800, 2400,
    5600, 3600, 5600, 3600, 5600, 3600], number: 0, street_cells: [0, 0],
    street_names: ['High St', 'Low St'], way_cells: [0, 0, 0, 0], way_ids: [1001, 1002, 1003,
    1004]}),
(:StacyPlace {name: 'Low St', network: $name, revision: $revision, kerb_lats: [NaN],
    kerb_lons: [NaN], kind: 'street', lats: [59.9982014], lons: [10.0017986],
    middles: [59.9982014, 10.0080938], numbers: ['4'], rows: [0],
    stacy_words: $tag + ' low st lowst'}),
(:StacyPlace {name: 'High St', network: $name, revision: $revision, kind: 'street',
    middles: [60.0, 10.0080938], stacy_words: $tag + ' high st highst'}),
(a)-[:ROAD {id: 0, name: 'High St', bound_s: 15.00000001, costs_s: [15.0, 30.0],
    highway: 'residential', length_m: 150.0, local: false, number: 0, osm_nodes: [97, -1],
    osm_way_id: 1001, shape: [], to_rank: 5, turn_after_stop_s: [0.0], turn_s: [Infinity],
    turn_to: [8]}]->(m),
(b)-[:ROAD {id: 1, name: 'High St', against_way: true, bound_s: 15.00000001, costs_s: [15.0,
    30.0], highway: 'residential', length_m: 150.0, local: false, number: 1, osm_nodes: [98, -1],
    osm_way_id: 1001, shape: [], to_rank: 5, turn_after_stop_s: [0.0], turn_s: [Infinity],
    turn_to: [7]}]->(m),
(b)-[:ROAD {id: 2, name: 'High St', bound_s: 30.0000000000003, costs_s: [30.0, 60.0],
    highway: 'residential', length_m: 300.0, local: false, number: 2, osm_nodes: [98, 99],
    osm_way_id: 1001, shape: [], to_rank: 2}]->(c),
(b)-[:ROAD {id: 3, bound_s: 20.0000000000002, costs_s: [20.0, 40.0], highway: 'residential',
    length_m: 200.0, local: false, number: 3, osm_nodes: [98, 100], osm_way_id: 1002, shape: [],
    to_rank: 3}]->(d),
(c)-[:ROAD {id: 4, name: 'High St', against_way: true, bound_s: 30.0000000000003, costs_s: [30.0,
    60.0], highway: 'residential', length_m: 300.0, local: false, number: 4, osm_nodes: [99, 98],
    osm_way_id: 1001, shape: [], to_rank: 1}]->(b),
(d)-[:ROAD {id: 5, name: 'Low St', bound_s: 30.0000000000003, costs_s: [30.0, 60.0],
    highway: 'residential', length_m: 300.0, local: false, number: 5, osm_nodes: [100, 101],
    osm_way_id: 1003, shape: [], to_rank: 4}]->(e),
(e)-[:ROAD {id: 6, bound_s: 20.0000000000002, closed_when: 'Su', costs_s: [20.0, 40.0],
    highway: 'residential', length_m: 200.0, local: false, number: 6, osm_nodes: [101, 99],
    osm_way_id: 1004, shape: [], to_rank: 2, turn_s: [Infinity], turn_to: [4],
    turn_when: ['07:00-09:00']}]->(c),
(m)-[:ROAD {id: 7, name: 'High St', bound_s: 15.00000001, costs_s: [15.0, 30.0],
    highway: 'residential', length_m: 150.0, local: false, number: 0, osm_nodes: [-1, 98],
    osm_way_id: 1001, shape: [], to_rank: 1, turn_s: [5.0], turn_to: [3]}]->(b),
(m)-[:ROAD {id: 8, name: 'High St', against_way: true, bound_s: 15.00000001, costs_s: [15.0,
    30.0], highway: 'residential', length_m: 150.0, local: false, number: 1, osm_nodes: [-1, 97],
    osm_way_id: 1001, shape: [], to_rank: 0}]->(a),
(atm)-[:AT]->(m),
(cafe)-[:AT]->(d)
