"""Every form of a track gives the same fixes, or a message that names the cause."""

import gzip
import json

import numpy as np
import pandas as pd
import pytest
import shapely

from stacy_neo import InputError
from stacy_neo.formats.tracks.read import read_track
from stacy_neo.model.geo import Box

# The example in Google's description of the polyline format.
POINTS = [(38.5, -120.2), (40.7, -120.95), (43.252, -126.453)]
POLYLINE = "_p~iF~ps|U_ulLnnqC_mqNvxq`@"
POLYLINE_6 = "_izlhA~rlgdF_{geC~ywl@_kwzCn`{nI"
MAP = Box.of(POINTS)
POSITIONS = [[lon, lat] for lat, lon in POINTS]
LINE = {"type": "LineString", "coordinates": POSITIONS}
FEATURE = {"type": "Feature", "properties": None, "geometry": LINE}
MARKER = {"type": "Feature", "geometry": {"type": "Point", "coordinates": [0, 0]}}


def tags(name, points):
    return "".join(
        f'<{name} lat="{lat}" lon="{lon}"><ele>3</ele></{name}>\n' for lat, lon in points
    )


def gpx(body, version="1/1"):
    return (
        f'<?xml version="1.0"?>\n<gpx xmlns="http://www.topografix.com/GPX/{version}">{body}</gpx>'
    )


TRACK = f"<trk><trkseg>{tags('trkpt', POINTS)}</trkseg></trk>"
TEXTS = {
    "gpx 1.1": gpx(TRACK),
    "gpx 1.0, after blank lines": "\n\n" + gpx(TRACK, "1/0"),
    "gpx segments": gpx(TRACK.replace("</trkpt>", "</trkpt></trkseg><trkseg>")),
    "gpx route": gpx(f"<rte>{tags('rtept', POINTS)}</rte>"),
    "gpx track, route and waypoint": gpx(
        f"{tags('wpt', [(1, 1)])}<rte>{tags('rtept', [(2, 2)])}</rte>{TRACK}"
    ),
    "line": json.dumps(LINE),
    "line with heights": json.dumps(LINE | {"coordinates": [[*at, 9] for at in POSITIONS]}),
    "collection": json.dumps(
        {"type": "FeatureCollection", "features": [MARKER, FEATURE]}, indent=1
    ),
    "multi": json.dumps({"type": "MultiLineString", "coordinates": [POSITIONS[:2], POSITIONS[1:]]}),
    "json pairs": json.dumps(POINTS),
    "polyline": POLYLINE + "\n",
    "polyline 6": POLYLINE_6,
    "polyline in quotes": json.dumps(POLYLINE) + "\n",
    "csv": "time,Longitude,Latitude\n" + "".join(f"0,{lon},{lat}\n" for lat, lon in POINTS),
    "csv, no header": "".join(f"{lat},{lon}\n" for lat, lon in POINTS),
    "csv, decimal commas": "lat;lon\n38,5;-120,2\n40,7;-120,95\n43,252;-126,453\n",
}


@pytest.mark.parametrize("form", TEXTS)
def test_text_and_files_of_any_name_and_encoding(form, tmp_path):
    text, path = TEXTS[form], tmp_path / "track"
    assert read_track(text, MAP) == POINTS
    for data in (text.encode("utf-8-sig"), text.encode("utf-16"), gzip.compress(text.encode())):
        path.write_bytes(data)
        assert read_track(path, MAP) == read_track(str(path), MAP) == POINTS


@pytest.mark.parametrize(
    "source",
    [
        POINTS,
        iter(POINTS),
        np.array(POINTS),
        FEATURE,
        shapely.LineString(POSITIONS),
        pd.DataFrame(POSITIONS, columns=["lng", "Lat"]),
    ],
)
def test_python_objects(source):
    assert read_track(source, MAP) == POINTS


def test_the_map_decides_between_two_possible_precisions():
    assert read_track("_ibE_ibE_ibE_ibE", Box(1, 1, 2, 2)) == [(1, 1), (2, 2)]
    assert read_track("_ibE_ibE_ibE_ibE", Box(0.1, 0.1, 0.2, 0.2)) == [(0.1, 0.1), (0.2, 0.2)]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("commute.gpx", "no file commute.gpx"),
        ("commute", "no file commute"),
        ("\ud800", "not the name of a file"),
        ("<a>\ud800</a>", "unknown kind"),
        ("", "empty"),
        (None, "A track is GPX"),
        (gpx(TRACK)[:-20], "line 5: not XML"),
        (gpx(TRACK.replace("40.7", "north")), "line 3: 'north'"),
        (gpx(tags("wpt", POINTS)), "no GPX track or route"),
        ('<!DOCTYPE gpx [<!ENTITY a "aaaa">]><gpx>&a;</gpx>', "XML entity"),
        (json.dumps(LINE)[:-5], "line 1: not JSON"),
        ("[[1," * 100_000, "not GeoJSON"),
        (MARKER, "no GeoJSON LineString"),
        ({"routes": []}, "not GeoJSON"),
        (LINE | {"coordinates": [[291_000, 5_628_000]] * 2}, "point 1.*degrees"),
        (POLYLINE[:-2], "not a whole encoded polyline"),
        (POSITIONS, "point 1.*swapped"),
        ([(1, 2), (float("nan"), 2)], "point 2"),
        ([12, 13], "point 1.*not a pair"),
        (POINTS[:1], "one fix"),
        ([(1, 2)] * 100_001, "limit is 100,000"),
        ("lat,lon\n1,2\n3,east\n", "line 3: lon 'east'"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_input_names_its_cause(source, message):
    with pytest.raises(InputError, match=message):
        read_track(source, MAP)
