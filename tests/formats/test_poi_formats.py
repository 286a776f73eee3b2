"""One list of two places, as each kind of app saves it."""

import gzip
import json
import zipfile

import geopandas
import pandas as pd
import pyogrio
import pytest
import shapely

from stacy_neo.errors import InputError, StacyWarning
from stacy_neo.formats.pois.table import read_pois

PLACES = [("Café Süd", 50.5, 6.25), ("A & B", -33.75, -70.125)]
GPX = """<?xml version="1.0"?><gpx xmlns="http://www.topografix.com/GPX/1/1">
<wpt lat="50.5" lon="6.25"><name>Café Süd</name><type>Cafe</type></wpt>
<wpt lat="-33.75" lon="-70.125"><name>A &amp; B</name><type>bar</type></wpt>
<trk><trkseg><trkpt lat="1" lon="1"/></trkseg></trk></gpx>"""
KML = """<kml xmlns="http://www.opengis.net/kml/2.2"><Document><Folder>
<Placemark><name>Café Süd</name><Point><coordinates> 6.25, 50.5,0 </coordinates></Point></Placemark>
</Folder><Placemark><name>Way</name><LineString><coordinates>1,1 2,2</coordinates></LineString>
</Placemark><Placemark><name><![CDATA[A & B]]></name><Polygon><outerBoundaryIs><LinearRing>
<coordinates>-70.25,-34 -70,-34 -70,-33.5 -70.25,-33.5 -70.25,-34</coordinates>
</LinearRing></outerBoundaryIs></Polygon></Placemark></Document></kml>"""
OSM = """<osm><node id="1" lat="50.5" lon="6.25"><tag k="name" v="Café Süd"/></node>
<way id="2"><center lat="-33.75" lon="-70.125"/><tag k="name" v="A &amp; B"/></way></osm>"""


def feature(lat, lon, **properties):
    return {"geometry": {"type": "Point", "coordinates": [lon, lat]}, "properties": properties}


SAVED_PLACES = [
    feature(50.5, 6.25, Title="Pin", Location={"Business Name": "Café Süd"}),
    feature(
        0, 0, location={"name": "A & B"}, google_maps_url="http://maps.google.com/?q=-33.75,-70.125"
    ),
]
ELEMENTS = [
    {"type": "node", "id": 1, "lat": 50.5, "lon": 6.25, "tags": {"name": "Café Süd"}},
    {"type": "way", "id": 2, "center": {"lat": -33.75, "lon": -70.125}, "tags": {"name": "A & B"}},
    {"type": "node", "id": 3, "lat": 1, "lon": 1},
]
TEXTS = {
    "gpx": GPX,
    "kml": KML,
    "saved places": json.dumps({"features": SAVED_PLACES}),
    "sequence": "".join(
        f"\x1e{json.dumps(feature(lat, lon, name=name), indent=1)}\n" for name, lat, lon in PLACES
    ),
    "overpass json": json.dumps({"elements": ELEMENTS}),
    "overpass xml": OSM,
    "records": json.dumps([{"name": name, "lat": lat, "lng": lon} for name, lat, lon in PLACES]),
    "minutes": "name;lat;lon\nCafé Süd;50°30'N;6°15'E\nA & B;33°45'S;70°7.5'W\n",
    "one column": 'Title,Coordinates\nCafé Süd,"50.5, 6.25"\nA & B,"-33.75, -70.125"\n',
}


def layer():
    names, lats, lons = zip(*PLACES, strict=True)
    columns = {"name": names, "opening_hours": "24/7"}
    return geopandas.GeoDataFrame(columns, geometry=shapely.points(lons, lats), crs=4326)


def zipped(path, files):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path


def found(path):
    pois = read_pois(path, category="saved")
    return list(zip(pois["name"], pois["lat"].round(7), pois["lon"].round(7), strict=True))


