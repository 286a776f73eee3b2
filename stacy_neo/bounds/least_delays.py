"""The delay that a car meets after each road, whichever way it goes on."""

import numpy as np
import pandas as pd

from stacy_neo.model.graph import Floats
from stacy_neo.tables.compact import chunks
from stacy_neo.tables.lists import lists_in
from stacy_neo.tables.tables import Tables


def least_delays_s(tables: Tables) -> Floats:
    """For each road, the least over those that leave its end. A stop may spare it."""
    roads, turns = tables.roads, tables.turns
    if turns.empty:
        return np.zeros(len(roads))
    # Each road has a place for each way on. A road's place among those is its `exit`.
    by_source = roads.groupby("source", sort=False)
    exits = by_source.cumcount().to_numpy()
    onward = roads["target"].map(by_source.size()).to_numpy(np.int64, na_value=0)
    firsts, ids = onward.cumsum() - onward, pd.Index(roads["id"])
    sources, targets = roads["source"].to_numpy(), roads["target"].to_numpy()
    delays_s = np.zeros(onward.sum())
    for rows in chunks(len(turns)):
        some = turns.iloc[rows]
        lists = lists_in(some, "roads")
        first, second = (ids.get_indexer(pd.Index(lists.nth(at))) for at in range(2))
        counts = (
            (lists.sizes() == 2) & some["when"].isna().to_numpy() & (first >= 0) & (second >= 0)
        )
        counts &= targets[first] == sources[second]
        places = (firsts[first] + exits[second])[counts]
        np.maximum.at(delays_s, places, some["cost_s"].to_numpy(np.float64)[counts])
    least_s = np.zeros(len(roads))
    least_s[onward > 0] = np.minimum.reduceat(delays_s, firsts[onward > 0])
    return least_s
