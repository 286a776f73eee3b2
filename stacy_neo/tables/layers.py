"""The user's layers over a map, as they are stored and exported."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

MAP = "map"
"""The kind of the first layer. It holds the import's options, and what the others have covered."""

ROWS_A_PART = 1000

Columns = dict[str, list[Any]]
"""A part of a table, as values that JSON can hold. None stands for every kind of null."""


@dataclass(frozen=True, eq=False)
class Layer:
    """One thing that the user has put over the map. `edit.layers` applies each kind."""

    kind: str
    name: str
    """The name of its file, or what it is in a few words."""
    options: Mapping[str, Any] = field(default_factory=dict)
    """Values that JSON can hold."""
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    """Its items are in "rows". During a change in place, each may hold only some of its rows."""
    items: int = 0
    """How many rows it has in all."""
    misfits: Mapping[str, str] = field(default_factory=dict)
    """Words for each item that once had a place on the map and has none now, by a key."""
    number: int = 0
    position: int = 0
    """A layer is applied after those with a lower one."""
    added: str = ""
    """When, in ISO 8601."""

    @property
    def id(self) -> str:
        return f"{self.kind}-{self.number}"

    @property
    def is_new(self) -> bool:
        """Whether it is being put on the network for the first time."""
        return not self.added

    def table(self, name: str = "rows") -> pd.DataFrame:
        return self.tables.get(name, pd.DataFrame())

    def with_table(self, name: str, table: pd.DataFrame) -> "Layer":
        return replace(self, tables={**self.tables, name: table})

    def with_rows(self, name: str, rows: pd.DataFrame) -> "Layer":
        """With more rows in a table. Their index is -1, by which a writer knows them for new."""
        if rows.empty:
            return self
        parts = [self.table(name), rows.set_axis(np.full(len(rows), -1))]
        return self.with_table(name, pd.concat([part for part in parts if len(part)]))

    def without_rows(self, gone: "pd.Series[bool]") -> "Layer":
        """Without some of its items."""
        if not gone.any():
            return self
        kept = self.with_table("rows", self.table()[~gone])
        return replace(kept, items=self.items - int(gone.sum()))

    def header(self) -> dict[str, Any]:
        """All but its tables."""
        return {key: value for key, value in vars(self).items() if key != "tables"}


@dataclass(frozen=True)
class LayerInfo:
    """One of your layers over the map.

    Attributes:
        id: What `Network.remove_layer` takes, such as "pois-1".
        kind: "pois", "hidden", "closure", "speeds", "profile" or "learned"; or "costs", "roads" or
            "properties" for what an update has recovered.
        name: The name of its file, or what it is in a few words.
        items: How many POIs, rows or roads it has.
        misfits: Words for each item that no longer fits the map. Such an item is kept, and
            counts again when a later map has a place for it.
    """

    id: str
    kind: str
    name: str
    items: int
    misfits: tuple[str, ...]


def parts_of(table: pd.DataFrame) -> Iterator[Columns]:
    for first in range(0, len(table), ROWS_A_PART):
        rows = table.iloc[first : first + ROWS_A_PART]
        yield {str(name): _plain_column(column) for name, column in rows.items()}


def table_of(parts: list[Columns]) -> pd.DataFrame:
    """The reverse of `parts_of`. A part may lack some columns."""
    sizes = [len(next(iter(part.values()), ())) for part in parts]
    table = {}
    for name in dict.fromkeys(name for part in parts for name in part):
        lists = (part.get(name, [None] * size) for part, size in zip(parts, sizes, strict=True))
        values = pd.Series([value for own in lists for value in own], dtype=object)
        # Only numbers get a type of their own: pandas would turn None among texts into NaN.
        is_numbers = set(map(type, values)) in ({int}, {float}, {bool})
        table[name] = values.infer_objects() if is_numbers else values
    return pd.DataFrame(table)


def _plain_column(column: "pd.Series[Any]") -> list[Any]:
    if column.dtype.kind in "iufb" and not column.hasnans:
        return column.tolist()
    return [_plain(value) for value in column.tolist()]


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    if isinstance(value, Mapping):
        return {str(key): _plain(each) for key, each in value.items()}
    if isinstance(value, float):
        return None if math.isnan(value) else value
    if isinstance(value, str | int):
        return value
    return None if pd.isna(value) else str(value)
