"""Folders of tables, in and out."""

import csv
import re
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stacy_neo.errors import InputError, StacyWarning
from stacy_neo.formats import csv_blocks, delimited
from stacy_neo.formats import text as text_files
from stacy_neo.formats.delimited import open_csv
from stacy_neo.formats.tables.read_folder import read_folder
from stacy_neo.formats.tables.read_frames import tables_from_frames
from stacy_neo.formats.tables.write_folder import write_folder
from stacy_neo.formats.typed_rows import rows_of_csv
from stacy_neo.model import limits
from stacy_neo.osm.read import read_osm
from stacy_neo.roads.validation import validate

BIG = 2**53 + 1


def contents(tables):
    frames = (tables.junctions, tables.roads, tables.pois)
    return [f.astype(object).where(f.notna(), None).to_dict("list") for f in frames]


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def test_clean_folder(folder):
    junctions, roads, pois = contents(read_folder(folder))
    assert junctions == {"id": [1, 2, 3], "lat": [50, 50, 50.01], "lon": [6, 6.01, 6.01]}
    assert roads["cost_0800"] == [90, 80, 120.25]
    assert roads["name"] == ["Jülicher Straße", "Jülicher Straße", None]
    assert [pois[c] for c in ("id", "junction", "lat", "lon")] == [["007"], [2], [50], [6.01]]


SAVED_AS = {
    "decimal commas": lambda t: t.replace(",", ";").replace(".", ",").encode(),
    "quoted decimal commas": lambda t: re.sub(r"(\d+)\.(\d+)", r'"\1,\2"', t).encode(),
    "Unicode text": lambda t: t.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "sep line": lambda t: ("sep=|\n" + t.replace(",", "|")).encode("utf-8-sig"),
    "capitals": lambda t: re.sub(r"^.*", lambda m: m[0].upper().replace("_", " "), t).encode(),
    "title": lambda t: ("Export, by id, March\n\n" + t).encode(),
    "blank rows": lambda t: t.replace("\n", "\n,,\n\n").encode(),
    "padding": lambda t: t.replace(",", " , ").replace("cafe", "CAFE").encode(),
    "empty columns": lambda t: t.replace("\n", ",,\n").encode(),
    "old Mac lines": lambda t: t.replace("\n", "\r").encode(),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_files_as_people_save_them_read_like_clean_ones(folder, form):
    clean = contents(read_folder(folder))
    for path in folder.iterdir():
        path.write_bytes(SAVED_AS[form](path.read_text(encoding="utf-8")))
    assert contents(read_folder(folder)) == clean


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("roads", ",80,", ",-80,", "line 3: cost_0800 is -80"),
        ("roads", ",80,", ",0,", "line 3: cost_0800 is 0"),
        ("roads", ",80,", ",,", "line 3: cost_0800 is missing"),
        ("roads", ",80,", ",inf,", "line 3: cost_0800 is inf"),
        ("roads", ",80,", ",slow,", "line 3: cost_0800 'slow' is not a number"),
        ("roads", ",80,", ",80,5,", "line 3: 7 values for 6 columns"),
        ("roads", "2,3,1112", "\n\n2,9,1112", "line 6: target 9 is not among"),
        ("roads", ",1112,", ",-1,", "line 4: length_m is -1"),
        ("roads", "00,120.25,\n", "", "line 4: .*truncated"),
        ("roads", "cost_0800", "cost_2500", "line 1: '2500' is not the start of a slot"),
        ("roads", "cost_0800", "cost_0000", "line 1: there are 2 columns"),
        ("roads", "length_m", "miles", "no column length_m"),
        ("junctions", "3,50.01", "1,50.01", r"line 4: the id 1 is used twice \(see line 2\)"),
        ("junctions", "3,50.01", "3,95", "line 4: lat is 95"),
        ("junctions", "3,50.01", "3.5,50", "line 4: id '3.5' is not a whole number"),
        ("junctions", "3,50.01", f"{2**63},50", "line 4: .*64 bits"),
        ("junctions", "id,lat,lon\n", "", "line 1: found no header"),
        ("pois", "cafe,2", "cafe,8", "line 2: junction 8 is not among"),
        ("pois", "cafe,2", "cafe,", "line 2: a POI needs a junction"),
        ("pois", "cafe,2", ",2", "line 2: category is missing"),
    ],
)
def test_a_fault_is_named_with_its_file_and_line(folder, file, old, new, message):
    edit(folder / f"{file}.csv", old, new)
    with pytest.raises(InputError, match=rf"{file}\.csv.*{message}"):
        read_folder(folder)


CELLS = [
    "1",
    "2",
    str(BIG),
    f"{BIG}.0",
    "0.1",
    "1e3",
    "1,5",
    '"1,5"',
    '""',
    "",
    " 3 ",
    "True",
    "NA",
]
CELLS += ['"a""b"', 'a"b', '"a"b', '"x\ny"', "-0", "1" * 25, "0.30000000000000004"]


