"""Clocks, holidays and the side of the road follow the place, where a network spans borders."""

import json
import math
import random
import subprocess
import sys
from datetime import datetime

import pytest
import shapely
import tzfpy

from stacy_neo import InputError
from stacy_neo.edit.sources import Recipe
from stacy_neo.formats.tables.read_folder import read_folder
from stacy_neo.model.info import territory_at
from stacy_neo.model.territories import Territory
from stacy_neo.query.options import Query
from tests.support.extracts import write_elements
from tests.support.osm_maps import DrawnMap, road

HOURS = "09:00-18:00; PH off"
NIGHT = "no @ (22:00-06:00)"
TUESDAY, PORTUGAL_DAY, SPAIN_DAY = "2026-03-03", "2026-06-10", "2026-10-12"


def placed(drawn, north_west, **points):
    """The drawing with its first point moved to a real place, and some others to their own."""
    north, west = next(iter(drawn.points.values()))
    drawn.points = {
        name: (round(lat - north + north_west[0], 7), round((lon - west) * 0.6 + north_west[1], 7))
        for name, (lat, lon) in drawn.points.items()
    } | points
    return drawn


def minho(**tags):
    """Tui in Spain, north of the river, and Valença in Portugal, whose clocks are an hour behind.

    Each town has a street that is shut at night, a way round it, and a turn that is barred at noon.
    """
    drawing = "A-B-C-I\n| | |\nD-E-F\n" + "\n" * 7 + "a-b-c\n| | |\nd-e-f"
    ways = {name: {} for name in ("AB", "CI", "AD", "BE", "CF", "DE", "EF", "Eb")}
    ways |= {name: {} for name in ("ab", "ad", "be", "cf", "de", "ef")}
    ways |= {name: {"motor_vehicle:conditional": NIGHT} for name in ("BC", "bc")}
    noon = {"restriction:conditional": "no_right_turn @ (12:00-13:00)"}
    nodes = {
        "D": {"amenity": "cafe", "opening_hours": HOURS},
        "d": {"amenity": "bar", "opening_hours": HOURS},
    }
    signs = [("AB", "B", "BE", noon), ("ab", "b", "be", noon)]
    return placed(DrawnMap(drawing, ways | tags, nodes, cell_m=200, signs=signs), (42.049, -8.65))


def ids(letters):
    return list(map(ord, letters))


def way_of(city, ends, depart):
    return "".join(map(chr, city.fastest_path(*ids(ends), depart=depart)))


def stop_at(city, path, category, depart):
    (route,) = city.skyline(ids(path), category, depart=depart)
    return route.stops[0]


@pytest.fixture(scope="module")
def imported(store, tmp_path_factory):
    return store(minho().write(tmp_path_factory.mktemp("minho")))


@pytest.fixture(scope="module", params=["imported", "folder", "frames", "rewritten"])
def city(request, imported, store, tmp_path_factory):
    if request.param == "imported":
        return imported
    if request.param == "frames":
        return store(imported.to_frames())
    imported.export(folder := tmp_path_factory.mktemp("export"))
    assert "Europe/" not in (folder / "roads.csv").read_text("utf-8")
    copy = store(folder)
    if request.param == "rewritten":
        copy.apply_profile("modelled")
    return copy


@pytest.mark.parametrize(
    ("depart", "in_spain", "in_portugal"),
    [
        (f"{TUESDAY}T08:30Z", "open", "closed"),
        (f"{TUESDAY}T12:00Z", "open", "open"),
        (f"{TUESDAY}T17:30Z", "closed", "open"),
        (f"{PORTUGAL_DAY}T12:00Z", "open", "closed"),
        (f"{SPAIN_DAY}T12:00Z", "closed", "open"),
    ],
)
def test_a_shop_keeps_the_hours_and_holidays_of_its_own_side(city, depart, in_spain, in_portugal):
    stops = [stop_at(city, "ADEbad", category, depart) for category in ("cafe", "bar")]
    assert [stop.open for stop in stops] == [in_spain, in_portugal]
    found = city.skyline(ids("ADEbad"), "bar", depart=depart, open_only=True)
    assert bool(len(found)) == (in_portugal == "open")


