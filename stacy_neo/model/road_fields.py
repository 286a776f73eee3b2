"""What a row of the roads table holds, beside its costs."""

import sys
from collections.abc import Mapping
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from stacy_neo.model.limits import MAX_COST_S
from stacy_neo.model.slots import COST_PREFIX


class Range(NamedTuple):
    low: float
    high: float
    rule: str
    """What a message says of a value outside it."""


class Field(NamedTuple):
    """A column of the roads table. One that is not required is null where it is not known."""

    kind: Literal["integer", "number", "text", "flag", "list"]
    required: bool = False
    range: Range | None = None
    divisible: bool = False
    """The pieces of a road that is cut share it, by their lengths."""
    aliases: tuple[str, ...] = ()


_LENGTHS = Range(0, np.inf, "A length is 0 metres or more.")
COSTS = Range(
    sys.float_info.min, MAX_COST_S, f"A cost is above 0 and at most {MAX_COST_S:,.0f} seconds."
)

ROAD_FIELDS: Mapping[str, Field] = {
    # Unique and lasting. `with_ids` gives every road one.
    "id": Field("integer"),
    "source": Field("integer", required=True, aliases=("from", "u")),
    "target": Field("integer", required=True, aliases=("to", "v")),
    "length_m": Field("number", required=True, range=_LENGTHS, divisible=True, aliases=("length",)),
    "name": Field("text"),
    "highway": Field("text"),
    # The limit.
    "speed_kph": Field("number"),
    "free_flow_s": Field("number", range=COSTS, divisible=True),
    # No POI and no end of a trip may lie on it.
    "no_stopping": Field("flag"),
    # It serves to reach a stop or an end of the trip, and is no way through.
    "local": Field("flag"),
    # Conditions, in the syntax of `hours.conditions`.
    "closed_when": Field("text"),
    "local_when": Field("text"),
    "osm_way_id": Field("integer"),
    # The points strictly between the two junctions: lat, lon, lat, ...
    "shape": Field("list"),
    # The OSM id of every point, the junctions included. Negative for a point that OSM lacks.
    "osm_nodes": Field("list"),
}

AS_GIVEN = "as_given_{}"
"""Holds a user's column whose name is that of a field or a slot, but not its meaning."""
OURS = "stacy_{}"
"""Holds that field in frames and exports, where the user's column has its name back."""

SHARED_NAMES = ("id", "local")
"""The fields whose names a further column may have."""

_FLAGS = dict.fromkeys(
    ("true", "yes", "y", "t", "1", "1.0", "wahr", "vrai", "verdadero", "vero"), True
)
_FLAGS |= dict.fromkeys(("false", "no", "n", "f", "0", "0.0", "falsch", "faux", "falso"), False)
"""A spreadsheet saves true and false in its own language."""


def as_flags(column: "pd.Series[Any]") -> "pd.Series[Any] | None":
    """True, false and null, however they are spelled. None if some value is something else."""
    if column.dtype.kind == "b":
        return column
    if (column.notna() & ~is_flag(column)).any():
        return None
    return _words(column).map(_FLAGS).astype("boolean")


def is_flag(column: "pd.Series[Any]") -> "pd.Series[bool]":
    return _words(column).isin(_FLAGS)


def _words(column: "pd.Series[Any]") -> "pd.Series[str]":
    return column.astype(str).str.strip().str.lower()


def as_ids(column: "pd.Series[Any]") -> "pd.Series[Any] | None":
    """Whole numbers and nulls. None if some value is something else, or is there twice."""
    given = column.dropna()
    kind = pd.api.types.infer_dtype(given)
    if kind not in ("integer", "floating", "mixed-integer-float", "empty") or not given.is_unique:
        return None
    try:
        return column.astype("Int64")
    except (TypeError, ValueError, OverflowError):
        return None


def with_ids(roads: pd.DataFrame) -> pd.DataFrame:
    """See `tables.with_road_ids`."""
    for name, read in zip(SHARED_NAMES, (as_ids, as_flags), strict=True):
        if OURS.format(name) in roads:
            roads = roads.rename(columns={name: AS_GIVEN.format(name), OURS.format(name): name})
        if name in roads:
            values = read(roads[name])
            if values is None:
                roads = roads.rename(columns={name: AS_GIVEN.format(name)})
            else:
                roads = roads.assign(**{name: values})
    given = roads["id"] if "id" in roads else pd.Series(pd.NA, roads.index, dtype="Int64")
    ids = given.to_numpy(np.int64, na_value=-1, copy=True)
    missing = given.isna().to_numpy()
    ids[missing] = ids.max(initial=-1) + 1 + np.arange(missing.sum())
    return roads.copy().assign(id=ids)  # else pandas warns of a user's many columns


def as_given(roads: pd.DataFrame) -> pd.DataFrame:
    """The roads with each column that was set aside under the user's name again."""
    for column in roads.columns:
        name = column.removeprefix(AS_GIVEN.format(""))
        if name != column and (name in SHARED_NAMES or name.startswith(COST_PREFIX)):
            roads = roads.rename(columns={name: OURS.format(name), column: name})
    return roads
