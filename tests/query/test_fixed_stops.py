"""Fixed stops, round trips and vias, through the public interface."""

import json
import pickle
from datetime import timedelta

import pytest

from stacy_neo import At, InputError, StacyWarning
from tests.support.networks import ids, letters
from tests.support.osm_maps import DrawnMap

NIGHT = "2026-03-03T03:00"
PICTURE = """
h-H-a---b---c---w
    |   |   |
    m   d-k-e
    |
    S
    |
    n---p
    |
    z
"""
WAYS = {
    "hHabcw": {"name": "High Street"},
    "amSnz": {"name": "School Lane"},
    "bdkec": {"name": "Back Street"},
    "np": {"name": "Estate", "access": "private"},
}
POIS = {
    "k": {"shop": "bakery", "name": "Crumbs"},
    "m": {"shop": "bakery", "name": "Loaf", "opening_hours": "24/7"},
    "z": {"amenity": "cafe", "name": "Last Stop"},
}
DRAWN = DrawnMap(PICTURE, WAYS, POIS)
HOME, WORK, SCHOOL = ord("h"), ord("w"), DRAWN.points["S"]


@pytest.fixture(scope="module")
def town(store, tmp_path_factory):
    return store(DRAWN.write(tmp_path_factory.mktemp("school")), timezone="UTC")


@pytest.fixture(scope="module")
def school_run(town):
    return town.fastest_path(HOME, WORK, stop_at=[SCHOOL], depart=NIGHT)


def length_m(path):
    return sum(leg.length_m for leg in path.legs)


def costs(answer):
    return [(round(r.travel_s, 4), round(r.detour_s, 4), round(r.extra_s, 4)) for r in answer]


def test_the_path_turns_back_at_a_stop_in_mid_road(school_run):
    assert letters(school_run) == "hamnmabcw"
    assert length_m(school_run) == pytest.approx(2400, abs=2)
    assert school_run.legs[2].points[-1] == pytest.approx(SCHOOL)
    assert school_run.legs[3].points[0] == pytest.approx(SCHOOL)


def test_a_fixed_stop_alone_costs_nothing_however_long_the_stay(town, school_run):
    (route,) = town.skyline(school_run, At(SCHOOL), depart=NIGHT, dwell_s=5 * 3600)
    assert (route.junctions, route.detour_s, route.extra_s) == (school_run.junctions, 0, 0)
    assert route.travel_s > school_run.travel_s  # It leaves in the rush hour.
    (stop,) = route.stops
    assert (stop.id, stop.name) == ("@{:.5f},{:.5f}".format(*SCHOOL), "School Lane")
    assert (stop.category, (stop.lat, stop.lon)) == ("fixed_stop", SCHOOL)
    assert route.junctions[stop.position] == stop.junction
    assert route.arrive - stop.arrive > timedelta(hours=5)


def test_the_path_holds_as_ids_as_a_pickle_and_through_a_sweep(town, school_run):
    visit = [At(SCHOOL), "bakery"]
    answer = town.skyline(school_run, visit, depart=NIGHT)
    assert [stop.name for stop in answer[0].stops] == ["School Lane", "Loaf"]
    assert answer.preferred.travel_s == pytest.approx(school_run.travel_s)
    for path in (list(school_run), pickle.loads(pickle.dumps(school_run)), answer.preferred):
        assert costs(town.skyline(path, visit, depart=NIGHT)) == costs(answer)
    for each in town.sweep(school_run, visit, start=NIGHT, end="03:30"):
        assert costs(each) == costs(answer)


@pytest.mark.parametrize("algorithm", ["stacy", "paper"])
def test_a_path_made_for_a_stop_serves_a_query_without_it(town, school_run, algorithm):
    answer = town.skyline(school_run, "bakery", depart=NIGHT, algorithm=algorithm)
    assert answer.preferred.travel_s == pytest.approx(school_run.travel_s)
    assert answer[0].detour_s == 0


def test_routes_leave_a_given_path_for_the_stop_in_its_turn_or_the_best(town):
    def names(**options):
        visit = ["bakery", At("Last Stop")]
        answer = town.skyline(ids("habcw"), visit, name="Crumbs", depart=NIGHT, **options)
        assert all(route.detour_s > 0 for route in answer)
        return [stop.name for stop in answer[-1].stops]

    assert names() == ["Crumbs", "Last Stop"]
    assert names(any_order=True) == ["Last Stop", "Crumbs"]


def test_opening_hours_do_not_apply_to_a_fixed_stop(town, school_run):
    answer = town.skyline(school_run, [At(SCHOOL), "bakery"], depart=NIGHT, known_hours=True)
    assert {route.stops[1].name for route in answer} == {"Loaf"}


def test_nearest_ranks_the_one_category_among_fixed_stops(town, school_run):
    answer = town.nearest(school_run, [At(SCHOOL), "bakery", At(WORK)], depart=NIGHT)
    assert [[stop.name for stop in route.stops] for route in answer] == [
        ["School Lane", name, f"junction {WORK}"] for name in ("Loaf", "Crumbs")
    ]


@pytest.mark.parametrize("home", [HOME, DRAWN.points["H"]])
@pytest.mark.parametrize("stops", [[], [SCHOOL]])
def test_a_round_trip_ends_at_home(town, home, stops):
    path = town.fastest_path(home, home, stop_at=stops, depart=NIGHT)
    route = town.skyline(path, [*map(At, stops), "bakery"], depart=NIGHT)[0]
    there_m = (400 if home == HOME else 200) + (400 if stops else 200)
    assert length_m(route) == pytest.approx(2 * there_m, abs=2)
    assert route.legs[0].points[0] == pytest.approx(route.legs[-1].points[-1])
    assert route.extra_s == pytest.approx(0 if stops else route.travel_s)