@settings(max_examples=150, deadline=None, derandomize=True, database=None)
@given(st.lists(st.lists(st.sampled_from(CELLS), min_size=3, max_size=3), min_size=1, max_size=2))
def test_rewritten_rows_read_like_the_files_own(rows):
    """A blank last line changes nothing, except that the file is read row by row."""

    def read(text):
        kinds = {"a": "integer", "b": "number", "c": "text"}
        try:
            frame = rows_of_csv(open_csv(Path("f"), {"a": ()}, text=text), kinds).frame
        except InputError:
            return None
        return frame.astype(object).where(frame.notna(), None).to_dict("list")

    text = "a,b,c\n" + "".join(",".join(row) + "\n" for row in rows)
    assert read(text) == read(text + "\n")


def test_lines_are_counted_across_blocks(folder, monkeypatch):
    monkeypatch.setattr(csv_blocks, "_BLOCKS_AT_ONCE", 1)
    monkeypatch.setattr(delimited, "_BLOCK_CHARACTERS", 64)
    edit(folder / "roads.csv", "120.25", "slow")
    with pytest.raises(InputError, match="line 4: cost_0800 'slow'"):
        read_folder(folder)


@pytest.fixture
def long_folder(folder, monkeypatch):
    """Its roads.csv counts as long, and over the limit for a file that is read at once."""
    lines = [f"1,2,{n + 1},{n + 0.5},Straße {n % 7}" for n in range(600)]
    text = "\n".join(["source,target,length_m,cost_0000,name", *lines, ""])
    (folder / "roads.csv").write_text(text, encoding="utf-8-sig")
    monkeypatch.setattr(text_files, "_LONG_BYTES", 4000)
    monkeypatch.setattr(text_files, "_BLOCK_CHARACTERS", 700)
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 4000)
    return folder


@pytest.mark.parametrize("last_name", ["Straße 4", "two\nlines"])
def test_a_long_file_is_read_in_blocks(long_folder, last_name):
    edit(long_folder / "roads.csv", "599.5,Straße 4", f'599.5,"{last_name}"')
    roads = read_folder(long_folder).roads
    assert roads["cost_0000"].tolist() == [n + 0.5 for n in range(600)]
    assert roads["name"].tolist() == [*(f"Straße {n % 7}" for n in range(599)), last_name]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("500.5", "slow", "line 502: cost_0000 'slow'"),
        ("500.5", "-1", "line 502: cost_0000 is -1"),
        (",599.5,Straße 4\n", "", "line 601: .* truncated"),
    ],
)
def test_a_fault_in_a_long_file_is_named_by_its_line(long_folder, old, new, message):
    edit(long_folder / "roads.csv", old, new)
    with pytest.raises(InputError, match=message):
        read_folder(long_folder)


def test_too_many_junctions_are_refused(folder, monkeypatch):
    monkeypatch.setattr(limits, "MAX_JUNCTIONS", 2)
    with pytest.raises(InputError, match="limit is 2"):
        read_folder(folder)


def test_only_pois_are_optional(folder):
    (folder / "pois.csv").unlink()
    assert read_folder(folder).pois.empty
    (folder / "roads.csv").unlink()
    with pytest.raises(InputError, match=r"has no roads\.csv"):
        read_folder(folder)


@pytest.mark.parametrize(("snap", "roads"), [("road", 5), ("junction", 3)])
def test_only_a_poi_without_a_junction_is_snapped(folder, snap, roads):
    (folder / "pois.csv").write_text(
        "id,category,junction,lat,lon\na,atm,3,50,6\nb,atm,,50.0001,6.004\n"
    )
    tables = read_folder(folder, snap=snap)
    places = tables.junctions.set_index("id").loc[tables.pois["junction"], "lon"]
    assert places.tolist() == pytest.approx([6.01, 6.004 if snap == "road" else 6.0])
    assert len(tables.roads) == roads
    assert tables.roads["cost_0800"].sum() == pytest.approx(290.25)


def test_a_line_drawn_backward_is_turned_round(folder):
    (folder / "roads.csv").write_text(
        "source,target,length_m,cost_0000,geometry\n"
        '1,2,9,9,"LINESTRING (6.01 50, 6.007 50.002, 6.003 50.001, 6 50)"\n2,1,9,9,\n'
    )
    assert contents(read_folder(folder))[1]["shape"] == [[50.001, 6.003, 50.002, 6.007], None]


