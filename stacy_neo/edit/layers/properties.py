"""The layer of properties that were set by hand on junctions, roads or POIs.

A row holds what finds its junction, road or POI again, and its `values`. The layer's table
"before" is the same for the values that it has covered.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from stacy_neo.roads.anchors import AnchorFinder, anchor_in_words
from stacy_neo.roads.segments import values_of
from stacy_neo.store.columns import as_column
from stacy_neo.tables.layers import Layer
from stacy_neo.tables.ledger import Ledger
from stacy_neo.tables.tables import Tables

PROPERTIES = "properties"

Values = dict[str, Any]

_KEYS = {"junctions": (["lat", "lon"], ["id"]), "pois": (["id", "category"],)}
"""The columns that find a row. A later list wins."""


def properties_layer(name: str, tables: Tables, table: str, values: dict[int, Values]) -> Layer:
    """`values` are by the row of `table`, which is "junctions", "roads" or "pois"."""
    rows = _rows(tables, table, list(values), list(values.values()))
    return Layer(PROPERTIES, name, {"table": table}, {"rows": rows})


def apply_properties(tables: Tables, layer: Layer, _: Ledger) -> tuple[Tables, Layer]:
    table, rows = layer.options["table"], layer.table()
    found = _found(tables, table, rows)
    after, before = _with_values(tables, table, rows, found)
    misfits = {
        str(row): f"{_in_words(table, rows.iloc[row])} is not on the map"
        for row in sorted(set(range(len(rows))).difference(found.values()))
    }
    layer = layer.with_table("before", _rows(tables, table, list(found), before))
    return after, replace(layer, misfits=misfits)


def without_properties(tables: Tables, layers: Sequence[Layer]) -> Tables:
    """With the values that these layers have covered."""
    for layer in reversed(layers):
        if layer.kind == PROPERTIES and len(rows := layer.table("before")):
            table = layer.options["table"]
            tables = _with_values(tables, table, rows, _found(tables, table, rows))[0]
    return tables


def _rows(tables: Tables, table: str, rows: list[int], values: list[Values]) -> pd.DataFrame:
    if table == "roads":
        keys = AnchorFinder(tables).of_roads(rows)
    else:
        columns = [name for names in _KEYS[table] for name in names]
        keys = getattr(tables, table)[columns].iloc[rows].reset_index(drop=True)
    return keys.assign(values=pd.Series(values, dtype=object))


def _found(tables: Tables, table: str, rows: pd.DataFrame) -> dict[int, int]:
    """By the row of the table, the row of the layer that holds for it."""
    if table == "roads":
        along = AnchorFinder(tables).roads_along(rows).sort_values("road_share")
        return dict(zip(along["road"].tolist(), along["anchor"].tolist(), strict=True))
    at = np.full(len(rows), -1)
    for columns in _KEYS[table]:
        ours, theirs = (
            list(each[columns].itertuples(index=False)) for each in (getattr(tables, table), rows)
        )
        known = {key: row for row, key in enumerate(ours)}
        at = np.array([known.get(key, row) for key, row in zip(theirs, at, strict=True)])
    return {int(at[row]): row for row in np.flatnonzero(at >= 0).tolist()}


def _with_values(
    tables: Tables, table: str, rows: pd.DataFrame, found: dict[int, int]
) -> tuple[Tables, list[Values]]:
    """The changed tables, and for each of `found` the values that it had."""
    frame, given = getattr(tables, table), rows["values"].tolist()
    columns = {name: values_of(frame, name) for name in {key for own in given for key in own}}
    before = [{name: columns[name][at] for name in given[row]} for at, row in found.items()]
    for at, row in found.items():
        for name, value in given[row].items():
            columns[name][at] = value
    frame = frame.assign(**{name: as_column(columns[name]) for name in sorted(columns)})
    empty = [name for name in columns if frame[name].isna().all()]
    return replace(tables, **{table: frame.drop(columns=empty)}), before


def _in_words(table: str, row: "pd.Series[Any]") -> str:
    if table == "roads":
        return anchor_in_words(row)
    return f"the {row.get('category', 'junction')} {row['id']}"
