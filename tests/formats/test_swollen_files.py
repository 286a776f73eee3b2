"""Every reader refuses input that swells, by its cause, and still reads large sound files.

`python -m benchmarks.inputs` measures the time and the memory of the same cases.
"""

import pytest

from benchmarks.inputs import SOUND, SWOLLEN, read
from stacy_neo import InputError
from stacy_neo.formats.text import read_text

REPEATS, TOO_MANY = "repeats the same few characters", "too large: it has"
QUICK = {
    "track: empty lists": REPEATS,
    "track: empty elements": REPEATS,
    "track: nested elements": "levels deep",
    "track: zip of bzip2": "packed in a rare way",
    "pois: empty lists": REPEATS,
    "pois: empty elements": REPEATS,
    "pois: rows": REPEATS,
    "pois: many keys": "nearly all empty",
    "pois: xlsx of one long text": "far more cells",
    "osm: gzip": REPEATS,
    "osm: bzip2": REPEATS,
    "osm: Overpass JSON": REPEATS,
    "graphml: empty elements": REPEATS,
    "graphml: entities": "XML entity",
    "folder: roads": REPEATS,
    "batch: empty rows": REPEATS,
    "speeds: rows": REPEATS,
}
LONG = {
    "track: empty lists, plain": REPEATS,
    "track: numbered lists": TOO_MANY,
    "track: numbered elements": TOO_MANY,
    "track: the most names": "different XML names",
    "track: attributes": TOO_MANY,
    "track: KMZ": REPEATS,
    "track: KML line": "too many fixes",
    "track: one long row": "a row of over",
    "track: Timeline": "1,500,000 records",
    "track: FIT": "too large",
    "track: NMEA": "too large",
    "pois: numbered lists": TOO_MANY,
    "pois: spaces": REPEATS,
    "pois: wide header": "nearly all empty",
    "pois: KMZ of many": REPEATS,
    "pois: xlsx of empty rows": REPEATS,
    "pois: xlsx of two far cells": "far more cells|Cell limit",
    "pois: ods of one repeated cell": "far more cells|Cell limit",
    "osm: one long comment": REPEATS,
    "osm: Overpass XML": TOO_MANY,
    "osm: PBF": REPEATS,
    "graphml: numbered nodes": TOO_MANY,
    "folder: closures": TOO_MANY,
    "batch: one line": "too large",
    "trips: rows": REPEATS,
}


def read_case(case, folder):
    (folder / case.file_name).write_bytes(case.content())
    return read(case.reader, folder / case.file_name)


@pytest.mark.parametrize(
    "name", [*QUICK, *(pytest.param(name, marks=pytest.mark.extended) for name in LONG)]
)
def test_swollen_input_is_refused(name, tmp_path):
    with pytest.raises(InputError, match=(QUICK | LONG)[name]):
        read_case(SWOLLEN[name], tmp_path)


def test_roads_that_all_cost_the_same_all_week_are_real_data(tmp_path):
    text = "".join(f"{road},{road + 1},100{',12.5' * 672}\n" for road in range(4000))
    (tmp_path / "roads.csv").write_bytes(text.encode())
    assert read_text(tmp_path / "roads.csv") == text


@pytest.mark.extended
@pytest.mark.parametrize(
    ("name", "count"),
    [
        # Of the records, the few that seem to be a stay are no part of a drive.
        ("track: a year of Timeline, a record a minute", pytest.approx(525_600, rel=0.001)),
        ("track: GPX of 100,000 fixes", 100_000),
        ("pois: GeoJSON of 200,000", 200_000),
        ("pois: CSV with a million blank rows", 1000),
        ("pois: xlsx of 100,000", 100_000),
    ],
)
def test_large_sound_files_are_read(name, count, tmp_path):
    assert read_case(SOUND[name], tmp_path) == count
