"""Columns of the tables as properties, and back."""

from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

JUNCTION_KEYS = ("network", "revision", "cell", "rank", "landmarks", "lb_s")
ROAD_KEYS = ("number", "to_rank", "costs_s")
POI_KEYS = ("network", "revision", "cell")

# A user's column with the name of one of our own properties is stored behind this.
_PREFIX = "table_"


def as_properties(rows: pd.DataFrame, own_keys: Iterable[str]) -> list[dict[str, Any]]:
    """A map a row, of plain Python values and without the nulls."""
    renamed = rows.rename(columns={key: _PREFIX + key for key in own_keys})
    maps: list[dict[str, Any]] = [{} for _ in range(len(rows))]
    for key, column in renamed.items():
        for properties, value, known in zip(
            maps, column.tolist(), column.notna().tolist(), strict=True
        ):
            if known:
                properties[str(key)] = value
    return maps


def as_frame(
    maps: list[dict[str, Any]], own_keys: Iterable[str], required: Iterable[str]
) -> pd.DataFrame:
    """The users' part of the properties: the `required` columns, then the others by name."""
    leading = list(required)
    further = sorted({key for each in maps for key in each} - {*own_keys, *leading})
    frame = pd.DataFrame({key: _column(maps, key) for key in leading + further})
    return frame.rename(columns={_PREFIX + key: key for key in own_keys})


def _column(maps: list[dict[str, Any]], key: str) -> "pd.Series[Any]":
    values = [each.get(key) for each in maps]
    kinds = set(map(type, values))
    # With nulls among them, integers would turn into floats and lose their last digits.
    nullable: Mapping[type, str] = {int: "Int64", bool: "boolean"}
    for kind, dtype in nullable.items():
        if kinds == {kind, type(None)}:
            return pd.Series(values, dtype=dtype)
    return pd.Series(values)
