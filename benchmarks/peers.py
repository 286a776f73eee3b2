"""What others would do: two Dijkstras in memory for the one fastest stop, in static traffic."""

from collections.abc import Callable
from itertools import pairwise

import networkx as nx
from scipy.sparse.csgraph import dijkstra

from benchmarks.workload import Roads, Trip

CUT_OFF_S = 600


class Peers:
    """Each method prepares a search and returns it, so that only the search is timed."""

    def __init__(self, roads: Roads) -> None:
        self._roads = roads
        self._pois = roads.pois.tolist()
        self._forward = {column: roads.matrix(column) for column in roads.slots.columns}
        self._backward = {column: matrix.T.tocsr() for column, matrix in self._forward.items()}
        self._graph: nx.DiGraph[int] = nx.DiGraph()
        for column, matrix in self._forward.items():
            arcs = matrix.tocoo()
            edges = zip(arcs.row.tolist(), arcs.col.tolist(), arcs.data.tolist(), strict=True)
            self._graph.add_weighted_edges_from(edges, weight=column)
        self._reversed = self._graph.reverse()

    def scipy(self, trip: Trip) -> Callable[[], float]:
        column, origin, destination, limit_s = self._read(trip)

        def search() -> float:
            there = dijkstra(self._forward[column], indices=[origin], limit=limit_s)[0]
            back = dijkstra(self._backward[column], indices=[destination], limit=limit_s)[0]
            return float((there[self._roads.pois] + back[self._roads.pois]).min())

        return search

    def networkx(self, trip: Trip) -> Callable[[], float]:
        column, origin, destination, limit_s = self._read(trip)

        def search() -> float:
            there = nx.single_source_dijkstra_path_length(self._graph, origin, limit_s, column)
            back = nx.single_source_dijkstra_path_length(
                self._reversed, destination, limit_s, column
            )
            both = (there[poi] + back[poi] for poi in self._pois if poi in there and poi in back)
            return float(min(both, default=float("inf")))

        return search

    def _read(self, trip: Trip) -> tuple[str, int, int, float]:
        column = self._roads.column_at(trip.depart)
        path = self._roads.numbers(trip.path).tolist()
        path_s = sum(self._graph[source][target][column] for source, target in pairwise(path))
        return column, path[0], path[-1], path_s + CUT_OFF_S