def odd_tables(name="x", number=0.1 + 0.2):
    """A loop, parallel roads, no length, a lone junction, huge ids, and further columns."""
    junctions = pd.DataFrame({"id": [BIG, -2, 3], "lat": [number % 90, 1e-9, 2], "lon": -0.5})
    roads = pd.DataFrame(
        {
            "source": [BIG, BIG, -2],
            "target": [-2, -2, -2],
            "length_m": [0, number, 3],
            "cost_mon_0000": number,
            "name": [name, None, "NA"],
            "ref": ["1", "2", None],
            "toll": [True, False, True],
            "lanes": pd.array([2, None, BIG], dtype="Int64"),
            "shape": [[number % 90, 1e-7 / 3], None, []],
            "osm_nodes": [[BIG, -1, -2], None, [-2, -2]],
        }
    )
    pois = pd.DataFrame({"id": ["007", "-7"], "category": "bar", "junction": BIG, "name": name})
    return replace(
        tables_from_frames(junctions, roads, pois), timezone="Asia/Tokyo", attribution="© X"
    )


TRICKY = ["null", "=1+1", "'=1+1", "'t Hoekje", 'a,"b"\r\nc', " padded ", "@home", "\t=1", "a\rb"]
NAMES = st.text(st.characters(codec="utf-8", exclude_characters="\0")).filter(str.strip)


@pytest.mark.slow
@settings(max_examples=25, deadline=None, derandomize=True, database=None)
@given(NAMES, st.floats(1e-6, 86_400))
def test_any_name_and_number_survive_a_round_trip(tmp_path_factory, name, number):
    tables, path = odd_tables(name, number), tmp_path_factory.mktemp("out")
    write_folder(tables, path)
    assert contents(read_folder(path)) == contents(tables)


@pytest.mark.parametrize("name", TRICKY)
def test_a_name_is_no_formula_yet_comes_back(tmp_path, name):
    write_folder(odd_tables(name), tmp_path)
    with (tmp_path / "pois.csv").open(newline="", encoding="utf-8") as file:
        assert next(csv.DictReader(file))["name"][0] not in "=+-@\t\r"
    back = read_folder(tmp_path)
    assert back.pois["name"].tolist() == [name, name]
    assert back.pois["junction"].tolist() == [BIG, BIG]
    assert (back.timezone, back.attribution) == ("Asia/Tokyo", "© X")


def test_a_real_city_survives_a_round_trip(data_dir, tmp_path):
    tables = read_osm(data_dir / "berlin-miraustrasse.osm.pbf")
    write_folder(tables, tmp_path)
    assert contents(read_folder(tmp_path)) == contents(tables)


@pytest.mark.parametrize("failing_move", range(1, 8))
def test_a_failed_export_leaves_the_earlier_files(folder, monkeypatch, failing_move):
    before = {path.name: path.read_bytes() for path in folder.iterdir()}
    move, moves = Path.replace, []

    def locked_once(source, target):
        moves.append(source)
        if len(moves) == failing_move:
            raise PermissionError(13, "Permission denied")
        return move(source, target)

    monkeypatch.setattr(Path, "replace", locked_once)
    with pytest.raises(InputError, match="Permission denied"):
        write_folder(odd_tables(), folder)
    assert {path.name: path.read_bytes() for path in folder.iterdir()} == before


@pytest.mark.parametrize("manifest", [{}, {"network.json": '{"timezone": "UTC"}'}])
def test_an_export_keeps_the_users_own_files_and_replaces_only_an_export(tmp_path, manifest):
    def spares():
        return {path.name: path.read_text() for path in tmp_path.glob("*.bak*")}

    for name, text in {"pois.csv": "my list", "pois.csv.bak": "an older one", **manifest}.items():
        (tmp_path / name).write_text(text)
    with pytest.warns(StacyWarning, match="pois.csv as pois.csv.bak1"):
        write_folder(odd_tables(), tmp_path)
    kept = {"pois.csv.bak": "an older one", "pois.csv.bak1": "my list"}
    kept |= {f"{name}.bak": text for name, text in manifest.items()}
    assert spares() == kept
    write_folder(odd_tables(), tmp_path)
    assert spares() == kept
    assert contents(read_folder(tmp_path)) == contents(odd_tables())


def test_frames_are_checked_by_row_and_left_alone(folder):
    junctions, roads = pd.read_csv(folder / "junctions.csv"), pd.read_csv(folder / "roads.csv")
    roads.index = ["a", "b", "c"]
    roads.loc["b", "cost_0000"] = 0
    before = roads.copy()
    with pytest.raises(InputError, match="roads, row b: cost_0000 is 0"):
        tables_from_frames(junctions.set_index("id"), roads)
    pd.testing.assert_frame_equal(roads, before)
    with pytest.raises(InputError, match="too large to be exact"):
        tables_from_frames(junctions.assign(id=[1, 2, float(BIG)]), roads)


@pytest.mark.parametrize("cost", [-1, "slow", None])
def test_edited_tables_name_the_road(folder, cost):
    tables = read_folder(folder)
    with pytest.raises(InputError, match="road from 2 to 3: cost_0800 is"):
        validate(replace(tables, roads=tables.roads.assign(cost_0800=[1, 2, cost])))
