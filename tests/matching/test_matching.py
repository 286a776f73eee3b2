"""A track made from a known path gives that path back, and says what it could not follow."""

import json
import random
import warnings
from itertools import pairwise

import numpy as np
import pytest

from benchmarks.matching import measure, taxi_trips
from stacy_neo import InputError, StacyWarning
from stacy_neo.model.geo import METRES_PER_DEGREE
from tests.support.extracts import is_inside
from tests.support.networks import draw, grid, letters
from tests.support.osm_maps import DrawnMap

pytestmark = pytest.mark.filterwarnings("error::stacy_neo.StacyWarning")

SIDE = 30
BLOCK = 100 / METRES_PER_DEGREE


@pytest.fixture(scope="module")
def town(store):
    return store(grid(SIDE))


def drive(*corners, per_block=2):
    """Fixes along straight lines through corners given as (row, column)."""
    fixes = [np.array(corners[0], dtype=float)]
    for a, b in pairwise(np.array(corners)):
        fixes += list(np.linspace(a, b, round(abs(b - a).sum() * per_block) + 1)[1:])
    return [tuple(fix * BLOCK) for fix in fixes]


def junctions(*corners):
    return [round((lat * SIDE + lon) / BLOCK) for lat, lon in drive(*corners, per_block=1)]


def warned(city, track, words):
    with pytest.warns(StacyWarning, match=words) as caught:
        path = city.match(track)
    assert [str(warning.message) for warning in caught] == [" ".join(path.notes)]
    return path


def test_a_bend_far_outside_all_junctions_is_on_the_map(store, tmp_path):
    drawn = DrawnMap("  p----q\n\n\n\n\ns-a----b-t", {"sabt": {}, "apqb": {}})
    path = store(drawn.write(tmp_path)).match([drawn.points[node] for node in "sapqbt"])
    assert path.length_m == pytest.approx(1900, abs=1)


def test_a_clean_track_gives_its_path_and_no_warning(town):
    corners = (2, 2), (2, 9), (6, 9), (6, 4)
    path = town.match(drive(*corners), depart="08:15")
    assert path.junctions == junctions(*corners)
    assert (path.length_m, path.fixes, path.fixes_used) == (pytest.approx(1600), 33, 33)
    assert path.travel_s == town.skyline(path, "a", depart="08:15").preferred.travel_s
    assert len(path.legs) == 16


@pytest.mark.parametrize("seed", range(20))
def test_noise_does_not_change_the_path(town, seed):
    rng = random.Random(seed)
    corners = [(rng.randint(1, 28), 1)]
    for column in sorted(rng.sample(range(3, 29, 2), 4)):
        corners += [(corners[-1][0], column), (rng.randint(1, 28), column)]
    first, *middle, last = drive(*corners, per_block=rng.choice([2, 3, 10]))
    shaken = [tuple(part + rng.gauss(0, 0.1 * BLOCK) for part in fix) for fix in middle]
    with warnings.catch_warnings(action="ignore"):
        assert town.match([first, *shaken, last]).junctions == junctions(*corners)


@pytest.mark.parametrize("strays", [[(9, 9)], [(20, 9), (20, 10)], [(5000, 9)]])
def test_outliers_are_left_out_and_named(town, strays):
    track = drive((2, 2), (2, 20))
    track[15:15] = [(row * BLOCK, column * BLOCK) for row, column in strays]
    path = warned(town, track, r"outliers \(no. 16")
    assert path.junctions == junctions((2, 2), (2, 20))
    assert path.outliers == list(range(15, 15 + len(strays)))


def test_standing_still_makes_no_loop(town):
    rng, track = random.Random(0), drive((2, 2), (2, 20))
    jitter = [tuple(part + rng.gauss(0, 0.12 * BLOCK) for part in track[10]) for _ in range(50)]
    track[10:10] = [track[10]] * 5 + jitter
    path = warned(town, track, "repeated or standing still")
    assert (path.junctions, path.loops_m) == (junctions((2, 2), (2, 20)), 0)
    assert path.standing >= 5


def test_fixes_kilometres_apart_are_all_followed(town):
    corners = (1, 1), (1, 25), (20, 25), (20, 1)
    path = warned(town, np.array(corners) * BLOCK, "Bridged 3 gaps of up to 2,400 m")
    assert path.junctions == junctions(*corners)
    assert path.gaps_m == pytest.approx([2400, 1900, 2400], abs=1)


