"""The properties of some rows as a list for each key, which is how they are sent and checked."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

Row = dict[str, Any]
Columns = dict[str, list[Any]]
"""Lists of one length. None stands for a property that a row lacks."""

_NULLABLE: Mapping[type, str] = {int: "Int64", bool: "boolean"}


def as_columns(rows: Sequence[Mapping[str, Any]]) -> Columns:
    return {key: [row.get(key) for row in rows] for key in set[str]().union(*rows)}


def as_rows(columns: Columns, size: int) -> list[Row]:
    rows: list[Row] = [{} for _ in range(size)]
    for key, values in columns.items():
        for row, value in zip(rows, values, strict=True):
            if value is not None:
                row[key] = value
    return rows


def as_column(values: list[Any]) -> "pd.Series[Any]":
    """Beside nulls or floats, pandas would make floats of integers and lose their last digits."""
    kinds = set(map(type, values))
    for kind, dtype in _NULLABLE.items():
        if kinds == {kind, type(None)}:
            return pd.Series(values, dtype=dtype)
    if int in kinds and any(type(value) is int and abs(value) > 2**53 for value in values):
        return pd.Series(values, dtype="int64" if kinds == {int} else object)
    return pd.Series(values)
