"""`Network.catchment`: what it takes, how it ranks, and which sites it chooses."""

import json
import random
from concurrent.futures import Executor, Future
from itertools import combinations

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from stacy_neo import InputError, StacyWarning
from stacy_neo.catchment.choice import best_sites
from tests.support.networks import grid

LIMIT = {"max_extra_s": 30}


def rows(found, *columns):
    return [tuple(row) for row in found.ranking[["id", *columns]].to_numpy()]


def test_sites_are_ranked_by_the_weight_of_their_trips(street, trips, sites):
    found = street.catchment(trips, sites, **LIMIT)
    assert rows(found, "trips", "weight") == [
        ("q", 2, 8),
        ("p", 2, 7),
        ("r", 2, 6.5),
        ("s", 2, 3.5),
    ]
    assert list(found.pairs) == ["trip", "site", "extra_s", "detour_s"]
    assert found.pairs[:3].to_numpy().tolist() == [
        ["ab", "p", 20, 20],
        ["bc", "p", 20, 20],
        ["bc", "q", 20, 20],
    ]
    assert (found.trips, found.weight, found.choice) == (5, 14.5, None)
    assert street.catchment(trips, sites, max_extra_s=19).pairs.empty


def test_the_choice_counts_a_trip_once_and_beats_the_greedy_one(street, trips, sites):
    found = street.catchment(trips, sites, choose=2, **LIMIT)
    assert rows(found, "chosen") == [("q", False), ("p", True), ("r", True), ("s", False)]
    assert (found.choice.sites, found.choice.trips, found.choice.weight) == (["p", "r"], 4, 13.5)
    assert found.choice.gap == 0
    assert found.choose(1).choice.sites == ["q"]
    assert [len(found.choose(k).choice.sites) for k in (3, 4, 9)] == [3, 4, 4]


def test_a_solver_with_no_time_says_how_far_off_it_may_be(street, trips, sites):
    found = street.catchment(trips, sites, choose=2, solver_time_s=0, **LIMIT)
    assert found.choice.weight == 11.5 < 13.5 <= found.choice.most_weight <= 14.5
    assert f"at most {found.choice.gap:.1%} below the best" in " ".join(str(found).split())


@pytest.mark.parametrize("seed", range(25))
def test_the_choice_is_the_best_of_all_combinations(seed):
    rng = random.Random(seed)
    ways = [sorted(rng.sample(range(10), rng.randint(1, 3))) for _ in range(40)]
    weights = [rng.choice([0, 1, rng.uniform(0, 50)]) * 10.0 ** (seed % 9 - 4) for _ in ways]
    pairs = [(trip, site, weights[trip]) for trip, own in enumerate(ways) for site in own]

    def catch(chosen):
        return sum(weight for own, weight in zip(ways, weights, strict=True) if {*own} & {*chosen})

    for count in (1, 2, 4):
        best = max(map(catch, combinations(range(10), count)))
        chosen, bound = best_sites(*map(np.array, zip(*pairs, strict=True)), count, 60)
        assert (len(chosen), catch(chosen), bound) == (count, pytest.approx(best), None)
        chosen, bound = best_sites(*map(np.array, zip(*pairs, strict=True)), count, 0)
        assert (bound or catch(chosen)) >= best * (1 - 1e-9)


def test_existing_sites_leave_only_the_new_catch(street, trips, sites):
    for existing in ("depot", sites[3:]):
        found = street.catchment(trips, "kiosk", existing=existing, choose=1, **LIMIT)
        assert rows(found, "weight", "all_weight") == [("q", 8, 8), ("p", 7, 7), ("r", 4, 6.5)]
        assert found.pairs.query("not new")[["trip", "site"]].to_numpy().tolist() == [["de", "r"]]
        assert found.to_dict()["existing"] == {"trips": 2, "weight": 3.5}
    assert street.catchment(trips, sites, existing=sites[:1], choose=1, **LIMIT).choice.sites == [
        "r"
    ]