def test_a_loop_is_cut_and_measured(town):
    track = drive((2, 2), (2, 9), (5, 9), (5, 6), (0, 6))
    path = warned(town, track, "Cut 1,200 m of loops out of the track, which leaves 600 m")
    assert path.junctions == junctions((2, 2), (2, 6), (0, 6))


def test_ends_off_the_map_are_measured(town):
    path = warned(town, drive((2, -10), (2, 49)), "first .* m .* last .* m")
    assert path.junctions == junctions((2, 0), (2, 29))
    assert (path.cut_start_m, path.cut_end_m) == pytest.approx((1000, 2000), abs=101)


def test_a_ring_that_stops_short_of_its_start_is_kept(town):
    corners = (2, 2), (2, 9), (9, 9), (9, 2), (3, 2)
    assert warned(town, drive(*corners), "round trip").junctions == junctions(*corners)


@pytest.mark.parametrize(
    ("track", "message"),
    [
        (drive((2, 2), (2, 9), (2, 2)), r"round trip: after 1,400 m.*\(fix 15\)"),
        (drive((2, 2), (2, 9), (9, 9), (9, 2), (2, 2)), "round trip"),
        ([(0.001, 0.001)] * 9, "goes nowhere"),
        ([(1.0, 0.0), (1.0, 0.01)], r"off the map.*108 km outside\.$"),
        (drive((-5, 2), (-5, 9)), r"no fix is within 200 m of a road\.$"),
    ],
)
def test_a_track_that_gives_no_path_says_why(town, track, message):
    with pytest.raises(InputError, match=message):
        town.match(track)


def test_one_way_streets_decide_between_carriageways(store):
    picture = """
        a   b   c
        d   e   f
    """
    city = store(draw(picture, {"a>b>c>f>e>d>a": 30, "b-e": 30}))
    between = [(-1.5 * BLOCK, column * BLOCK) for column in range(9, 16)]
    assert letters(city.match(between)) == "abc"
    assert letters(city.match(between[::-1])) == "fed"


def test_a_long_way_round_does_not_lose_the_rest_of_the_track(store):
    """The track crosses from b to c, where the map has no road."""
    picture = "a" + " " * 19 + "bc" + " " * 19 + "d" + "\n" * 15 + " " * 20 + "ef"
    city = store(draw(picture, {"a>b>e>f>c>d": 30}))
    with pytest.warns(StacyWarning, match=r"Went 3,\d{3} m round"):
        assert letters(city.match(drive((0, 0), (0, 41)))) == "abefcd"


def test_bellevue_from_the_command_line(real_city, data_dir, stacy):
    city, track = real_city("bellevue.osm.gz"), data_dir / "bellevue.gpx"
    status, out, err = stacy(
        "query", "--network", city.name, "--track", track, "--visit", "cafe", "--format", "json"
    )
    assert status == 0
    assert "Bridged 2 gaps" in err
    path = warned(city, track, "Bridged")
    assert json.loads(out)["preferred"]["junctions"] == path.junctions
    assert {leg.name for leg in path.legs} == {"I 90"}


def test_swapped_coordinates_are_suspected(real_city):
    with pytest.raises(InputError, match="swapped"):
        real_city("aachen.osm.pbf").match([(6.06, 50.77), (6.11, 50.78)])


def test_real_taxi_trips_lie_along_their_paths(real_city, data_dir):
    centre = (-8.65, 41.14, -8.58, 41.17)
    city = real_city("porto.osm.pbf", box=centre)
    trips = [t for t in taxi_trips(data_dir) if all(is_inside(centre, *p) for p in t.points)]
    assert len(trips) >= 28
    results = [measure(city, trip) for trip in trips[:28]]
    assert np.mean([result.path is not None for result in results]) >= 0.95
    assert np.median([result.near_share for result in results]) >= 0.9


@pytest.mark.extended
def test_taxi_trips_all_over_the_city_lie_along_their_paths(real_city, data_dir):
    city = real_city("porto.osm.pbf")
    results = [measure(city, trip) for trip in list(taxi_trips(data_dir))[::10]]
    assert np.mean([result.path is not None for result in results]) >= 0.95
    assert np.median([result.near_share for result in results]) >= 0.9
