"""OSM's turn restrictions, from the file to the route."""

import math

import pytest

from stacy_neo import StacyWarning
from tests.support.networks import ids
from tests.support.osm_maps import DrawnMap

BLOCKS = """
    a---b---c
    |   |   |
    d---e---f
    |   |   |
    g---h---i
"""
WAYS = {way: {} for way in ("dab", "bcf", "fih", "hgd", "de", "ef", "be", "eh")}
NIGHT, MORNING = "2026-03-03T03:00", "2026-03-03T08:00"
NO_LEFT = {"restriction": "no_left_turn"}


def signed(*signs, nodes=None):
    return DrawnMap(BLOCKS, WAYS, {"b": {"amenity": "cafe"}} | (nodes or {}), signs=signs)


def forbidden(tables):
    """The sequences of junctions that no car may drive, even after a stop."""
    roads = tables.roads.set_index("id")
    banned = tables.turns[
        (tables.turns["cost_s"] == math.inf) & tables.turns["after_stop_s"].isna()
    ]
    return {
        "".join(map(chr, [roads["source"][row[0]], *roads["target"][row]]))
        for row in banned["roads"]
    }


def letters(path):
    return "".join(map(chr, path.junctions))


@pytest.mark.parametrize(
    ("sign", "expected"),
    [
        (("de", "e", "be", NO_LEFT), {"deb"}),
        (("de", "e", "ef", {"restriction": "only_straight_on"}), {"deb", "deh", "ded"}),
        (("de", "e", "de", {"restriction": "no_u_turn"}), {"ded"}),
        (("de", "e", "be", {"restriction:motorcar": "no_left_turn"}), {"deb"}),
        (("de", "e", "be", {"restriction:hgv": "no_left_turn"}), set()),
        (("de", "e", "be", NO_LEFT | {"except": "psv;bicycle"}), {"deb"}),
        (("de", "e", "be", NO_LEFT | {"except": "psv;motorcar"}), set()),
        (("de", "e", "be", {"restriction:conditional": "no_left_turn @ (weight>7.5)"}), set()),
        (("de ef", "e", "be", {"restriction": "no_entry"}), {"deb", "feb"}),
        (("de", "e", "be eh", {"restriction": "no_exit"}), {"deb", "deh"}),
        (("de", "ef", "bcf", NO_LEFT), {"defb"}),
        (("de", "ef bcf", "be", {"restriction": "no_u_turn"}), {"defbe"}),
        (
            ("de", "ef", "bcf", {"restriction": "only_left_turn"}),
            {"deb", "deh", "ded", "defe", "defh"},
        ),
    ],
)
def test_what_a_relation_forbids(tmp_path, sign, expected):
    assert forbidden(signed(sign).read(tmp_path)) == expected


@pytest.mark.parametrize(
    ("sign", "heading"),
    [
        (("de", "b", "be", NO_LEFT), "broken turn restrictions: 1"),
        (("de", "", "be", NO_LEFT), "broken turn restrictions: 1"),
        (("de", "e", "be", {"restriction": "no_dancing"}), "broken turn restrictions: 1"),
        (("de", "e", "xy", NO_LEFT), "missing or not for cars: 1"),
    ],
)
def test_a_broken_relation_is_counted_and_skipped(tmp_path, sign, heading):
    tables = signed(sign).read(tmp_path)
    assert (forbidden(tables), heading in tables.notes[0]) == (set(), True)


def test_a_timed_ban_holds_if_any_of_the_trip_falls_in_its_hours(store, tmp_path):
    ban = {"restriction:conditional": "no_straight_on @ (Mo-Fr 07:00-09:00)"}
    city = store(signed(("de", "e", "ef", ban)).write(tmp_path))
    ways = {
        depart: letters(city.fastest_path(*ids("df"), depart=depart))
        for depart in (NIGHT, "2026-03-03T06:50", MORNING, "2026-03-08T08:00")
    }
    assert [way == "def" for way in ways.values()] == [True, False, False, True]


@pytest.fixture(scope="module")
def no_left(store, tmp_path_factory):
    """The only cafe lies to the left of a crossing at which one may not turn left."""
    drawn = DrawnMap(
        "   b\n   |\nd--e--f\n   |\n   h",
        {way: {} for way in ("de", "ef", "be", "eh")},
        {"b": {"amenity": "cafe"}},
        signs=[("de", "e", "be", NO_LEFT)],
    )
    return store(drawn.write(tmp_path_factory.mktemp("no-left")))


def test_every_kind_of_query_obeys_a_sign(no_left):
    path, when = ids("def"), {"depart": NIGHT}
    routes = [
        no_left.fastest_path(*ids("db"), **when),
        no_left.fastest_route(*ids("df"), "cafe", **when),
        *no_left.nearest(path, "cafe", **when),
        *no_left.skyline(path, ["cafe", "cafe"], **when),
        *no_left.skyline(path, "cafe", shortcuts=True, **when),
        *no_left.sweep(path, "cafe", start=NIGHT, end=NIGHT)[0],
    ]
    for algorithm in ("stacy", "paper", "baseline", "naive"):
        routes += no_left.skyline(path, "cafe", algorithm=algorithm, **when)
    assert len(routes) >= 10
    assert all("b" in letters(route) and "deb" not in letters(route) for route in routes)


def test_a_given_path_that_breaks_a_sign_is_believed(no_left):
    with pytest.warns(StacyWarning, match="turn that the map forbids"):
        answer = no_left.skyline(ids("deb"), "cafe", depart=NIGHT)
    assert [(letters(route), route.detour_s) for route in answer] == [("deb", 0)]
    assert "deb" not in letters(no_left.fastest_path(*ids("db"), depart=NIGHT))


def test_a_loop_stays_if_the_turn_that_would_be_left_is_forbidden(no_left):
    assert letters(no_left.skyline(ids("deheb"), "cafe", depart=NIGHT).preferred) == "deheb"
    with pytest.warns(StacyWarning, match="loop"):
        assert letters(no_left.skyline(ids("dehef"), "cafe", depart=NIGHT).preferred) == "def"


@pytest.mark.parametrize("how", ["folder", "frames", "osmnx"])
def test_a_sign_survives_a_round_trip(no_left, store, tmp_path, how):
    no_left.export(tmp_path)
    again = store(
        {"folder": lambda: tmp_path, "frames": no_left.to_frames, "osmnx": no_left.to_osmnx}[how]()
    )
    paths = [city.fastest_path(*ids("db"), depart=MORNING) for city in (no_left, again)]
    assert paths[1].junctions == paths[0].junctions
    assert paths[1].travel_s == pytest.approx(paths[0].travel_s)


def test_a_car_turns_round_in_mid_street_only_after_a_stop(store, tmp_path):
    drawn = DrawnMap(
        "   c\n   |\n   p\n   |\n   q\na--b--z",
        {"ab": {}, "bz": {}, "bqpc": {}},
        {"p": {"amenity": "cafe"}, "q": {"amenity": "bank"}},
        signs=[("ab", "b", "bz", {"restriction": "no_straight_on"})],
    )
    city = store(drawn.write(tmp_path))
    assert letters(city.fastest_path(*ids("az"), depart=NIGHT)) == "abqpcpqbz"
    assert letters(city.fastest_route(*ids("az"), "bank", depart=NIGHT)) == "abqbz"
