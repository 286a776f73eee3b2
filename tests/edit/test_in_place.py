"""Small changes touch little, and leave the answers that a whole new revision would give."""

import random
import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from pathlib import Path
from unittest.mock import patch

import pandas as pd
import pytest

import stacy_neo
from stacy_neo.edit import in_place, writing
from tests.edit.networks import speeds
from tests.support.interruptions import after_statement, wait_until
from tests.support.neo4j import connect_to
from tests.support.networks import grid, ids
from tests.support.osm_maps import DrawnMap
from tests.support.town import costs

HELSINKI = Path(stacy_neo.__file__).parent / "data" / "helsinki.osm.pbf"
NIGHT = "2026-03-03T03:00"
TIMES = ["2026-03-03T08:05", "2026-03-03T07:58", "2026-03-07T14:00"]

pytestmark = pytest.mark.filterwarnings("ignore::stacy_neo.StacyWarning")


def places(*points, **columns):
    return pd.DataFrame(points, columns=["lat", "lon"]).assign(**columns)


def random_changes(rng, roads, box):
    def point():
        return rng.uniform(box.south + 0.003, box.north - 0.003), rng.uniform(24.938, 24.951)

    def measured(kph):
        chosen = roads.sample(rng.choice([1, 40]), random_state=rng.randrange(99))
        rows = [(*pair, kph) for nodes in chosen["osm_nodes"] for pair in pairwise(nodes)]
        return "import_traffic", [pd.DataFrame(rows, columns=["from", "to", "kph"])], slot

    slot = {"slot": "tue 08:00"}
    yield "import_pois", [places(point(), point(), id=["0", "1"])], {"category": "mine"}
    while True:
        pois = places(point(), point(), id=rng.sample("0123", 2))
        yield rng.choice(
            [
                ("import_pois", [pois], {"category": rng.choice(["mine", "pharmacy"])}),
                ("import_pois", [pois], {"category": "mine", "replace": True}),
                ("remove_pois", [rng.choice("01")], {}),
                ("add_closure", [], {"way": int(rng.choice(roads["osm_way_id"].tolist()))}),
                measured(5),
                measured(90),
                measured(0),
            ]
        )


def outcome(work):
    try:
        return work()
    except stacy_neo.InputError as error:
        return str(error)[:20]


def described(route):
    stops = [(stop.id, stop.position) for stop in route.stops]
    return round(route.travel_s, 4), round(route.detour_s, 4), stops, route.junctions


def answers(city, trips):
    def points(start, end, visit, depart):
        path = city.fastest_path(start, end, depart=depart)
        routes = list(city.skyline(path, visit, depart=depart))
        if start % 8 == 0:  # the paper's search takes a hundred times as long
            routes += filter(None, [city.fastest_route(start, end, visit, depart=depart)])
        return [path.junctions, *map(described, routes)]

    return [outcome(lambda trip=trip: points(*trip)) for trip in trips]


@pytest.mark.parametrize(
    ("seed", "repair_cells", "with_twin", "tried", "least_made"),
    [
        (1, 32, True, 7, 4),
        (2, 4, False, 7, 4),
        pytest.param(1, 32, True, 9, 6, marks=pytest.mark.extended),
        pytest.param(2, 4, True, 9, 6, marks=pytest.mark.extended),
    ],
)
def test_any_sequence_gives_the_answers_of_a_fresh_import(
    store, other, tmp_path, monkeypatch, seed, repair_cells, with_twin, tried, least_made
):
    """With few cells to repair, a category loses its LB. A twin is rewritten whole."""
    monkeypatch.setattr(in_place, "_REPAIR_CELLS", repair_cells)
    city, rng = store(HELSINKI), random.Random(seed)
    twin = store(HELSINKI) if with_twin else None
    warm, stored = other.network(city.name), city.info.stored_revision
    roads = city.to_frames()[1].dropna(subset="osm_nodes")
    ends = roads.loc[~roads["local"] & roads["scrap"].isna(), "source"].tolist()
    trips = [
        (*rng.sample(ends, 2), rng.choice(["mine", "pharmacy"]), rng.choice(TIMES))
        for _ in range(30)
    ]
    changes = random_changes(rng, roads, city.info.box)
    for method, arguments, options in (next(changes) for _ in range(tried)):
        outcome(lambda: getattr(city, method)(*arguments, **options))  # noqa: B023
        found = answers(warm, trips)
        if with_twin:
            with patch.object(writing, "ledger_of", return_value=None):  # as format 1 has none
                outcome(lambda: getattr(twin, method)(*arguments, **options))  # noqa: B023
            assert found == answers(twin, trips), method
    assert (city.info.stored_revision, city.check()) == (stored, [])
    assert city.info.changes >= least_made
    city.export(tmp_path)
    expected = answers(store(tmp_path), trips)
    assert answers(warm, trips) == expected
    assert sum(isinstance(each, list) for each in expected) > 20


