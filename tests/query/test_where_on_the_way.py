"""`between` and `near`, and where a stop lies: `along_m`, `side` and `length_m`."""

import json
import pickle
import random
from dataclasses import asdict, replace
from itertools import accumulate

import pytest

import stacy_neo
from stacy_neo import InputError
from stacy_neo.cells.line import Line
from stacy_neo.model.routes import Leg
from tests.support.along import along_m
from tests.support.brute_force import BruteForce, hull_corners, pareto_front
from tests.support.networks import draw, ids, random_rules, random_trip
from tests.support.trials import seeds, spread_over_cells

DEPART = "2026-03-03T07:00"
PATH = ids("abcde")


@pytest.fixture(scope="module")
def town(store):
    """Each road of the path is 1 km long by its table, whatever its drawing says."""
    picture = """
          x   z
        a b c d e
            y
    """
    pois = dict.fromkeys("xyz", "cafe") | {"a": "atm", "c": "bank"}
    tables = draw(picture, {"a-b-c-d-e": 60, "b-x": 10, "c-y": 20, "d-z": 30}, pois, {"0000": 1})
    tables.roads["length_m"] = 1000.0
    return store(tables)


@pytest.mark.parametrize(
    ("options", "stop"),
    [
        ({"near": "start"}, "x"),
        ({"near": "END"}, "z"),
        ({"between": "1.5km..2.5km"}, "y"),
        ({"between": " 1.5 .. 2.5 KM "}, "y"),
        ({"between": "1,5km..2,25km"}, "y"),
        ({"between": "2000m..2000m"}, "y"),
        ({"between": "1.5mi.."}, "z"),
        ({"between": "50%.."}, "y"),
        ({"between": "51%..100%"}, "z"),
        ({"between": "..1km"}, "x"),
        ({"between": "30%..900km"}, "y"),
    ],
)
@pytest.mark.parametrize("algorithm", ["stacy", "paper", "baseline", "naive"])
def test_only_the_places_in_the_part_count(town, options, stop, algorithm):
    answer = town.skyline(PATH, "cafe", depart=DEPART, algorithm=algorithm, **options)
    assert [route.stops[0].id for route in answer] == [stop]


@pytest.mark.parametrize(
    ("options", "note"),
    [
        ({"between": "1.1km..1.9km"}, "No cafe lies between 1.1 km and 1.9 km of the way."),
        ({"between": "..10%"}, "No cafe lies in the first 10% of the way."),
        ({"between": "40km.."}, "No cafe lies after 40 km of the way: the trip is 4.00 km long."),
        (
            {"between": "3km..50%", "algorithm": "paper"},
            "No cafe lies between 3 km and 50% of the way: the trip is 4.00 km long.",
        ),
        ({"near": "end", "name": "X"}, "No cafe named 'X' lies in the last third of the way."),
    ],
)
def test_a_part_with_no_place_gives_an_empty_answer_that_says_so(town, options, note):
    answer = town.skyline(PATH, "cafe", depart=DEPART, **options)
    assert (answer.routes, answer.exact, answer.notes) == ([], True, (note,))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"between": "40km-120km"}, "Cannot read the range '40km-120km'. Write 40km..120km"),
        ({"between": ".."}, "Cannot read"),
        ({"between": "1,200m.."}, "Cannot read"),
        ({"between": "-1km..2km"}, "Cannot read"),
        ({"between": "nan..inf"}, "Cannot read"),
        ({"between": "40..120"}, "one of the units"),
        ({"between": "5min..9min"}, "one of the units"),
        ({"between": "2km..900m"}, "ends before it starts"),
        ({"between": "70%..30%"}, "ends before it starts"),
        ({"between": "..120%"}, "past 100%"),
        ({"between": 5}, "A range is text"),
        ({"near": "middle"}, "'start' or 'end'"),
        ({"near": "end", "between": "..5km"}, "not both"),
    ],
)
def test_a_part_that_cannot_be_read_is_refused(town, options, cause):
    with pytest.raises(InputError, match=cause):
        town.skyline(PATH, "cafe", depart=DEPART, **options)


