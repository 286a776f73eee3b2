"""Lists of POIs, and how they join a network."""

import json

import geopandas
import pandas as pd
import pytest
import shapely

from stacy_neo.edit.pois import add_pois
from stacy_neo.errors import InputError, StacyWarning
from stacy_neo.formats.pois.table import read_pois
from stacy_neo.formats.tables.read_folder import read_folder
from stacy_neo.osm.read import read_osm
from stacy_neo.roads.validation import validate
from stacy_neo.traffic.profiles import PAPER_PROFILE, apply_profile


def cafes(*places):
    return read_pois(pd.DataFrame(places, columns=["name", "lat", "lon"]), category=" Cafe ")


def test_columns_under_their_usual_names(tmp_path):
    path = tmp_path / "list.csv"
    path.write_text(
        "Name;Latitude;LNG;Amenity;Shop\nA;50,5;6,25;Cafe, Bar;\nB;50;6;;bakery\nC;;;x;\n"
    )
    with pytest.warns(StacyWarning, match="1 of 3 rows that have no coordinates.*line 4"):
        pois = read_pois(path)
    assert pois[["name", "category", "lat", "lon"]].to_numpy().tolist() == [
        ["A", "cafe", 50.5, 6.25],
        ["A", "bar", 50.5, 6.25],
        ["B", "bakery", 50, 6],
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lat,lon\n50,6\n", "--category"),
        ("name,category\nA,bar\n", "needs the columns lat and lon"),
        ("lat,lon,category\n", "holds no POI"),
        ("x,y,category\n294000,5630000,bar\n", "line 2: lat is 5630000.*projected"),
        ("id,lat,lon,category\n1,50,6,bar\n1,51,6,bar\n", "line 3: the id 1 is used twice"),
        ('{"features": [\n{"geometry": {"ty', "line 2: not JSON"),
        ('{"rows": []}', "not GeoJSON"),
        ('{"features": []}', "holds no POI"),
        ('{"features": [{"geometry": {"type": "Point"}}]}', "feature 1: "),
    ],
)
def test_a_bad_list_is_named(tmp_path, text, message):
    (tmp_path / "list").write_text(text)
    with pytest.raises(InputError, match=message):
        read_pois(tmp_path / "list")


def test_a_polygon_stands_inside_itself(tmp_path):
    horseshoe = shapely.box(6, 50, 6.3, 50.3) - shapely.box(6.05, 50.05, 6.25, 50.4)
    feature = {"properties": {"@id": "way/5"}, "geometry": horseshoe.__geo_interface__}
    (tmp_path / "mall.geojson").write_text(json.dumps({"features": [feature]}))
    (poi,) = read_pois(tmp_path / "mall.geojson", category="mall").itertuples()
    assert poi.id == "way/5"
    assert horseshoe.contains(shapely.Point(poi.lon, poi.lat))


def test_projected_frames_and_files_come_back_in_degrees(tmp_path):
    index = pd.MultiIndex.from_tuples([("node", 7)], names=["element", "id"])
    frame = geopandas.GeoDataFrame(
        {"amenity": "bar", "spot": [shapely.Point(6.1, 50.7)]}, index, geometry="spot", crs=4326
    ).to_crs(25832)
    (tmp_path / "bars.json").write_text(frame.reset_index().to_json())
    for source in (frame, tmp_path / "bars.json"):
        (poi,) = read_pois(source).itertuples()
        assert (poi.id, poi.lat, poi.lon) == ("node/7", pytest.approx(50.7), pytest.approx(6.1))


def test_a_list_adds_once_and_spares_other_lists(folder):
    first, second = cafes(("A", 50, 6.003), ("Far", 51, 7)), cafes(("B", 50, 6.007))
    once = add_pois(read_folder(folder), first)
    assert "Left out 1 outside the map" in once.notes[1]
    twice = add_pois(once, first)
    assert (len(twice.pois), len(twice.roads)) == (2, len(once.roads))
    both = add_pois(twice, second)
    assert both.pois["name"].tolist() == ["Café Müller", "A", "B"]
    assert both.notes[-1].startswith("Kept 2 earlier POIs")


def test_replacing_touches_only_the_categories_of_the_list(folder):
    tables = add_pois(read_folder(folder), cafes(("ATM", 50, 6)).assign(category="atm"))
    replaced = add_pois(tables, cafes(("B", 50, 6.007)), replace=True)
    assert replaced.pois["name"].tolist() == ["ATM", "B"]


def test_a_list_off_the_map_is_refused(folder):
    with pytest.raises(InputError, match="swapped"):
        add_pois(read_folder(folder), cafes(("A", 6.003, 50)), replace=True)
    with pytest.raises(InputError, match=r"The map runs from 50\.0000,6\.0000"):
        add_pois(read_folder(folder), cafes(("A", 10, 120)))


def test_a_road_cut_for_a_poi_takes_as_long_under_the_next_profile(folder):
    tables = apply_profile(read_folder(folder), PAPER_PROFILE)
    again = apply_profile(add_pois(tables, cafes(("A", 50, 6.003))), PAPER_PROFILE)
    assert again.costs_s().sum(axis=0) == pytest.approx(tables.costs_s().sum(axis=0))


@pytest.mark.parametrize(
    ("city", "file", "placed"),
    [
        ("oslo-east.osm.pbf", "oslo-bars-overpass.geojson", range(100, 141)),
        ("berlin-miraustrasse.osm.pbf", "berlin-venues.csv", range(10, 40)),
    ],
)
def test_real_lists_on_real_maps(data_dir, city, file, placed):
    pois = read_pois(data_dir / file)
    tables = add_pois(read_osm(data_dir / city), pois, replace=True)
    validate(tables)
    assert tables.pois["category"].isin(pois["category"]).sum() in placed