@pytest.mark.parametrize("codec", ["utf-8", "utf-16"])
@pytest.mark.parametrize("kind", TEXTS)
def test_texts_are_told_by_their_content(tmp_path, kind, codec):
    (tmp_path / "list").write_bytes(gzip.compress(TEXTS[kind].encode(codec)))
    assert found(tmp_path / "list") == PLACES


def test_a_waypoints_type_is_its_category(tmp_path):
    (tmp_path / "list").write_bytes(GPX.encode())
    assert read_pois(tmp_path / "list")["category"].tolist() == ["cafe", "bar"]


def test_a_kmz_of_several_files(tmp_path):
    files = {"doc.kml": "<kml><NetworkLink/></kml>", "files/a.kml": KML, "files/pin.png": "x"}
    assert found(zipped(tmp_path / "map.kmz", files)) == PLACES


@pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized")
@pytest.mark.parametrize("suffix", ["gpkg", "shp", "fgb"])
def test_projected_layers(tmp_path, suffix):
    path = tmp_path / f"places.{suffix}"
    layer().to_crs(3857).to_file(path)
    assert sorted(found(path)) == sorted(PLACES)
    assert set(read_pois(path, category="x")["opening_hours"]) == {"24/7"}


def test_a_geopackage_gives_its_points(tmp_path):
    path = tmp_path / "map.gpkg"
    layer()[:1].to_file(path, layer="cafes")
    layer()[1:].to_crs(3857).to_file(path, layer="bars")
    geopandas.GeoSeries([shapely.box(0, 0, 1, 1)], crs=4326).to_file(path, layer="districts")
    with pytest.warns(StacyWarning, match="hold no points: districts"):
        assert sorted(found(path)) == sorted(PLACES)


@pytest.mark.filterwarnings("ignore::stacy_neo.errors.StacyWarning")
@pytest.mark.parametrize("codec", ["utf-8", "cp1252"])
def test_a_zipped_shapefile_that_names_no_encoding(tmp_path, codec):
    layer()[["name", "geometry"]].to_file(tmp_path / "a.shp", encoding=codec)
    parts = {f"x/{p.name}": p.read_bytes() for p in tmp_path.iterdir() if p.suffix != ".cpg"}
    assert found(zipped(tmp_path / "a.zip", parts)) == PLACES
    (tmp_path / "a.dbf").unlink()
    with pytest.raises(InputError, match=r"needs its \.dbf"):
        found(tmp_path / "a.shp")


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_a_workbook_gives_the_sheets_that_have_places(tmp_path, suffix):
    path = tmp_path / f"list.{suffix}"
    pyogrio.write_dataframe(pd.DataFrame({"read me": ["first"]}), path, layer="Notes")
    rows = pd.DataFrame(PLACES, columns=["Name", "Latitude", "Longitude"]).assign(id=[7, 8])
    pyogrio.write_dataframe(rows, path, layer="Places", append=True)
    assert found(path) == PLACES
    assert read_pois(path, category="x")["id"].tolist() == ["7", "8"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (GPX[:-30], "line 4: not XML"),
        (GPX.replace('"-33.75"', '"south"'), "line 3: lat and lon must be numbers"),
        ("<gpx><trk/></gpx>", "a track or a route, but no places"),
        ("<kml><NetworkLink/></kml>", "only links"),
        (KML.replace("6.25, 50.5,0", "6,25,50,5"), "line 2: the coordinates"),
        ("<svg/>", "unknown kind"),
        (json.dumps({"elements": ELEMENTS, "remark": "runtime error: timed out"}), "cut short"),
        ("Title,URL\nA,https://www.google.com/maps/place/A/data=!4m2\n", "links hold none"),
        ("SQLite format 3\0 and no more", "damaged"),
        ("PK\x03\x04 and no more", "damaged"),
    ],
    ids=range(10),
)
def test_a_bad_file_is_named(tmp_path, content, message):
    (tmp_path / "list").write_bytes(content.encode())
    with pytest.raises(InputError, match=message):
        found(tmp_path / "list")
