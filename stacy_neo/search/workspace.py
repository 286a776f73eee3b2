"""The memory that the kernel works in. Queries take turns with it, so that it stays warm."""

import ctypes
import mmap
from typing import Any, get_args

import numpy as np

from stacy_neo.cells.cell import CellTable
from stacy_neo.cells.records import Array, address_of, dtype_of, struct_of
from stacy_neo.model.graph import POTENTIALS
from stacy_neo.search.kernel.layout import MAX_AIMS, MAX_MISSES, STATES_A_MARK, Search

USUAL_CAPACITY = 2**19
"""States, arcs or labels. Only what a search touches takes memory."""
MOST_CAPACITY = 2**23
"""A workspace of this capacity reserves 2.9 GB. A search that needs more gives up."""

_GROWING = ("heads", "states", "arcs", "watches", "labels", "queue", "steps", "vertices", "links")
_FIXED = {
    "aims": MAX_AIMS,
    "end": POTENTIALS,
    "reach": 2 * MAX_AIMS * POTENTIALS,
    "misses": MAX_MISSES,
    "miss_origins": MAX_MISSES,
}
_MOST_IDLE = 4
_NO_CELLS = CellTable({})


class Workspace:
    """A `Search`, and the tables that it points to."""

    def __init__(self, capacity: int) -> None:
        self.search: Any = struct_of(Search)()
        self.address = ctypes.addressof(self.search)
        self.tables: dict[str, Array] = {}
        self.cells = _NO_CELLS
        self._resize(capacity)

    def grow(self) -> bool:
        """False if it has reached its cap, or the system refuses the memory."""
        if self.search.capacity >= MOST_CAPACITY:
            return False
        try:
            self._resize(min(4 * self.search.capacity, MOST_CAPACITY))
        except (MemoryError, OSError):
            return False
        return True

    def _resize(self, capacity: int) -> None:
        sizes = dict.fromkeys(_GROWING, capacity) | _FIXED
        sizes |= {"left_s": capacity * MAX_AIMS, "marks": capacity * MAX_AIMS // STATES_A_MARK}
        self._own = {name: _reserve(name, size) for name, size in sizes.items()}
        self.search.capacity = capacity
        self.point(**self._own)

    def point(self, **tables: Array) -> None:
        self.tables.update(tables)
        for name, table in tables.items():
            setattr(self.search, name, address_of(table))

    def take_cells(self, cells: CellTable) -> None:
        self.cells, search = cells, self.search
        search.first_cell, search.cell_count = cells.first_number, len(cells.rows)
        search.end_cell = cells.first_number + len(cells.places)
        first_heads = np.empty(len(cells.rows), np.int32)
        self.point(cells=cells.rows, cell_places=cells.places, first_heads=first_heads)

    def release(self) -> None:
        self.tables, self.cells = dict(self._own), _NO_CELLS
        if self.search.capacity == USUAL_CAPACITY and len(_idle) < _MOST_IDLE:
            _idle.append(self)


_idle: list[Workspace] = []


def take_workspace() -> Workspace:
    try:
        return _idle.pop()
    except IndexError:
        return Workspace(USUAL_CAPACITY)


def _reserve(name: str, size: int) -> Array:
    kind = dtype_of(get_args(Search.__annotations__[name])[0])
    # Private, or processes that fork would work in each other's memory.
    return np.frombuffer(mmap.mmap(-1, size * kind.itemsize, access=mmap.ACCESS_COPY), kind)
