"""Arriving by a time, and a limit on added time, as users ask for them."""

import json
from datetime import datetime, timedelta

import pytest

from stacy_neo import At, InputError
from stacy_neo.query.from_keys import fields_of, query_of
from tests.support.arrivals import at_its_latest, every_route
from tests.support.brute_force import BruteForce, pareto_front
from tests.support.networks import draw, ids, letters, random_trip
from tests.support.trials import seeds

PATH = ids("abcd")
DAY = "2026-03-03T"
PICTURE = """
      x     y
    a b   c   d
        z
"""
ROADS = {"a>b>c>d": 200, "b-x": 30, "c>y>d": 80, "c-z": 10}
POIS = {
    "x": {"category": "cafe", "opening_hours": "07:55-20:00"},
    "y": {"category": "cafe", "opening_hours": "06:00-21:55"},
    "z": "bank",
}
FACTORS = {"0000": 1, "0800": 2, "1000": 1}


def drawn():
    return draw(PICTURE, ROADS, POIS, FACTORS, "Europe/Berlin")


@pytest.fixture(scope="module")
def town(store):
    return store(drawn())


def leavings(answer):
    return [(route.stops[0].id, f"{route.depart:%H:%M:%S}") for route in answer]


def test_each_route_leaves_at_its_own_time(town):
    answer = town.skyline(PATH, "cafe", arrive=DAY + "08:00", dwell_s=300)
    assert leavings(answer) == [("x", "07:44:00"), ("y", "07:45:40")]
    assert answer.exact
    assert {route.arrive for route in answer} == {answer.arrive}
    assert answer.arrive.isoformat() == DAY + "08:00:00+01:00"
    assert (answer.depart, f"{answer.preferred.depart:%H:%M}") == (answer[0].depart, "07:50")


def test_a_departure_is_that_of_every_route(town):
    answer = town.skyline(PATH, "cafe", depart=DAY + "07:00")
    assert {path.depart for path in (*answer, answer.preferred)} == {answer.depart}
    assert answer.arrive is None


@pytest.mark.parametrize("arrive", ["08:03", "08:15", "10:04"])
@pytest.mark.parametrize("algorithm", ["stacy", "paper"])
def test_across_slots_a_route_is_what_its_own_departure_gives(town, arrive, algorithm):
    answer = town.skyline(PATH, "cafe", arrive=DAY + arrive, dwell_s=60, algorithm=algorithm)
    assert len(answer) == 2
    assert not answer.exact
    for route in answer:
        options = {"dwell_s": 60, "name": route.stops[0].name}
        (again,) = town.skyline(PATH, "cafe", depart=route.depart, **options)
        costs = [(each.travel_s, each.detour_s, each.extra_s) for each in (route, again)]
        assert costs[0] == pytest.approx(costs[1], abs=1e-4)
        assert timedelta(0) <= answer.arrive - again.arrive < timedelta(milliseconds=1)


@pytest.mark.parametrize("seed", seeds(2, 12))
def test_a_stored_network_against_bisection(store, seed):
    tables, path, arrive = random_trip(seed, (4, 6), 9)
    answer = store(tables).skyline(path, "a,b", arrive=arrive, dwell_s=45, skyline="pareto")
    brute = BruteForce(tables, path, arrive, answer.preferred._course.roads)
    routes = [at_its_latest(brute, moves, 0) for moves in every_route(brute, [("ab", 45)])]
    if answer.exact:
        front = pareto_front([route[:2] for route in routes])
        assert [(r.travel_s, r.detour_s) for r in answer] == [pytest.approx(p) for p in front]
    leaves_s = [(route.depart - arrive).total_seconds() for route in answer]
    assert max(leaves_s, default=0) == pytest.approx(max((r.depart_s for r in routes), default=0))


@pytest.mark.parametrize(
    ("arrive", "stops"), [("08:00", "y"), ("08:30", "xy"), ("20:07", "xy"), ("20:08", "y")]
)
def test_doors_are_judged_at_the_routes_own_times(town, arrive, stops):
    """From x it is 430 s to the end, or twice that in the rush."""
    answer = town.skyline(PATH, "cafe", arrive=DAY + arrive, open_only=True)
    assert "".join(route.stops[0].id for route in answer) == stops
    assert all(route.stops[0].open == "open" for route in answer)
    plain = town.skyline(PATH, "cafe", arrive=DAY + arrive)
    assert [route.stops[0].open for route in plain] == [
        "open" if "x" in stops else "closed",
        "open",
    ]


@pytest.mark.parametrize(
    ("arrive", "depart"),
    [
        ("2026-03-03T00:05", "2026-03-02T23:54:40+01:00"),
        ("2026-03-29T03:05", "2026-03-29T01:54:40+01:00"),
        ("2026-10-25T02:05+01:00", "2026-10-25T02:54:40+02:00"),
    ],
)
def test_midnight_and_changes_of_the_clocks(town, arrive, depart):
    answer = town.skyline(PATH, "bank", arrive=arrive)
    assert answer[0].depart.isoformat() == depart
    assert answer.exact


