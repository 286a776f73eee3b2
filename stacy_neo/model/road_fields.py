"""What a row of the roads table holds, beside its costs."""

from typing import Any

import numpy as np
import pandas as pd

AS_GIVEN = "{}_as_given"
"""Holds a user's column that has the name of one of our fields, but another meaning."""
OURS = "stacy_{}"
"""Holds that field in frames and exports, where the user's column has its name back."""

_SHARED_NAMES = ("id", "local")
_FLAGS = {"true": True, "yes": True, "1": True, "1.0": True}
_FLAGS |= {"false": False, "no": False, "0": False, "0.0": False}


def as_flags(column: "pd.Series[Any]") -> "pd.Series[Any] | None":
    """True, false and null, however they are spelled. None if some value is something else."""
    if column.dtype.kind == "b":
        return column
    given = column.dropna()
    flags = given.astype(str).str.strip().str.lower().map(_FLAGS)
    return None if flags.isna().any() else flags.astype("boolean").reindex(column.index)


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
    for name, read in zip(_SHARED_NAMES, (as_ids, as_flags), strict=True):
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
    return roads.assign(id=ids)


def as_given(roads: pd.DataFrame) -> pd.DataFrame:
    """The roads with each column that `with_ids` set aside under the user's name again."""
    for name in _SHARED_NAMES:
        if AS_GIVEN.format(name) in roads:
            roads = roads.rename(columns={name: OURS.format(name), AS_GIVEN.format(name): name})
    return roads
