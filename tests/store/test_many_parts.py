"""A network that is written and read in several parts is the same as if it were one."""

import datetime

import numpy as np
import pandas as pd
import pytest

from stacy_neo import InputError

SIZE = 1200
LAST = SIZE - 1
FIRST_ID = 2**60 + 1


def street():
    """One long street, whose far end has what the rest lacks."""
    nodes = np.arange(SIZE)
    junctions = pd.DataFrame({"id": nodes, "lat": 0.0, "lon": nodes / 1e4})
    ends = [pair for a in range(LAST) for pair in ((a, a + 1), (a + 1, a))]
    roads = pd.DataFrame(ends, columns=["source", "target"]).sample(frac=1, random_state=1)
    roads = roads.reset_index(drop=True)
    is_far = roads["source"] >= LAST - 5
    roads = roads.assign(
        length_m=11.0,
        cost_0000=2.0 + roads.index / 1000,
        cost_0800=2.0 + roads.index / 1000 + is_far,
        cost_1600=2.0 + roads.index / 1000,
        id=roads.index * 3,
        asset=pd.array(roads.index + FIRST_ID, dtype="Int64"),
        note=pd.Series([7] * len(roads), dtype=object).mask(is_far, "far"),
        paved=pd.Series([None] * len(roads), dtype=object).mask(is_far, datetime.date(2020, 5, 1)),
    )
    roads.loc[is_far, "asset"] = None
    pois = pd.DataFrame({"id": ["b", "a", "c"], "category": "cafe", "junction": [3, LAST, 600]})
    return junctions, roads, pois


def cells(column):
    return [None if pd.isna(cell) else cell for cell in column.astype(object)]


@pytest.fixture(scope="module")
def city(db, new_name):
    junctions, roads, pois = street()
    id_of = dict(zip(zip(roads["source"], roads["target"], strict=True), roads["id"], strict=True))
    straight_on = [f"{id_of[a, a + 1]} {id_of[a + 1, a + 2]}" for a in range(LAST - 1)]
    turns = pd.DataFrame({"roads": straight_on, "cost_s": 1.0 + np.arange(LAST - 1) % 4})
    name = new_name()
    db.import_network((junctions, roads, pois, turns), name, timezone="UTC")
    return db.network(name)


def edit(db, city, junction, cypher):
    query = "MATCH (j:Junction {network: $name, id: $id}) " + cypher
    db.cypher(query, {"name": city.name, "id": junction}, write=True)


def test_every_value_comes_back_in_its_row(city):
    given = street()[1]
    junctions, roads, pois = city.to_frames()
    assert sorted(junctions["id"]) == list(range(SIZE))
    assert (list(pois["id"]), list(pois["junction"])) == (["a", "b", "c"], [LAST, 3, 600])
    assert "edited_by_hand" not in roads
    for name in given.columns.drop("paved"):
        assert cells(roads[name]) == cells(given[name]), name
    assert list(map(str, cells(roads["paved"]))) == list(map(str, cells(given["paved"])))
    assert city.check() == []


def test_a_trip_meets_every_road_and_turn_between_the_parts(city):
    roads = street()[1]
    driven_s = roads["cost_0000"][roads["source"] < roads["target"]].sum()
    delays_s = sum(1 + turn % 4 for turn in range(LAST - 1))
    assert city.fastest_path(0, LAST, depart="01:00").travel_s == pytest.approx(driven_s + delays_s)


@pytest.mark.parametrize("cell", ["null", "'one'", "-1", "2.5", "1000000"])
def test_a_junction_is_read_once_whatever_its_cell_was_set_to(db, city, cell):
    edit(db, city, 700, f"SET j.cell = {cell}")
    try:
        junctions, roads, _ = city.to_frames()
        assert (len(junctions), len(roads)) == (SIZE, 2 * LAST)
    finally:
        edit(db, city, 700, "SET j.cell = j.rank / 64")


def test_an_edit_that_makes_no_sense_is_named_in_any_part(db, city):
    edit(db, city, LAST, "MATCH (j)-[r:ROAD]->() SET r.length_m = 'long'")
    try:
        with pytest.raises(InputError, match=f"from {LAST} to {LAST - 1} has length_m = 'long'"):
            city.to_frames()
    finally:
        edit(db, city, LAST, "MATCH (j)-[r:ROAD]->() SET r.length_m = 11.0")


def test_a_road_that_was_added_by_hand_gets_an_id_that_no_later_part_has(db, city):
    edit(db, city, 0, "CREATE (j)-[:ROAD {length_m: 5, costs_s: [9, 9, 9]}]->(j)")
    try:
        added = city.to_frames()[1].iloc[-1]
        assert (added["id"], added["edited_by_hand"]) == (street()[1]["id"].max() + 1, "added")
    finally:
        edit(db, city, 0, "MATCH (j)-[r:ROAD]->(j) DELETE r")
