"""Turns, ids and further columns, through folders, frames and graphs."""

import io
import math
from dataclasses import replace

import osmnx
import pandas as pd
import pytest

from stacy_neo.errors import InputError, StacyWarning
from stacy_neo.formats.osmnx.graph import read_graph, read_graphml
from stacy_neo.formats.osmnx.write_graph import to_osmnx
from stacy_neo.formats.tables.read_folder import read_folder
from stacy_neo.formats.tables.read_frames import tables_from_frames
from stacy_neo.formats.tables.write_folder import write_folder
from stacy_neo.formats.tables.write_frames import to_frames
from stacy_neo.model.closures import Closure
from stacy_neo.model.slots import Slots
from stacy_neo.profiles.car_traffic import WEEK
from stacy_neo.tables.tables import no_addresses, no_turns
from stacy_neo.traffic.speeds import in_slots

ROADS = (
    "id,source,target,length_m,cost_0000,local,free_flow_s,oneway,ref\n"
    "12,1,2,700,60,no,50,a,007\n21,2,1,700,60,no,50,b,\n"
    "23,2,3,1100,100,yes,90,c,1\n32,3,2,1100,100,,90,d,2\n"
)
TURNS = (
    "roads,cost_s,after_stop_s,when\n"
    '12 23,8.5,,\n12 21,no,0,\n12 23 32,no,,\n32 21,no,,"Mo-Fr 07:00-09:00,16:00-18:00"\n'
)
EXPECTED = {
    ((1, 2, 3), 8.5, None, None),
    ((1, 2, 1), math.inf, 0, None),
    ((1, 2, 3, 2), math.inf, None, None),
    ((3, 2, 1), math.inf, None, "Mo-Fr 07:00-09:00,16:00-18:00"),
}


@pytest.fixture
def town(folder):
    (folder / "roads.csv").write_text(ROADS)
    (folder / "turns.csv").write_text(TURNS)
    (folder / "addresses.csv").write_text("street,number,lat,lon\nHigh Street,01,50,6.002\n")
    (folder / "network.json").write_text('{"region": "DE-NW"}')
    return folder


def plain(frame):
    return frame.astype(object).where(frame.notna(), None)


def turns_by_junctions(tables):
    roads = tables.roads.set_index("id")
    return {
        ((roads["source"][ids[0]], *roads["target"][ids]), *rest)
        for ids, *rest in plain(tables.turns).to_numpy().tolist()
    }


def through_folder(tables, path):
    write_folder(tables, path / "out")
    return read_folder(path / "out")


def through_graphml(tables, path):
    osmnx.save_graphml(to_osmnx(tables), path / "a.graphml")
    osmnx.save_graphml(osmnx.load_graphml(path / "a.graphml"), path / "b.graphml")
    return read_graphml(path / "b.graphml")


TRIPS = {
    "folder": through_folder,
    "frames": lambda tables, _: tables_from_frames(*(f.copy() for f in to_frames(tables))),
    "graph": lambda tables, _: read_graph(osmnx.project_graph(to_osmnx(tables))),
    "graphml": through_graphml,
}


@pytest.mark.parametrize("trip", TRIPS)
def test_a_round_trip_keeps_everything(town, tmp_path, trip):
    tables = read_folder(town)
    assert turns_by_junctions(tables) == EXPECTED
    back = TRIPS[trip](tables, tmp_path)
    assert turns_by_junctions(back) == EXPECTED
    assert plain(back.roads[tables.roads.columns]).equals(plain(tables.roads))
    assert back.roads["local"].fillna(False).tolist() == [False, False, True, False]
    assert back.addresses[["street", "number", "lon"]].to_numpy().tolist() == [
        ["High Street", "01", 6.002]
    ]
    assert back.region == "DE-NW"


