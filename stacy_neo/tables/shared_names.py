"""A user's column may have the name of an attribute and another meaning: `toll` may be a price.

Such a column is set aside under another name while the network is ours, and gets its name back
in every export.
"""

import json
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from stacy_neo.model.slots import COST_PREFIX
from stacy_neo.model.tags import as_tags
from stacy_neo.tables.attributes import (
    AS_GIVEN_PREFIX,
    ROAD_ATTRIBUTES,
    Attribute,
    Attributes,
    Kind,
)
from stacy_neo.tables.compact import cells_in_use, chunks, converted
from stacy_neo.tables.lists import Lists

Column: TypeAlias = "pd.Series[Any]"

AS_GIVEN = AS_GIVEN_PREFIX + "{}"
"""Holds a user's column that has the name of an attribute or a slot, but other values."""
OURS = "stacy_{}"
"""Holds that attribute in frames and exports, where the user's column has its name back."""

_FLAGS = dict.fromkeys(
    ("true", "yes", "y", "t", "1", "1.0", "wahr", "vrai", "verdadero", "vero"), True
)
_FLAGS |= dict.fromkeys(("false", "no", "n", "f", "0", "0.0", "falsch", "faux", "falso"), False)
"""A spreadsheet saves true and false in its own language."""

_NUMBERS = ("integer", "floating", "mixed-integer-float")


def as_flags(column: Column) -> "Column | None":
    """True, false and null, however they are spelled. None if some value is something else."""
    return converted(column, _as_flags)


def _as_flags(column: Column) -> "Column | None":
    if column.dtype.kind == "b":
        return column
    if (column.notna() & ~is_flag(column)).any():
        return None
    return _words(column).map(_FLAGS).astype("boolean")


def is_flag(column: Column) -> "pd.Series[bool]":
    return converted(column, lambda cells: _words(cells).isin(_FLAGS)).astype(bool)


def _words(column: Column) -> "pd.Series[str]":
    return column.astype(str).str.strip().str.lower()


def _as_ids(column: Column) -> "Column | None":
    """Whole numbers and nulls. None if some value is something else, or is there twice."""
    given = column.dropna()
    if pd.api.types.infer_dtype(given) not in (*_NUMBERS, "empty") or not given.is_unique:
        return None
    try:
        return column.astype("Int64")
    except (TypeError, ValueError, OverflowError):
        return None


def _as_texts(column: Column) -> "Column | None":
    """A whole number serves as a text, since a road's `ref` may well be 12."""
    known = column.notna().tolist()
    values = [value if there else None for value, there in zip(column.tolist(), known, strict=True)]
    if not set(map(type, values)) <= {str, int, type(None)}:
        return None
    texts = [None if value is None else str(value) for value in values]
    return pd.Series(texts, column.index, dtype=object)


def _as_tags(column: Column) -> "Column | None":
    """From dicts, or from JSON objects."""
    cells = []
    for cell, known in zip(column.tolist(), column.notna().tolist(), strict=True):
        values = dict_in(cell) if known else {}
        if values is None:
            return None
        cells.append(as_tags(values) or None)
    return pd.Series(cells, column.index, dtype=object)


def as_number_lists(column: Column) -> "Column | None":
    """Two or more finite numbers in each cell that is not null: a list, or its text."""
    lists = column.array
    if not isinstance(lists, Lists):
        parts = []
        for rows in chunks(len(column)):
            part = column.iloc[rows]
            cells = zip(part.tolist(), part.notna().tolist(), strict=True)
            try:
                parts.append(Lists.of([_numbers_in(c) if known else None for c, known in cells]))
            except (OverflowError, TypeError, ValueError):
                return None
        lists = Lists._concat_same_type(parts)
    if not (lists.isna() | (lists.sizes() > 1)).all():
        return None
    if not all(np.isfinite(lists[rows].flat()).all() for rows in chunks(len(lists))):
        return None
    return column if lists is column.array else pd.Series(lists, column.index, copy=False)


def _numbers_in(cell: Any) -> list[float]:
    """A CSV file has spaces between them, and GraphML has brackets and commas too."""
    if isinstance(cell, str):
        cell = (cell.strip("[]").replace(",", " ") if cell.startswith("[") else cell).split()
    return list(map(float, cell))


def dict_in(cell: object) -> dict[Any, Any] | None:
    """What a cell holds, if that is a dict or a JSON object."""
    if isinstance(cell, str) and cell.startswith("{"):
        try:
            cell = json.loads(cell)
        except (RecursionError, ValueError):
            return None
    return cell if isinstance(cell, dict) else None


def _holds_only_texts(tags: Column) -> bool:
    """If so, nothing is lost when a column of tags is converted."""
    dicts = (dict_in(cell) or {} for cell in tags.tolist())
    return all(isinstance(value, str | None) for each in dicts for value in each.values())


