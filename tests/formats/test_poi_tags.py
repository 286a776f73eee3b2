"""A POI keeps all that its source says of it: in every format, in Neo4j, and through exports."""

import csv
import json
import pickle
from xml.sax.saxutils import escape, quoteattr

import geopandas
import osmnx
import pandas as pd
import pytest

from stacy_neo.errors import InputError
from stacy_neo.formats.pois.table import read_pois
from stacy_neo.model.tags import address_of, as_tags
from tests.support.osm_maps import DrawnMap

ODD = {
    "fuel:diesel": "yes",
    "a.b": "dot",
    "back`tick": "}) DETACH DELETE p //",
    "名前 🚗": "給油所",
    "branch": "007",
    "formula": "=1+1",
    "note": 'two\nlines, "quoted"',
    "k" * 300: "a long key",
    # These are the names of properties and columns of ours.
    "network": "Autobahn",
    "cell": "+49 170",
    "revision": "B",
    "self": "service",
    "table_cell": "x",
    "tag:branch": "y",
    "junction": "J4",
    "same_as": "last year",
    "stacy_layer": "top",
    "as_given_brand": "z",
}
ADDRESS = {"addr:street": "Markt", "addr:housenumber": "3", "addr:postcode": "01067"}
PUMPS = {"amenity": "fuel", "name": "Pumps", "brand": "Aral", "opening_hours": "24/7"} | ADDRESS
DRAWN = DrawnMap(
    "a  b  c  d  e",
    {"abcde": {}},
    {"b": PUMPS | ODD, "c": {"amenity": "bank", "atm": "yes", "fee": "no"}},
)
LAT, LON = DRAWN.points["d"]
FURTHER = ODD | {"price": "1.79", "Street": "Kai", "House number": "5a", "ZIP": "01069"}
FURTHER |= {"essay": "".join(map(str, range(12_000)))}  # OSM allows only 255 characters
ROW = {"name": "Mine", "lat": LAT, "lon": LON} | FURTHER


def stop_at(city, category):
    (route,) = city.skyline(city.fastest_path(ord("a"), ord("e")), category, depart="12:00")
    return route.stops[0]


def properties(db, city, category):
    query = "MATCH (p:Poi {revision: $revision, category: $category}) RETURN properties(p) AS p"
    return db.cypher(query, {"revision": city.info.stored_revision, "category": category})[
        "p"
    ].item()


def as_csv(path, *rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)
    return path


