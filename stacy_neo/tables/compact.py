"""Holds the roads and the turns in little memory, and works on their rows without undoing that.

Lists are `Lists`, values that repeat are `Coded`, and slots with equal costs share one array.
Code that reads a table takes plain columns as well. Users get only plain ones.
"""

import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
import numpy.typing as npt
import pandas as pd

from stacy_neo.model.slots import COST_PREFIX
from stacy_neo.tables.attributes import ROAD_ATTRIBUTES
from stacy_neo.tables.coded import Coded
from stacy_neo.tables.lists import Lists
from stacy_neo.tables.packed import Packed, narrowed
from stacy_neo.tables.packed import chunks as chunks

_LISTS = {"roads", *(name for name, each in ROAD_ATTRIBUTES.items() if each.kind == "list")}
_CODED = {"cost_s", "after_stop_s", "when"} | {
    name
    for name, each in ROAD_ATTRIBUTES.items()
    if each.kind in ("text", "flag", "number") and name not in ("length_m", "free_flow_s")
}
_SAMPLE = 64
_Converted = TypeVar("_Converted", bound="pd.Series[Any] | None")

# Columns are kept apart on purpose: pandas would have to copy them all to join them.
warnings.filterwarnings("ignore", "DataFrame is highly fragmented", module=r"stacy_neo\.")


def compact(rows: pd.DataFrame) -> pd.DataFrame:
    """The same roads or turns in less memory. What is compact already is not copied."""
    columns = {name: _packed(name, column) for name, column in rows.items()}
    slots = _slots_in(rows)
    shared = shared_columns([rows[name].to_numpy() for name in slots], rows.index)
    return frame_of(columns | dict(zip(slots, shared, strict=True)), rows)


def plain(rows: pd.DataFrame) -> pd.DataFrame:
    """The same table with ordinary columns, none of which shares its memory."""
    return frame_of({name: plain_column(column) for name, column in rows.items()}, rows).copy()


def plain_column(column: "pd.Series[Any]") -> "pd.Series[Any]":
    if not isinstance(column.array, Packed):
        return column
    cells = column.array.plain()
    unpacked: pd.Series[Any] = pd.Series(cells, column.index, cells.dtype, column.name, copy=False)
    return unpacked


def cells_in_use(column: "pd.Series[Any]") -> "pd.Series[Any]":
    """A plain column with every value that this one has, though not as often."""
    cells = column.array
    return cells.trimmed().distinct if isinstance(cells, Coded) else plain_column(column)


def converted(
    column: "pd.Series[Any]", convert: Callable[["pd.Series[Any]"], _Converted]
) -> "_Converted | pd.Series[Any]":
    """What `convert`, which goes cell by cell, makes of a column. A coded one stays coded."""
    if not isinstance(column.array, Coded):
        return convert(plain_column(column))
    cells = column.array.trimmed()
    if (distinct := convert(cells.distinct)) is None:
        return distinct
    return pd.Series(Coded(cells.codes, distinct), column.index, name=column.name, copy=False)


def with_cells(column: "pd.Series[Any]", rows: npt.NDArray[Any], cells: Any) -> "pd.Series[Any]":
    """A coded column of objects, with other values in some rows."""
    old, new = Coded.of(column), Coded.of(pd.Series(cells, dtype=object))
    distinct = pd.concat([old.distinct.astype(object), new.distinct], ignore_index=True)
    codes = old.codes.astype(np.int32)
    codes[rows] = new.codes.astype(np.int32) + len(old.distinct)
    return pd.Series(Coded(narrowed(codes), distinct), column.index, copy=False)


def rows_of(table: pd.DataFrame, rows: npt.NDArray[Any]) -> pd.DataFrame:
    """`table.iloc[rows]` with a new index, in which equal slots still share their array."""
    slots = _slots_in(table)
    others = table.drop(columns=slots).iloc[rows].reset_index(drop=True)
    distinct, places = distinct_columns([table[name].to_numpy() for name in slots])
    shared = [pd.Series(each[rows], copy=False) for each in distinct]
    costs = dict(zip(slots, (shared[at] for at in places), strict=True))
    return frame_of(
        {name: costs[name] if name in costs else others[name] for name in table}, others
    )


