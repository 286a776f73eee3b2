"""Columns of the tables as properties."""

import datetime
import json
from collections.abc import Collection
from itertools import count
from typing import Any

import neo4j.spatial
import neo4j.time
import numpy as np
import numpy.typing as npt
import pandas as pd

from stacy_neo.legacy.columns import put_back
from stacy_neo.legacy.layouts import later_road_columns
from stacy_neo.store.checksums import JUNCTION_CHECKSUMS, POI_CHECKSUMS, ROAD_CHECKSUMS
from stacy_neo.store.columns import Columns, Row, as_columns, as_rows
from stacy_neo.store.cost_lists import SLOTS_A_LIST, cost_keys
from stacy_neo.store.property_names import (
    CHECKSUM_KEY,
    JUNCTION_KEYS,
    POI_KEYS,
    ROAD_KEYS,
    property_of,
    tag_properties,
)
from stacy_neo.store.terms import poi_terms
from stacy_neo.store.turn_lists import TurnLists
from stacy_neo.tables.attributes import ROAD_ATTRIBUTES
from stacy_neo.tables.compact import plain_column
from stacy_neo.tables.shared_names import AS_GIVEN
from stacy_neo.tables.tables import Tables

Rows = slice | npt.NDArray[np.integer[Any]]

_OUR_LISTS = [name for name, each in ROAD_ATTRIBUTES.items() if each.kind == "list"]
_AS_THEY_ARE = {str, bool, float, type(None)}
_STORABLE = (
    *(str, bool, float, bytes, bytearray, datetime.date, datetime.time, datetime.timedelta),
    *(neo4j.time.Date, neo4j.time.Time, neo4j.time.DateTime, neo4j.time.Duration),
    neo4j.spatial.Point,
)


class _Properties:
    """The columns of a table as values that Neo4j can store, for some rows at a time."""

    def __init__(self, table: pd.DataFrame, own_keys: Collection[str], but: Collection[str]):
        self._columns = {
            property_of(str(name), own_keys): column
            for name, column in table.items()
            if name not in but and column.notna().any()
        }

    def of(self, rows: Rows) -> Columns:
        found = ((key, _values(key, column.iloc[rows])) for key, column in self._columns.items())
        return {key: values for key, values in found if values}


def _values(key: str, column: "pd.Series[Any]") -> list[Any]:
    """Nothing if all are null."""
    column = plain_column(column)
    if (is_null := np.asarray(pd.isna(column.array))).all():
        return []
    cells = column.to_numpy(object, copy=True)
    cells[is_null] = None
    values: list[Any] = cells.tolist()
    if column.dtype.kind in "ifb" or key in _OUR_LISTS or set(map(type, values)) <= _AS_THEY_ARE:
        return values
    return [None if value is None else _storable(value) for value in values]


def junction_columns(junctions: pd.DataFrame, map_format: int) -> Columns:
    """All their properties but the derived ones."""
    columns = _Properties(junctions, JUNCTION_KEYS, ()).of(slice(None))
    return JUNCTION_CHECKSUMS.stamped(columns, {}, map_format)


class RoadProperties:
    """All but the derived ones, for some roads at a time."""

    def __init__(self, tables: Tables) -> None:
        roads, slots = tables.roads, tables.slots.columns
        self._map_format = tables.map_format
        self._ids = roads["id"].to_numpy(np.int64)
        self._ends = {name: roads[name].to_numpy() for name in ("source", "target")}
        self._costs_s = [roads[name].to_numpy(np.float64) for name in slots]
        self._others = _Properties(roads, ROAD_KEYS, {*self._ends, *slots})
        self._turns = TurnLists(tables.turns)

    def of(self, rows: Rows) -> Columns:
        columns = self._others.of(rows) | self._turns.of(self._ids[rows])
        costs_s = np.array([column[rows] for column in self._costs_s]).T
        for first, key in zip(count(step=SLOTS_A_LIST), cost_keys(len(costs_s.T)), strict=False):
            columns[key] = costs_s[:, first : first + SLOTS_A_LIST].tolist()
        if later := later_road_columns(self._map_format):
            columns = as_columns(put_back(as_rows(columns, len(costs_s)), later))
        ends = {name: column[rows].tolist() for name, column in self._ends.items()}
        return ROAD_CHECKSUMS.stamped(columns, ends, self._map_format)


def poi_properties(pois: pd.DataFrame, network: str, map_format: int) -> list[Row]:
    """All but `network`, `revision` and `cell`."""
    tags = pois["tags"].tolist() if "tags" in pois else [None] * len(pois)
    # No tag is stored as `tags`, so a user's column of that name can keep it.
    table = pois.drop(columns="tags", errors="ignore")
    table = table.rename(columns={AS_GIVEN.format("tags"): "tags"})
    maps = as_rows(_Properties(table, POI_KEYS, ["junction"]).of(slice(None)), len(pois))
    for poi, own in zip(maps, tags, strict=True):
        poi.update(poi_terms(network, {**own, **poi} if isinstance(own, dict) else poi))
        if isinstance(own, dict):
            poi.update(tag_properties(own))
        elif isinstance(own, str):  # a user's column, in tables that no reader has checked
            poi["tags"] = own
    links = {"junction": pois["junction"].tolist()}
    checksums = POI_CHECKSUMS.stamped(as_columns(maps), links, map_format).get(CHECKSUM_KEY, ())
    for poi, checksum in zip(maps, checksums, strict=False):
        poi[CHECKSUM_KEY] = checksum
    return maps


def _storable(value: Any) -> Any:
    """A property is a scalar, or a list of scalars of one type. Anything else becomes text."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, pd.Timestamp | pd.Timedelta):
        return (
            value.to_pydatetime(False)
            if isinstance(value, pd.Timestamp)
            else value.to_pytimedelta()
        )
    if _is_scalar(value):
        return value
    if not isinstance(value, list | tuple | dict):
        return str(value)
    if isinstance(value, dict):
        return json.dumps({str(k): v for k, v in value.items()}, default=str, ensure_ascii=False)
    items = [item.item() if isinstance(item, np.generic) else item for item in value]
    kinds = set(map(type, items))
    if all(map(_is_scalar, items)) and (len(kinds) <= 1 or kinds == {int, float}):
        return items
    return json.dumps(items, default=str, ensure_ascii=False)


def _is_scalar(value: Any) -> bool:
    return isinstance(value, _STORABLE) or (isinstance(value, int) and -(2**63) <= value < 2**63)
