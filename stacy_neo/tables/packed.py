"""What the two kinds of column share that keep their cells in a few flat arrays."""

from collections.abc import Iterator
from typing import Any, Self

import numpy as np
import numpy.typing as npt
import pandas as pd
from pandas.api.extensions import ExtensionArray
from pandas.api.indexers import check_array_indexer

Integers = npt.NDArray[np.integer[Any]]

ROWS_A_CHUNK = 1 << 15


def chunks(count: int, size: int = 0) -> Iterator[slice]:
    """Slices that cover so many rows. There is one even for no rows."""
    size = size or ROWS_A_CHUNK
    return (slice(first, min(first + size, count)) for first in range(0, max(count, 1), size))


def narrowed(numbers: Integers) -> Integers:
    """The same numbers in the smallest signed type that holds them."""
    low, high = int(numbers.min(initial=0)), int(numbers.max(initial=0))
    return numbers.astype(np.min_scalar_type(min(low, -high - 1)), copy=False)


class Packed(ExtensionArray):
    """A column whose arrays are never written to, so that copies and selections can share them."""

    def plain(self) -> Any:
        """The cells as an ordinary array of NumPy or pandas."""
        raise NotImplementedError

    def _select(self, rows: Any) -> Self:
        raise NotImplementedError

    def __getitem__(self, rows: Any) -> Any:
        if isinstance(rows, int | np.integer):
            return self._select([rows]).plain()[0]
        if isinstance(rows, tuple):  # pandas writes `array[..., rows]`
            (rows,) = (part for part in rows if part is not Ellipsis)
        return self._select(check_array_indexer(self, rows))

    def __setitem__(self, rows: Any, cells: Any) -> None:
        changed = self.plain()
        changed[rows] = cells.plain() if isinstance(cells, Packed) else cells
        vars(self).update(vars(self._from_sequence(changed)))  # type: ignore[attr-defined]

    def __iter__(self) -> Any:
        return iter(self.tolist())

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> npt.NDArray[Any]:
        return np.asarray(self.plain(), dtype)

    def tolist(self) -> list[Any]:
        return list(self.plain().tolist())

    def map(self, mapper: Any, na_action: Any = None) -> Any:
        return as_array(as_series(self.plain()).map(mapper, na_action=na_action))

    def copy(self) -> Self:
        return self._select(slice(None))

    def take(self, indexer: Any, *, allow_fill: bool = False, fill_value: Any = None) -> Self:
        """With `allow_fill`, a row of -1 gives a null."""
        rows = np.asarray(indexer, dtype=np.intp)
        if allow_fill and (rows < 0).any():
            return self._with_one_more(fill_value)._select(rows)
        return self._select(rows)

    def _with_one_more(self, cell: Any) -> Self:
        raise NotImplementedError


def as_series(cells: Any) -> "pd.Series[Any]":
    """Pandas would take an array of objects for texts, and make NaN of None."""
    if isinstance(cells, pd.Series):
        return cells
    column: pd.Series[Any] = pd.Series(cells, dtype=getattr(cells, "dtype", object), copy=False)
    return column


def as_array(column: "pd.Series[Any]") -> Any:
    return column.to_numpy() if isinstance(column.dtype, np.dtype) else column.array
