"""The wait for a ferry that calls at a quay on its way."""

import numpy as np

from stacy_neo.model.graph import Floats
from stacy_neo.roads.crossings import Crossings
from stacy_neo.roads.segments import marked
from stacy_neo.tables.tables import Tables

BOARDING_S = 300.0
"""The least time from reaching the quay to leaving it."""


def with_boarding_s(tables: Tables, crossings: Crossings, turns_s: Floats) -> Floats:
    """The delays of the turns, with a wait for boarding and none on board.

    The road on which a crossing begins holds its wait in its cost. A later one cannot, since those
    who stay on board do not wait.
    """
    ferries = marked(tables.roads, "ferry")
    if not ferries.any():
        return turns_s
    under_way = ferries & tables.roads.reindex(columns=["wait_s"])["wait_s"].isna().to_numpy()
    boards = under_way[crossings.onto] & ~ferries[crossings.off]
    at_sea = ferries[crossings.off] | ferries[crossings.onto]
    return np.select([boards, at_sea], [BOARDING_S, 0.0], turns_s)
