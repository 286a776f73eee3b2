"""Small operations on long arrays, which take far less memory than NumPy's general ones."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import numpy.typing as npt

from stacy_neo.roads.components import Mask
from stacy_neo.roads.geometry import Indices
from stacy_neo.tables.compact import chunks

Rows = npt.NDArray[Any]
"""Positions in an array, mostly in 32 bits."""


def rows_where(mask: Mask) -> Rows:
    return np.arange(len(mask), dtype=np.int32)[mask]


def marking(count: int, *chosen: Rows) -> Mask:
    """A mask of this length that is true at all these positions."""
    mask = np.zeros(count, dtype=np.bool_)
    for rows in chosen:
        mask[rows] = True
    return mask


def spans(firsts: Rows, sizes: Rows) -> Indices:
    """The positions from each first one on, as many as its size, one span after the other."""
    sizes = sizes.astype(np.int64)
    shifts: Indices = np.repeat(firsts - (sizes.cumsum() - sizes), sizes)
    return shifts + np.arange(len(shifts))


class IdSet:
    """Some ids, for testing many others against."""

    def __init__(self, ids: Iterable[int]) -> None:
        self._ids = np.sort(ids if isinstance(ids, np.ndarray) else np.fromiter(ids, np.int64))

    def marks(self, ids: Rows) -> Mask:
        """Which of these are in the set."""
        found = np.zeros(len(ids), dtype=np.bool_)
        for rows in chunks(len(ids)) if len(self._ids) else ():
            own = ids[rows].astype(np.int64, copy=False)
            found[rows] = self._ids.take(self._ids.searchsorted(own), mode="clip") == own
        return found
