"""`Network.batch` gives what single queries give, under the labels of its rows."""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd
import pytest

from stacy_neo import InputError, StacyWarning
from tests.support.networks import grid

DEPART = datetime(2026, 3, 2, 8, 15)


@pytest.fixture(scope="module")
def town(store):
    return store(grid(12, poi_share=0.05))


def test_each_row_has_the_frame_of_its_answer(town):
    queries = pd.DataFrame(
        {
            "From": [0, 5, 140],
            "to": [143.0, np.nan, 3.0],
            "depart": [DEPART, DEPART + timedelta(hours=4), pd.NaT],
            "dwell": [timedelta(minutes=2), None, None],
            "visit": [None, ["b", "a"], " b "],
            "to_lat": [None, 0.009, None],
            "to_lon": [None, 0.0, None],
            "route": pd.Categorical(["x", "y", "x"]),
            7: [object(), print, lambda: None],
        },
        index=["first", "second", "first"],
    )
    routes = town.batch(queries, visit="a", depart="2026-03-02T03:00")
    asked = [
        (0, 143, "a", {"depart": DEPART, "dwell_s": 120}),
        (5, (0.009, 0.0), ["b", "a"], {"depart": DEPART + timedelta(hours=4)}),
        (140, 3, "b", {"depart": "2026-03-02T03:00"}),
    ]
    done = 0
    for place, (start, end, visit, options) in enumerate(asked):
        answer = town.skyline(
            town.fastest_path(start, end, depart=options["depart"]), visit, **options
        )
        own, done = routes[done : done + len(answer)], done + len(answer)
        pd.testing.assert_frame_equal(
            own[[*answer.to_frame()]].reset_index(drop=True),
            answer.to_frame(),
            check_column_type=False,
        )
        assert own["junctions"].tolist() == [route.junctions for route in answer]
        assert {*own.index} == {*own["id"]} == {queries.index[place]}
        assert {*own["input_route"]} == {queries["route"].iloc[place]}
        assert own[7].iloc[0] is queries[7].iloc[place]
    assert done == len(routes)


def test_a_bad_row_and_an_empty_answer_get_a_row_with_the_cause(town):
    queries = pd.DataFrame({"id": [7, 8, 9], "path": [[0, 1], [0, 5], [0, 1]]})
    queries["max_detour"] = [None, None, 0]
    with pytest.warns(StacyWarning, match="1 of 3 rows failed:\nrow 1: The path has a gap"):
        routes = town.batch(queries, visit="a", k=2, depart=DEPART)
    assert routes["id"].tolist() == [7, 7, 8, 9]
    assert routes["route"].isna().tolist() == [False, False, True, True]
    assert "gap" in routes["error"][1] and "detour" in routes["warnings"][2]


def test_a_path_keeps_its_ends_in_mid_road(town):
    path = town.fastest_path((0, 0.0004), (0.0031, 0.009), depart=DEPART)
    routes = town.batch([{"path": path}], visit="a", depart=DEPART, directions=True)
    answer = town.skyline(path, "a", depart=DEPART)
    assert routes["travel_s"].tolist() == [route.travel_s for route in answer]
    assert routes["steps"].tolist() == [route.steps for route in answer]


def test_no_rows_give_the_columns_and_a_wrong_option_is_refused(town):
    assert "travel_s" in town.batch(pd.DataFrame(), visit="a", workers=2)
    with pytest.raises(InputError, match="Did you mean 'dwell_s'"):
        town.batch(pd.DataFrame({"path": [[0, 1]]}), visit="a", dwell=5)
    with pytest.raises(InputError, match="The dwell must be"):
        town.batch(pd.DataFrame({"path": [[0, 1]]}), visit="a", dwell_s=-5)
