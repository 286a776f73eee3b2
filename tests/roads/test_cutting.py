"""Road ids, and what becomes of them and of the turns when roads are cut."""

import math
from dataclasses import replace

import pandas as pd
import pytest

from stacy_neo.roads.road_lines import RoadLines
from stacy_neo.roads.splitting import Cut, cut_roads
from stacy_neo.tables.shared_names import as_given
from stacy_neo.tables.tables import Tables, with_road_ids


def street(turns=(), **columns):
    """1 -> 2 <-> 3 -> 4, where the rows are 1-2, 2-3, 3-2 and 3-4."""
    junctions = pd.DataFrame({"id": [1, 2, 3, 4], "lat": 50.0, "lon": [9.0, 9.01, 9.02, 9.03]})
    ends = {"source": [1, 2, 3, 3], "target": [2, 3, 2, 4]}
    roads = pd.DataFrame({**ends, "length_m": 700.0, "cost_0000": 60.0, **columns})
    tables = Tables(junctions, roads, pd.DataFrame())
    rows = pd.DataFrame(turns, columns=["roads", "cost_s"]).assign(after_stop_s=math.nan, when=None)
    return replace(tables, turns=rows) if turns else tables


def cut_in_the_middle(tables, **options):
    cuts = {1: [Cut(9, 0.5, 0.5)], 2: [Cut(9, 0.5, 0.5)]}
    return cut_roads(tables, RoadLines(tables), cuts, **options)


@pytest.mark.parametrize(
    ("given", "ids"),
    [([7, 5, 9, -3], [7, 5, 9, -3]), ([7, None, 9, None], [7, 10, 9, 11])],
)
def test_usable_ids_are_kept(given, ids):
    assert with_road_ids(street(id=given)).roads["id"].tolist() == ids


@pytest.mark.parametrize("given", [list("abcd"), [1, 1, 2, 2], [0.5, 1, 2, 3], list("1234")])
def test_columns_of_another_meaning_come_back(given):
    tables = with_road_ids(with_road_ids(street(id=given, local=list("NNSS"))))
    assert tables.roads["id"].tolist() == [0, 1, 2, 3]
    assert "local" not in tables.roads
    shown = as_given(tables.roads)
    assert (shown["id"].tolist(), shown["local"].tolist()) == (given, list("NNSS"))
    again = with_road_ids(replace(tables, roads=shown[::-1]))
    assert again.roads["id"].tolist() == [3, 2, 1, 0]


def test_turns_follow_the_pieces_and_no_u_turn_is_added():
    turns = [([10, 20], 4.0), ([20, 30], 9.0), ([10, 20, 40], math.inf)]
    cut = cut_in_the_middle(street(turns, id=[10, 20, 30, 40]))
    assert cut.roads[["id", "source", "target"]].to_numpy().tolist() == [
        *([10, 1, 2], [20, 2, 9], [41, 9, 3], [30, 3, 9], [42, 9, 2], [40, 3, 4])
    ]
    assert cut.turns.fillna({"after_stop_s": -1}).iloc[:, :3].to_numpy().tolist() == [
        [[10, 20], 4, -1],
        [[41, 30], 9, -1],
        [[10, 20, 41, 40], math.inf, -1],
        [[20, 42], math.inf, 0],
        [[30, 41], math.inf, 0],
    ]


def test_a_network_without_turns_gets_none():
    assert cut_in_the_middle(street()).turns.empty


def test_part_of_a_network_is_told_about_the_whole():
    cut = cut_in_the_middle(street(), first_new_id=100, has_turns=True)
    assert cut.turns["roads"].tolist() == [[1, 101], [2, 100]]
