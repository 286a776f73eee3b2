"""The first update of an old network gives what a fresh import with the same changes gives."""

import shutil
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from stacy_neo import InputError, StacyWarning
from stacy_neo.model.geo import distance_m
from stacy_neo.model.graph import FIRST_MADE_ID
from stacy_neo.model.slots import WEEKDAYS
from tests.edit.networks import assert_same_network
from tests.legacy.old_town import CASES, NEWER, TOWN, measure
from tests.support.networks import ids

pytestmark = pytest.mark.filterwarnings("ignore::stacy_neo.StacyWarning")

EXPORTS = Path(__file__).with_name("exports")
RUSH, NIGHT = "2026-03-03T08:05", "2026-03-03T03:00"


def times_s(city):
    trips = [(*ids(ends), at) for ends in ("ae", "ea", "bd", "ad") for at in (RUSH, NIGHT)]
    return [city.fastest_path(a, b, depart=at).travel_s for a, b, at in trips]


def kinds(city):
    return [layer.kind for layer in city.layers()]


def with_the_old_rest(fresh):
    """The road to d was measured up to k. In that hour it keeps the old model's time after k."""
    roads = pd.read_csv(EXPORTS / "0.2.0" / "roads.csv")
    old = roads[(roads["source"] == FIRST_MADE_ID) & (roads["target"] == ord("d"))].iloc[0]
    rest_m = distance_m(TOWN.points["k"], TOWN.points["d"])
    costs_s = old[[f"cost_{day}_0800" for day in WEEKDAYS]].to_numpy(float)
    rests_s = costs_s - (old["length_m"] - rest_m) * 3.6 / 7
    rows = {"osm_start_node_id": ord("k"), "osm_end_node_id": ord("d"), "hour": 8}
    week = {"year": 2026, "month": 3, "day": range(2, 9), "speed_kph_mean": rest_m * 3.6 / rests_s}
    fresh.import_traffic(pd.DataFrame(rows | week))


@pytest.mark.parametrize("case", CASES)
def test_an_old_export_imports_whole(store, tmp_path, case):
    city = store(EXPORTS / case)
    city.export(tmp_path)
    for file in (EXPORTS / case).glob("*.csv"):
        given, kept = (pd.read_csv(folder / file.name) for folder in (file.parent, tmp_path))
        rows = [each[given.columns].astype(str).values.tolist() for each in (given, kept)]
        assert sorted(rows[0], key=str) == sorted(rows[1], key=str)
    assert city.info.map_format == store(tmp_path).info.map_format == int(case[2])


@pytest.mark.parametrize(
    "case", ["0.2.0", pytest.param("0.2.0-profile", marks=pytest.mark.extended)]
)
def test_the_layers_and_the_options_come_back(store, tmp_path, case):
    options, change = CASES[case]
    city, fresh = store(EXPORTS / case), store(NEWER.write(tmp_path), **options)
    change(fresh)
    layers = sorted(kind.replace("speeds", "costs") for kind in kinds(fresh))
    if case == "0.2.0":
        with_the_old_rest(fresh)
    for _ in range(2):
        assert city.update_map(NEWER.write(tmp_path)).misfits == ()
        assert_same_network(city, fresh)
        assert sorted(kinds(city)) == layers
    info, expected = city.info, fresh.info
    assert (info.timezone, info.region, info.traffic, info.map_format) == (
        *(expected.timezone, expected.region, expected.traffic, 3),
    )
    for layer in city.layers():
        city.remove_layer(layer)
    assert_same_network(city, store(NEWER.write(tmp_path), **options))


def test_format_1_gets_the_current_model_under_its_speeds(store, tmp_path):
    city, fresh = store(EXPORTS / "0.1.0"), store(NEWER.write(tmp_path))
    CASES["0.1.0"][1](fresh)
    city.update_map(NEWER.write(tmp_path))
    assert kinds(city) == ["costs", "pois"]
    assert_same_network(city, fresh)
    assert city.skyline(ids("cm"), "fuel", depart=RUSH).notes == ()


def test_learned_traffic_is_kept_road_by_road(store, tmp_path):
    city = store(EXPORTS / "0.2.0-learned")
    before = times_s(city)
    assert "whole classes of road" in str(city.update_map(TOWN.write(tmp_path)))
    assert times_s(city) == pytest.approx(before)
    assert not np.allclose(before, times_s(store(TOWN.write(tmp_path))))
    assert city.info.traffic.startswith("learned from 6 trips")


def test_what_cannot_be_told_is_named_while_it_can_be_saved(store, tmp_path):
    city = store(EXPORTS / "0.2.0")
    city.remove_pois("mine")  # it was no layer's, so it is hidden as one of the map's
    revision = city.info.revision
    shown = str(city.update_map(NEWER.write(tmp_path), dry_run=True))
    assert "poi_tags=['tourism=hotel']" in shown
    assert "the removal of 1 POI (bakery 'Crumbs')" in shown
    assert "Vault" not in shown  # it lies on a new road
    with warnings.catch_warnings(), pytest.raises(StacyWarning, match="cannot be told"):
        warnings.simplefilter("error", StacyWarning)
        warnings.filterwarnings("ignore", "Waiting for another writer")
        city.update_map(NEWER.write(tmp_path))
    assert city.info.revision == revision
    city.update_map(NEWER.write(tmp_path))
    assert city.info.categories == {"bank": 1, "cafe": 1, "fuel": 1, "hotel": 1}


def test_changes_since_the_upgrade_stay_over_the_recovered_ones(store, tmp_path):
    options, change = CASES["0.2.0"]
    city, fresh = store(EXPORTS / "0.2.0"), store(NEWER.write(tmp_path), **options)
    change(fresh)
    with_the_old_rest(fresh)
    for each in (city, fresh):
        measure(each, "bglf")
        each.import_pois(pd.DataFrame([TOWN.points["f"]], columns=["lat", "lon"]), category="atm")
        each.remove_pois(f"node/{ord('m')}")
    assert city.info.changes == 3
    city.update_map(NEWER.write(tmp_path))
    assert_same_network(city, fresh)


def test_columns_and_roads_of_the_users_own_are_recovered(store, tmp_path):
    store(EXPORTS / "0.1.0").export(folder := tmp_path / "edited")
    roads = pd.read_csv(folder / "roads.csv")
    roads["toll"] = np.where(roads["name"] == "Lane", "yes", None)
    costs = {name: 5.0 for name in roads if name.startswith("cost_")}
    track = {"id": 99, "source": ord("m"), "target": ord("e"), "length_m": 100.0, **costs}
    pd.concat([roads, pd.DataFrame([track])]).to_csv(folder / "roads.csv", index=False)
    city = store(folder)
    city.update_map(NEWER.write(tmp_path))
    assert city.fastest_path(*ids("me"), depart=NIGHT).travel_s == pytest.approx(5)
    roads = city.to_frames()[1]
    assert roads["toll"].dropna().to_dict() == dict.fromkeys(
        roads.index[roads.name == "Lane"], "yes"
    )


@pytest.mark.parametrize("value", ["4", "0", '"2"', "true"])
def test_a_folder_in_an_unknown_format_is_refused(store, tmp_path, value):
    folder = shutil.copytree(EXPORTS / "0.1.0", tmp_path / "copy")
    (folder / "network.json").write_text(f'{{"map_format": {value}}}')
    with pytest.raises(InputError, match=r"network\.json: map_format is"):
        store(folder)


def test_an_update_with_no_source_asks_for_one(store):
    with pytest.raises(InputError, match="has not recorded its source"):
        store(EXPORTS / "0.1.0").update_map()
