"""Columns of the tables as properties, and back."""

import datetime
import json
from collections.abc import Collection, Iterable, Mapping
from itertools import compress, count
from typing import Any

import neo4j.spatial
import neo4j.time
import numpy as np
import pandas as pd

from stacy_neo.legacy.columns import later_road_columns, put_back
from stacy_neo.model.attributes import ROAD_ATTRIBUTES
from stacy_neo.model.slots import Slots
from stacy_neo.store.cost_lists import SLOTS_A_LIST, cost_keys
from stacy_neo.store.places import WORDS_KEY, index_words
from stacy_neo.store.turn_lists import TURN_KEYS

JUNCTION_KEYS = ("network", "revision", "cell", "rank", "landmarks", "lb_s")
ROAD_KEYS = ("number", "to_rank", *cost_keys(), "bound_s", *TURN_KEYS)
POI_KEYS = ("network", "revision", "cell", WORDS_KEY)

# A user's column with the name of one of our own properties is stored behind this.
_PREFIX = "table_"
_OUR_LISTS = [name for name, each in ROAD_ATTRIBUTES.items() if each.kind == "list"]
_NULLABLE: Mapping[type, str] = {int: "Int64", bool: "boolean"}
_STORABLE = (
    *(str, bool, float, bytes, bytearray, datetime.date, datetime.time, datetime.timedelta),
    *(neo4j.time.Date, neo4j.time.Time, neo4j.time.DateTime, neo4j.time.Duration),
    neo4j.spatial.Point,
)


def as_properties(rows: pd.DataFrame, own_keys: Collection[str]) -> list[dict[str, Any]]:
    """A map a row, of values that Neo4j can store and without the nulls."""
    maps: list[dict[str, Any]] = [{} for _ in range(len(rows))]
    for name, column in rows.items():
        key = _PREFIX + str(name) if _clashes(str(name), own_keys) else str(name)
        known = column.notna().tolist()
        values = list(compress(column.tolist(), known))
        if column.dtype.kind not in "ifb" and key not in _OUR_LISTS:
            values = [value if type(value) is str else _storable(value) for value in values]
        for properties, value in zip(compress(maps, known), values, strict=True):
            properties[key] = value
    return maps


def road_properties(
    roads: pd.DataFrame, slots: Slots, turns: Mapping[int, Mapping[str, Any]], map_format: int
) -> list[dict[str, Any]]:
    """All but the derived ones. `turns` is what `turn_lists` gives."""
    columns = slots.columns
    maps = as_properties(roads.drop(columns=["source", "target", *columns]), ROAD_KEYS)
    costs_s = roads[columns].to_numpy(dtype=np.float64)
    for first, key in zip(count(step=SLOTS_A_LIST), cost_keys(len(columns)), strict=False):
        lists = costs_s[:, first : first + SLOTS_A_LIST].tolist()
        for properties, own in zip(maps, lists, strict=True):
            properties[key] = own
    for properties in maps if turns else ():
        properties.update(turns.get(properties["id"], ()))
    return put_back(maps, later_road_columns(map_format))


def poi_properties(pois: pd.DataFrame, network: str) -> list[dict[str, Any]]:
    """All but `network`, `revision` and `cell`."""
    maps = as_properties(pois.drop(columns="junction"), POI_KEYS)
    for poi in maps:
        poi[WORDS_KEY] = index_words(network, poi.get("name"), poi.get("brand"))
    return maps


def as_frame(
    maps: list[dict[str, Any]], own_keys: Collection[str], required: Iterable[str]
) -> pd.DataFrame:
    """The users' part of the properties: the `required` columns, then the others by name."""
    leading = list(required)
    further = sorted({key for each in maps for key in each} - {*own_keys, *leading})
    names = {key: key.removeprefix(_PREFIX) if _clashes(key, own_keys) else key for key in further}
    return pd.DataFrame(
        {names.get(key, key): as_column([m.get(key) for m in maps]) for key in leading + further}
    )


def as_column(values: list[Any]) -> "pd.Series[Any]":
    """Beside nulls or floats, pandas would make floats of integers and lose their last digits."""
    kinds = set(map(type, values))
    for kind, dtype in _NULLABLE.items():
        if kinds == {kind, type(None)}:
            return pd.Series(values, dtype=dtype)
    if int in kinds and any(type(value) is int and abs(value) > 2**53 for value in values):
        return pd.Series(values, dtype="int64" if kinds == {int} else object)
    return pd.Series(values)


def _clashes(key: str, own_keys: Collection[str]) -> bool:
    """Also "table_rank" does, or it could not be told from a stored "rank"."""
    return key in own_keys or (key.startswith(_PREFIX) and _clashes(key[len(_PREFIX) :], own_keys))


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
