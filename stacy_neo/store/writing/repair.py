"""Lowers the stored LBs as far as new POIs reach, reading the map backward a few cells at a time.

Along no road does an LB fall by more than the road's `bound_s`. A junction that is offered less
than it has takes the offer, and passes it on to the roads that lead to it.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np

from stacy_neo.model.graph import TICKS_PER_S, Floats, Ints
from stacy_neo.store.writing.excerpts import Excerpt, NotInPlaceError
from stacy_neo.store.writing.patches import SET_NODES, Patch

_BACKWARD = """
UNWIND $cells AS cell
MATCH (j:Junction {revision: $revision, cell: cell})
OPTIONAL MATCH (j)<-[r:ROAD]-(source:Junction {revision: $revision})
WITH collect(j) + collect(source) AS junctions,
     collect(CASE WHEN r IS NOT NULL THEN [source.id, j.id, r.bound_s] END) AS roads
RETURN roads, COLLECT {
    UNWIND junctions AS j WITH DISTINCT j
    RETURN [j.id, elementId(j), j.cell, j.made_for_poi IS NOT NULL, j.lb_s]
}"""


class Repair:
    """One attempt. It changes nothing until `write`."""

    def __init__(self, excerpt: Excerpt, most_cells: int) -> None:
        self._excerpt, self._most_cells = excerpt, most_cells
        width = len(excerpt.info.lb_categories)
        self._read: set[int] = set()
        self._rows: dict[int, int] = {}
        self._elements: list[str] = []
        self._cells: Ints = np.empty(0, dtype=np.int64)
        self._lb_s: Ints = np.empty((0, width), dtype=np.int64)
        self._to_beat: Floats = np.empty((0, width))
        """In ticks: the best offer so far, or the most that a stored LB may stand for."""
        self._took = np.empty((0, width), dtype=np.bool_)
        self._roads: Ints = np.empty((0, 3), dtype=np.int64)
        """The rows of each road's source and target, and its ticks."""

    def read(self, cells: Iterable[int]) -> bool:
        """Fetch these, unless they would be too many."""
        new = set(cells) - self._read
        if len(self._read) + len(new) > self._most_cells:
            return False
        if new:
            self._read |= new
            ((roads, junctions),) = self._excerpt.run(_BACKWARD, cells=list(new))
            try:
                self._add(
                    roads, [junction for junction in junctions if junction[0] not in self._rows]
                )
            except (TypeError, ValueError):
                raise NotInPlaceError from None
        return True

    def offer_poi(self, junction: int, lb_column: int) -> None:
        offers = np.full((1, self._lb_s.shape[1]), np.inf)
        offers[0, lb_column] = 0.0
        self._offer(np.array([self._rows[junction]]), offers)

    def spread(self) -> list[int]:
        """Pass the offers on. Gives the columns for which that goes too far."""
        while True:
            self._pass_on()
            waiting = self._took & ~np.isin(self._cells, list(self._read))[:, None]
            if not waiting.any() or not self.read(self._cells[waiting.any(axis=1)].tolist()):
                unfinished = waiting.any(axis=0)
                self._took[:, unfinished] = False
                return list(np.flatnonzero(unfinished).tolist())

    def write(self, patch: Patch) -> None:
        offered_s = np.where(self._took, np.floor(self._to_beat / TICKS_PER_S), self._lb_s)
        lb_s = np.minimum(self._lb_s, offered_s).astype(np.int64)
        lowered = np.flatnonzero((lb_s < self._lb_s).any(axis=1)).tolist()
        patch.write(
            SET_NODES, [[self._elements[at], {"lb_s": lb_s[at].tolist()}] for at in lowered]
        )
        patch.cells.changed.update(self._cells[lowered].tolist())

    def _pass_on(self) -> None:
        sources, targets, ticks = self._roads.T
        active = np.asarray(self._took.any(axis=1))
        while (roads := np.flatnonzero(active[targets])).size:
            ends = targets[roads]
            offers = np.where(self._took[ends], self._to_beat[ends] + ticks[roads, None], np.inf)
            active[:] = False
            active[self._offer(sources[roads], offers)] = True

    def _offer(self, rows: Ints, offers: Floats) -> Ints:
        """Gives the rows that took one."""
        places, columns = np.nonzero(offers < self._to_beat[rows])
        np.minimum.at(self._to_beat, (rows[places], columns), offers[places, columns])
        self._took[rows[places], columns] = True
        return rows[places]

    def _add(self, roads: list[Any], junctions: list[Any]) -> None:
        if junctions:
            ids, elements, cells, made, lists = zip(*junctions, strict=True)
            self._rows.update({id_: row for row, id_ in enumerate(ids, len(self._rows))})
            self._elements += elements
            values = np.array(lists, dtype=np.int64).reshape(len(ids), self._lb_s.shape[1])
            # An LB is rounded down, and that of a junction made in place may be more than once.
            to_beat = (values + 1.0) * TICKS_PER_S
            to_beat[np.array(made)] = np.inf
            self._cells = np.append(self._cells, np.array(cells, dtype=np.int64))
            self._lb_s = np.vstack([self._lb_s, values])
            self._to_beat = np.vstack([self._to_beat, to_beat])
            self._took = np.vstack([self._took, np.zeros(values.shape, dtype=np.bool_)])
        added = [
            (self._rows[source], self._rows[target], int(bound_s * TICKS_PER_S))
            for source, target, bound_s in roads
        ]
        self._roads = np.vstack([self._roads, np.array(added, dtype=np.int64).reshape(-1, 3)])
