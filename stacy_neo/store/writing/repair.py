"""Lowers stored bounds as far as a change reaches, reading the map backward a few cells at a time.

A junction's *values* are its landmarks and then its LBs. Each kind is a potential: along no road
does it fall by more than the road's `bound_s`. A junction that is offered less than it has takes
the offer, and passes it on to the roads that lead to it.
"""

from collections.abc import Iterable, Mapping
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
     collect(CASE WHEN r IS NOT NULL THEN [r.id, source.id, j.id, r.bound_s] END) AS roads
RETURN roads, COLLECT {
    UNWIND junctions AS j WITH DISTINCT j
    RETURN [j.id, elementId(j), j.cell, j.made_for_poi IS NOT NULL, j.landmarks + j.lb_s]
}"""


class Repair:
    """One attempt. It changes nothing until `write`."""

    def __init__(self, excerpt: Excerpt, most_cells: int, bounds_s: Mapping[int, float]) -> None:
        """`bounds_s` holds, by road id, new values to go by in place of the stored ones."""
        self._excerpt, self._most_cells, self._bounds_s = excerpt, most_cells, bounds_s
        self._landmarks = excerpt.info.potentials
        width = self._landmarks + len(excerpt.info.lb_categories)
        self._ticks_a_unit = np.where(np.arange(width) < self._landmarks, 1, TICKS_PER_S)
        self._given_up = self._landmarks + np.flatnonzero(
            [not name for name in excerpt.info.lb_categories]
        )
        self._read: set[int] = set()
        self._rows: dict[int, int] = {}
        self._elements: list[str] = []
        self._cells: Ints = np.empty(0, dtype=np.int64)
        self._values: Ints = np.empty((0, width), dtype=np.int64)
        self._to_beat: Floats = np.empty((0, width))
        """In ticks: the best offer so far, or the most that a stored value may stand for."""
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
        offers = np.full((1, self._values.shape[1]), np.inf)
        offers[0, self._landmarks + lb_column] = 0.0
        self._offer(np.array([self._rows[junction]]), offers)

    def offer_road(self, source: int, target: int, bound_s: float) -> None:
        offers = self._values[[self._rows[target]]] * self._ticks_a_unit + _ticks(bound_s)
        self._offer(np.array([self._rows[source]]), offers.astype(np.float64))

    def spread(self) -> list[int]:
        """Pass the offers on. Gives the columns of values for which that goes too far."""
        while True:
            self._pass_on()
            waiting = self._took & ~np.isin(self._cells, list(self._read))[:, None]
            if not waiting.any() or not self.read(self._cells[waiting.any(axis=1)].tolist()):
                unfinished = waiting.any(axis=0)
                self._took[:, unfinished] = False
                return list(np.flatnonzero(unfinished).tolist())

    def write(self, patch: Patch) -> None:
        offered = np.where(self._took, np.floor(self._to_beat / self._ticks_a_unit), self._values)
        values = np.minimum(self._values, offered).astype(np.int64)
        lowered = np.flatnonzero((values < self._values).any(axis=1)).tolist()
        rows = []
        for row in lowered:
            parts = (np.split(each[row], [self._landmarks]) for each in (self._values, values))
            lists = zip(("landmarks", "lb_s"), *parts, strict=True)
            changed = {key: new.tolist() for key, old, new in lists if (new < old).any()}
            rows.append([self._elements[row], changed])
        patch.write(SET_NODES, rows)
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
            values = np.array(lists, dtype=np.int64).reshape(len(ids), self._values.shape[1])
            # An LB is rounded down, and that of a junction made in place may be more than once.
            to_beat = values.astype(np.float64)
            to_beat[:, self._landmarks :] = (to_beat[:, self._landmarks :] + 1) * TICKS_PER_S
            to_beat[np.array(made), self._landmarks :] = np.inf
            to_beat[:, self._given_up] = -np.inf
            self._cells = np.append(self._cells, np.array(cells, dtype=np.int64))
            self._values = np.vstack([self._values, values])
            self._to_beat = np.vstack([self._to_beat, to_beat])
            self._took = np.vstack([self._took, np.zeros(values.shape, dtype=np.bool_)])
        added = [
            (self._rows[source], self._rows[target], _ticks(self._bounds_s.get(road, bound_s)))
            for road, source, target, bound_s in roads
        ]
        self._roads = np.vstack([self._roads, np.array(added, dtype=np.int64).reshape(-1, 3)])


def _ticks(seconds: float) -> int:
    return int(seconds * TICKS_PER_S)
