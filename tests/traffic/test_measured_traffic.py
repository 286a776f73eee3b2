"""Measured speeds, on a street of two roads whose every arc is 100 m and takes 10 s at night.

1 - 11 - 12 - 13 - 2 - 21 - 3      way 7, both directions
                   |
                   4               way 8, one way
"""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from stacy_neo.edit.layers.traffic import apply_measured, speeds_layer
from stacy_neo.edit.pois import add_pois
from stacy_neo.errors import InputError
from stacy_neo.formats.profile import read_profile
from stacy_neo.formats.speeds import read_speeds
from stacy_neo.formats.tables.read_frames import tables_from_frames
from stacy_neo.osm.read import read_osm
from stacy_neo.tables.ledger import Ledger
from stacy_neo.tables.tables import with_road_ids
from stacy_neo.traffic.profiles import apply_profile

PLACES = {node: (0.0, i * 0.0009) for i, node in enumerate([1, 11, 12, 13, 2, 21, 3])}
PLACES[4] = (-0.0009, PLACES[2][1])
ROADS = [[1, 11, 12, 13, 2], [2, 13, 12, 11, 1], [2, 21, 3], [3, 21, 2], [2, 4]]
NIGHT, DAY = [40, 40, 20, 20, 10], [80, 80, 40, 40, 20]
HOURLY = "osm_way_id,osm_start_node_id,osm_end_node_id,hour_of_day,speed_kph_mean\n"
DATED = "osm_way_id,osm_start_node_id,osm_end_node_id,year,month,day,hour,speed_mph_mean\n"


def apply_speeds(tables, speeds):
    tables = with_road_ids(tables)
    return apply_measured(tables, speeds_layer("speeds.csv", speeds), Ledger.of(tables))[0]


@pytest.fixture
def street():
    junctions = pd.DataFrame([(n, *PLACES[n]) for n in (1, 2, 3, 4)], columns=["id", "lat", "lon"])
    roads = pd.DataFrame(
        {
            "source": [nodes[0] for nodes in ROADS],
            "target": [nodes[-1] for nodes in ROADS],
            "length_m": [100 * (len(nodes) - 1) for nodes in ROADS],
            "cost_0000": NIGHT,
            "cost_0800": DAY,
            "osm_way_id": [7, 7, 7, 7, 8],
            "shape": [[x for node in nodes[1:-1] for x in PLACES[node]] for nodes in ROADS],
            "osm_nodes": ROADS,
        }
    )
    return tables_from_frames(junctions, roads)


@pytest.fixture
def speeds(tmp_path):
    def read(text, slot=None):
        (tmp_path / "speeds.csv").write_text(text)
        return read_speeds(tmp_path / "speeds.csv", slot=slot)

    return read


def costs_at(tables, hour, day=0):
    costs_s = tables.costs_s()[:, tables.slots.index_at((day * 24 + hour) * 3600)]
    return pytest.approx(costs_s.tolist(), rel=1e-4)


def test_only_the_measured_part_direction_and_hour_change(street, speeds):
    tables = apply_speeds(street, speeds(HOURLY + "7,11,13,3,12\n7,98,99,5,12\n"))
    assert costs_at(tables, 3) == [20 + 60, *NIGHT[1:]]
    assert [costs_at(tables, hour) for hour in (2.99, 4, 8)] == [NIGHT, NIGHT, DAY]
    assert tables.slots.names == ["00:00", "03:00", "04:00", "08:00"]
    assert tables.notes[0] == "Matched 1 of 2 rows (50.0%), on 15.4% of the road length."
    assert tables.traffic == "measured where there is data, elsewhere as given"


def test_a_segment_spans_the_roads_of_its_way(street, speeds):
    tables = apply_speeds(street, speeds(HOURLY + "7,21,12,23,12\n"))
    assert costs_at(tables, 23.5) == [80, 40 + 60, 40, 20 + 30, 20]
    assert costs_at(tables, 0) == NIGHT


def test_a_segment_spans_a_junction_made_for_a_poi(street, speeds):
    poi = pd.DataFrame({"id": ["a"], "category": "atm", "lat": 0.0, "lon": 0.00135})
    tables = apply_speeds(add_pois(street, poi), speeds("11,12,12\n", "00:00"))
    assert costs_at(tables, 0) == [10 + 15, 15 + 20, 25, 15, 20, 20, 10]


