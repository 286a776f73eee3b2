"""Which of a user's POIs are places that OSM has too."""

from collections.abc import Mapping, Sequence
from difflib import SequenceMatcher
from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from stacy_neo.model.geo import METRES_PER_DEGREE, distance_m
from stacy_neo.model.tags import as_tags
from stacy_neo.parsing.spelling import words_of
from stacy_neo.roads.segments import values_of
from stacy_neo.tables.attributes import POI_ATTRIBUTES, POI_NAMES

NAMED_M = 75.0
"""A list may give a place's door or its car park where OSM has the middle of its building."""
UNNAMED_M = 15.0
_ALIKE = 0.85
_NO_TAGS = {"id", "category", "lat", "lon", "tags"} | {
    name for name, each in POI_ATTRIBUTES.items() if each.fetched is None
}
"""The columns that say nothing of OSM's tag of the same name."""


def find_twins(own: pd.DataFrame, stored: pd.DataFrame) -> dict[int, int]:
    """Pairs of rows, each row in at most one: the same category, near, and no other name."""
    from_osm = np.flatnonzero(stored["id"].astype(str).str.match(r"(node|way|relation)/\d"))
    if not len(from_osm) or own.empty:
        return {}
    ours, theirs = (pois[["lat", "lon"]].to_numpy(np.float64) for pois in (own, stored))
    scale = METRES_PER_DEGREE * np.array([1.0, np.cos(np.radians(np.abs(ours[:, 0]).max()))])
    nearby = KDTree(theirs[from_osm] * scale).query_ball_point(ours * scale, NAMED_M * 1.01)
    categories = [values_of(pois, "category") for pois in (own, stored)]
    own_names = values_of(own, "name")
    stored_names = [values_of(stored, column) for column in POI_NAMES]
    candidates = []
    for row, found in enumerate(nearby):
        for other in from_osm[found].tolist():
            if categories[0][row] == categories[1][other]:
                name, known = own_names[row], [each[other] for each in stored_names if each[other]]
                named = bool(name and known)
                gap_m = distance_m(tuple(ours[row]), tuple(theirs[other]))
                alike = not named or any(_alike(name, each) for each in known)
                if alike and gap_m <= (NAMED_M if named else UNNAMED_M):
                    candidates.append((not named, gap_m, row, other))
    twins: dict[int, int] = {}
    taken = set()
    for *_, row, other in sorted(candidates):
        if row not in twins and other not in taken:
            twins[row] = other
            taken.add(other)
    return twins


def merged_tags(own: pd.DataFrame, mapped: Sequence[Mapping[str, str] | None]) -> "pd.Series[Any]":
    """The column `tags` of the user's rows, each merged with the map's tags of the same place.

    The user's values win, also those that the list has as a column, such as `opening_hours`.
    """
    columns = {name: values_of(own, name) for name in map(str, own) if name not in _NO_TAGS}
    merged = []
    for row, (ours, theirs) in enumerate(zip(values_of(own, "tags"), mapped, strict=True)):
        given = {name: values[row] for name, values in columns.items() if name in (theirs or ())}
        merged.append(as_tags({**(theirs or {}), **as_tags(given), **(ours or {})}) or None)
    return pd.Series(merged, own.index, dtype=object)


def _alike(name: object, other: object) -> bool:
    """Such as "Müller" and "Café Mueller", but not "Bar Roma" and "Bar Sport"."""
    first, second = ([word.lean for word in words_of(str(text))] for text in (name, other))
    if not first or not second:
        return name == other
    if set(first) <= set(second) or set(second) <= set(first):
        return True
    numbers = [[word for word in words if not word.isalpha()] for words in (first, second)]
    ratio = SequenceMatcher(None, "".join(first)[:200], "".join(second)[:200]).ratio()
    return numbers[0] == numbers[1] and ratio >= _ALIKE
