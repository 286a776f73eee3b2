"""Cells or blocks, as the compiled search finds them by number."""

import copy
from collections.abc import Mapping
from typing import Any, Generic, TypeVar

import numpy as np

from stacy_neo.cells.block import Block, BlockRow
from stacy_neo.cells.cell import Cell, CellRow
from stacy_neo.cells.records import dtype_of
from stacy_neo.model.graph import Ints

Part = TypeVar("Part", Cell, Block)

_PAGE = 64


class Table(Generic[Part]):
    """It never changes. It keeps its parts, since their arrays must outlive the addresses."""

    def __init__(self, record: Any) -> None:
        self.record = record
        self._pages: dict[int, dict[int, Part]] = {}
        """The parts by number. A changed table shares the pages that it leaves alone."""
        self.numbers: Ints = np.empty(0, np.int64)
        self.rows = np.empty(0, dtype_of(record))
        self.first_number = 0
        self.places = np.full(1, -1, np.int32)
        """By number, from `first_number` on: the part's place in `rows`, or -1."""

    def get(self, number: int) -> Part | None:
        page = self._pages.get(number // _PAGE)
        return page.get(number) if page else None

    def with_parts(self, parts: Mapping[int, Part | None]) -> "Table[Part]":
        """With these in place of any that have their numbers. None leaves a part out.

        Of the other parts, only the rows are copied.
        """
        if not parts:
            return self
        stays = np.ones(len(self.numbers), bool)
        stays[self.places[[n - self.first_number for n in parts if self.get(n)]]] = False
        new: dict[int, Part] = {number: part for number, part in parts.items() if part}
        # NumPy copies plain bytes many times faster than records.
        rows = self.rows.view(f"V{self.rows.itemsize}").compress(stays)
        all_rows = b"".join([rows.data, *[part.row for part in new.values()]])
        table = copy.copy(self)
        table._pages = self._pages_with(parts)
        table.rows = np.frombuffer(all_rows, self.rows.dtype)
        table.numbers = numbers = np.append(self.numbers[stays], np.fromiter(new, np.int64))
        table.first_number = first = int(numbers.min(initial=0))
        table.places = np.full(numbers.max(initial=0) + 1 - first, -1, np.int32)
        table.places[numbers - first] = np.arange(len(numbers))
        return table

    def _pages_with(self, parts: Mapping[int, Part | None]) -> dict[int, dict[int, Part]]:
        pages = {page: dict(self._pages.get(page, ())) for page in {n // _PAGE for n in parts}}
        for number, part in parts.items():
            if part:
                pages[number // _PAGE][number] = part
            else:
                pages[number // _PAGE].pop(number, None)
        return self._pages | pages


NO_CELLS: Table[Cell] = Table(CellRow)
NO_BLOCKS: Table[Block] = Table(BlockRow)
