"""`--clip` keeps the ways that touch an area, and the places in it."""

import json
import random

import geopandas
import pytest
import shapely

from stacy_neo import InputError
from stacy_neo.edit.sources import Recipe
from tests.support.extracts import assert_same_map, cut_out, part_of, write_elements
from tests.support.osm_maps import DrawnMap

ROWS = ("ABCDE", "FGHIJ", "KLMNO", "PQRST", "UVWXY")
BLOCKS = [
    line[at : at + 2] for line in (*ROWS, *map("".join, zip(*ROWS, strict=True))) for at in range(4)
]
GRID = DrawnMap(
    "\n\n\n".join("--".join(row) for row in ROWS),
    {block: {"name": block} for block in BLOCKS},
    {name: {"amenity": "cafe", "name": name} for name in "AGHMSY"},
    signs=[("FG", "G", "GL", {"restriction": "no_right_turn"})],
)
MARGIN = 0.0004


def around(north_west, south_east):
    (north, west), (south, east) = GRID.points[north_west], GRID.points[south_east]
    return [west - MARGIN, south - MARGIN, east + MARGIN, north + MARGIN]


def polygon(box, *holes):
    rings = [[[w, s], [e, s], [e, n], [w, n], [w, s]] for w, s, e, n in (box, *holes)]
    return {"type": "Polygon", "coordinates": rings}


def feature(geometry):
    return {"type": "Feature", "properties": {"name": "Å"}, "geometry": geometry}


def collection(*geometries):
    return {"type": "FeatureCollection", "features": list(map(feature, geometries))}


def touching(nodes):
    return {block for block in BLOCKS if set(block) & set(nodes)}


@pytest.fixture
def clip(tmp_path):
    def read(area, source=None):
        if isinstance(area, bytes):
            (tmp_path / "area.geojson").write_bytes(area)
            area = str(tmp_path / "area.geojson")
        return Recipe(source or GRID.write(tmp_path), clip=area).tables()

    return read