def stacked(parts: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """The rows of all parts as one compact table with a new index. A part may lack columns."""
    parts = [compact(part) for part in parts if len(part)] or [compact(parts[0])]
    slots = [name for name in _slots_in(parts[0]) if all(name in part for part in parts)]
    others = pd.concat([part.drop(columns=slots) for part in parts], ignore_index=True)
    pieces = [distinct_columns([part[name].to_numpy() for name in slots]) for part in parts]
    costs, shared = {}, {}
    for name, places in zip(slots, zip(*(own for _, own in pieces), strict=True), strict=True):
        if places not in shared:
            arrays = [distinct[at] for (distinct, _), at in zip(pieces, places, strict=True)]
            shared[places] = pd.Series(np.concatenate(arrays), copy=False)
        costs[name] = shared[places]
    names = dict.fromkeys(name for part in parts for name in part)
    return frame_of(
        {name: costs[name] if name in costs else others[name] for name in names}, others
    )


def distinct_columns(
    columns: Sequence[npt.NDArray[Any]],
) -> tuple[list[npt.NDArray[Any]], list[int]]:
    """The columns that differ, and the place among them of each column."""
    distinct: list[npt.NDArray[Any]] = []
    alike: dict[bytes, list[int]] = {}
    places = []
    for column in columns:
        rivals = alike.setdefault(column[:: len(column) // _SAMPLE + 1].tobytes(), [])
        place = next((at for at in rivals if _are_equal(distinct[at], column)), len(distinct))
        if place == len(distinct):
            rivals.append(place)
            distinct.append(column)
        places.append(place)
    return distinct, places


def shared_columns(
    columns: Sequence[npt.NDArray[Any]], index: "pd.Index[Any]"
) -> list["pd.Series[Any]"]:
    """The same columns, of which equal ones are one."""
    distinct, places = distinct_columns(columns)
    # A view would keep the whole block of slots alive.
    is_block = len(distinct) < len(columns) and any(_owner(each).ndim > 1 for each in distinct)
    shared = [pd.Series(each, index, copy=is_block) for each in distinct]
    return [shared[place] for place in places]


def frame_of(columns: Mapping[Any, "pd.Series[Any]"], like: pd.DataFrame) -> pd.DataFrame:
    """A table of these columns, which have the index of `like`, without a copy of any."""
    return pd.concat(columns, axis="columns") if columns else like[[]]


def _are_equal(one: npt.NDArray[Any], other: npt.NDArray[Any]) -> bool:
    return one.__array_interface__ == other.__array_interface__ or np.array_equal(one, other)


def _owner(array: npt.NDArray[Any]) -> Any:
    return np.squeeze(array.base) if isinstance(array.base, np.ndarray) else array


def _slots_in(rows: pd.DataFrame) -> list[Any]:
    return [
        name
        for name, dtype in rows.dtypes.items()
        if str(name).startswith(COST_PREFIX) and name not in _CODED and dtype == np.float64
    ]


def _packed(name: Any, column: "pd.Series[Any]") -> "pd.Series[Any]":
    if isinstance(column.array, Packed):
        return column
    if name in _CODED and column.dtype != np.bool_:
        return pd.Series(Coded.of(column), column.index, copy=False)
    if name in _LISTS and _holds_lists(column):
        return pd.Series(Lists.of(column), column.index, copy=False)
    return column


def _holds_lists(column: "pd.Series[Any]") -> bool:
    """Whether `Lists` would give every cell back as it is. A hand edit may have put in anything."""
    cells = column.dropna().tolist()
    if not set(map(type, cells)) <= {list}:
        return False
    values = [value for cell in cells for value in cell]
    kinds = set(map(type, values))
    return kinds <= {float} or (kinds == {int} and max(map(abs, values)) < 2**63)
