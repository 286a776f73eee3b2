"""The `stacy` command, from an import to a drop."""

import json

import pytest

from stacy_neo.formats.tables.write_folder import write_folder
from tests.support.cases import CASES

TRADE_OFF = CASES[0]
PATH = ",".join(map(str, TRADE_OFF.path))


@pytest.fixture(scope="module")
def name(store):
    tables = TRADE_OFF.tables
    southern = tables.junctions.assign(
        lat=tables.junctions["lat"] - 30, lon=tables.junctions["lon"] - 51
    )
    return store((southern, tables.roads, tables.pois[["id", "category", "junction"]])).name


def test_a_network_from_its_import_to_its_drop(stacy, new_name, tmp_path):
    name = new_name()
    write_folder(TRADE_OFF.tables, tmp_path / "in")
    status, out, _ = stacy("import", tmp_path / "in", "--network", name)
    assert (status, "8 junctions, 11 roads, 4 POIs" in out) == (0, True)
    status, _, err = stacy("import", tmp_path / "in", "--network", name)
    assert (status, "--replace" in err) == (2, True)
    assert stacy("import", tmp_path / "in", "--network", name, "--replace")[0] == 0
    assert name in stacy("networks")[1]
    assert stacy("export", tmp_path / "out", "--network", name)[0] == 0
    assert (tmp_path / "out/roads.csv").read_text() == (tmp_path / "in/roads.csv").read_text()
    assert stacy("drop", name)[0] == 0
    assert name not in [
        each["name"] for each in json.loads(stacy("networks", "--format", "json")[1])
    ]


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (["--path", PATH], TRADE_OFF.linear),
        (["--path", PATH, "--skyline", "pareto"], TRADE_OFF.pareto),
        (["--path", PATH, "--max-detour", "3min"], TRADE_OFF.pareto[:2]),
        (["--from", "-30.0018,-50.9928", "--to", ord("d")], [pytest.approx((280, 0), abs=0.5)]),
    ],
)
def test_query_prints_one_json_object(stacy, name, flags, expected):
    common = ["--network", name, "--visit", "poi", "--depart", "01:00", "--format", "json"]
    status, out, err = stacy("query", *common, *flags)
    assert (status, err) == (0, "")
    assert [
        (route["travel_s"], route["detour_s"]) for route in json.loads(out)["routes"]
    ] == expected


@pytest.mark.parametrize(("dwell", "warned"), [("10", True), ("10s", False), ("600", False)])
def test_a_small_bare_number_is_seconds_with_a_warning(stacy, name, dwell, warned):
    flags = ["--path", PATH, "--visit", "poi", "--dwell", dwell, "--format", "json"]
    _, out, err = stacy("query", "--network", name, *flags)
    assert json.loads(out)["routes"][0]["stops"][0]["dwell_s"] == int(dwell.rstrip("s"))
    assert ("For minutes, write 10min" in err) == warned


def test_nearest_ranks_by_extra_time(stacy, name):
    flags = ["--path", PATH, "--visit", "poi", "--depart", "01:00", "--format", "json"]
    _, out, _ = stacy("nearest", "--network", name, *flags, "-k", "3", "--by", "extra")
    assert [route["stops"][0]["id"] for route in json.loads(out)["routes"]] == ["q", "r", "p"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "in one way"),
        (["--from", "1,2"], "in one way"),
        (["--path", PATH, "--via", "1,2"], "--via goes with"),
        (["--path", "1,two"], "'two' is not a junction id"),
        (["--from", "north", "--to", "1,2"], "neither LAT,LON"),
        (["--path", PATH, "--dwell", "ten"], "duration 'ten'"),
        (["--path", PATH, "--depart", "8 o'clock"], "departure"),
        (["--path", PATH, "--format", "xml"], "invalid choice"),
        (["--path", PATH, "--visit", "a", "b"], "arguments: b. See `stacy query --help`"),
        (["--path", PATH, "--map", "commute.gpx"], "it is a web page"),
    ],
)
def test_bad_input_exits_with_2_and_one_line(stacy, name, flags, message):
    status, out, err = stacy("query", "--network", name, "--visit", "poi", *flags)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err