@pytest.mark.extended
def test_ties_break_as_after_a_fresh_import_in_a_real_city(store, data_dir, tmp_path):
    """Most trips pass several POIs of these kinds, and all of those tie."""
    city, rng = store(data_dir / "aachen.osm.pbf"), random.Random(0)
    junctions, roads, _ = city.to_frames()
    roads = roads[~roads["local"]].dropna(subset="osm_nodes")
    points = junctions[["lat", "lon"]].sample(8, random_state=0) + 0.0001
    city.import_pois(points, category="cafe")
    rows = [(*pair, 90) for nodes in roads["osm_nodes"][::400] for pair in pairwise(nodes)]
    city.import_traffic(pd.DataFrame(rows, columns=["from", "to", "kph"]), slot="tue 08:00")
    assert city.info.changes == 2
    city.export(tmp_path)
    ends, visits = roads["source"].tolist(), ["cafe", "restaurant", "bakery"]
    trips = [(*rng.sample(ends, 2), rng.choice(visits), rng.choice(TIMES)) for _ in range(150)]
    assert answers(city, trips) == answers(store(tmp_path), trips)


def test_a_far_change_leaves_element_ids_and_a_warm_cache_alone(store, db, other):
    tables = grid(40, poi_share=0.05)
    city = store(tables)
    warm, before = other.network(city.name), city.info.revision
    elements = """MATCH (n:StacyNetwork {name: $name})
        MATCH (j:Junction {network: n.name, revision: n.revision}) RETURN elementId(j) AS id"""
    old = set(db.cypher(elements, {"name": city.name})["id"])
    assert warm.skyline(range(6), "a", depart=NIGHT).stats.junctions_fetched > 0
    far = tables.junctions[["lat", "lon"]].iloc[-2:].mean().tolist()
    city.import_pois(places(far), category="a")
    city.add_closure(point=far)
    assert warm.skyline(range(6), "a", depart=NIGHT).stats.junctions_fetched == 0
    assert old < set(db.cypher(elements, {"name": city.name})["id"])
    assert warm.info.revision != before


def test_speeds_do_not_compound_and_newer_ones_replace_older(city):
    def travel_s(kph):
        rows = pd.DataFrame([(49, 50, kph)], columns=["from", "to", "kph"])
        revision = city.import_traffic(rows, slot="tue 00:00").network.revision
        return city.fastest_path(*ids("ab"), depart=NIGHT).travel_s, revision

    first, again, slower, back = map(travel_s, (36, 36, 18, 36))
    assert again == first
    assert (slower[0], back[0]) == pytest.approx((first[0] + 20, first[0]), abs=0.01)


def test_replacing_pois_again_and_again_keeps_the_size_and_a_saved_path(city, drawn):
    (lat, west), (_, east) = drawn.points["a"], drawn.points["b"]
    size, paths = city.info.junctions, []
    for share in (0.2, 0.5, 0.8, 0.4):
        poi = places((lat, west + share * (east - west)))
        city.import_pois(poi, category="atm", replace=True)
        paths.append(city.fastest_path(*ids("st"), depart=NIGHT))
        assert city.info.junctions == size + 1
    city.remove_pois(category="atm")
    assert (city.info.junctions, list(city.info.categories)) == (size, ["cafe"])
    for path in paths:
        (route,) = city.skyline(path.junctions, "cafe", depart=NIGHT)
        assert (route.travel_s, route.detour_s) == pytest.approx((path.travel_s, 0))


