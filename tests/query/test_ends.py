"""Trips that start and end in mid-road."""

import json
import random
from dataclasses import replace

import pandas as pd
import pytest

from stacy_neo import InputError
from tests.support.networks import grid, ids
from tests.support.osm_maps import DrawnMap

NIGHT = "2026-03-03T03:00"


def length_m(path):
    return sum(leg.length_m for leg in path.legs)


def test_a_start_lies_in_its_own_street_however_far_its_junctions_are(store, stacy, tmp_path):
    picture = f"""
{" " * 250}S
a{"-" * 499}b
{"|" + " " * 249}x
c{"-" * 249}y
"""
    ways = {"ab": {}, "acy": {}, "yx": {}}
    drawn = DrawnMap(picture, ways, {"b": {"amenity": "cafe"}}, cell_m=20)
    city = store(drawn.write(tmp_path))
    path = city.fastest_path(drawn.points["S"], ord("b"), depart=NIGHT)
    assert (path.junctions, length_m(path)) == (ids("ab"), pytest.approx(5000, rel=0.002))
    assert path.moved_m == pytest.approx((20, 0), abs=0.1)
    assert length_m(city.skyline(path, "cafe", depart=NIGHT)[0]) == pytest.approx(length_m(path))

    start = "{},{}".format(*drawn.points["S"])
    flags = ["--network", city.name, "--from", start, "--to", ord("b"), "--visit", "cafe"]
    answer = json.loads(stacy("query", *flags, "--depart", NIGHT, "--format", "json")[1])
    assert answer["moved_m"] == pytest.approx([20, 0], abs=0.1)
    assert "Moved onto a road: the start by 20 m." in stacy("query", *flags, "--depart", NIGHT)[1]

    ends = ["--network", city.name, "--from", ord("a"), "--to", ord("b"), "--depart", NIGHT]
    by_via = ["query", *ends, "--via", start, "--visit", "cafe"]
    assert "Moved onto a road: via 1 by 20 m." in stacy(*by_via)[1]
    assert "Moved onto a road: your stop by 20 m." in stacy(*by_via, "--stop-at", start)[1]


@pytest.mark.parametrize("below", [{"tunnel": "yes"}, {"highway": "motorway", "oneway": "no"}])
@pytest.mark.parametrize(("cell_m", "taken"), [(10, "Kerb"), (30, "Below")])
def test_a_start_is_where_a_car_can_stop_unless_that_is_far(store, tmp_path, below, cell_m, taken):
    picture = """
    a-----------------b
    |                 |
    c--------S--------d
    """
    ways = {"ab": {"name": "Kerb"}, "ac": {}, "bd": {}, "cSd": {"name": "Below", **below}}
    drawn = DrawnMap(picture, ways, cell_m=cell_m)
    city = store(drawn.write(tmp_path))
    assert city.fastest_path(drawn.points["S"], ord("b"), depart=NIGHT).legs[0].name == taken
    by_way_of = city.fastest_path(*ids("ab"), via=[drawn.points["S"]], depart=NIGHT)
    assert "Below" in [leg.name for leg in by_way_of.legs]


def test_of_the_halves_of_a_divided_street_the_one_that_suits_the_trip_is_taken(store, tmp_path):
    picture = """
    a-------------------b
    |                   |
    |         S         |
    d-------------------c
    """
    drawn = DrawnMap(
        picture, {way: {"oneway": "yes"} for way in ("ab", "bc", "cd", "da")}, cell_m=5
    )
    city = store(drawn.write(tmp_path))
    paths = [city.fastest_path(drawn.points["S"], ord(end), depart=NIGHT) for end in "bd"]
    assert [path.junctions for path in paths] == [ids("ab"), ids("cd")]
    assert [path.moved_m[0] for path in paths] == pytest.approx([10, 5], abs=0.1)
    with pytest.raises(InputError, match="outside the map"):
        city.fastest_path((61.0, 10.0), ord("b"), depart=NIGHT)


def cut(tables, row, share, junction):
    """The tables with a junction on that road and its reverse, at which no car turns round."""
    roads, costs = tables.roads, ["length_m", *tables.slots.columns]
    a, b = roads.loc[row, ["source", "target"]]
    places = tables.junctions.set_index("id")
    point = places.loc[a] * (1 - share) + places.loc[b] * share
    pieces = []
    for source, target, part in ((a, b, share), (b, a, 1 - share)):
        whole = roads[(roads["source"] == source) & (roads["target"] == target)]
        roads = roads.drop(whole.index)
        pieces += [
            whole.assign(target=junction, **dict((whole[costs] * part).items())),
            whole.assign(source=junction, **dict((whole[costs] * (1 - part)).items())),
        ]
    junctions = pd.concat([tables.junctions, pd.DataFrame([{"id": junction, **point}])])
    roads = pd.concat([roads, *pieces], ignore_index=True)
    return replace(tables, junctions=junctions, roads=roads), (point["lat"], point["lon"])


def without_u_turns_at(tables, junctions):
    roads = tables.roads.assign(id=range(len(tables.roads)))
    pairs = roads[roads["target"].isin(junctions)].merge(
        roads, left_on=["source", "target"], right_on=["target", "source"]
    )
    rows = [f"{there} {back}" for there, back in zip(pairs["id_x"], pairs["id_y"], strict=True)]
    return tables.junctions, roads, tables.pois, pd.DataFrame({"roads": rows, "cost_s": "no"})


def test_costs_are_as_if_junctions_cut_the_roads_there(store):
    tables, rng = grid(12, seed=4, uneven=0.5, poi_share=0.05), random.Random(1)
    really_cut, points, taken = tables, {}, set()
    while len(points) < 12:
        row = rng.choice(really_cut.roads.index)
        ends = set(really_cut.roads.loc[row, ["source", "target"]])
        if max(ends) < 1000 and not ends & taken:
            junction, taken = 1000 + len(points), taken | ends
            really_cut, points[junction] = cut(really_cut, row, rng.uniform(0.3, 0.7), junction)
    whole, peer = store(tables), store(without_u_turns_at(really_cut, points), timezone="UTC")
    for _ in range(40):
        start, end = rng.sample(sorted(points), 2)
        when = {"depart": rng.choice(["2026-03-03T12:00Z", "2026-03-03T07:59Z"])}
        ours = whole.fastest_path(points[start], points[end], **when)
        theirs = peer.fastest_path(start, end, **when)
        assert ours.travel_s == pytest.approx(theirs.travel_s, abs=0.01)
        assert length_m(ours) == pytest.approx(length_m(theirs), abs=0.1)
        answers = whole.skyline(ours, "a", **when), peer.skyline(theirs, "a", **when)
        costs = [[(route.travel_s, route.detour_s) for route in answer] for answer in answers]
        assert costs[0] == [pytest.approx(point, abs=0.01) for point in costs[1]]
