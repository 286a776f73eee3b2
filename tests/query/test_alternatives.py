"""The open door and the places that are as good, which a table adds to an answer.

The 3rd of March 2026 is a Tuesday, and the 8th a Sunday.
"""

import pickle
import random
from dataclasses import replace

import pytest

import stacy_neo
from stacy_neo.query.alternatives import further
from tests.support.brute_force import BruteForce
from tests.support.neo4j import connect_to
from tests.support.networks import draw, ids, random_trip
from tests.support.trials import seeds

PATH = ids("abcde")
NOON, SUNDAY_EVENING, NIGHT = "2026-03-03T12:00", "2026-03-08T19:00", "2026-03-03T23:00"
WEEKDAYS = "Mo-Sa 08:00-18:30"


def town_tables():
    """A minute a road from a to e. x, y and z lie 1, 2 and 3 minutes off it, and w 5 seconds."""
    picture = """
          x y w
        a b c d e
          z
    """

    def place(category, name, hours=None):
        return {"category": category, "name": name, "opening_hours": hours}

    pois = {
        "b": place("pharmacy", "Lion", WEEKDAYS),
        "c": place("pharmacy", "Eagle", WEEKDAYS),
        "w": place("pharmacy", "Stag", "Mo-Sa 09:00-18:30"),
        "x": place("pharmacy", "Mystery"),
        "z": place("pharmacy", "Late", "07:00-22:00; PH off"),
        "y": place("bakery", "Crumb", "Mo-Fr 05:00-13:00"),
        "d": place("bench", "Seat"),
        "e": place("pharmacy", "Twin", WEEKDAYS) | {"junction": ord("c")},
    }
    roads = {"a>b>c>d>e": 60, "b-x": 60, "c-y": 120, "b-z": 180, "d-w": 5}
    return draw(picture, roads, pois, factors={"0000": 1})


@pytest.fixture(scope="module")
def town(store):
    return store(town_tables(), region="DE-NW")


def names(routes):
    return [" ".join(stop.name for stop in route.stops) for route in routes]


def text(answer):
    return " ".join(str(answer).split())


@pytest.mark.parametrize(
    ("options", "own"),
    [
        ({}, "Lion"),
        ({"open_only": True}, "Mystery"),
        ({"algorithm": "paper"}, "Lion"),
        ({"shortcuts": True, "skyline": "pareto"}, "Lion"),
    ],
    ids=str,
)
def test_the_best_place_that_is_known_to_be_open_is_added(town, options, own):
    answer = town.skyline(PATH, "pharmacy", depart=SUNDAY_EVENING, **options)
    assert "2 Late 19:04 open +6.0 min 6.0 min 19:10 known to be open" in text(answer)
    assert names(answer) == [own] and len(answer.to_dict()["routes"]) == 1
    assert names(answer.alternatives)[0] == "Late"


def test_for_an_arrival_the_open_place_has_a_departure_of_its_own(town):
    answer = town.skyline(PATH, "pharmacy", arrive="2026-03-08T22:04")
    route = answer.alternatives[0]
    assert (names([route]), f"{route.depart:%H:%M}") == (["Late"], "21:54")
    assert "No pharmacy is known" in text(town.skyline(PATH, "pharmacy", arrive="2026-03-08T22:07"))


def test_a_fixed_stop_is_kept_and_has_no_hours(town):
    visits = [stacy_neo.At(ord("b")), "pharmacy"]
    answer = town.skyline(PATH, visits, depart=SUNDAY_EVENING)
    school, pharmacy = answer.alternatives[0].stops
    assert (school.junction, pharmacy.name) == (ord("b"), "Late")
    assert "unknown" not in text(answer)


def test_a_ranking_gets_the_open_place_and_those_that_tie_with_its_last(town):
    answer = town.nearest(PATH, "pharmacy", 2, depart=SUNDAY_EVENING)
    assert names(answer) == ["Lion", "Eagle"]
    assert names(answer.alternatives) == ["Late", "Twin", "Stag"]


