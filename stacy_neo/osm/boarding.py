"""Where a car boards a ferry, and so waits for it."""

import numpy as np
import pandas as pd

from stacy_neo.model.limits import MAX_COST_S
from stacy_neo.osm.arrays import IdSet
from stacy_neo.tables.coded import Coded
from stacy_neo.tables.compact import plain, plain_column


def with_boarding(roads: pd.DataFrame) -> pd.DataFrame:
    """The roads with each ferry's `wait_s` only where a crossing begins, and in that road's cost.

    A trip that starts on the quay then waits too, which a delay at the turn would not make it do.
    """
    is_ferry = roads["ferry"].notna()
    if not is_ferry.any():
        return roads
    ferries = plain(roads.loc[is_ferry, ["source", "target", "osm_way_id", "name", "line"]])
    stops = IdSet(ferries["source"].to_numpy())
    on_land = (roads[end][~is_ferry].to_numpy() for end in ("source", "target"))
    quays = np.concatenate([ends[stops.marks(ends)] for ends in on_land])
    pairs = ferries.reset_index().merge(
        ferries, left_on="source", right_on="target", suffixes=("", "_before")
    )
    same_boat = (
        ~pairs["source"].isin(quays)
        | (pairs["osm_way_id"] == pairs["osm_way_id_before"]).fillna(False)
        | (pairs["name"] == pairs["name_before"])
    )
    aboard = pairs["index"][same_boat & (pairs["line"] != pairs["line_before"])]
    waits_s = plain_column(roads["wait_s"]).mask(roads.index.isin(aboard))
    costs_s = np.minimum(roads["cost_0000"] + waits_s.fillna(0.0), MAX_COST_S)
    return roads.assign(wait_s=Coded.of(waits_s), cost_0000=costs_s)