def test_rules_hold_by_the_clock_of_their_road(city):
    def obeyed(ends, direct, utc):
        depart = f"{TUESDAY}T{utc}Z"
        return [direct(way_of(city, each, depart).lower()) for each in (ends.upper(), ends)]

    assert obeyed("bc", lambda way: way != "bc", "21:20") == [True, False]
    assert obeyed("bc", lambda way: way != "bc", "05:20") == [False, True]
    for utc, barred in (("11:20", "ABE"), ("12:20", "abe")):
        for turn in ("ABE", "abe"):
            answer = city.planner.answer(
                Query(path=ids(turn), visit="cafe", depart=f"{TUESDAY}T{utc}Z")
            )
            assert any("forbids" in note for note in answer.notes) == (turn == barred)


def test_a_departure_is_on_the_clock_of_the_start_and_each_time_on_that_of_its_place(imported):
    answer = imported.skyline(ids("dabEDA"), "cafe", depart=f"{TUESDAY}T08:30")
    (route,) = json.loads(json.dumps(answer.to_dict()))["routes"]
    assert answer.depart.isoformat() == f"{TUESDAY}T08:30:00+00:00"
    assert route["stops"][0]["open"] == "open"
    for arrive in (route["arrive"], route["stops"][0]["arrive"]):
        assert arrive.startswith(f"{TUESDAY}T09:")
        assert arrive.endswith("+01:00")
    assert answer.to_frame()["arrive"].tolist() == [datetime.fromisoformat(route["arrive"])]
    for ends in ("bc", "BC"):
        start, end = (minho().points[name] for name in ends)
        assert way_of(imported, ends, f"{TUESDAY}T21:20") == ends
        assert len(imported.fastest_path(start, end, depart=f"{TUESDAY}T22:20")) > 2


@pytest.mark.parametrize(
    ("path", "leaves", "offset"), [("dabEDA", "08", "+01:00"), ("ADEbad", "10", "+00:00")]
)
def test_an_arrival_is_on_the_clock_of_the_end(imported, path, leaves, offset):
    arrive = f"{TUESDAY}T09:50"
    answer = imported.skyline(ids(path), "cafe", arrive=arrive)
    (swept,) = imported.sweep(ids(path), "cafe", start=arrive, end="09:50", arrive=True)
    made = imported.fastest_path(*ids(path[0] + path[-1]), arrive=arrive)
    assert {each.arrive.isoformat() for each in (answer, *answer, swept)} == {
        f"{arrive}:00{offset}"
    }
    assert {f"{each.depart:%H}" for each in (*answer, answer.preferred, made)} == {leaves}


def test_a_sweep_runs_on_the_clock_of_the_start(imported):
    answers = imported.sweep(ids("ad"), "bar", start=f"{TUESDAY}T08:30", end="09:30", step_s=3600)
    assert [answer[0].stops[0].open for answer in answers] == ["closed", "open"]


def test_the_first_opening_is_told_on_the_shops_clock(imported):
    for category in ("cafe", "bar"):
        answer = imported.skyline(
            ids("ADEbad"), category, depart=f"{TUESDAY}T07:00", open_only=True
        )
        assert answer.notes[0].endswith("The first opens at 09:00.")


def test_a_closure_and_a_cut_road_keep_the_clock_of_their_place(store, tmp_path):
    drawn = minho()
    city = store(drawn.write(tmp_path))
    made = city.add_closure(
        way=drawn.way_ids["de"], start=f"{TUESDAY}T10:00", end=f"{TUESDAY}T11:00"
    )
    for closure in (made, *city.closures()):
        assert closure.start.isoformat() == f"{TUESDAY}T10:00:00+00:00"
    assert way_of(city, "de", f"{TUESDAY}T09:20Z") == "de"
    assert way_of(city, "de", f"{TUESDAY}T10:20Z") != "de"

    (lat, west), (_, east) = drawn.points["b"], drawn.points["c"]
    (tmp_path / "own.csv").write_text(f"id,category,lat,lon\nx,kiosk,{lat},{(west + east) / 2}\n")
    city.import_pois(tmp_path / "own.csv")
    for change in (lambda: None, lambda: city.update_map(minho(Fc={}).write(tmp_path))):
        change()
        ways = [city.fastest_path(*ids("bc"), depart=f"{TUESDAY}T{t}Z") for t in ("21:20", "22:20")]
        assert [len(way) == 3 for way in ways] == [True, False]


def test_rush_hours_follow_the_local_clock(tmp_path):
    tables = Recipe(minho().write(tmp_path)).tables()

    def week(letters, behind_h):
        costs_s = road(tables, letters)[tables.slots.columns].to_numpy(float)
        slots = [tables.slots.index_at((hour + behind_h) % 168 * 3600) for hour in range(168)]
        return costs_s[slots] / costs_s.min()

    assert tables.timezone == "Europe/Madrid"
    assert week("ad", 1) == pytest.approx(week("AD", 0))
    assert week("ad", 0) != pytest.approx(week("AD", 0))