def test_a_path_from_ends_is_the_one_for_the_arrival(store):
    tables = drawn()
    tables.roads.loc[tables.roads["target"] == ord("y"), "cost_0800"] = 900
    town = store(tables)
    early, late = (town.fastest_path(*ids("ad"), arrive=DAY + at) for at in ("08:01", "09:00"))
    assert (letters(early), f"{early.depart:%H:%M:%S}", early.travel_s) == (
        "abcyd",
        "07:51:10",
        590,
    )
    assert (letters(late), f"{late.depart:%H:%M:%S}") == ("abcd", "08:40:00")
    points = list(dict.fromkeys(point for leg in late.legs for point in leg.points))
    assert town.match(points, arrive=DAY + "09:00").depart == late.depart


def test_a_closure_counts_if_the_route_leaves_before_it_ends(store):
    town = store(drawn())
    (leg,) = town.fastest_path(*ids("cy"), depart="03:00").legs
    middle = tuple(sum(axis) / 2 for axis in zip(leg.points[0], leg.points[-1], strict=True))
    town.add_closure(point=middle, start=DAY + "12:00", end=DAY + "14:00")
    for arrive, stops in (("11:40", "xy"), ("14:05", "x"), ("14:12", "xy")):
        answer = town.skyline(PATH, "cafe", arrive=DAY + arrive)
        assert "".join(route.stops[0].id for route in answer) == stops


def test_the_dwell_at_a_fixed_stop_counts_in_the_time_to_leave(town):
    school, arrive = ord("z"), DAY + "13:00"
    path = town.fastest_path(*ids("ad"), stop_at=[school], arrive=arrive)
    assert (letters(path), f"{path.depart:%H:%M:%S}") == ("abczcyd", "12:50:20")
    options = {"arrive": arrive, "dwell_s": [120, 60], "known_hours": True, "max_extra_s": 0}
    answer = town.skyline(path, [At(school), "cafe"], **options)
    assert f"{answer.preferred.depart:%H:%M:%S}" == "12:48:20"
    assert (leavings(answer), answer.exact) == ([(f"@{school}", "12:47:20")], True)
    assert [f"{stop.arrive:%H:%M:%S}" for stop in answer[0].stops] == ["12:54:10", "12:57:40"]


def test_a_path_that_turns_back_at_a_stop_in_mid_road_leaves_in_time(town):
    (spur,) = town.fastest_path(*ids("bx"), depart="03:00").legs
    point = tuple(sum(axis) / 2 for axis in zip(spur.points[0], spur.points[-1], strict=True))
    path = town.fastest_path(*ids("ad"), stop_at=[point], arrive=DAY + "08:05")
    again = town.fastest_path(*ids("ad"), stop_at=[point], depart=path.depart)
    assert again.travel_s == pytest.approx(path.travel_s)
    assert f"{path.depart + timedelta(seconds=again.travel_s + 0.001):%H:%M:%S}" == "08:05:00"


def test_nearest_and_sweep_take_arrivals(town):
    ranked = town.nearest(PATH, "cafe", 2, by="extra", arrive=DAY + "08:00")
    assert leavings(ranked) == [("y", "07:50:40"), ("x", "07:49:00")]
    swept = town.sweep(PATH, "cafe", start=DAY + "08:00", end="09:00", step_s=3600, arrive=True)
    assert [f"{answer.arrive:%H:%M}" for answer in swept] == ["08:00", "09:00"]
    assert leavings(swept[1]) == [("x", "08:38:00"), ("y", "08:41:20")]


@pytest.mark.parametrize(
    ("limit", "stops"), [("1min", "xy"), ("59s", "y"), ("0", "y"), ("-40s", "y"), ("-41s", "")]
)
@pytest.mark.parametrize("when", ["depart", "arrive"])
def test_a_limit_on_added_time_in_the_shell(stacy, town, when, limit, stops):
    path = ",".join(map(str, PATH))
    flags = ["--path", path, "--visit", "cafe", f"--{when}", "13:00", "--max-extra", limit]
    _, out, _ = stacy("query", "--network", town.name, *flags, "--format", "json")
    assert "".join(route["stops"][0]["id"] for route in json.loads(out)["routes"]) == stops


def test_a_rows_time_shuts_out_the_default_of_the_other_kind():
    row = {"path": "1,2", "visit": "cafe", "max_extra": "-1,5min"}
    query = query_of(fields_of(row | {"arrive": "09:00"}), {"depart": "08:00"})
    assert (query.arrive, query.max_extra_s) == ("09:00", -90)
    assert query_of(fields_of(row | {"depart": "09:00"}), {"arrive": "08:00"}).arrive is None


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"depart": "08:00", "arrive": "09:00"}, "either depart or arrive"),
        ({"arrive": "soon"}, "Cannot read the arrival 'soon'"),
        ({"arrive": datetime(1, 1, 1)}, "The arrival .* not between"),
        ({"max_extra_s": "3min"}, "added time must be a number"),
        ({"max_extra_s": float("nan")}, "added time must be a number"),
        ({"max_extra_s": 1e9}, "limit is 86,400"),
        ({"max_extra_s": -(10**400)}, "limit is -86,400"),
    ],
)
def test_bad_times_are_refused(town, options, cause):
    with pytest.raises(InputError, match=cause):
        town.skyline(PATH, "cafe", **options)


def test_a_sweep_takes_no_single_arrival(town):
    with pytest.raises(InputError, match="arrive takes no time"):
        town.sweep(PATH, "cafe", start="08:00", end="09:00", arrive="08:30")