def test_sites_may_be_a_file_a_geodataframe_or_points(street, trips, sites, tmp_path):
    points = gpd.GeoSeries.from_xy(sites["lon"], sites["lat"], crs=4326).set_axis(list("pqrs"))
    sites.to_csv(tmp_path / "sites.csv", sep=";", decimal=",", index=False)
    expected = rows(street.catchment(trips, sites, **LIMIT), "weight")
    for given in (tmp_path / "sites.csv", points.to_crs(3857).to_frame("geometry"), points):
        assert rows(street.catchment(trips, given, **LIMIT), "weight") == expected
    listed = street.catchment(trips, sites[["lat", "lon"]].to_numpy().tolist(), **LIMIT)
    assert listed.ranking["id"].tolist() == [1, 0, 2, 3]
    assert street.catchment(trips, list(points), **LIMIT).ranking.equals(listed.ranking)


@pytest.mark.parametrize("heading", ["id", "site_id", "Site", "OBJECTID"])
def test_a_site_keeps_its_id_and_its_type(street, trips, sites, heading, tmp_path):
    own = sites[["lat", "lon"]].assign(**{heading: [1, 2, 3, 4]})
    found = street.catchment(trips, own, choose=1, **LIMIT)
    assert found.ranking.merge(own, left_on="id", right_on=heading)["id"].tolist() == [2, 1, 3, 4]
    assert json.loads(json.dumps(found.to_dict()))["choice"]["sites"] == [2]
    assert "2  " in str(found) and "<iframe" in found._repr_html_()
    own.to_csv(tmp_path / "own.csv", index=False)
    assert street.catchment(trips, tmp_path / "own.csv", **LIMIT).ranking["id"][0] == "2"


def test_a_site_with_no_id_goes_by_its_name_or_its_place(street, trips, sites, tmp_path):
    sites.drop(columns="id").assign(name=["Mill", "Mill", "Quay", None]).to_csv(
        tmp_path / "own.csv", index=False
    )
    places = [f"{lat:.6f},{lon:.6f}" for lat, lon in sites[["lat", "lon"]].to_numpy()]
    ids = street.catchment(trips, tmp_path / "own.csv", **LIMIT).ranking["id"].tolist()
    assert ids == [places[1], places[0], "Quay", places[3]]


def test_what_was_passed_over_or_cannot_be_told_apart_is_said(street, trips, sites):
    with pytest.warns(StacyWarning, match="leave now. If 'start_time' says when"):
        found = street.catchment(trips.assign(start_time="08:00", people=3), sites, **LIMIT)
    assert "were not used: 'start_time', 'people'" in " ".join(str(found).split())
    with pytest.warns(StacyWarning, match="Some trips have the same id"):
        assert street.catchment(pd.concat([trips, trips]), sites, **LIMIT).ranking["trips"][0] == 4


def test_named_columns_hold_for_the_existing_sites_that_have_them(street, trips, sites):
    own, columns = sites.rename(columns={"lat": "A", "lon": "B"}), {"lat": "A", "lon": "B"}
    for existing, weight in ((own[3:], 4), (sites[3:], 4), (sites[:0], 6.5)):
        found = street.catchment(trips, own[2:3], existing=existing, columns=columns, **LIMIT)
        assert rows(found, "weight") == [("r", weight)]


def test_trips_may_have_paths_tracks_and_limits_of_their_own(street, sites):
    at = street.to_frames()[0].set_index("id")[["lon", "lat"]]
    line = shapely.LineString(at.loc[[ord("a"), ord("b")]].to_numpy())
    trips = gpd.GeoDataFrame(
        {
            "path": [street.fastest_path(ord("e"), ord("f")), None, None, [ord("a"), ord("b")]],
            "from": [None, shapely.Point(at.loc[ord("f")]), None, None],
            "to": [None, tuple(at.loc[ord("e")])[::-1], None, None],
            "max_extra": [None, None, None, "4min"],
        },
        geometry=[None, None, line, None],
        index=["path", "points", "track", "far"],
        crs=4326,
    )
    pairs = street.catchment(trips.to_crs(3857), sites, **LIMIT).pairs
    assert pairs.groupby("trip")["site"].sum().to_dict() == {
        "path": "s",
        "points": "s",
        "track": "p",
        "far": "pq",
    }


