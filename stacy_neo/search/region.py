"""The cells that a query works in, joined into flat arrays."""

from collections.abc import Iterable, Sequence

import numpy as np

from stacy_neo.model.graph import CELL_SIZE, Floats, Graph, Ints, SlotNotFetchedError
from stacy_neo.search.nearby import cells_near


class Region:
    """Junctions are numbered from 0 here, as *rows*. A road that leaves has a negative head."""

    def __init__(self, graph: Graph, cells: Iterable[int], slots: Sequence[int]) -> None:
        self._graph = graph
        self.numbers = sorted(cells)
        self.cells = graph.cells(self.numbers)
        self.landmarks = np.concatenate([cell.landmarks for cell in self.cells], axis=1)
        self.size: int = self.landmarks.shape[1]
        self._first_nodes = np.array(self.numbers) * CELL_SIZE
        self._shifts = np.full(graph.info.junctions // CELL_SIZE + 1, -graph.info.junctions)
        self._shifts[self.numbers] = np.arange(0, self.size, CELL_SIZE) - self._first_nodes
        roads = np.concatenate([cell.roads for cell in self.cells], axis=1)
        self.road_ids, sources, self._targets = roads
        self.tails, self.heads = self.rows(sources), self.rows(self._targets)
        self.best_s = self._best_costs_s(slots)

    def rows(self, nodes: Ints) -> Ints:
        return np.asarray(nodes + self._shifts[nodes // CELL_SIZE])

    def nodes(self, rows: Ints) -> Ints:
        return np.asarray(self._first_nodes[rows // CELL_SIZE] + rows % CELL_SIZE)

    def lb_s(self, category: str) -> Floats:
        column = self._graph.info.lb_categories.index(category)
        return np.concatenate([cell.lb_s[column] for cell in self.cells])

    def cells_beyond(self, exits: Ints, reach_m: Floats) -> set[int]:
        """The cells that roads from these rows lead to, and those within each one's reach."""
        leaving = (self.heads < 0) & np.isin(self.tails, exits)
        points = np.concatenate([cell.points for cell in self.cells])[exits]
        entered = set((self._targets[leaving] // CELL_SIZE).tolist())
        return entered.union(cells_near(self._graph, points, reach_m))

    def _best_costs_s(self, slots: Sequence[int]) -> Floats:
        """Each road at its best in these slots, in the unit of the stored bounds."""
        fetched, scales = self.cells[0].slots, self._graph.info.slot_scales
        best_s = np.full(len(self.tails), np.inf)
        for slot in slots:
            if slot not in fetched:
                raise SlotNotFetchedError
            row = fetched.index(slot)
            costs_s = np.concatenate([cell.costs_s[row] for cell in self.cells])
            np.minimum(best_s, costs_s / scales[slot], out=best_s)
        return best_s
