"""A track's side trips to fixed stops, where the car turns short of the stop or parks beside it."""

import warnings
from itertools import pairwise

import pytest

from stacy_neo import At, InputError, StacyWarning
from tests.support.networks import letters
from tests.support.osm_maps import DrawnMap

NIGHT = "2026-03-03T03:00"
PICTURE = """
h---a-----b-----w
    |     |
    |     B
    |     |
    m-P   |
    S     c
    |     T
    n     |
          |
          |
          |
          |
          |
          |
          |
          |
          |
          d
"""
DRAWN = DrawnMap(PICTURE, {"habw": {}, "amSn": {}, "mP": {}, "bBcTd": {}})
SCHOOL, BESIDE, TENNIS = (DRAWN.points[letter] for letter in "SBT")


@pytest.fixture(scope="module")
def town(store, tmp_path_factory):
    return store(DRAWN.write(tmp_path_factory.mktemp("side_trips")), timezone="UTC")


def track(way):
    """A fix every 50 m or less."""
    points = [DRAWN.points[letter] for letter in way]
    return [
        (a[0] + (b[0] - a[0]) * step / 12, a[1] + (b[1] - a[1]) * step / 12)
        for a, b in pairwise(points)
        for step in range(12)
    ] + points[-1:]


def match(town, way, *stops):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", StacyWarning)
        return town.match(track(way), stop_at=stops, depart=NIGHT)


@pytest.mark.parametrize(
    ("way", "stops", "length_m"),
    [
        ("hamah", [SCHOOL], 1800),
        ("hamabw", [SCHOOL], 2600),
        ("hamPmabw", [SCHOOL], 2600),
        ("hamabw", [At(SCHOOL)], 2600),
        ("habBcBbw", [TENNIS], 2800),
        ("BcB", [TENNIS], 800),
        ("hamabBcBbah", [SCHOOL, TENNIS], 4200),
    ],
)
def test_a_side_trip_that_comes_near_a_stop_leads_to_it(town, way, stops, length_m):
    path = match(town, way, *stops)
    assert path.length_m == pytest.approx(length_m, abs=5)
    assert (path.outliers, path.cut_start_m, path.cut_end_m) == ([], 0, 0)
    visits = [stop if isinstance(stop, At) else At(stop) for stop in stops]
    (route,) = town.skyline(path, visits, depart=NIGHT)
    assert (route.detour_s, route.extra_s) == (0, 0)


def test_a_stop_may_be_a_junction_and_a_long_lead_is_told(town):
    with pytest.warns(StacyWarning, match="a fixed stop that lies 200 m off the track"):
        path = town.match(track("hamabw"), stop_at=[ord("P")], depart=NIGHT)
    assert letters(path) == "hamPmabw"


def test_turning_at_a_stop_in_mid_road_cuts_no_loop(town):
    path = town.match(track("hamSmabw"), stop_at=[SCHOOL], depart=NIGHT)
    assert (path.loops_m, path.notes) == (0, ())


def test_other_side_trips_are_still_cut(town):
    path = match(town, "hamPmabBcBbw", TENNIS)
    assert "m" not in letters(path)
    assert path.loops_m >= 1200


def test_a_track_that_only_drives_by_is_not_bent(town):
    assert letters(match(town, "habw", BESIDE)) == "habw"


def test_a_round_trip_far_from_the_stop_is_refused(town):
    with pytest.raises(InputError, match="round trip"):
        match(town, "hamah", TENNIS)
