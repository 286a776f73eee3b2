"""The delay that a car meets after each road, whichever way it goes on."""

import numpy as np
import pandas as pd

from stacy_neo.model.graph import Floats
from stacy_neo.tables.tables import Tables


def least_delays_s(tables: Tables) -> Floats:
    """For each road, the least over those that leave its end. A stop may spare it."""
    roads, turns = tables.roads, tables.turns
    pairs = turns[(turns["roads"].map(len) == 2) & turns["when"].isna()] if len(turns) else turns
    if pairs.empty:
        return np.zeros(len(roads))
    ids = pd.Index(roads["id"])
    first, second = (ids.get_indexer(side) for side in np.array(pairs["roads"].tolist()).T)
    rows = pd.DataFrame({"first": first, "second": second, "cost_s": pairs["cost_s"].to_numpy()})
    rows = rows[(first >= 0) & (second >= 0)]
    by_road = rows.groupby(["first", "second"])["cost_s"].max().groupby("first")
    found = by_road.agg(["min", "size"]).reindex(range(len(roads)), fill_value=0)
    onward = roads["target"].map(roads["source"].value_counts())
    return np.where(found["size"].to_numpy() == onward.to_numpy(), found["min"], 0.0)