def test_what_the_user_gives_holds_in_place_of_what_is_found(tmp_path):
    def places(**given):
        tables = Recipe(minho().write(tmp_path), **given).tables()
        return [
            (each.timezone, each.region or each.country) for each in (tables, *tables.territories)
        ]

    assert places() == [("Europe/Madrid", "ES"), ("Europe/Lisbon", "PT")]
    assert places(timezone="UTC") == [("UTC", "ES"), ("UTC", "PT")]
    assert places(region="ES-GA") == [("Europe/Madrid", "ES-GA"), ("Europe/Lisbon", "PT")]
    assert places(timezone="UTC", region="DE-NW") == [("UTC", "DE-NW")]


def test_the_report_names_the_parts_beyond_a_border(imported):
    assert "own clock or holidays: Europe/Lisbon PT." in str(imported.refresh())


def test_the_outlines_do_not_pass_for_the_users_own_values(db, store, tmp_path):
    file = minho().write(tmp_path)
    assert "Lost" not in str(db.import_network(file, store(file).name, replace=True))


def crossing(north_west, shift):
    drawn = placed(DrawnMap("A B C\nD E F\nG H I", {"BEH": {}, "DEF": {}}), north_west)
    return [
        each
        | {"id": each["id"] + shift}
        | ({"nodes": [node + shift for node in each["nodes"]]} if "nodes" in each else {})
        for each in drawn.elements()
    ]


def test_the_slow_turn_is_the_one_across_the_traffic_of_that_country(tmp_path):
    shifts = {"Hong Kong": 0, "Shenzhen": 1000}
    bridge = {"type": "way", "id": 9, "nodes": [ord("B"), ord("H") + 1000]}
    both = [*crossing((22.45, 114.03), 0), *crossing((22.55, 114.06), 1000)]
    file = write_elements(
        [*both, bridge | {"tags": {"highway": "residential"}}], tmp_path / "a.osm"
    )
    tables = Recipe(file).tables()
    roads = {(row.source, row.target): row.id for row in tables.roads.itertuples()}
    delays_s = {tuple(row.roads): row.cost_s for row in tables.turns.itertuples()}

    def delay_s(place, letters):
        a, b, c = (id_ + shifts[place] for id_ in ids(letters))
        return delays_s[roads[a, b], roads[b, c]]

    left, right = "DEB", "DEH"
    assert delay_s("Hong Kong", right) > delay_s("Hong Kong", left)
    assert delay_s("Shenzhen", left) > delay_s("Shenzhen", right)


def test_extracts_far_apart_each_answer_by_their_own_clock(store, tmp_path):
    files = []
    for north_west, shift in (((52.52, 13.40), 0), ((40.76, -73.98), 1000)):
        elements = crossing(north_west, shift)
        elements[0]["tags"] = {"amenity": "cafe", "opening_hours": "09:00-18:00"}
        files.append(write_elements(elements, tmp_path / f"{shift}.osm.pbf"))
    city = store(files)
    for shift, offset in ((0, "+01:00"), (1000, "-05:00")):
        for time, state in (("08:30", "closed"), ("17:30", "open")):
            path = [id_ + shift for id_ in ids("DEF")]
            answer = city.skyline(path, "cafe", depart=f"{TUESDAY}T{time}")
            assert answer.depart.isoformat() == f"{TUESDAY}T{time}:00{offset}"
            assert answer[0].stops[0].open == state


def two_states(evidence):
    """Berlin in the east and Brandenburg in the west, by the Glienicke Bridge."""
    shop = {"amenity": "cafe", "opening_hours": HOURS}
    nodes = {"A": dict(shop), "D": shop | {"amenity": "bar"}}
    outlines = {"DE-BB": ["pq", "qrsp"], "DE-BE": ["pq", "qtup"]}
    if evidence == "addresses":
        for name, state in (("A", "BB"), ("B", "BB"), ("C", "BE"), ("D", "BE")):
            house = {"addr:housenumber": "1", "addr:street": "Königstraße", "addr:state": state}
            nodes[name] = nodes.get(name, {}) | house
        outlines = {}
    kept = slice(1) if evidence == "a cut boundary" else slice(None)
    relations = [(ways[kept], {"type": "boundary", "ISO3166-2": c}) for c, ways in outlines.items()]
    lines = {name: {"highway": "no"} for name in ("pq", "qrsp", "qtup")}
    drawn = DrawnMap("ABCDpqrstu", {"AB": {}, "BC": {}, "CD": {}} | lines, nodes, relations)
    drawn.points = {
        **{"A": (52.40, 13.05), "B": (52.40, 13.06), "C": (52.42, 13.16), "D": (52.43, 13.20)},
        **{"p": (52.5, 13.09), "q": (52.3, 13.09), "r": (52.3, 12.9), "s": (52.5, 12.9)},
        **{"t": (52.3, 13.4), "u": (52.5, 13.4)},
    }
    return drawn