def test_a_stop_behind_a_private_road_is_reached_like_an_end(town):
    path = town.fastest_path(HOME, WORK, stop_at=[ord("p")], depart=NIGHT)
    for given in (path, ids("habcw")):
        assert "npn" in letters(town.skyline(given, At(ord("p")), depart=NIGHT)[0])


@pytest.mark.parametrize("via", [SCHOOL, ord("m"), ord("z")])
def test_a_via_in_a_dead_end_is_not_cut_out(town, via):
    path = town.fastest_path(HOME, WORK, via=[via], depart=NIGHT)
    answer = town.skyline(path, "bakery", depart=NIGHT)
    assert "amn" in letters(path)
    assert answer.preferred.junctions == path.junctions
    assert answer.preferred.travel_s == pytest.approx(path.travel_s)


def test_vias_and_stops_interleave_in_the_fastest_way_unless_a_via_repeats_the_stop(town):
    def way(via, stop):
        return letters(town.fastest_path(HOME, WORK, via=ids(via), stop_at=ids(stop), depart=NIGHT))

    assert way("k", "z") == way("z", "k") == "hamnznmabkcw"
    assert way("kz", "z").index("k") < way("kz", "z").index("z")


def test_a_far_stop_that_a_via_repeats_gets_one_warning(town):
    field = SCHOOL[0], SCHOOL[1] - 0.005
    with pytest.warns(StacyWarning, match="The stop at .* cannot be reached by car") as caught:
        town.fastest_path(HOME, WORK, via=[field], stop_at=[field], depart=NIGHT)
    assert len(caught) == 1


def test_a_closure_is_mended_without_losing_the_stop_or_the_via(store, tmp_path):
    town = store(DrawnMap(PICTURE, WAYS | {"ad": {}}, POIS).write(tmp_path), timezone="UTC")
    paths = [town.fastest_path(HOME, ord("k"), **{key: [SCHOOL]}) for key in ("stop_at", "via")]
    town.add_closure(way=DRAWN.way_ids["np"] + 1)
    for path, visit in zip(paths, (At(SCHOOL), "bakery"), strict=True):
        with pytest.warns(StacyWarning, match="mended"):
            assert "amn" in letters(town.skyline(path, visit, depart=NIGHT).preferred)


def test_a_track_keeps_its_side_trip_to_a_fixed_stop(town, stacy, tmp_path):
    line = [DRAWN.points[letter][::-1] for letter in "hHamSnznSmaHh"]
    track = tmp_path / "run.geojson"
    track.write_text(json.dumps({"type": "LineString", "coordinates": line}))
    flags = ["--network", town.name, "--track", track, "--depart", NIGHT, "--format", "json"]
    status, out, _ = stacy("query", *flags, "--stop-at", "Last Stop", "--visit", "bakery")
    assert (status, letters(json.loads(out)["preferred"]["junctions"])) == (0, "hamnznmah")


@pytest.mark.parametrize("form", ["table", "gpx", "geojson", "json"])
def test_the_shell_names_a_fixed_stop(town, stacy, form):
    flags = ["--network", town.name, "--from", HOME, "--to", HOME, "--depart", NIGHT]
    stops = ["--stop-at", "{},{}".format(*SCHOOL), "--visit", "bakery", "--name", "Loaf"]
    status, out, err = stacy("query", *flags, *stops, "--format", form)
    assert (status, err) == (0, "")
    assert "School Lane" in out
    assert "hours unknown" not in out


def test_what_cannot_be_done_is_refused(town, school_run):
    for wrong, message in [
        (lambda: town.skyline(school_run, At(7)), "no junction 7"),
        (lambda: town.skyline(school_run, At((61.0, 10.0))), "outside the map"),
        (lambda: town.skyline(school_run, At(HOME), algorithm="paper"), "fixed stop"),
        (lambda: town.skyline(school_run, "@ "), "needs its place"),
        (lambda: town.nearest(school_run, At(HOME)), "one category"),
        (lambda: town.fastest_route(HOME, WORK, At(HOME)), "fixed stop"),
        (lambda: town.fastest_path(HOME, WORK, stop_at=SCHOOL), "list of places"),
        (lambda: town.fastest_path(HOME, WORK, stop_at=[HOME] * 5), "limit is 4"),
    ]:
        with pytest.raises(InputError, match=message):
            wrong()


@pytest.mark.parametrize(("other_name", "suits"), [("Ring", True), ("Mews", False)])
def test_a_via_on_a_divided_road_takes_the_side_that_suits(store, tmp_path, other_name, suits):
    picture = """
    a-------------------b
    |                   |
    |                   |
    d---------V---------c
    """
    ways = {"ab": {"name": "Ring"}, "cVd": {"name": other_name}, "bc": {}, "da": {}}
    drawn = DrawnMap(picture, {k: v | {"oneway": "yes"} for k, v in ways.items()}, cell_m=10)
    city = store(drawn.write(tmp_path))
    path = city.fastest_path(*ids("ab"), via=[drawn.points["V"]], depart=NIGHT)
    assert letters(path) == ("ab" if suits else "abcdab")
