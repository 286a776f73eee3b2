"""Gathers the rows of a large table, part by part, in less room than the table will take.

Each column is one buffer. Unlike many small arrays, that goes back to the system when it is freed,
so the finished table can take its place column by column.
"""

import pickle
import zlib
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, pairwise
from typing import Any

import numpy as np
import pandas as pd

from stacy_neo.model.graph import Floats, Ints
from stacy_neo.store.columns import Columns, as_column
from stacy_neo.tables.compact import distinct_columns
from stacy_neo.tables.lists import Lists

_ARRAYS = {int: np.int64, float: np.float64, bool: np.bool_}


class GrowingTable:
    """A part may lack columns. A column's type follows from all its values, as in `as_column`."""

    def __init__(self) -> None:
        self.size = 0
        self._buffers: dict[str, bytearray] = defaultdict(bytearray)
        self._ends: list[tuple[int, dict[str, int]]] = [(0, {})]
        """After each part, the number of rows and the length of each buffer."""

    def keys(self) -> set[str]:
        return set(self._buffers)

    def add(self, columns: Columns) -> None:
        if not (size := len(next(iter(columns.values()), ()))):
            return
        for key, values in columns.items():
            self._buffers[key] += zlib.compress(pickle.dumps(_packed(values)), level=1)
        self.size += size
        self._ends.append((self.size, {key: len(own) for key, own in self._buffers.items()}))

    def pop(self, key: str, as_lists: bool = False, dtype: Any = None) -> "pd.Series[Any]":
        """Take a column out. With `as_lists` it is `Lists`, if those can hold it."""
        parts = list(self._parts(key))
        kinds = {part.dtype.name if isinstance(part, np.ndarray) else None for part in parts}
        if len(kinds) == 1 and isinstance(parts[0], np.ndarray):
            return pd.Series(np.concatenate(parts), dtype=dtype, copy=False)
        if as_lists and _are_lists_of_one_kind(parts):
            lists = [pd.Series(Lists.of(part), copy=False) for part in parts]
            return pd.concat(lists, ignore_index=True)
        values = _values_of(parts)
        return as_column(values) if dtype is None else pd.Series(values, dtype=dtype)

    def _parts(self, key: str) -> Iterator[Any]:
        buffer = self._buffers.pop(key, b"")
        for (first, starts), (last, ends) in pairwise(self._ends):
            part = buffer[starts.get(key, 0) : ends.get(key, 0)]
            yield pickle.loads(zlib.decompress(part)) if part else [None] * (last - first)


def _packed(values: list[Any]) -> Any:
    """An array or `Lists` if that gives the values back as they are, and else a list."""
    kinds = set(map(type, values))
    if len(kinds) == 1 and (dtype := _ARRAYS.get(next(iter(kinds)))):
        return np.array(values, dtype=dtype)
    if list in kinds and kinds <= {list, type(None)}:
        items = set(map(type, chain.from_iterable(filter(None, values))))
        if items <= {float} or items == {int}:
            return Lists.of(values)
    if str in kinds:  # equal texts become one object
        texts: dict[str, str] = {}
        return [texts.setdefault(each, each) if type(each) is str else each for each in values]
    return values


def _are_lists_of_one_kind(parts: list[Any]) -> bool:
    lists = [part for part in parts if isinstance(part, Lists)]
    others = (part for part in parts if not isinstance(part, Lists))
    kinds = {part.flat().dtype for part in lists if part.sizes().any()}
    return bool(lists) and len(kinds) <= 1 and all(v is None for part in others for v in part)


def _values_of(parts: list[Any]) -> list[Any]:
    """Empties `parts`."""
    values: list[Any] = []
    parts.reverse()
    while parts:
        values += part if isinstance(part := parts.pop(), list) else part.tolist()
    return values


class GrowingCosts:
    """The roads' costs, with one buffer for all slots that have been equal so far."""

    def __init__(self, slots: int) -> None:
        self._buffers = {tuple(range(slots)): bytearray()}

    def add(self, costs_s: Floats) -> None:
        """A row a road, a column a slot."""
        distinct, places = distinct_columns(list(np.ascontiguousarray(costs_s.T)))
        buffers = {}
        for slots, buffer in self._buffers.items():
            alike = defaultdict(list)
            for slot in slots:
                alike[places[slot]].append(slot)
            copies = [buffer, *(buffer.copy() for _ in range(len(alike) - 1))]
            for (place, own), copy in zip(alike.items(), copies, strict=True):
                copy += distinct[place].tobytes()
                buffers[tuple(own)] = copy
        self._buffers = buffers

    def pop(self, order: Ints) -> list["pd.Series[float]"]:
        """A column for each slot, with the rows in this order. Equal slots share their array."""
        columns: dict[int, pd.Series[float]] = {}
        while self._buffers:
            slots, buffer = self._buffers.popitem()
            columns |= dict.fromkeys(slots, pd.Series(np.frombuffer(buffer)[order], copy=False))
        return [columns[slot] for slot in sorted(columns)]