@pytest.mark.parametrize("trip", TRIPS)
def test_columns_with_our_names_stay_the_users(folder, tmp_path, trip):
    own = {"id": ["a", "a", "7"], "local": ["N", "S", "S"], "cost_eur": [1.5, 2, 3]}
    own["cost_2024"] = [4, 5, 6]
    pd.read_csv(folder / "roads.csv").assign(**own).to_csv(folder / "roads.csv", index=False)
    with pytest.warns(StacyWarning, match="cost_2024 is read as a further column"):
        back = TRIPS[trip](read_folder(folder), tmp_path)
    assert back.slots.names == ["00:00", "08:00"]
    assert back.roads["id"].tolist() == [0, 1, 2]
    assert to_frames(back)[1][list(own)].to_dict("list") == own


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("trip", TRIPS)
def test_a_slot_that_looks_like_a_year_can_be_had(folder, tmp_path, trip):
    path = folder / "roads.csv"
    path.write_bytes(path.read_bytes().replace(b"cost_0800", b"cost_20:24"))
    assert TRIPS[trip](read_folder(folder), tmp_path).slots.names == ["00:00", "20:24"]


@pytest.mark.parametrize("trip", TRIPS)
def test_a_years_column_outlasts_a_later_slot_of_its_name(folder, tmp_path, trip):
    path = folder / "roads.csv"
    pd.read_csv(path).assign(cost_2024=[4, 5, 6]).to_csv(path, index=False)
    with pytest.warns(StacyWarning, match="cost_2024 is read as a further column"):
        tables = read_folder(folder)
    slots = Slots.parse(["00:00", "08:00", "20:24"])
    back = TRIPS[trip](in_slots(tables, slots), tmp_path)
    assert back.slots == slots
    assert to_frames(back)[1]["as_given_cost_2024"].tolist() == [4, 5, 6]


EDITS = {
    "shuffled and renumbered": lambda r: r[::-1].assign(id=range(4)),
    "merged": lambda r: r.merge(pd.DataFrame({"source": [1, 2, 3], "zone": list("xyz")})),
    "few columns": lambda r: r[["source", "target", "length_m", "cost_0000"]],
    "saved": lambda r: pd.read_csv(io.StringIO(r.to_csv(index=False))),
    "a road added": lambda r: pd.concat(
        [r, pd.DataFrame([{"source": 1, "target": 3, "length_m": 5, "cost_0000": 5}])]
    ),
}


@pytest.mark.parametrize("edit", EDITS)
def test_edited_frames_keep_their_turns(town, edit):
    junctions, roads, pois = to_frames(read_folder(town))
    assert turns_by_junctions(tables_from_frames(junctions, EDITS[edit](roads), pois)) == EXPECTED


def test_turns_go_with_the_roads_that_are_filtered_out(town):
    junctions, roads, _ = to_frames(read_folder(town))
    tables = tables_from_frames(junctions, roads[roads["id"] != 21])
    assert {turn[0] for turn in turns_by_junctions(tables)} == {(1, 2, 3), (1, 2, 3, 2)}
    assert "Left out 2 turns" in tables.notes[0]


def test_a_fourth_frame_replaces_the_turns(town):
    turns = pd.DataFrame({"roads": [[21, 12], "23 32"], "cost_s": [3, "no"]})
    tables = tables_from_frames(*to_frames(read_folder(town)), turns)
    assert tables.turns[["roads", "cost_s"]].to_numpy().tolist() == [
        [[21, 12], 3],
        [[23, 32], math.inf],
    ]


