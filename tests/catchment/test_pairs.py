"""A pair has the costs that `nearest` gives once its site is imported alone."""

import random
from datetime import datetime, timedelta
from pathlib import Path

import pandas as pd
import pytest

import stacy_neo
from stacy_neo import InputError, StacyWarning
from tests.support.networks import draw, ids
from tests.support.osm_maps import DrawnMap
from tests.support.town import DEPART, town

HELSINKI = Path(stacy_neo.__file__).parent / "data" / "helsinki.osm.pbf"
pytestmark = pytest.mark.filterwarnings("ignore::stacy_neo.StacyWarning")


def costs(found):
    return {(trip, site): (e, d) for trip, site, e, d in found.pairs.iloc[:, :4].to_numpy()}


def by_nearest(city, trips, category, options):
    by = options.get("by", "extra" if "max_extra_s" in options else "detour")
    kept_off = {key: options[key] for key in ("avoid", "vehicle") if key in options}
    pairs = {}
    for label, trip in trips.iterrows():
        try:
            path = city.fastest_path(trip["from"], trip["to"], depart=trip["depart"], **kept_off)
        except InputError:
            continue
        asked = options | {"by": by, "depart": trip["depart"]}
        for route in city.nearest(path, category, 100, **asked):
            # A stored junction is rounded to a centimetre, which moves an end beside it.
            costs_s = pytest.approx((route.extra_s, route.detour_s), abs=0.005)
            pairs[label, route.stops[0].id] = costs_s
    return pairs


def check(city, trips, sites, *settings):
    """Returns how many pairs there are."""
    revision = city.info.revision
    found = [city.catchment(trips, sites, **options) for options in settings]
    assert city.info.revision == revision
    expected = [{} for _ in settings]
    for _, site in sites.iterrows():
        try:
            city.import_pois(pd.DataFrame([site]), category="candidate")
        except InputError:
            assert not found[0].ranking.set_index("id")["on_map"][site["id"]]
            continue
        for pairs, options in zip(expected, settings, strict=True):
            pairs |= by_nearest(city, trips, "candidate", options)
        city.remove_pois(site["id"], category="candidate")
    assert [costs(each) for each in found] == expected
    return sum(map(len, expected))


def sites_at(points):
    rows = [(f"s{number}", *point) for number, point in enumerate(points)]
    return pd.DataFrame(rows, columns=["id", "lat", "lon"])


def in_helsinki(rng):
    return rng.uniform(60.165, 60.178), rng.uniform(24.937, 24.952)


def commutes(city, rng, count):
    """Between any points, and often across a change of slot."""
    rows = []
    while len(rows) < count:
        depart = datetime(2026, 3, 3, rng.choice([7, 9, 16, 19])) - timedelta(
            seconds=rng.randrange(400)
        )
        ends = in_helsinki(rng), in_helsinki(rng)
        try:
            city.fastest_path(*ends, depart=depart)
        except InputError:
            continue
        rows.append((*ends, depart))
    return pd.DataFrame(rows, columns=["from", "to", "depart"])


@pytest.mark.parametrize(
    ("profile", "size"),
    [
        ("car", 10),
        *(
            pytest.param(each, 30, marks=pytest.mark.extended)
            for each in ("car", "bicycle", "foot")
        ),
    ],
)
def test_on_a_real_map(store, profile, size):
    city, rng = store(HELSINKI, profile=profile), random.Random(size)
    trips, sites = commutes(city, rng, size), sites_at(in_helsinki(rng) for _ in range(size))
    settings = (
        {"max_extra_s": 120},
        {"max_detour_s": 150, "dwell_s": 300},
        {"max_extra_s": 200, "by": "detour", "avoid": "tunnel"},
    )
    assert check(city, trips, sites, *settings) > size * size / 4


def test_stored_sites_are_those_that_nearest_finds(store):
    city = store(HELSINKI)
    trips = commutes(city, random.Random(1), 6)
    for category, options in (("pharmacy", {"max_extra_s": 150}), ("cash", {"max_detour_s": 90})):
        expected = by_nearest(city, trips, category, options)
        assert costs(city.catchment(trips, category, **options)) == expected != {}


STREETS = """
a-----1-----b
|           |
d-----------c
"""