def test_rows_and_overlaps_are_averaged_by_time(street, speeds):
    """At 36 and 12 km/h an arc takes 10 and 30 s: 20 s on average, not the 15 s of 24 km/h."""
    tables = apply_speeds(
        street, speeds(HOURLY + "8,2,4,1,36\n8,2,4,1,12\n7,2,3,1,12\n7,2,21,1,6\n")
    )
    assert costs_at(tables, 1) == [40, 40, 45 + 30, 20, 20]


def test_dated_rows_make_a_week_and_daily_rows_fill_it(street, speeds):
    week = apply_speeds(street, speeds(DATED + "8,2,4,2020,3,1,9,10\n"))
    assert costs_at(week, 9, day=6) == [*DAY[:4], 100 / 4.4704]
    assert [costs_at(week, 9, day=5), costs_at(week, 1, day=6)] == [DAY, NIGHT]
    daily = apply_speeds(week, speeds(HOURLY + "8,2,4,1,12\n"))
    assert [costs_at(daily, 1, day) for day in range(7)] == [[*NIGHT[:4], 30]] * 7


@pytest.mark.parametrize(
    ("slot", "hours"),
    [("08:00", range(8, 24)), ("06:00", [6, 7]), ("23:00-02:00", [0, 1, 23])],
)
def test_osrm_rows_hold_for_the_stated_slot(street, speeds, slot, hours):
    tables = apply_speeds(street, speeds("2,4,6,1.5,comment\n", slot))
    assert [hour for hour in range(24) if costs_at(tables, hour).expected[4] > 59] == list(hours)


def test_a_first_row_with_grouped_digits_is_no_title(speeds):
    assert speeds("1 234;2;9,5\n2;3;8\n", "08:00").rows["from_node"].tolist() == [1234, 2]


def test_a_later_profile_starts_from_free_flow(street, speeds):
    measured = apply_speeds(street, speeds("2,4,360\n", "00:00"))
    assert costs_at(apply_profile(measured, read_profile({"00:00": 1})), 0) == NIGHT


@pytest.mark.parametrize("row", ["4,2,30", "11,4,30", "98,99,30"])
def test_wrong_way_round_a_corner_and_unknown_nodes_match_nothing(street, speeds, row):
    with pytest.raises(InputError, match="None of the 1 rows"):
        apply_speeds(street, speeds(row, "08:00"))


@pytest.mark.parametrize(
    ("text", "slot", "message"),
    [
        (HOURLY + "7,1,2,3,0\n", None, "line 2: speed_kph_mean is 0"),
        (HOURLY + "7,1,2,3,\n", None, "line 2: speed_kph_mean is missing"),
        (HOURLY + "7,1,2,24,9\n", None, "line 2: hour_of_day is 24"),
        (HOURLY + "7,1,2,3,9\n", "08:00", "its own hours"),
        (DATED + "7,1,2,2021,2,29,3,9\n", None, "line 2: 2021-02-29 is no date"),
        ("1,2,30\n", None, "--slot 08:00"),
        ("1,2,30\n2,", "08:00", "line 2: .*truncated"),
        ("7,1,2,3,9\n", "noon", "Cannot read the slot 'noon'. Write 08:00"),
        ("from,to,speed\n1,2,30\n", "08:00", "must give the unit"),
        ("start,factor\n08:00,2\n", None, "stacy traffic profile"),
    ],
)
def test_a_bad_file_is_named(speeds, text, slot, message):
    with pytest.raises(InputError, match=message):
        speeds(text, slot)


def test_every_arc_of_a_real_map_is_found(data_dir):
    tables = read_osm(data_dir / "berlin-miraustrasse.osm.pbf")
    pairs = set()
    for nodes in tables.roads["osm_nodes"]:
        pairs.update(pairwise(nodes))
    made = tables.roads[[min(nodes) < 0 for nodes in tables.roads["osm_nodes"]]].index
    rows = pd.DataFrame([(a, b, 3.6) for a, b in sorted(pairs) if a > 0 and b > 0])
    measured = apply_speeds(tables, read_speeds(rows, slot="00:00-24:00"))
    whole = measured.roads.drop(index=made)
    assert np.allclose(whole["cost_0000"], whole["length_m"])
    assert "(100.0%)" in measured.notes[0]