def test_places_that_are_as_good_are_named_also_at_one_junction(town):
    answer = town.skyline(PATH, "pharmacy", depart=NOON)
    assert names(answer.alternatives) == ["Eagle", "Twin", "Stag"]
    assert [route.extra_s for route in answer.alternatives] == [0, 0, 10]
    assert "As good: Eagle at 12:02 (+0.0 min, open); Twin at 12:02" in text(answer)
    assert "known to be open" not in text(answer)


def test_a_shut_place_is_not_as_good_as_an_open_one(town):
    answer = town.skyline(PATH, "pharmacy", depart="2026-03-03T08:30")
    assert names(answer.alternatives) == ["Eagle", "Twin"]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"name": "Lion,Stag"}, ["Stag"]),
        ({"max_detour_s": 5}, ["Eagle", "Twin"]),
        ({"max_extra_s": 300}, ["Eagle", "Twin", "Stag"]),
        ({"between": "..300m"}, ["Late"]),
    ],
    ids=str,
)
def test_further_routes_keep_the_options(town, options, expected):
    answer = town.skyline(PATH, "pharmacy", depart=SUNDAY_EVENING, **options)
    assert names(answer.alternatives) == expected


@pytest.mark.parametrize(
    ("depart", "options", "expected"),
    [
        (NIGHT, {}, "on Wednesday at 07:00: Late."),
        (NIGHT, {"open_only": True}, "on Wednesday at 07:00: Late."),
        (NIGHT, {"max_detour_s": 200}, "on Wednesday at 08:00: Lion."),
        ("2026-03-07T19:00", {"name": "Stag"}, "on Monday at 09:00: Stag."),
        ("2026-03-07T19:00", {"name": "Stag", "known_hours": True}, "on Monday at 09:00."),
        ("2026-12-25T10:00", {}, "on Sunday at 07:00: Late."),
    ],
    ids=str,
)
def test_if_none_is_open_the_table_says_when_the_first_opens(town, depart, options, expected):
    shown = text(town.skyline(PATH, "pharmacy", depart=depart, **options))
    assert f"is known to be open when you would get there. The first opens {expected}" in shown


def test_none_is_open_speaks_only_of_the_places_that_were_asked_for(town):
    shown = text(town.skyline(PATH, "pharmacy", depart=SUNDAY_EVENING, name="Stag"))
    assert "No pharmacy named 'Stag' is known to be open" in shown


def test_nothing_is_said_of_a_category_that_has_no_hours(town):
    answer = town.skyline(PATH, "bench", depart=NIGHT)
    assert answer.alternatives == [] and "open" not in text(answer)


def test_stops_that_cannot_be_open_do_not_hide_one_that_is(town):
    answer = town.skyline(PATH, ["pharmacy", "bakery", "bench"], depart=SUNDAY_EVENING)
    assert names(answer.alternatives)[0] == "Late Crumb Seat"
    assert "No bakery is known to be open" in text(answer) and "No bench" not in text(answer)


def test_a_place_that_shuts_during_the_stay_says_when_and_a_shut_one_when_it_opens(town):
    answer = town.skyline(PATH, "pharmacy", depart="2026-03-03T18:20", dwell_s=600)
    (stop,) = answer[0].stops
    assert (stop.open, f"{stop.shuts:%a %H:%M}") == ("closed", "Tue 18:30")
    assert answer.to_dict()["routes"][0]["stops"][0]["shuts"] == "2026-03-03T18:30:00+00:00"
    assert "shuts 18:30" in text(answer)
    for depart in ("2026-03-03T18:19", "2026-03-03T18:29"):
        assert town.skyline(PATH, "pharmacy", depart=depart, dwell_s=600)[0].stops[0].shuts is None
    assert "It opens Mon 08:00." in text(town.skyline(PATH, "pharmacy", depart=SUNDAY_EVENING))


def test_on_a_holiday_plain_hours_are_kept_but_not_known(town):
    christmas = {"depart": "2026-12-25T10:00"}
    answer = town.skyline(PATH, "pharmacy", open_only=True, **christmas)
    assert [(stop.name, stop.open) for stop in answer[0].stops] == [("Lion", "unknown")]
    assert "It is a public holiday" in text(answer)
    assert "18:30, unless shut for the holiday" in answer._repr_html_()
    assert list(town.skyline(PATH, "pharmacy", known_hours=True, **christmas)) == []
    late = town.skyline(PATH, "pharmacy", name="Late", **christmas)
    assert "Closed on Friday, a public holiday" in late._repr_html_()
    assert "holiday" not in text(town.skyline(PATH, "pharmacy", name="Mystery", **christmas))


