"""The marks on junctions, roads and POIs that were edited with Cypher."""

import numpy as np
import numpy.typing as npt
import pandas as pd

EDITED_BY_HAND = "edited_by_hand"
"""A column that holds the words below, with spaces between them."""

ADDED, MOVED, COSTS, TURNS = "added", "moved", "costs", "turns"
ATTRIBUTES = "attributes"
"""The declared ones, and a POI's tags."""
FURTHER = "further"
"""The properties that have no meaning for a search."""

DELETED_BY_HAND = "deleted_by_hand"
"""An option of the map's layer: how many of "road" and of "POI" were deleted."""


def parts_named(mark: object) -> set[str]:
    return set(mark.split()) if isinstance(mark, str) else set()


def edited(rows: pd.DataFrame, *parts: str) -> npt.NDArray[np.bool_]:
    """Marks the rows in which one of these parts was edited."""
    if EDITED_BY_HAND not in rows:
        return np.zeros(len(rows), dtype=np.bool_)
    marks = rows[EDITED_BY_HAND]
    fitting = [mark for mark in marks.dropna().unique() if not parts_named(mark).isdisjoint(parts)]
    return marks.isin(fitting).to_numpy(copy=True)