_HELD_AS: Mapping[Kind, tuple[str, ...]] = {
    "integer": ("integer",),
    "number": _NUMBERS,
    "text": ("string",),
    "flag": ("boolean",),
}
"""What pandas calls a column that needs no conversion."""
_CONVERSIONS: Mapping[Kind, Callable[[Column], "Column | None"]] = {
    "text": _as_texts,
    "flag": as_flags,
    "tags": _as_tags,
}


def _as_attribute(column: Column, attribute: Attribute) -> "Column | None":
    """The column itself if it fits as it is, a new one if it can be converted, or else None."""
    if attribute.kind == "list":
        return as_number_lists(column)
    given = cells_in_use(column).dropna()
    if given.empty:
        return column
    if pd.api.types.infer_dtype(given) in _HELD_AS.get(attribute.kind, ()):
        allowed = attribute.range
        return column if not allowed or given.between(allowed.low, allowed.high).all() else None
    convert = _CONVERSIONS.get(attribute.kind)
    return converted(column, convert) if convert else None


def _shared(attributes: Attributes) -> list[str]:
    return [name for name, attribute in attributes.items() if not attribute.reserved]


def claimed(frame: pd.DataFrame, attributes: Attributes) -> pd.DataFrame:
    """The table, in which a column with the name of an attribute holds values of its kind.

    A column that does not fit is set aside. One that fits once it is converted, as "yes" and "no"
    do, is both converted and set aside. Calling this again changes nothing.
    """
    for name in _shared(attributes):
        frame = _with_ours_named(frame, name)
        if name not in frame:
            continue
        given = frame[name]
        values = _as_attribute(given, attributes[name])
        if values is given:
            continue
        kind = attributes[name].kind
        if values is not None and (kind == "list" or (kind == "tags" and _holds_only_texts(given))):
            frame = frame.assign(**{name: values})
        else:
            frame = _set_aside(frame, name)
            frame = frame if values is None else frame.assign(**{name: values})
    return frame


def _with_ours_named(frame: pd.DataFrame, name: str) -> pd.DataFrame:
    """Undo `as_given`."""
    if OURS.format(name) not in frame:
        return frame
    return frame.rename(columns={name: AS_GIVEN.format(name), OURS.format(name): name})


def _set_aside(frame: pd.DataFrame, name: str) -> pd.DataFrame:
    aside = AS_GIVEN.format(name)
    if aside in frame:
        # Some rows have had theirs set aside before, and others were added or edited since.
        earlier = frame[aside]
        values = earlier.astype(object).where(earlier.notna(), frame[name].astype(object))
        frame = frame.drop(columns=aside).assign(**{name: values})
    return frame.rename(columns={name: aside})


def with_ids(roads: pd.DataFrame) -> pd.DataFrame:
    """See `tables.with_road_ids`."""
    # These two are exported as they were understood, and not as they were spelled.
    readers = {"id": _as_ids, "local": as_flags}
    for name, read in readers.items():
        roads = _with_ours_named(roads, name)
        if name in roads and not _is_settled(roads[name]):
            values = read(roads[name])
            roads = _set_aside(roads, name) if values is None else roads.assign(**{name: values})
    roads = claimed(roads, {k: each for k, each in ROAD_ATTRIBUTES.items() if k not in readers})
    if "id" in roads and roads["id"].dtype == np.int64:
        return roads
    given = roads["id"] if "id" in roads else pd.Series(pd.NA, roads.index, dtype="Int64")
    ids = given.to_numpy(np.int64, na_value=-1, copy=True)
    missing = given.isna().to_numpy()
    ids[missing] = ids.max(initial=-1) + 1 + np.arange(missing.sum())
    return roads.assign(id=ids)


def _is_settled(column: Column) -> bool:
    """Whether it holds unique ids already."""
    if column.name != "id" or column.dtype != np.int64:
        return False
    ids = np.sort(column.to_numpy())
    return bool((ids[1:] != ids[:-1]).all())


def as_given(frame: pd.DataFrame, attributes: Attributes = ROAD_ATTRIBUTES) -> pd.DataFrame:
    """The table with each column that was set aside under the user's name again.

    One whose name a slot has taken since, as "cost_2024" for 20:24, stays set aside.
    """
    for column in frame.columns:
        name = column.removeprefix(AS_GIVEN_PREFIX)
        is_free_cost = name.startswith(COST_PREFIX) and name not in frame
        if name == column or not (name in _shared(attributes) or is_free_cost):
            continue
        if name in frame and _follows_from(frame[name], frame[column], attributes[name]):
            frame = frame.drop(columns=name)
        frame = frame.rename(columns={name: OURS.format(name), column: name})
    return frame


def _follows_from(ours: Column, given: Column, attribute: Attribute) -> bool:
    """Whether an import would make our column again from the user's."""
    values = _as_attribute(given, attribute)
    if values is None or not np.array_equal(values.notna(), ours.notna()):
        return False
    return bool(values.dropna().tolist() == ours.dropna().tolist())
