"""`stacy cypher` and `db.cypher`."""

import csv
import io
import json
import sys

import pytest

from stacy_neo import InputError
from tests.support.town import put, town


@pytest.fixture
def rows(stacy):
    def run(*arguments):
        status, output, errors = stacy("cypher", *arguments, "--format", "json")
        assert status == 0, errors
        return json.loads(output, parse_constant=pytest.fail)

    return run


@pytest.fixture(scope="module")
def city(db, new_name):
    return put(db, new_name(), town())


def test_a_table_aligns_numbers_and_cannot_steer_the_terminal(stacy):
    query = r"UNWIND [[1, 'a\u001b[2Jb'], [100, null]] AS x RETURN x[0] AS n, x[1] AS text;"
    assert stacy("cypher", query) == (0, "  n  text\n  1  a [2Jb\n100\n", "")


def test_csv_cells_stay_text(stacy):
    query = "RETURN '=1+1' AS `@a`, -5 AS b, 'x,\"y\"\\nz' AS c, null AS d, [1, 'é'] AS e"
    output = stacy("cypher", query, "--format", "csv")[1]
    assert list(csv.reader(io.StringIO(output))) == [
        ["'@a", "b", "c", "d", "e"],
        ["'=1+1", "-5", 'x,"y"\nz', "", '[1, "é"]'],
    ]


def test_parameters_are_json_where_they_parse_but_a_network_is_text(rows):
    given = ["a=5", "b=[1.5, null]", "c=007", 'd="5"', "e=NaN", "f=x=y", "g=", "network=2024"]
    flags = [part for each in given for part in ("--param", each)]
    assert rows("RETURN [$a, $b, $c, $d, $e, $f, $g, $network] AS all", *flags) == [
        {"all": [5, [1.5, None], "007", "5", "NaN", "x=y", "", "2024"]}
    ]
    assert rows("RETURN $network AS name", "--network", "2024") == [{"name": "2024"}]


def test_every_type_of_value_prints(stacy, rows):
    values = {
        "date('2026-01-02')": "2026-01-02",
        "localtime('08:15')": "08:15:00",
        "time('08:15+01:00')": "08:15:00+01:00",
        "localdatetime('2026-01-02T08:15')": "2026-01-02T08:15:00",
        "datetime('2026-07-02T08:15[Europe/Oslo]')": "2026-07-02T08:15:00+02:00",
        "duration('P1M2DT3S')": "P1M2DT3S",
        "point({longitude: 6, latitude: 50})": [6.0, 50.0],
        "[0.0 / 0.0, -1.0 / 0.0]": ["NaN", "-Infinity"],
        "{a: [true, null], b: 9007199254740993}": {"a": [True, None], "b": 2**53 + 1},
    }
    query = "RETURN " + ", ".join(f"{text} AS v{n}" for n, text in enumerate(values))
    assert list(rows(query)[0].values()) == list(values.values())
    for form in ("table", "csv"):
        assert "P1M2DT3S" in stacy("cypher", query, "--format", form)[1]


def test_nodes_relationships_and_paths_print_as_their_properties(rows, city):
    query = """MATCH path = (p:Poi)-[at:AT]->(j:Junction {network: $network, id: 97})
               RETURN p, at, j, path"""
    [row] = rows(query, "--network", city.name)
    assert (row["p"]["category"], row["j"]["id"]) == ("atm", 97)
    assert row["path"] == [row["p"], {}, row["j"]]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_as_editors_save_it(rows, tmp_path, encoding):
    file = tmp_path / "match (1).txt"
    file.write_text("// Größe\r\nRETURN 'é;' AS x; // done\r\n\r\n", encoding=encoding)
    assert rows(file) == [{"x": "é;"}]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_standard_input_is_decoded_like_a_file(stacy, monkeypatch, encoding):
    piped = io.BytesIO("RETURN 'café' AS x".encode(encoding))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(piped, "utf-8"))
    status, out, _ = stacy("cypher", "-", "--format", "csv")
    assert (status, out) == (0, "x\ncafé\n")


def test_standard_input_and_text_longer_than_any_file_name(rows, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"RETURN 1 AS x")))
    assert rows("-") == rows("RETURN 1 AS x" + " " * 9000) == [{"x": 1}]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["cypher/sumary.cypher"], "no file cypher"),
        (["create index.cypher"], "no file create"),
        (["my queries/summary.cyper"], "no file 'my queries"),
        (["."], "is a folder"),
        ([" ; "], "empty"),
        (["MATC (n) RETURN n"], "Invalid input"),
        (["RETURN 1; RETURN 2"], "one statement"),
        (["UNWIND [1, 0] AS x RETURN 1 / x"], "by zero"),
        (["RETURN $x"], "--param"),
        (["RETURN $x", "--param", "x"], "NAME=VALUE"),
        (["RETURN $x", "--param", f"x={2**70}"], "cannot be sent"),
    ],
)
def test_mistakes_are_named(stacy, arguments, cause):
    status, output, errors = stacy("cypher", *arguments)
    assert (status, output) == (2, "")
    assert cause in errors


def test_it_writes_only_when_told(db, stacy, rows, city):
    match = "MATCH (n:StacyNetwork {name: $network}) "
    name = ("--network", city.name)
    status, _, errors = stacy("cypher", match + "SET n.note = 1", *name)
    assert (status, "--write" in errors) == (2, True)
    with pytest.raises(InputError, match="write=True"):
        db.cypher(match + "SET n.note = 1", {"network": city.name})
    assert rows(match + "RETURN n.note", *name) == [{"n.note": None}]
    done = stacy("cypher", match + "SET n.note = 1", *name, "--write")
    assert done == (0, "", "Changes: 1 properties set.\n")
    assert rows(match + "RETURN n.note", *name) == [{"n.note": 1}]


def test_no_rows_for_an_unknown_network_come_with_a_warning(stacy, city):
    query = "MATCH (n:StacyNetwork {name: $network}) RETURN n.name"
    assert "Did you mean" in stacy("cypher", query, "--network", city.name[:-1])[2]


def test_a_frame_keeps_long_ids_beside_nulls_and_its_columns_when_empty(db):
    frame = db.cypher("UNWIND [$id, null] AS id RETURN id", {"id": 2**60 + 1})
    assert frame["id"][0] == 2**60 + 1
    assert list(db.cypher("UNWIND [] AS x RETURN x, 1 AS y")) == ["x", "y"]