def test_a_sweep_adds_the_open_place_to_each_departure_that_lacks_one(town):
    sweep = town.sweep(PATH, "pharmacy", start="2026-03-03T18:00", end="23:00", step_s=3600)
    assert text(sweep).count("Late") == 3
    assert "Leaving 22:00 to 23:00: No pharmacy is known to be open" in text(sweep)
    assert str(pickle.loads(pickle.dumps(sweep))) == str(sweep)


def test_a_sweep_advises_no_closed_door_and_its_rows_leave_out_the_fixed_stop(town):
    visit = [stacy_neo.At(ord("b")), "pharmacy"]
    options = {"name": "Lion,Late", "start": "2026-03-03T06:00", "step_s": 7200}
    early, later = (text(town.sweep(PATH, visit, end=end, **options)) for end in ("06:00", "08:00"))
    assert "06:00 4.0 min Lion closed" in early and "Lion, which is closed then" in early
    assert "Least driving: leave at 08:00" in later
    evening = town.sweep(PATH, "pharmacy", start=SUNDAY_EVENING, end="19:00")
    assert "with no closed door: leave at 19:00, for 10.0 min by way of Late" in text(evening)


def test_a_pickle_and_a_closed_connection_print_the_same(town, address):
    with connect_to(address) as db:
        first, second = (
            db.network(town.name).skyline(PATH, "pharmacy", depart=SUNDAY_EVENING) for _ in "12"
        )
    assert "Late" in str(first)
    assert str(pickle.loads(pickle.dumps(second))) == str(first)


def test_no_route_of_a_newer_map_is_added(store):
    city = store(town_tables())
    answer = city.skyline(PATH, "pharmacy", depart=SUNDAY_EVENING)
    city.remove_pois(["x"])
    assert "The map has changed" in text(answer) and answer.alternatives == []


def test_a_search_that_runs_out_of_time_does_not_claim_that_none_is_open(town, monkeypatch):
    monkeypatch.setattr(further, "OPEN_DOOR_S", 0.0)
    shown = text(town.skyline(PATH, "pharmacy", depart=SUNDAY_EVENING))
    assert "ran out of time" in shown and "No pharmacy" not in shown


@pytest.mark.filterwarnings("ignore", category=stacy_neo.StacyWarning)
@pytest.mark.parametrize("seed", seeds(6, 50))
def test_further_routes_are_those_of_brute_force(store, seed):
    tables, path, depart = random_trip(seed)
    rng = random.Random(seed)
    places = tables.pois.assign(category="a").head(6)
    places["opening_hours"] = [rng.choice(["24/7", None, None]) for _ in places.index]
    tables = replace(tables, pois=places)
    brute, costs = BruteForce(tables, path, depart), {}
    for id_, junction in zip(places["id"], places["junction"], strict=True):
        brute.pois = {("a", junction)}
        costs[id_] = brute.points([({"a"}, 0)])
    answer = store(tables).skyline(path, "a", depart=depart)
    added = list(answer.alternatives)
    named = {route.stops[0].id for route in answer}

    open_ids = set(places["id"][places["opening_hours"].notna()])
    sums_s = [sum(point) for id_ in open_ids for point in costs[id_]]
    if sums_s and not named & open_ids:
        best = added.pop(0)
        assert best.stops[0].id in open_ids
        assert best.travel_s + best.detour_s == pytest.approx(min(sums_s))
        named.add(best.stops[0].id)

    shown = [route for n, route in enumerate(answer, 1) if f"\n{n}  " in str(answer)]
    as_good = {
        id_
        for id_, points in costs.items()
        for travel_s, detour_s in points
        if any(travel_s <= own.travel_s + 15 and detour_s <= own.detour_s + 15 for own in shown)
    }
    assert sorted(route.stops[0].id for route in added) == sorted(as_good - named)