def as_text(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def geo_frame():
    frame = pd.DataFrame([ROW])
    points = geopandas.points_from_xy(frame.pop("lon"), frame.pop("lat"))
    return geopandas.GeoDataFrame(frame, geometry=points, crs=4326)


def geo_package(path):
    geo_frame().to_file(path := path.with_suffix(".gpkg"))
    return path


def kml(path):
    data = (
        f"<Data name={quoteattr(k)}><value>{escape(v)}</value></Data>" for k, v in FURTHER.items()
    )
    point = f"<Point><coordinates>{LON},{LAT}</coordinates></Point>"
    mark = f"<name>Mine</name><ExtendedData>{''.join(data)}</ExtendedData>{point}"
    return as_text(path, f"<kml><Placemark>{mark}</Placemark></kml>")


LISTS = {
    "csv": lambda path: as_csv(path, ROW, ROW.values()),
    "records": lambda path: as_text(path, json.dumps([ROW])),
    "geojson": lambda path: as_text(path, geo_frame().to_json()),
    "geopackage": geo_package,
    "kml": kml,
    "frame": lambda _: pd.DataFrame([ROW]),
    "geo frame": lambda _: geo_frame().to_crs(25832),
}


def said(source, **options):
    """All that the one POI of a list has beside the usual columns."""
    (row,) = read_pois(source, **options).to_dict("records")
    usual = ("id", "category", "lat", "lon", "name", "opening_hours", "tags")
    return row.get("tags", {}) | {k: str(value) for k, value in row.items() if k not in usual}


@pytest.fixture(scope="module")
def town(store, tmp_path_factory):
    folder = tmp_path_factory.mktemp("tags")
    city = store(DRAWN.write(folder))
    city.import_pois(LISTS["csv"](folder / "mine.csv"), category="cafe")
    return city


def has_all(city):
    pumps, mine = stop_at(city, "fuel"), stop_at(city, "cafe")
    assert (pumps.tags, pumps.address, pumps.brand) == (PUMPS | ODD, "Markt 3, 01067", "Aral")
    assert (mine.tags, mine.address) == (FURTHER, "Kai 5a, 01069")
    assert stop_at(city, "atm").tags == stop_at(city, "bank").tags == DRAWN.node_tags["c"]


@pytest.mark.parametrize("kind", LISTS)
def test_every_kind_of_list_keeps_its_further_columns(kind, tmp_path):
    assert said(LISTS[kind](tmp_path / "list"), category="cafe") == FURTHER


def test_a_list_from_osm_keeps_its_tags_in_any_form(tmp_path):
    tags = PUMPS | ODD | {"id": "17", "type": "multipolygon", "lat": "north"}
    drawn = DrawnMap("b", {}, {"b": tags})
    geometry = {"type": "Point", "coordinates": [LON, LAT]}
    nested = {"geometry": geometry, "id": "node/98", "properties": {"tags": tags}}
    for text in (drawn.xml(), json.dumps({"elements": drawn.elements()}), json.dumps(nested)):
        (poi,) = read_pois(as_text(tmp_path / "list", text)).itertuples()
        assert (poi.id, poi.brand, poi.tags) == ("node/98", "Aral", tags)
    flat = {"geometry": geometry, "id": "node/98", "properties": PUMPS | {"@id": "node/98"}}
    assert read_pois(as_text(tmp_path / "list", json.dumps(flat)))["tags"][0] == PUMPS
    index = pd.MultiIndex.from_tuples([("node", 98)], names=["element", "id"])
    features = geopandas.GeoDataFrame([PUMPS], index, geometry=geo_frame().geometry.array)
    assert read_pois(features)["tags"][0] == PUMPS


def test_a_waypoint_keeps_its_remarks_and_extensions(tmp_path):
    gpx = """<gpx><wpt lat="1" lon="2"><name>A</name><cmt>Ring</cmt><link href="tel:1"/>
    <extensions><x:Address><x:StreetAddress>Kai 5</x:StreetAddress><x:City>Kiel</x:City>
    <x:PostalCode>024</x:PostalCode></x:Address><x:Phone>1</x:Phone><x:Phone>2</x:Phone>
    </extensions></wpt></gpx>"""
    tags = said(as_text(tmp_path / "list", gpx), category="cafe")
    assert (tags["cmt"], tags["link"], tags["phone"]) == ("Ring", "tel:1", "1;2")
    assert address_of(as_tags(tags)) == "Kai 5, 024 Kiel"


def test_columns_with_no_name_or_the_same_name_get_names(tmp_path):
    header = ["lat", "lon", "note", "", "note", "note_2", "", "column_4"]
    row = [LAT, LON, "a", "b", "c", "d", None, "e"]
    expected = {"note": "a", "column_4_2": "b", "note_3": "c", "note_2": "d", "column_4": "e"}
    for source in (as_csv(tmp_path / "list", header, row), pd.DataFrame([row], columns=header)):
        assert said(source, category="cafe") == expected
    with pytest.raises(InputError, match="2 columns named 'lat'"):
        read_pois(as_csv(tmp_path / "list", ["lat", "lon", "lat"], [1, 2, 3]), category="cafe")


def test_the_rarest_columns_of_a_very_wide_list_become_tags():
    rows = [{"lat": 1, "lon": n, "price": n, f"own {n}": "x"} for n in range(150)]
    pois = read_pois(pd.DataFrame(rows), category="cafe")
    assert pois["price"].tolist() == list(range(150))
    assert (pois["own 0"][0], pois["tags"][149]) == ("x", {"own 149": "x"})
    assert len(pois.columns) < 110


@pytest.mark.parametrize(
    ("tags", "address"),
    [
        (ADDRESS | {"addr:city": "Dresden"}, "Markt 3, 01067 Dresden"),
        ({"addr:place": "Hof", "addr:housenumber": "2"}, "Hof 2"),
        ({"addr:city": "Dresden"}, None),
        ({"Address": "Kai 5, 24103 Kiel", "City": "Kiel"}, "Kai 5, 24103 Kiel"),
        ({"Address": "Kieler Str. 5", "City": "Kiel"}, "Kieler Str. 5, Kiel"),
        (ADDRESS | {"street": "Kai"}, "Kai"),
    ],
)
def test_an_address_is_put_together_from_its_parts(tags, address):
    assert address_of(as_tags(tags)) == address


def test_stops_have_their_tags_and_address(town):
    has_all(town)


def test_cypher_finds_tags_and_columns(db, town):
    query = """MATCH (p:Poi {revision: $revision})
    WHERE p.price < 1.8 AND p.branch = '007' OR p.`tag:fuel:diesel` = 'yes'
    RETURN p.name AS name, p.network AS network ORDER BY name"""
    rows = db.cypher(query, {"revision": town.info.stored_revision})
    assert rows.to_numpy().tolist() == [["Mine", town.name], ["Pumps", town.name]]
    assert properties(db, town, "cafe")["table_network"] == "Autobahn"


def test_every_form_of_an_answer_has_them(town, stacy):
    answer = town.nearest(town.fastest_path(ord("a"), ord("e")), "fuel", depart="12:00")
    trip = ("--from", ord("a"), "--to", ord("e"), "--visit", "fuel", "--format", "json")
    printed = json.loads(stacy("query", "--network", town.name, *trip)[1])
    forms = [
        printed["routes"][0]["stops"][0],
        json.loads(json.dumps(answer.__geo_interface__))["features"][-1]["properties"],
        vars(pickle.loads(pickle.dumps(answer))[0].stops[0]),
    ]
    for stop in forms:
        assert (stop["tags"], stop["address"]) == (PUMPS | ODD, "Markt 3, 01067")
    assert len({answer[0].stops[0], answer[0].stops[0]}) == 1
    with pytest.raises(TypeError, match="cannot be changed"):
        answer[0].stops[0].tags["name"] = "Every later answer would have this."


def test_a_file_of_the_stops_has_them_as_json(town, tmp_path):
    answer = town.nearest(town.fastest_path(ord("a"), ord("e")), "fuel", depart="12:00")
    answer.to_geodataframes()[1].to_file(file := tmp_path / "stops.gpkg")
    assert json.loads(geopandas.read_file(file, columns=["tags"])["tags"][0]) == PUMPS | ODD


def folder_of(city, path):
    city.export(path)
    return path


def graphml_of(city, path):
    osmnx.save_graphml(city.to_osmnx(), path := path / "town.graphml")
    return path


@pytest.mark.parametrize("export", [folder_of, graphml_of, lambda city, _: city.to_frames()])
def test_they_outlast_an_export(db, store, town, export, tmp_path):
    again = store(export(town, tmp_path))
    has_all(again)
    assert properties(db, again, "cafe")["price"] == 1.79


def test_the_exported_pois_serve_as_a_list(store, town, tmp_path):
    bare = store(DrawnMap("a  b  c  d  e", {"abcde": {}}).write(tmp_path))
    bare.import_pois(folder_of(town, tmp_path / "export") / "pois.csv")
    has_all(bare)


def test_a_folder_keeps_columns_with_odd_names(store, folder):
    header = ["id", "category", "junction", "tags", "note", "note", "", "network", "tag:a"]
    row = ["p", "cafe", 2, "cosy", "a", "b", "01", "wifi", "c"]
    as_csv(folder / "pois.csv", header, row)
    city = store(folder)
    frames = (*city.to_frames()[:2], pd.DataFrame([row], columns=header))
    expected = {"tags": "cosy", "note": "a", "note_2": "b", "column_7": "01"}
    for each in (city, store(folder_of(city, folder / "export")), store(frames)):
        (route,) = each.skyline([1, 2, 3], "cafe")
        assert route.stops[0].tags == expected | {"network": "wifi", "tag:a": "c"}


def test_lists_may_differ_in_the_kind_of_a_column(store, folder):
    city = store(folder)
    lists = {"bar": {"late": True, "code": 2**60 + 1}, "atm": {"late": "at times", "code": 0.5}}
    for category, columns in lists.items():
        city.import_pois(pd.DataFrame([{"lat": 50, "lon": 6.01} | columns]), category=category)
    for each in (city, store(folder_of(city, folder / "export"))):
        assert [each.skyline([1, 2, 3], category)[0].stops[0].tags for category in lists] == [
            {"late": "yes", "code": str(2**60 + 1)},
            {"late": "at times", "code": "0.5"},
        ]


@pytest.mark.parametrize("own_id", ["mine", "node/98"])
def test_a_row_that_overrides_a_place_of_osm_keeps_its_tags(store, own_id, tmp_path):
    city = store(source := DRAWN.write(tmp_path))
    row = dict(zip(("lat", "lon"), DRAWN.points["b"], strict=True))
    row |= {"id": own_id, "category": "fuel", "name": "Pumps 24"}

    def override(**columns):
        city.import_pois(as_csv(tmp_path / "mine.csv", row | columns, (row | columns).values()))
        return stop_at(city, "fuel").tags

    first = {"price": "1.5", "branch": "008", "cell": "none", "code": str(2**60 + 1), "self": "no"}
    assert override(**first) == PUMPS | ODD | {"name": "Pumps 24"} | first
    # What the next copy of the list no longer says is OSM's again, or gone.
    second = {"price": "1.6", "code": first["code"]}
    merged = PUMPS | ODD | {"name": "Pumps 24"} | second
    assert override(**second) == merged
    city.update_map(source)
    assert stop_at(city, "fuel").tags == merged
    backup = store(folder_of(city, tmp_path / "export"))
    assert stop_at(backup, "fuel").tags == merged
    backup.remove_pois(own_id)
    assert stop_at(backup, "fuel").tags == PUMPS | ODD


def test_a_newer_map_brings_newer_tags(store, tmp_path):
    city = store(DRAWN.write(tmp_path))
    lat, lon = DRAWN.points["b"]
    city.import_pois(pd.DataFrame([{"lat": lat, "lon": lon, "price": 2}]), category="fuel")
    newer = {"amenity": "fuel", "name": "Pumps", "fuel:lpg": "yes"}
    city.update_map(DrawnMap("a  b  c  d  e", {"abcde": {}}, {"b": newer}).write(tmp_path))
    assert stop_at(city, "fuel").tags == newer | {"price": "2"}