def test_an_export_leaves_no_turns_of_an_earlier_one(town, tmp_path):
    tables = through_folder(read_folder(town), tmp_path)
    back = through_folder(replace(tables, turns=no_turns(), addresses=no_addresses()), tmp_path)
    assert (len(back.turns), len(back.addresses)) == (0, 0)


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("turns", "12 23,", "12 99,", "line 2: road 99 is not among the roads"),
        ("turns", "12 23 32", "12 23 21", "line 4: roads 23 and 21 do not join.*junction 3"),
        ("turns", "32,no", "32,4", "line 4: a delay is for two roads"),
        ("turns", "8.5", "-1", "line 2: cost_s is -1"),
        ("turns", "8.5", "", "line 2: cost_s is missing"),
        ("turns", "8.5", "never", "line 2: cost_s 'never' is not a number"),
        ("turns", "no,0", "no,-2", "line 3: after_stop_s is -2"),
        ("turns", "12 23,", "12,", "line 2: a turn names two or more"),
        ("turns", "12 23,", "12-23,", "line 2: roads '12-23' must be road ids"),
        ("turns", "32 21,no", "32 21,5", "line 5: .*Only a forbidden turn"),
        ("roads", "id,", "code,", "needs a column id"),
        ("roads", "21,2,1", "12,2,1", "line 3: the id 12 is used twice"),
        ("roads", "21,2,1", "x,2,1", "line 3: id 'x' is not a whole number"),
        ("roads", "oneway", "no_stopping", "line 2: no_stopping is 'a'"),
    ],
)
def test_a_bad_turn_or_road_is_named(town, file, old, new, message):
    path = town / f"{file}.csv"
    path.write_text(path.read_text().replace(old, new, 1))
    with pytest.raises(InputError, match=rf"{file}\.csv.*{message}"):
        read_folder(town)


def test_hours_that_cannot_be_read_are_named(town):
    (town / "turns.csv").write_text(TURNS.replace("Mo-Fr", "mornings"))
    with pytest.warns(StacyWarning, match="line 5: cannot read when.*at all times"):
        read_folder(town)


def test_no_stopping_may_be_written_as_yes(town):
    (town / "roads.csv").write_text(ROADS.replace("local", "No stopping").replace(",,", ",YES,"))
    (town / "pois.csv").write_text("id,category,lat,lon\na,atm,50.002,6.01\n")
    assert read_folder(town).pois["junction"].tolist() == [2]


def with_default_week(town):
    """Each slot costs its number, from 1."""
    tables = read_folder(town)
    costs = {column: float(n) for n, column in enumerate(WEEK.columns, 1)}
    return replace(tables, roads=tables.roads.drop(columns="cost_0000").assign(**costs))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("trip", TRIPS)
def test_the_default_week_also_shows_six_slots_of_monday(town, tmp_path, trip):
    back = TRIPS[trip](with_default_week(town), tmp_path)
    assert back.slots == WEEK
    roads = to_frames(back)[1]
    for hour in (0, 8, 10, 16, 19, 23):
        begun = sum(start_s <= hour * 3600 for start_s in WEEK.starts_s)
        assert set(roads[f"cost_{hour:02}00"]) == {begun or len(WEEK)}


def test_the_week_wins_over_an_edited_day_with_a_warning(town):
    tables = with_default_week(town)
    junctions, roads, _ = to_frames(tables)
    with pytest.warns(StacyWarning, match="cost_0800 differs from cost_mon_"):
        back = tables_from_frames(junctions, roads.assign(cost_0800=999.0))
    assert (back.costs_s() == tables.costs_s()).all()


WORKS = Closure(4, "works", (23,), (((50.0, 6.01), (50.01, 6.01)),))


@pytest.mark.parametrize("trip", TRIPS)
def test_a_round_trip_keeps_the_closures(town, tmp_path, trip):
    tables = replace(read_folder(town), closures=(WORKS,))
    assert TRIPS[trip](tables, tmp_path).closures == (WORKS,)


def test_a_closure_stays_on_its_road_when_the_ids_change(town):
    junctions, roads, _ = to_frames(replace(read_folder(town), closures=(WORKS,)))
    (closure,) = tables_from_frames(junctions, roads.assign(id=[23, 1, 2, 3])).closures
    assert closure.roads == (2,)
    assert "its roads are gone" in tables_from_frames(junctions, roads[:2]).notes[-1]