def test_a_place_that_osm_has_too_is_offered_once_and_can_be_removed(city, drawn, stacy):
    lat, lon = drawn.points["t"]
    city.import_pois(places((lat + 1e-4, lon), name="Blue Door", id="mine"), category="cafe")
    assert [r.stops[0].id for r in city.nearest(ids("sabt"), "cafe", depart=NIGHT)] == ["mine"]
    assert stacy("pois", "remove", "unknown", "--network", city.name)[0] == 2
    assert stacy("pois", "remove", "mine", "--network", city.name)[0] == 0
    assert [r.stops[0].id for r in city.nearest(ids("sabt"), "cafe", depart=NIGHT)] == ["node/116"]
    assert stacy("pois", "remove", "node/116", "--network", city.name)[0] == 0
    assert city.info.categories == {}


def test_no_query_mixes_two_states(store, address):
    """Each change moves the one POI between two far corners, so a mixture has none or both."""
    tables = grid(24, poi_share=0.02)
    city, stop = store(tables), threading.Event()
    corners = tables.junctions[["lat", "lon"]].to_numpy()
    spots = [corners[at : at + 2].mean(axis=0).tolist() for at in (24 * 3, 24 * 2 + 21)]
    path, right = list(range(24)), []
    for spot in spots:
        city.import_pois(places(spot), category="x", replace=True)
        right.append(costs(city, "x", path))

    seen = {0: set(), 256: set()}

    def read(cache_mb):
        with connect_to(address, cache_mb=cache_mb) as reader:
            own = reader.network(city.name)
            while not stop.is_set():
                seen[cache_mb].add(right.index(costs(own, "x", path)))

    def wait_until_read(state):
        pairs = list(zip(seen.values(), readers, strict=True))
        wait_until(lambda: all(state in states or reader.done() for states, reader in pairs))

    with ThreadPoolExecutor() as pool:
        readers = [pool.submit(read, cache_mb) for cache_mb in seen]
        try:
            for turn in range(6):
                city.import_pois(places(spots[turn % 2]), category="x", replace=True)
                wait_until_read(turn % 2)
        finally:
            stop.set()
    assert [reader.exception() for reader in readers] == [None, None]
    assert list(seen.values()) == [{0, 1}, {0, 1}]


def test_a_write_is_tried_again_after_a_retryable_error(city, db):
    def break_the_writer():
        (id_,) = db.cypher(
            "SHOW TRANSACTIONS YIELD connectionId, metaData WHERE metaData.stacy_lock = $name "
            "RETURN connectionId",
            {"name": city.name},
        )["connectionId"]
        db.cypher("CALL dbms.killConnection($id)", {"id": id_}, write=True)

    with after_statement("CREATE .*:StacyClosure", break_the_writer):
        city.add_closure(street="Höhenweg")
    assert len(city.closures()) == 1


@pytest.mark.parametrize(("kph", "lowers_the_scales"), [(45, False), (150, True)])
def test_a_faster_road_is_found_by_a_way_that_the_hierarchy_calls_slow(
    store, tmp_path, kph, lowers_the_scales
):
    """Few seconds that roads have gained are taken off the bounds, and leave the scales alone."""
    picture = "x-a-----b-----c-y\n\n  d-----e-----f"
    ways = {"xabcy": {"maxspeed": "23"}, "adefc": {"maxspeed": "30"}}
    city = store(DrawnMap(picture, ways, {}).write(tmp_path))
    before = city.info
    assert city.fastest_path(*ids("ac"), depart=NIGHT).length_m == pytest.approx(1200, abs=5)
    city.import_traffic(speeds("ef", kph), slot="mon 23:00")
    assert city.fastest_path(*ids("ac"), depart=NIGHT).length_m == pytest.approx(1600, abs=5)
    assert city.info.stored_revision == before.stored_revision
    assert (city.info.slot_scales != before.slot_scales) == lowers_the_scales
    assert city.check() == []