def test_each_stop_has_its_own_part_in_the_shell(stacy, town):
    trip = ["--network", town.name, "--path", ",".join(map(str, PATH)), "--depart", DEPART]
    stops = ["--visit", "cafe", "--between", "40%..60%", "--visit", "cafe", "--near", "end"]
    status, out, _ = stacy("query", *trip, *stops, "--format", "json")
    printed = json.loads(out)
    (route,) = printed["routes"]
    assert (status, printed["preferred"]["length_m"], route["length_m"]) == (0, 4000, 8000)
    assert [stop["along_m"] for stop in route["stops"]] == pytest.approx([2000, 3000])


def test_a_part_is_measured_from_a_start_in_mid_road(town):
    first, second = town.skyline(PATH, "atm", depart=DEPART).preferred.legs[0].points
    path = town.fastest_path((first[0], (first[1] + second[1]) / 2), ord("e"), depart=DEPART)
    (route,) = town.skyline(path, "cafe", depart=DEPART, between="1.49km..1.51km")
    assert (path.length_m, route.length_m) == pytest.approx((3500, 5500))
    assert (route.stops[0].id, route.stops[0].along_m) == ("y", pytest.approx(1500))


def test_a_round_trip_that_turns_at_a_fixed_stop_in_mid_road_is_measured_as_driven(town):
    (lat, west), (_, east) = town.skyline(PATH, "atm", depart=DEPART).preferred.legs[-1].points
    school = (lat - 1e-4, (west + east) / 2)
    path = town.fastest_path(ord("a"), ord("a"), depart=DEPART, stop_at=[school])
    visits = [stacy_neo.At(school), "cafe"]
    (route,) = town.skyline(path, visits, depart=DEPART, between="25%..50%")
    assert (path.length_m, route.length_m) == pytest.approx((7000, 9000))
    assert [stop.along_m for stop in route.stops] == pytest.approx([3500, 2000])
    assert (route.stops[0].side, route.stops[1].id) == ("right", "y")
    assert "passes twice" in town.skyline(path, visits, depart=DEPART, near="end").notes[-1]


@pytest.mark.parametrize("seed", range(3))
def test_a_winding_line_that_comes_back_the_same_way_gives_the_first_pass(seed):
    rng = random.Random(seed)
    steps = [(rng.gauss(0, 1) * 1e-3, rng.gauss(0.5, 1) * 1e-3) for _ in range(150)]
    points = list(accumulate(steps, lambda a, b: (a[0] + b[0], a[1] + b[1]), initial=(65, 10)))
    there = [
        Leg(0, 0, None, rng.uniform(50, 900), points[n : n + 4], True) for n in range(0, 150, 3)
    ]
    back = [leg._replace(points=leg.points[::-1]) for leg in there[::-1]]
    places = [(65 + rng.gauss(0, 0.01), 10 + rng.uniform(-0.02, 0.1)) for _ in range(40)]
    expected_m = [along_m(there, *place) for place in places]
    assert Line(there + back).along_m(places) == pytest.approx(expected_m, abs=0.5)


@pytest.fixture(scope="module")
def street(store):
    """The road from a to b, which lies east of a, bends so that it comes to b from the south."""
    tables = draw("a b c", {"a-b-c": 60}, {"a": "atm"}, {"0000": 1})
    (lat, west), (_, east) = tables.junctions[["lat", "lon"]].values[:2]
    bend = f"LINESTRING ({west} {lat}, {east} {lat - 0.001}, {east} {lat})"
    is_bent = (tables.roads["source"] == ord("a")) & (tables.roads["target"] == ord("b"))
    tables.roads["geometry"] = [bend if bent else None for bent in is_bent]
    offsets = {"northeast": (1, 1), "southwest": (-1, -1), "north": (1, 0), "on": (0, 0)}
    for name, (up, right) in offsets.items():
        place = {"lat": lat + up * 1e-4, "lon": east + right * 1e-4, "junction": ord("b")}
        tables.pois.loc[len(tables.pois)] = {"id": name, "category": name, **place}
    return store(tables)


@pytest.mark.parametrize(
    ("path", "visit", "side"),
    [
        ("abc", "northeast", "right"),
        ("abc", "southwest", "left"),
        ("abc", "north", None),
        ("abc", "on", None),
        ("abc", "atm", None),
        ("cba", "north", "right"),
        ("cba", "southwest", "left"),
    ],
)
def test_the_side_is_seen_from_the_last_bend_of_the_road(street, path, visit, side):
    assert street.skyline(ids(path), visit, depart=DEPART)[0].stops[0].side == side


