"""The memory that the kernel works in. Queries take turns with it, so that it stays warm."""

import ctypes
import mmap
from typing import Any, get_args

import numpy as np

from stacy_neo.cells.block import Block
from stacy_neo.cells.cell import Cell
from stacy_neo.cells.records import Array, address_of, dtype_of, struct_of
from stacy_neo.cells.table import NO_BLOCKS, NO_CELLS, Table
from stacy_neo.model.graph import Ints
from stacy_neo.model.limits import MAX_SLOTS
from stacy_neo.search.kernel.layout import (
    MAX_MISSES,
    MAX_TRACED,
    MAX_WEIGHTINGS,
    Search,
)

USUAL_CAPACITY = 2**19
"""The rows of each table that grows. Only those that a search touches take memory."""
MOST_CAPACITY = 2**23
"""A workspace of this capacity reserves 3.2 GB. A search that needs more gives up."""

_GROWING = (
    *("lookup", "states", "arcs", "long_turns", "chunks", "potentials", "stack"),
    *("labels", "queue", "steps"),
)
_FIXED = {
    "weightings": MAX_WEIGHTINGS,
    "traced": MAX_TRACED,
    "misses": MAX_MISSES,
    "miss_origins": MAX_MISSES,
    "piece_costs_s": MAX_SLOTS,
}
_MOST_IDLE = 4


class Workspace:
    """A `Search`, and the tables that it points to."""

    def __init__(self, capacity: int) -> None:
        self.search: Any = struct_of(Search)()
        self.address = ctypes.addressof(self.search)
        self.tables: dict[str, Array] = {}
        self.cells, self.blocks = NO_CELLS, NO_BLOCKS
        self._resize(capacity)

    def grow(self) -> bool:
        """Make four times the room. False at the cap, or if the system refuses the memory."""
        if self.search.capacity >= MOST_CAPACITY:
            return False
        try:
            self._resize(min(4 * self.search.capacity, MOST_CAPACITY))
        except (MemoryError, OSError):
            return False
        return True

    def _resize(self, capacity: int) -> None:
        sizes = dict.fromkeys(_GROWING, capacity) | _FIXED | {"left_s": capacity * MAX_WEIGHTINGS}
        self._own = {name: _reserve(name, size) for name, size in sizes.items()}
        self.search.capacity = capacity
        self.point(**self._own)

    def point(self, **tables: Array) -> None:
        """Point these fields of the `Search` at these arrays, and keep the arrays alive."""
        self.tables.update(tables)
        for name, table in tables.items():
            setattr(self.search, name, address_of(table))

    def take_map(self, cells: Table[Cell], blocks: Table[Block]) -> None:
        self.cells, self.blocks, search = cells, blocks, self.search
        search.end_block = len(blocks.places)
        self.point(blocks=blocks.rows, block_places=blocks.places)
        search.first_cell, search.cell_count = cells.first_number, len(cells.rows)
        search.end_cell = cells.first_number + len(cells.places)
        first_lookups = np.empty(len(cells.rows), np.int32)
        self.point(cells=cells.rows, cell_places=cells.places, first_lookups=first_lookups)

    def reached_cells(self) -> Ints:
        return np.asarray(self.cells.numbers[self.tables["first_lookups"] >= 0])

    def reached_blocks(self) -> Ints:
        return np.flatnonzero(self.tables["first_chunks"] >= 0)

    def release(self) -> None:
        self.tables, self.cells, self.blocks = dict(self._own), NO_CELLS, NO_BLOCKS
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
