"""The table of turns goes into Neo4j and comes back."""

import math
from dataclasses import replace

import pandas as pd
import pytest

from stacy_neo.edit import writing
from tests.support.town import edit, town


@pytest.fixture
def tables():
    plain = town()
    roads = plain.roads.assign(id=plain.roads.index * 10 + 5)
    ids = {chr(road.source) + chr(road.target): road.id for road in roads.itertuples()}
    rows = [
        ([ids["ab"], ids["be"]], 8.5, math.nan, None),
        ([ids["ab"], ids["ba"]], math.inf, 20.0, None),
        ([ids["ab"], ids["bc"], ids["cf"]], math.inf, math.nan, "Mo-Fr 07:00-09:00"),
        ([ids["ef"], ids["fc"]], 3.0, math.nan, None),
    ]
    turns = pd.DataFrame(rows, columns=plain.turns.columns)
    return replace(plain, roads=roads, turns=turns, region="DE-NW", timezone="UTC")


@pytest.fixture
def city(db, new_name, tables):
    name = new_name()
    writing.create(db._connection, name, lambda: tables, False)
    return db.network(name)


def rows_of(turns):
    return sorted(map(str, turns.astype(object).where(turns.notna(), None).to_numpy().tolist()))


def test_turns_and_road_ids_outlast_a_refresh(city, tables):
    city.refresh()
    stored = city._tables()
    assert rows_of(stored.turns) == rows_of(tables.turns)
    assert stored.roads["id"].tolist() == tables.roads["id"].tolist()


def test_a_road_that_is_deleted_by_hand_takes_its_turns_with_it(db, city, tables):
    edit(db, city, "MATCH (b)-[r:ROAD]->(e) DELETE r")
    city.refresh()
    assert rows_of(city._tables().turns) == rows_of(tables.turns[1:])
