"""Cells or blocks, as the compiled search finds them by number."""

from collections.abc import Mapping
from typing import Any, Generic, TypeVar

import numpy as np

from stacy_neo.cells.block import Block, BlockRow
from stacy_neo.cells.cell import Cell, CellRow
from stacy_neo.cells.records import dtype_of
from stacy_neo.model.graph import Ints

Part = TypeVar("Part", Cell, Block)


class Table(Generic[Part]):
    """It never changes. It keeps its parts, since their arrays must outlive the addresses."""

    def __init__(
        self, record: Any, parts: Mapping[int, Part], under: "Table[Part] | None" = None
    ) -> None:
        """`parts` take the place of those `under` them."""
        self.record = record
        self._parts: Mapping[int, Part] = parts
        self._under: Table[Part] | None = under
        numbers = np.fromiter(parts, np.int64, len(parts))
        self._rows: bytes = b"".join([part.row for part in parts.values()])
        if under is not None:
            numbers, self._rows = np.append(under.numbers, numbers), under._rows + self._rows
        self.numbers: Ints = numbers
        self.rows = np.frombuffer(self._rows, dtype_of(record))
        self.first_number = int(numbers.min(initial=0))
        self.places = np.full(numbers.max(initial=0) + 1 - self.first_number, -1, np.int32)
        """By number, from `first_number` on: the part's place in `rows`, or -1."""
        np.maximum.at(self.places, numbers - self.first_number, np.arange(len(numbers), dtype="i4"))

    def get(self, number: int) -> Part | None:
        return self._parts.get(number) or (self._under.get(number) if self._under else None)

    def with_parts(self, parts: Mapping[int, Part]) -> "Table[Part]":
        return Table(self.record, parts, self) if parts else self


NO_CELLS: Table[Cell] = Table(CellRow, {})
NO_BLOCKS: Table[Block] = Table(BlockRow, {})