def test_the_measures_are_in_every_form_and_outlast_the_connection(neo4j_env, street):
    with stacy_neo.connect() as db:
        answer = db.network(street.name).skyline(ids("cba"), "north", depart=DEPART)
    legs = answer[0].legs
    measures = {"along_m": pytest.approx(legs[0].length_m), "side": "right"}
    route, frame = answer.to_dict()["routes"][0], answer.to_frame()
    features = [feature["properties"] for feature in answer.__geo_interface__["features"]]
    thawed = pickle.loads(pickle.dumps(answer))[0]
    for stop in (route["stops"][0], features[-1], asdict(thawed.stops[0])):
        assert {key: stop[key] for key in measures} == measures
    assert {key: frame[f"stop_{key}"][0] for key in measures} == measures
    lengths_m = {route["length_m"], frame["length_m"][0], features[1]["length_m"], thawed.length_m}
    assert lengths_m == {sum(leg.length_m for leg in legs)}


def test_json_does_without_the_measures_once_the_network_is_gone(db, store):
    city = store(draw("a b", {"a-b": 60}, {"b": "atm"}))
    answer = city.skyline(ids("ab"), "atm", depart=DEPART)
    db.drop(city.name)
    route = answer.to_dict()["routes"][0]
    assert (route["junctions"], route["length_m"]) == (ids("ab"), None)
    assert route["stops"][0]["along_m"] is None


@pytest.mark.filterwarnings("ignore::stacy_neo.StacyWarning")
@pytest.mark.parametrize("seed", seeds(3, 40))
def test_the_answer_is_that_of_brute_force_over_the_places_that_are_left(store, seed):
    rng = random.Random(seed)
    tables, path, depart = random_trip(seed, (5, 8), 16)
    tables = random_rules(tables, seed) if seed % 2 else tables
    pois = tables.pois.assign(price=[rng.randint(1, 4) for _ in tables.pois.index])
    city = store(spread_over_cells(replace(tables, pois=pois), seed))
    preferred = city.skyline(path, "a", depart=depart).preferred
    points = tables.junctions.set_index("id").loc[pois["junction"]]
    places_m = [along_m(preferred.legs, *point) for point in points[["lat", "lon"]].values]
    pois["per_cent"] = [100 * at_m / preferred.length_m for at_m in places_m]
    expected_m = dict(zip(pois["id"], places_m, strict=True))

    def brute_force(left):
        ways = preferred.junctions, depart, preferred._course.roads
        return BruteForce(replace(tables, pois=left), *ways)

    for visits in (["a"], ["b"], ["c"], ["a", "b"], ["c", "a"]):
        ranges = [(rng.choice([0, 0, 25, 60]), rng.choice([70, 100])) for _ in visits]
        is_left = False
        for visit, (first, last) in zip(visits, ranges, strict=True):
            is_left |= (pois["category"] == visit) & pois["per_cent"].round(6).between(first, last)
        left = pois[is_left & (pois["price"] < 4)]
        options = {"between": [f"{first}%..{last}%" for first, last in ranges], "depart": depart}
        options["where"] = ["price<4"] * len(visits)
        routes = brute_force(left).points([(visit, 0) for visit in visits])
        for kind, skyline in (("linear", hull_corners), ("pareto", pareto_front)):
            answer = city.skyline(path, visits, skyline=kind, **options)
            found = [(route.travel_s, route.detour_s) for route in answer]
            assert answer.exact or len(visits) > 1
            assert not answer.exact or found == [
                pytest.approx(p, abs=1e-5) for p in skyline(routes)
            ]
            for stop in (stop for route in answer for stop in route.stops):
                assert stop.id in set(left["id"])
                assert stop.along_m == pytest.approx(expected_m[stop.id], rel=1e-3, abs=1e-3)
        if len(visits) == 1:
            each = [brute_force(left.loc[[row]]).points([(visits[0], 0)]) for row in left.index]
            least_s = sorted(min(detour_s for _, detour_s in own) for own in each if own)
            ranked = city.nearest(path, visits[0], k=3, by="detour", **options)
            assert [route.detour_s for route in ranked] == pytest.approx(least_s, abs=1e-5)
