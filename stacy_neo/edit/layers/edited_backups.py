"""Notices own POIs that were changed or added in the `pois.csv` of a backup.

The next update makes the user's POIs anew from their layers, which know nothing of such an edit.
"""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from stacy_neo.edit.layers.properties import PROPERTIES
from stacy_neo.edit.pois import keys_of, layers_of
from stacy_neo.roads.segments import values_of
from stacy_neo.tables.attributes import POI_ATTRIBUTES
from stacy_neo.tables.hand_edits import ATTRIBUTES, EDITED_BY_HAND, parts_named
from stacy_neo.tables.layers import Layer

_ROUNDING = 1e-7
"""A spreadsheet saves fewer digits than it was given."""


def with_edits_marked(pois: pd.DataFrame, layers: Sequence[Layer]) -> pd.DataFrame:
    """Marks the POIs that differ from their layers' rows as edited by hand, so that they last."""
    owners, edited = layers_of(pois), list[int]()
    # A layer of properties has changed further columns by right.
    may_differ = any(layer.kind == PROPERTIES for layer in layers)
    for layer in layers:
        at = np.flatnonzero(owners == layer.id)
        if len(at) and {"id", "category"} <= set(given := layer.table()):
            names = [n for n in given if n in pois and (n in POI_ATTRIBUTES or not may_differ)]
            edited += at[_edited_rows(pois.iloc[at], given, list(map(str, names)))].tolist()
    if not edited:
        return pois
    marks = values_of(pois, EDITED_BY_HAND)
    for row in edited:
        marks[row] = " ".join(sorted(parts_named(marks[row]) | {ATTRIBUTES}))
    return pois.assign(**{EDITED_BY_HAND: pd.Series(marks, pois.index, dtype=object)})


def _edited_rows(pois: pd.DataFrame, given: pd.DataFrame, names: list[str]) -> list[bool]:
    now, before = (
        zip(keys_of(rows), *(values_of(rows, name) for name in names), strict=True)
        for rows in (pois, given)
    )
    known = {key: values for key, *values in before}
    return [key not in known or any(map(_differ, known[key], values)) for key, *values in now]


def _differ(given: object, now: object) -> bool:
    """Values of unlike types say nothing: the map fills gaps, and CSV has no lists or dates."""
    if isinstance(given, int | float) and isinstance(now, int | float):
        return not math.isclose(given, now, rel_tol=_ROUNDING)
    return isinstance(given, str) and isinstance(now, str) and given.split() != now.split()