def test_a_bad_row_is_named_and_the_rest_go_on(street, trips, sites):
    bad = {
        "gone": ({"from": 5}, "no junction 5"),
        "light": ({"weight": -1}, "A weight is a number from 0"),
        "word": ({"weight": "many"}, "'many' is not a number"),
        "late": ({"depart": "soon"}, "soon"),
        "school": ({"visit": "@98;cafe"}, "no fixed stops"),
        "slow": ({"time_limit": 0}, "ran out of time"),
        "abroad": ({"network": "other"}, "Its network is 'other'"),
    }
    more = pd.DataFrame([{"id": id_, "from": 97, "to": 98} | row for id_, (row, _) in bad.items()])
    with pytest.warns(StacyWarning) as caught:
        found = street.catchment(pd.concat([more, trips], ignore_index=True), sites, **LIMIT)
    assert "7 of 12 rows were left out, the first of them:\nrow 0: " in str(caught[-1].message)
    assert found.errors["trip"].tolist() == list(bad)
    assert all(
        own[1] in said for own, said in zip(bad.values(), found.errors["error"], strict=True)
    )
    assert found.pairs.equals(street.catchment(trips, sites, **LIMIT).pairs)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"max_extra_s": None}, "Give a limit"),
        ({"max_extra_s": "far"}, "most added time"),
        ({"depart": "soon"}, "soon"),
        ({"by": "luck"}, "Unknown ranking"),
        ({"choose": 0}, "whole number from 1"),
        ({"sites": "kiosks.csv"}, "no file kiosks.csv"),
        ({"sites": "kiosq"}, "Did you mean 'kiosk'"),
        ({"sites": [(50, 50)]}, "All 1 sites are outside the map"),
        ({"sites": 7}, "Sites are a file"),
        ({"trips": []}, "holds no trip"),
        ({"trips": [{"to": 97}]}, "All 1 rows failed, such as row 0: Give the preferred path"),
        ({"executor": "dask"}, "not a concurrent.futures.Executor"),
    ],
)
def test_a_fault_of_the_whole_run_is_one_error(street, trips, sites, changes, message):
    with pytest.raises(InputError, match=message):
        street.catchment(**{"trips": trips, "sites": sites} | LIMIT | changes)


def test_the_forms_hold_the_same(street, trips, sites, tmp_path):
    found = street.catchment(trips, sites.assign(name="=1+1"), choose=2, **LIMIT)
    points, lines = found.to_geodataframes()
    for save, frame, name in ((found.save_ranking, points, "a"), (found.save_pairs, lines, "b")):
        save(tmp_path / f"{name}.geojson")
        save(tmp_path / f"{name}.csv")
        assert (
            gpd.read_file(tmp_path / f"{name}.geojson").to_wkt().to_dict()
            == frame.to_wkt().to_dict()
        )
        table = pd.read_csv(tmp_path / f"{name}.csv").replace("'=1+1", "=1+1")
        pd.testing.assert_frame_equal(
            table, frame.drop(columns="geometry"), check_dtype=False, check_frame_type=False
        )
    assert "'=1+1" in (tmp_path / "a.csv").read_text()
    assert lines.geometry[0].coords[1] == tuple(sites.set_index("id").loc["p", ["lon", "lat"]])
    features = json.loads(json.dumps(found.__geo_interface__))["features"]
    assert [each["properties"] for each in features] == found.to_dict()["sites"]


def test_sites_are_put_on_the_roads_anew_when_the_map_is_replaced(store):
    tables = grid(12)
    city, sites = store(tables), tables.junctions[5::7].assign(lon=lambda at: at["lon"] + 0.0004)
    trips = pd.DataFrame({"from": range(20), "to": range(143, 123, -1), "depart": "Tue 12:00"})
    expected = city.catchment(trips, sites, max_extra_s=20).pairs

    class Meanwhile(Executor):
        def submit(self, work, *arguments):
            if city.info.junctions == 144:
                # Junctions before all the others give every node another number.
                more = pd.DataFrame({"id": range(200, 230), "lat": -0.01, "lon": -0.01})
                junctions = pd.concat([tables.junctions, more], ignore_index=True)
                city.update_map((junctions, tables.roads, tables.pois), force=True)
            future = Future()
            future.set_result(work(*arguments))
            return future

    with pytest.warns(StacyWarning, match="The network has changed meanwhile"):
        found = city.catchment(trips, sites, max_extra_s=20, executor=Meanwhile())
    pd.testing.assert_frame_equal(found.pairs, expected)
