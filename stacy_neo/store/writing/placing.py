"""Finds a cell for each junction that is made in place, and keeps the districts true."""

from collections.abc import Collection, Mapping

import numpy as np

from stacy_neo.model.geo import Box, Point
from stacy_neo.model.graph import CELL_SIZE, CELLS_PER_DISTRICT
from stacy_neo.store.writing.excerpts import CELL_BOXES, Excerpt

_NEAR_M = 1000.0
"""A new junction joins a cell that has room and comes this near. Else it begins a new one."""

_CLOSE_GAPS = """
UNWIND $cells AS cell
CALL (cell) {
    MATCH (j:Junction {revision: $revision, cell: cell}) WITH j ORDER BY j.rank
    WITH collect(j) AS junctions
    UNWIND range(0, size(junctions) - 1) AS place
    WITH junctions[place] AS j, $cell_size * cell + place AS rank WHERE j.rank <> rank
    SET j.rank = rank
    WITH j, rank MATCH (source:Junction {revision: $revision})-[r:ROAD]->(j) SET r.to_rank = rank
    RETURN collect(DISTINCT source.cell) AS cells, collect(DISTINCT [j.id, rank]) AS ranks
}
RETURN cells, ranks"""
_SIZES = """
UNWIND $cells AS cell
RETURN cell, COUNT { (:Junction {revision: $revision, cell: cell}) }"""
_SET_DISTRICTS = """
UNWIND $rows AS row
MERGE (d:StacyDistrict {revision: $revision, number: row[0]})
SET d.network = $name, d.cell_boxes = row[1]"""


class Cells:
    """The cells of a network during one change."""

    def __init__(self, excerpt: Excerpt) -> None:
        self._excerpt = excerpt
        self.count = excerpt.info.cells
        self.empty: list[int] = list(excerpt.state.stored["empty_cells"])
        self.district_boxes: list[float] = list(excerpt.state.stored["district_boxes"])
        self.changed: set[int] = set()
        """Those that clients must fetch again."""
        self._sizes: dict[int, int] = {}
        self._begun: dict[int, Point] = {}

    def close_gaps(self, cells: Collection[int]) -> dict[int, int]:
        """After junctions were deleted from these. Gives the new rank of each that has moved."""
        ranks: dict[int, int] = {}
        if cells:
            self.changed.update(cells)
            for sources, moved in self._excerpt.run(
                _CLOSE_GAPS, cells=list(cells), cell_size=CELL_SIZE
            ):
                self.changed.update(sources)
                ranks.update(moved)
            self._count(cells)
            self.empty += [cell for cell in sorted(cells) if not self._sizes[cell]]
        return ranks

    def place(self, points: list[Point]) -> list[int]:
        """A rank for a new junction at each point."""
        boxes = [Box.of([point]).widened(_NEAR_M) for point in points]
        near = self._excerpt.cells_in(boxes)
        self._count(near.keys() - self._sizes.keys())
        ranks = []
        for box, point in zip(boxes, points, strict=True):
            known = [cell for cell, own in near.items() if box in own and cell not in self._begun]
            begun = [cell for cell, at in self._begun.items() if box.overlaps(Box.of([at]))]
            with_room = (c for c in (*sorted(known), *begun) if 0 < self._sizes[c] < CELL_SIZE)
            if (cell := next(with_room, None)) is None:
                cell = self.empty.pop() if self.empty else self.count
                self.count = max(self.count, cell + 1)
                self._begun[cell], self._sizes[cell] = point, 0
            ranks.append(cell * CELL_SIZE + self._sizes[cell])
            self._sizes[cell] += 1
            self.changed.add(cell)
        return ranks

    def widen(self, points: Mapping[int, list[Point]]) -> None:
        """Make the box of each of these cells, and of its district, hold its points."""
        numbers = sorted({cell // CELLS_PER_DISTRICT for cell in points})
        if not numbers:
            return
        lists: dict[int, list[float]] = {number: [] for number in numbers}
        lists.update(map(tuple, self._excerpt.run(CELL_BOXES, numbers=numbers)))
        for cell in sorted(points):
            number, place = divmod(cell, CELLS_PER_DISTRICT)
            boxes = lists[number]
            corners = [] if cell in self._begun else _corners(boxes, place)
            boxes[4 * place : 4 * place + 4] = Box.of([*points[cell], *corners])
        for number, boxes in lists.items():
            whole = Box.of(np.reshape(boxes, (-1, 2)).tolist())
            self.district_boxes[4 * number : 4 * number + 4] = whole
        self._excerpt.run(_SET_DISTRICTS, rows=list(map(list, lists.items())))

    def _count(self, cells: Collection[int]) -> None:
        if cells:
            self._sizes.update(map(tuple, self._excerpt.run(_SIZES, cells=list(cells))))


def _corners(boxes: list[float], place: int) -> list[Point]:
    south, west, north, east = boxes[4 * place : 4 * place + 4]
    return [(south, west), (north, east)]