@pytest.mark.parametrize("evidence", ["whole boundaries", "a cut boundary", "addresses"])
def test_two_states_keep_their_own_holidays(store, tmp_path, evidence):
    city = store(two_states(evidence).write(tmp_path))
    womens_day, reformation_day = "2027-03-08T12:00", "2028-10-31T12:00"
    states = [
        [stop_at(city, "ABCD", category, day).open for category in ("cafe", "bar")]
        for day in (womens_day, reformation_day)
    ]
    assert states == [["open", "closed"], ["closed", "open"]]


def test_regions_make_no_territory_in_a_country_with_one_calendar(tmp_path):
    drawn = two_states("whole boundaries")
    drawn.relations = [(["pq", "qrsp"], {"type": "boundary", "ISO3166-2": "MT-46"})]
    drawn.points = {
        name: (35.88 + (lat - 52.4) / 5, 14.43 + (lon - 13.09) / 5)
        for name, (lat, lon) in drawn.points.items()
    }
    tables = drawn.read(tmp_path)
    assert (tables.country, tables.territories) == ("MT", ())


def test_a_point_is_in_the_zone_that_the_atlas_of_zones_says(imported):
    chance = random.Random(0)
    points = [(chance.uniform(42.0, 42.08), chance.uniform(-8.68, -8.6)) for _ in range(500)]
    found = [territory_at(imported.info, point).timezone for point in points]
    assert set(found) == {"Europe/Madrid", "Europe/Lisbon"}
    assert sum(a != tzfpy.get_tz(lon, lat) for a, (lat, lon) in zip(found, points, strict=True)) < 5


def test_an_outline_with_holes_and_islands_holds_what_shapely_says():
    ring = shapely.Point(0, 0).buffer(3) - shapely.Point(0.5, 0).buffer(2)
    area = ring | shapely.box(-0.5, -0.5, 0.5, 0.5)
    territory, chance = Territory("UTC", None, None, area.wkt), random.Random(0)
    for _ in range(500):
        lat, lon = chance.uniform(-math.pi, math.pi), chance.uniform(-math.pi, math.pi)
        assert territory.holds((lat, lon)) == shapely.contains_xy(area, lon, lat)


def test_a_network_within_one_zone_has_no_territories_and_the_usual_slots(tmp_path):
    alone = Recipe(placed(minho(), (42.2, -8.6)).write(tmp_path)).tables()
    elsewhere = Recipe(DrawnMap("A B", {"AB": {}}).write(tmp_path)).tables()
    assert (alone.territories, alone.slots) == ((), elsewhere.slots)


def test_a_query_across_a_border_loads_no_geometry(imported, neo4j_env):
    code = f"""
import sys, stacy_neo
city = stacy_neo.connect().network({imported.name!r})
assert city.skyline({ids("dabEDA")}, "cafe", depart="{TUESDAY}T08:30")[0].stops[0].open == "open"
print(*{{"shapely", "tzfpy", "reverse_geocode"}} & set(sys.modules))"""
    ran = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert ran.stdout.strip() == ""


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"timezone": "Europe/Lisboa"}, "territory 1: .*Europe/Lisbon"),
        ({"outline": "POINT (1 2)"}, "territory 1: Its outline is not a polygon"),
        ({"outline": "POLYGON ((0 0, 1"}, "territory 1: Its outline is not a polygon"),
        ({"outline": 7}, "territory 1: It needs a timezone and an outline"),
        ({"region": "PT-99"}, "territory 1: Unknown region"),
    ],
)
def test_a_wrong_territory_in_a_manifest_is_named(imported, tmp_path, change, cause):
    imported.export(tmp_path)
    manifest = json.loads((tmp_path / "network.json").read_text("utf-8"))
    manifest["territories"][0] |= change
    (tmp_path / "network.json").write_text(json.dumps(manifest), "utf-8")
    with pytest.raises(InputError, match=cause):
        read_folder(tmp_path)