BOX = around("A", "G")
SQUARE = polygon(BOX)
FRAME = geopandas.GeoDataFrame(geometry=[shapely.box(*BOX)], crs=4326)
LABEL = {"type": "Point", "coordinates": BOX[:2]}
RING = SQUARE["coordinates"][0]
FORMS = {
    "numbers": BOX,
    "text": ",".join(map(str, BOX)),
    "a pasted list": str(BOX),
    "a dict": SQUARE,
    "Shapely": shapely.box(*BOX),
    "a projected frame": FRAME.to_crs(25832),
    "a feature": json.dumps(feature(SQUARE)).encode(),
    "a collection with a label": json.dumps(collection(LABEL, None, SQUARE)).encode(),
    "geometries": json.dumps({"type": "GeometryCollection", "geometries": [SQUARE]}).encode(),
    "overlapping parts": json.dumps(
        collection(*map(polygon, (around(*ends) for ends in ("AF", "AB", "BG", "FG"))))
    ).encode(),
    "a feature a line": "\n".join(json.dumps(feature(e)) for e in (LABEL, SQUARE)).encode(),
    "Notepad": json.dumps(SQUARE, indent=2).replace("\n", "\r\n").encode("utf-16"),
    "clockwise, open and with heights": json.dumps(
        {"type": "Polygon", "coordinates": [[[*corner, 12] for corner in RING[:0:-1]]]}
    ).encode(),
    "projected by QGIS": FRAME.to_crs(25832).to_json().encode(),
    "an outline drawn as a line": json.dumps({"type": "LineString", "coordinates": RING}).encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_an_area_keeps_the_same_part(clip, form):
    tables = clip(FORMS[form])
    assert set(tables.roads["name"]) == touching("ABFG")
    assert set(tables.pois["name"]) == set("AG")  # H is on a road that is kept, but outside


def test_the_part_is_what_an_extract_of_it_would_be(clip, tmp_path):
    chance = random.Random(1)
    for corners in ("AM", "FT", "GY"):
        west, south, east, north = box = around(*corners)

        def is_inside(node, box=box):
            return box[0] < node["lon"] < box[2] and box[1] < node["lat"] < box[3]

        part = [
            each if each["type"] != "node" or is_inside(each) else each | {"tags": {}}
            for each in part_of(GRID.elements(), is_inside)
        ]
        middle = chance.uniform(west, east)
        halves = [
            write_elements(part_of(GRID.elements(), keeps, "loose ends"), tmp_path / name)
            for name, keeps in (
                ("w.pbf", lambda node, middle=middle: node["lon"] < middle),
                ("e.osm", lambda node, middle=middle: node["lon"] >= middle),
            )
        ]
        expected = clip(None, write_elements(part, tmp_path / "part.osm"))
        assert_same_map(clip((west, south, east, north), halves), expected)


def test_a_hole_is_left_out(clip):
    tables = clip(polygon(around("A", "Y"), around("G", "S")))
    assert set(tables.roads["name"]) == touching("ABCDEFJKOPTUVWXY")
    assert set(tables.pois["name"]) == set("AY")


def test_a_road_that_crosses_the_area_between_two_nodes_is_kept(clip):
    west, south, east, north = around("A", "B")
    assert set(clip([west + 0.002, south, east - 0.002, north]).roads["name"]) == {"AB"}


@pytest.mark.parametrize(
    ("area", "cause"),
    [
        ([BOX[1], BOX[0], BOX[3], BOX[2]], "seem to be swapped"),
        (polygon([BOX[1], BOX[0], BOX[3], BOX[2]]), "seem to be swapped"),
        ([BOX[2], BOX[1], BOX[0], BOX[3]], "west < east"),
        (
            "1,2,3,4",
            r"holds no road of .*drawn.osm. The map lies within 10.0000,59.9892,10.0216,60",
        ),
        ([10.002, 59.9985, 10.003, 59.999], "holds no road"),
        ("1,2,3", "four numbers"),
        ("", "four numbers"),
        ("nan,1,2,3", "neither W,S,E,N nor a GeoJSON file"),
        (json.dumps(collection(LABEL)).encode(), "area.geojson holds no polygon"),
        (json.dumps(SQUARE).encode()[:-9], "area.geojson"),
        (b'{"type": "Polygon", "coordinates": [["a"]]}', "area.geojson is not GeoJSON"),
        (json.dumps(polygon([5e5, 6e6, 6e5, 7e6])).encode(), "must be in degrees"),
    ],
)
def test_a_wrong_area_is_refused_with_its_cause(clip, area, cause):
    with pytest.raises(InputError, match=cause):
        clip(area)


def test_only_osm_files_are_clipped(clip, tmp_path):
    with pytest.raises(InputError, match="Only OSM files can be clipped"):
        clip(BOX, tmp_path)


def test_the_shell_takes_a_box_west_of_greenwich(stacy, db, new_name, tmp_path):
    moved = [e | {"lon": e["lon"] - 11.2} if "lon" in e else e for e in GRID.elements()]
    file = write_elements(moved, tmp_path / "shetland.osm.pbf")
    box = f"{BOX[0] - 11.2},{BOX[1]},{BOX[2] - 11.2},{BOX[3]}"
    status, _, errors = stacy("import", file, "--clip", box, "--network", name := new_name())
    assert status == 0, errors
    assert db.network(name).info.categories == {"cafe": 2}


@pytest.mark.extended
def test_a_part_of_a_real_map_has_the_roads_of_an_extract_of_it(clip, data_dir, tmp_path):
    source, box = data_dir / "andorra.osm.pbf", (1.50, 42.49, 1.56, 42.52)
    found, expected = clip(box, source), clip(None, cut_out(source, box, tmp_path / "part.pbf"))
    ways, expected_ways = (set(each.roads["osm_way_id"]) for each in (found, expected))
    assert len(ways) > 300
    assert len(ways ^ expected_ways) < 0.01 * len(ways)  # those that cross a corner
