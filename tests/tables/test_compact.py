"""A compact table behaves as the plain one does, which pandas itself works on for comparison."""

import pickle

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from stacy_neo.tables.compact import compact, plain, rows_of, stacked
from stacy_neo.tables.lists import Lists, lists_in


def roads(seed=0, count=300):
    random = np.random.default_rng(seed)

    def some(values, dtype=object):
        return pd.Series(
            [values[at] for at in random.integers(len(values), size=count)], dtype=dtype
        )

    night_s = random.random(count)
    return pd.DataFrame(
        {
            "source": random.integers(99, size=count),
            "cost_0000": night_s,
            "cost_0800": night_s * 2,
            "cost_2000": night_s,
            "name": some([f"Rua {seed}{n}" for n in range(200)] + [None] * 99, None),
            "ref": some(["A1", f"N{seed}", None]),
            "toll": some([True, None]),
            "tunnel": some([True, False, None], "boolean"),
            "surface": some([1, True, "1", None]),
            "max_height_m": some([2.5, 4.0, np.nan], float),
            "shape": some([[], None, [41.1234567, -8.6], [0.1, 0.2, 1 / 3 if seed else 0.3, 4.0]]),
            "osm_nodes": some([[1, -1], [2**40 * seed, 7, 9], None]),
            "own": some(["x", None]),
        }
    )


def assert_same(ours, theirs):
    assert_frame_equal(plain(ours), theirs, check_exact=True)
    for name in theirs:
        assert repr(ours[name].tolist()) == repr(theirs[name].tolist())


@pytest.mark.parametrize(
    "work",
    [
        lambda rows: rows,
        lambda rows: rows.iloc[7:90:3],
        lambda rows: rows.iloc[:0],
        lambda rows: rows[rows["ref"] == "A1"],
        lambda rows: rows[rows["max_height_m"] > 3],
        lambda rows: rows[rows["toll"].isin([True]) & rows["shape"].notna()],
        lambda rows: rows.sort_values("source"),
        lambda rows: rows.assign(ref=rows["ref"].where(rows["source"] > 50, "new")),
        lambda rows: rows.assign(max_height_m=rows["max_height_m"].fillna(9.0)),
        lambda rows: rows.assign(own=rows["shape"].map(len, na_action="ignore")),
        lambda rows: pd.concat([rows.iloc[200:], rows.iloc[:9]]),
        lambda rows: pickle.loads(pickle.dumps(rows)),
    ],
)
def test_pandas_gives_the_same_for_a_compact_table(work):
    assert_same(work(compact(roads())), work(roads()))


def test_chosen_and_stacked_rows_are_those_that_pandas_gives():
    rows = np.array([5, 5, 299, 0])
    assert_same(rows_of(compact(roads()), rows), roads().iloc[rows].reset_index(drop=True))
    parts = [roads(0), roads(1).assign(cost_2000=1.0), roads(2).iloc[:0], roads(3)]
    assert_same(stacked(parts), pd.concat(parts, ignore_index=True))


def test_a_part_that_lacks_a_column_has_nulls_in_it():
    both = stacked([roads().drop(columns=["shape", "name", "tunnel"]), roads(1)])
    for name in ("shape", "name", "tunnel"):
        assert both[name].iloc[:300].isna().all()
        assert_same(both[[name]].iloc[300:].reset_index(drop=True), roads(1)[[name]])


@pytest.mark.skipif(pd.__version__ < "3", reason="Earlier releases copy the columns that they join")
def test_equal_slots_share_their_memory_until_one_is_changed():
    table = stacked([rows_of(compact(roads()), np.arange(9)), roads(1)])
    assert np.shares_memory(table["cost_0000"].to_numpy(), table["cost_2000"].to_numpy())
    table.loc[0, "cost_0000"] = 77.0
    assert table.loc[0, "cost_2000"] == roads().loc[0, "cost_2000"]


def test_a_change_to_a_copy_leaves_the_table_alone():
    table = compact(roads())
    changed = table.copy()
    changed.loc[3, "ref"] = "new"
    assert changed.loc[3, "ref"] == "new"
    assert_same(table, roads())


def test_cells_that_are_no_lists_of_numbers_are_kept_as_they_are():
    odd = pd.DataFrame({"shape": ["text", [1.0]], "osm_nodes": [[1, 2.5], [2**70]]})
    assert_same(compact(odd), odd)


def test_lists_are_built_from_arrays_and_read_as_arrays():
    lists = Lists.from_sizes(np.array([2, 0, 3]), np.arange(5), np.array([True, False, True]))
    assert lists.tolist() == [[0, 1], None, [2, 3, 4]]
    chosen = lists[np.array([2, 0])]
    assert (chosen.sizes().tolist(), chosen.flat().tolist()) == ([3, 2], [2, 3, 4, 0, 1])
    assert (chosen.nth(1).tolist(), chosen.nth(-1).tolist()) == ([3, 1], [4, 1])
    assert lists_in(roads(count=2), "absent").tolist() == [None, None]