def along(drawn, share):
    (lat, west), (_, east) = drawn.points["a"], drawn.points["b"]
    return lat + 0.00001, west + share * (east - west)


@pytest.mark.parametrize("oneway", ["no", "yes"])
def test_sites_on_the_road_of_the_trips_ends(store, tmp_path, oneway):
    drawn = DrawnMap(STREETS, {"a1b": {"oneway": oneway}, "bc": {}, "cd": {}, "da": {}})
    city = store(drawn.write(tmp_path))
    ends = [(0.3, 0.7), (0.7, 0.3), (0.3, 0.3)]
    trips = pd.DataFrame(
        [(along(drawn, start), along(drawn, end), DEPART) for start, end in ends],
        columns=["from", "to", "depart"],
    )
    sites = sites_at(along(drawn, share) for share in (0.01, 0.1, 0.3, 0.5, 0.7, 0.9))
    assert check(city, trips, sites, {"max_extra_s": 3000}) == 18


def test_a_jam_on_a_part_of_the_sites_road_counts_where_it_is(store, tmp_path):
    drawn = DrawnMap(STREETS, {"a1b": {}, "bc": {}, "cd": {}, "da": {}})
    city = store(drawn.write(tmp_path))
    trips = pd.DataFrame(
        {"from": [drawn.points["d"]], "to": [drawn.points["a"]], "depart": "Tue 08:10"}
    )
    sites = sites_at([along(drawn, 0.3)])
    free = city.catchment(trips, sites, max_extra_s=3000).pairs["extra_s"][0]
    jam = pd.DataFrame([(ord("1"), ord("b"), 2)], columns=["from", "to", "kph"])
    city.import_traffic(jam, slot="tue 08:00-09:00")
    assert city.catchment(trips, sites, max_extra_s=3000).pairs["extra_s"][0] == pytest.approx(free)
    assert check(city, trips, sites, {"max_extra_s": 3000}) == 1


def test_only_a_route_that_lasts_until_a_closure_minds_it(store):
    picture = "a--b--c\n   |\n   d  e\n   |\n   f"
    roads = {"a-b-c": 60, "b-d": 30, "b-e-d": 50, "d-f": 700}
    tables = draw(picture, roads, {"d": "site", "f": "site"}, factors={"0000": 1})
    city = store(tables)
    between = tables.junctions.set_index("id").loc[ids("bd")].mean()
    city.add_closure(point=tuple(between), start=DEPART + timedelta(minutes=20))
    trips = pd.DataFrame({"from": ids("a"), "to": ids("c"), "depart": DEPART})
    found = costs(city.catchment(trips, "site", max_extra_s=3600))
    assert found == {(0, "d"): (60, 60), (0, "f"): (1600, 1600)}


def test_a_trip_with_an_arrival_leaves_just_in_time(store):
    city, trips = store(town()), pd.DataFrame({"path": [ids("abcd")] * 2})
    trips["arrive"] = ["2026-03-03T08:00", "2026-03-03T08:30"]
    found = costs(city.catchment(trips, "cafe", max_extra_s=0))
    assert found == {(0, "f"): (-25, 75), (1, "f"): (-50, 150)}


def test_a_site_across_water_or_far_from_any_road_is_named_and_catches_nothing(store, tmp_path):
    picture = (
        "a---------b---------c\n    w           x\n       e     f\n          P\n       h     g"
    )
    water = {"wx": {"natural": "coastline"}, "efghe": {"place": "islet"}}
    drawn = DrawnMap(picture, {"ab": {}, "bc": {}, **water}, cell_m=30)
    for letters in water:
        del drawn.ways[letters]["highway"]
    city = store(drawn.write(tmp_path))
    sites = sites_at([drawn.points["P"], drawn.points["w"], (61, 10)])
    with pytest.warns(StacyWarning, match="2 of 3 sites catch nothing.*'s0', 's2'"):
        found = city.catchment([{"from": ord("a"), "to": ord("c")}], sites, max_extra_s=600)
    assert found.ranking[["id", "trips", "on_map"]].to_numpy().tolist() == [
        ["s1", 1, True],
        ["s0", 0, False],
        ["s2", 0, False],
    ]
