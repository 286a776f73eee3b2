"""A column of lists of numbers, with no Python object for each row."""

from collections.abc import Collection, Sequence
from itertools import chain
from typing import Any, Self

import numpy as np
import numpy.typing as npt
import pandas as pd
from pandas.api.extensions import ExtensionDtype

from stacy_neo.tables.packed import Integers, Packed, chunks, narrowed

Numbers = npt.NDArray[Any]

_NULL = -1
"""The size of a cell that is null."""
_STEPS_A_DEGREE = 1e7
"""OSM's coordinates are whole steps, which take half the room of floats."""


class ListsDtype(ExtensionDtype):
    name = "lists"
    type = list
    na_value = None

    @classmethod
    def construct_array_type(cls) -> Any:
        return Lists


class Lists(Packed):
    """Each row is a span of one array of values. A cell reads as a plain list, or as None."""

    dtype = ListsDtype()

    def __init__(self, starts: Integers, sizes: Integers, stored: Numbers, in_steps: bool) -> None:
        self._starts, self._sizes, self._stored, self._in_steps = starts, sizes, stored, in_steps

    @classmethod
    def from_sizes(
        cls, sizes: Integers, values: Numbers, known: npt.NDArray[np.bool_] | None = None
    ) -> Self:
        """The rows' values follow each other. A row that is not `known` is null, and has none."""
        starts = sizes.cumsum(dtype=np.int64) - sizes
        sizes = sizes if known is None else np.where(known, sizes, _NULL)
        return cls(narrowed(starts), narrowed(sizes), *_stored(values))

    @classmethod
    def of(cls, cells: Any) -> "Lists":
        """From a column in any form. A cell that is no list, tuple or array is null."""
        cells = getattr(cells, "array", cells)
        if isinstance(cells, Lists):
            return cells
        cells = list(cells)
        known = np.array([isinstance(each, list | tuple | np.ndarray) for each in cells], np.bool_)
        lists = [cells[row] for row in np.flatnonzero(known).tolist()]
        sizes = np.zeros(len(cells), dtype=np.int64)
        sizes[known] = list(map(len, lists))
        values = list(chain.from_iterable(lists))
        return cls.from_sizes(sizes, np.array(values) if values else np.zeros(0, np.int8), known)

    def sizes(self) -> npt.NDArray[np.int64]:
        """How many values each row has; 0 where it is null."""
        return np.maximum(self._sizes, 0, dtype=np.int64)

    def flat(self) -> Numbers:
        """The values of all rows in turn, as int64 or float64."""
        sizes = self.sizes()
        places = np.repeat(self._starts - (sizes.cumsum() - sizes), sizes)
        places += np.arange(len(places))
        return self._decoded(self._stored[places])

    def nth(self, place: int | Integers) -> Numbers:
        """The value at a place of each row, which must have one there. -1 is the last."""
        places = self._starts.astype(np.int64) + place
        return self._decoded(self._stored[np.where(place < 0, places + self._sizes, places)])

    def hold_any(self, values: Collection[int]) -> npt.NDArray[np.bool_]:
        """Marks the rows that have one of these values."""
        wanted, marks = pd.Index(np.fromiter(values, np.int64, len(values))).unique(), []
        for rows in chunks(len(self)):
            part = self._select(rows)
            places = np.flatnonzero(wanted.get_indexer(pd.Index(part.flat())) >= 0)
            owners = part.sizes().cumsum().searchsorted(places, "right")
            marks.append(np.bincount(owners, minlength=len(part)) > 0)
        return np.concatenate(marks)

    def with_cells(self, rows: Sequence[int] | Integers, cells: Sequence[Any]) -> Self:
        """With other lists in some rows."""
        order = np.arange(len(self))
        order[rows] = len(self) + np.arange(len(cells))
        return self._concat_same_type([self, Lists.of(cells)])._select(order)

    def plain(self) -> npt.NDArray[np.object_]:
        return np.fromiter(self.tolist(), dtype=object, count=len(self))

    def tolist(self) -> list[Any]:
        values, ends = self.flat().tolist(), self.sizes().cumsum().tolist()
        spans = zip(ends, self._sizes.tolist(), strict=True)
        return [None if size == _NULL else values[end - size : end] for end, size in spans]

    def isna(self) -> npt.NDArray[np.bool_]:
        return np.asarray(self._sizes == _NULL)

    def __len__(self) -> int:
        return len(self._sizes)

    def __getitem__(self, rows: Any) -> Any:
        if not isinstance(rows, int | np.integer):
            return super().__getitem__(rows)
        start, size = int(self._starts[rows]), int(self._sizes[rows])
        return None if size == _NULL else self._decoded(self._stored[start : start + size]).tolist()

    @property
    def nbytes(self) -> int:
        return self._starts.nbytes + self._sizes.nbytes + self._stored.nbytes

    def _decoded(self, stored: Numbers) -> Numbers:
        if self._in_steps:
            return stored / _STEPS_A_DEGREE
        return stored.astype(np.int64, copy=False) if stored.dtype.kind == "i" else stored

    def _select(self, rows: Any) -> Self:
        return type(self)(self._starts[rows], self._sizes[rows], self._stored, self._in_steps)

    def _with_one_more(self, cell: Any) -> Self:
        return self._concat_same_type([self, Lists.of([cell])])

    @classmethod
    def _from_sequence(cls, scalars: Any, *, dtype: Any = None, copy: bool = False) -> "Lists":
        return cls.of(scalars).copy()

    @classmethod
    def _concat_same_type(cls, to_concat: Sequence["Lists"]) -> Self:
        # Selections of one column share its values, which are then needed only once.
        owners = {id(each._stored): each for each in to_concat if len(each._stored)}
        in_steps = all(each._in_steps for each in owners.values()) and bool(owners)
        parts = [
            each._decoded(each._stored) if each._in_steps and not in_steps else each._stored
            for each in owners.values()
        ]
        firsts = dict(zip(owners, np.cumsum([0, *map(len, parts)]), strict=False))
        starts = [
            narrowed(each._starts.astype(np.int64) + firsts.get(id(each._stored), 0))
            for each in to_concat
        ]
        stored = parts[0] if len(parts) == 1 else np.concatenate(parts or [np.zeros(0, np.int8)])
        sizes = np.concatenate([each._sizes for each in to_concat])
        return cls(np.concatenate(starts), sizes, stored, in_steps)


def lists_in(rows: pd.DataFrame, column: str) -> Lists:
    """A column of lists, however it is held. One that is absent is all null."""
    if column in rows:
        return Lists.of(rows[column])
    sizes = np.zeros(len(rows), dtype=np.int8)
    return Lists.from_sizes(sizes, sizes[:0], sizes > 0)


def _stored(values: Numbers) -> tuple[Numbers, bool]:
    """The values in as little room as gives them back bit for bit, and whether that is steps."""
    if values.dtype.kind in "iu":
        return narrowed(values), False
    values = values.astype(np.float64, copy=False)
    with np.errstate(invalid="ignore", over="ignore"):
        steps = np.rint(values * _STEPS_A_DEGREE).astype(np.int32)
    is_exact = np.array_equal((steps / _STEPS_A_DEGREE).view(np.int64), values.view(np.int64))
    return (steps, True) if is_exact else (values, False)
