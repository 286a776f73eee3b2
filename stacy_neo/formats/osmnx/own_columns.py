"""The columns of a network's tables, from the attributes that `to_osmnx` or a user has set."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

import pandas as pd

from stacy_neo.errors import InputError
from stacy_neo.formats.json_text import parse_json
from stacy_neo.formats.osmnx.attributes import Attributes, is_true
from stacy_neo.parsing.guard import check_cells

POIS_ATTRIBUTE = "stacy_pois"
COLUMNS_ATTRIBUTE = "stacy_columns"
"""The graph's list of each table's columns with their types, since GraphML holds only text."""
KEPT = "stacy_kept_{}"
"""Holds a column whose own name OSMnx uses for something else."""
OSMNX_NAMES: Mapping[str, Collection[str]] = {
    "junctions": {"x", "y", "street_count", "osmid", "geometry"},
    "roads": {
        *("id", "osmid", "length", "travel_time", "maxspeed", "oneway", "reversed", "geometry"),
        *("from", "to", "u", "v", "key"),
    },
}

_READERS: Mapping[str, tuple[Callable[[Any], Any], str]] = {
    "integer": (lambda value: int(str(value).removesuffix(".0")), "Int64"),
    "floating": (float, "float64"),
    "boolean": (is_true, "boolean"),
    "string": (str, "object"),
}


def stated_types(graph: Attributes, table: str, source: str) -> dict[str, str]:
    try:
        return dict(parse_json(graph.get(COLUMNS_ATTRIBUTE, "{}"), source).get(table, {}))
    except (ValueError, TypeError, AttributeError) as error:
        raise InputError(f"{source}: the attribute {COLUMNS_ATTRIBUTE!r} is damaged.") from error


def own_columns(
    rows: Sequence[Attributes], table: str, types: Mapping[str, str], taken: Collection[str]
) -> dict[str, "pd.Series[Any]"]:
    """A column for each attribute that is not OSMnx's or `taken`, and for each one with a type."""
    names = dict.fromkeys(str(name) for row in rows for name in row)
    keys = {name: name for name in names if name not in OSMNX_NAMES[table] and name not in taken}
    for name in types:
        keys[name] = KEPT.format(name) if name in OSMNX_NAMES[table] else name
    check_cells(len(rows), len(keys), sum(map(len, rows)), f"The graph's table of {table}")
    return {
        name: _column([row.get(key) for row in rows], types.get(name))
        for name, key in keys.items()
        if not name.startswith(KEPT.format(""))
    }


def _column(values: list[Any], kind: str | None) -> "pd.Series[Any]":
    given = pd.Series(values, dtype=object)
    if kind is None or kind not in _READERS:
        return given.infer_objects()
    read, dtype = _READERS[kind]
    # GeoDataFrames fill the gaps with NaN, which GraphML then holds as text.
    known = given.notna() if kind == "string" else given.notna() & (given.astype(str) != "nan")
    try:
        typed = [read(value) if there else None for value, there in zip(values, known, strict=True)]
        column = pd.Series(typed, dtype=dtype)
    except (ValueError, TypeError, OverflowError):  # the user has changed the type
        return given.infer_objects()
    return pd.Series(typed) if known.all() and kind != "string" else column
