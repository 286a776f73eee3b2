"""Cuts roads where a query starts, ends or has a via or a fixed stop, as if a junction were there.

The pieces of a road keep its id, and only the last has its turns. A car that comes to a cut goes
on along the same road unless it stops there, so no cut adds a U-turn.

Cuts get cells of their own, numbered -1, -2 and so on. So a node is a cut exactly if it is
negative, and `node // CELL_SIZE` is its cell, as for any other node.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from stacy_neo.cells.cell import ROAD_RULES, Cell
from stacy_neo.cells.graph import Graph, approaches_at
from stacy_neo.cells.packing import JunctionColumns, RoadColumns, pack_approaches, pack_cell
from stacy_neo.model.geo import Point
from stacy_neo.model.graph import CELL_SIZE, Approaches, Floats, Road, Street
from stacy_neo.model.metrics import further_on, scales_by_metric
from stacy_neo.model.path import MidRoad
from stacy_neo.search.edited import EditedGraph
from stacy_neo.search.ends import AT_JUNCTION_M, Spot

_SAME_SHARE = 1e-5
"""A point that is put on its road again, or on the reverse, may move by up to this share."""


class _Piece(NamedTuple):
    """The part of a road from a cut to the next one, or to the road's end."""

    road: Road
    source: int
    target: int
    costs_s: Floats
    before_s: Floats
    """The costs from the road's start to the cut."""


class Cuts:
    """The cuts of one query. `graph` has a junction at each spot, and `nodes` lists those.

    A stored junction's node may stand in for a spot.
    """

    def __init__(self, base: Graph, spots: Sequence[Spot | int]) -> None:
        self._base = base
        self._points: dict[int, Point] = {}
        self.streets: dict[int, Street] = {}
        """The roads that are cut, by id."""
        self._shares: dict[int, dict[int, float]] = defaultdict(dict)
        self.nodes = [self.node_at(spot) for spot in spots]
        self.graph = self._cut_graph() if self._points else base

    def mid_road(self, node: int, road: int) -> MidRoad | None:
        """Where the node lies on that road, if it is a cut."""
        return MidRoad(self._shares[road][node], self._points[node]) if node < 0 else None

    def shares_of(self, source: int, road: Road) -> tuple[float, float]:
        """Where on its whole road a piece that leaves `source` starts and ends."""
        start, end = self.mid_road(source, road.id), self.mid_road(road.target, road.id)
        return start.share if start else 0.0, end.share if end else 1.0

    def point_of(self, cut: int) -> Point:
        return self._points[cut]

    def road_at(self, node: int) -> int:
        """The lowest id of the roads that this cut lies on."""
        return min(road for road, shares in self._shares.items() if node in shares)

    def piece_at(self, road: int, share: float) -> tuple[int, float]:
        """For a point of a road that is cut: where its piece begins, and its share of that piece.

        A point right by a cut is at that cut, with a share of 0.
        """
        street = self.streets[road]
        start, source, end = 0.0, street.source, 1.0
        for node, known in self._shares[road].items():
            if abs(known - share) * street.length_m < AT_JUNCTION_M:
                return node, 0.0
            if start < known < share:
                start, source = known, node
            elif share < known < end:
                end = known
        return source, (share - start) / (end - start)

    def node_at(self, spot: Spot | int) -> int:
        """The node of one of the spots that were given."""
        if not isinstance(spot, Spot):
            return spot
        street, share = spot.street, spot.share
        if share in (0.0, 1.0):
            return street.target if share else street.source
        for node, known in self._shares.get(street.road, {}).items():
            if abs(known - share) < _SAME_SHARE:
                return node
        number, row = divmod(len(self._points), CELL_SIZE)
        node = (-1 - number) * CELL_SIZE + row
        self._points[node] = spot.point
        ends = {street.source, street.target}
        for drawing in self._base.drawings({end // CELL_SIZE for end in ends}):
            for other in drawing.streets:
                if other.source in ends and {other.source, other.target} == ends:
                    is_along = other.source == street.source and other.points == street.points
                    if is_along or _is_reverse(other, street):
                        self.streets[other.road] = other
                        self._shares[other.road][node] = share if is_along else 1 - share
        return node

    def _cut_graph(self) -> Graph:
        edits: dict[int, Cell] = {}
        pieces: list[_Piece] = []
        numbers = {end // CELL_SIZE for street in self.streets.values() for end in street[1:3]}
        stored = dict(zip(numbers, self._base.cells(numbers), strict=True))
        for id_, street in self.streets.items():
            number = street.source // CELL_SIZE
            if number not in edits:
                cell = stored[number]
                edits[number] = replace(cell, roads=cell.roads.copy(), costs_s=cell.costs_s.copy())
                edits[number].junctions_made.update(cell.junctions_made)
            edits[number].junctions_made.pop(street.source, None)  # Only its roads change.
            road = next(r for r in self._base.junction(street.source).roads if r.id == id_)
            pieces += _cut_road(edits[number], road, self._shares[id_])
        for number in {node // CELL_SIZE for node in self._points}:
            edits[number] = self._cell(
                number, [p for p in pieces if p.source // CELL_SIZE == number]
            )
        return EditedGraph(self._base, edits)

    def _cell(self, number: int, pieces: list[_Piece]) -> Cell:
        base = self._base
        nodes = [node for node in self._points if node // CELL_SIZE == number]
        scales = np.array(
            [[each[slot] for slot in base.slots] for each in scales_by_metric(base.info)]
        )
        approaches = [
            [each for p in pieces if p.source == node for each in self._approaches(p, scales)]
            for node in nodes
        ]
        points = np.array([self._points[node] for node in nodes])
        lb_s = np.zeros((len(nodes), len(base.info.lb_categories)), np.int32)
        junctions = JunctionColumns([0] * len(nodes), points, pack_approaches(approaches), lb_s, {})
        return pack_cell(number, base.slots, junctions, _columns(pieces))

    def _approaches(self, piece: _Piece, scales: Floats) -> Approaches:
        """Those of the cut at which the piece begins, by way of its road."""
        (before,) = approaches_at(self._base, [self.streets[piece.road.id].source])
        return further_on(self._base.info, before, (piece.before_s / scales).min(axis=1))


def begins_road(nodes: Sequence[int], roads: Sequence[int]) -> list[bool]:
    """For each of a walk's roads and pieces, whether it is more than the one before, continued."""
    return [not at or nodes[at] >= 0 or road != roads[at - 1] for at, road in enumerate(roads)]


def _is_reverse(other: Street, street: Street) -> bool:
    if other.source != street.target or len(other.points) != len(street.points):
        return False
    pairs = zip(other.points, reversed(street.points), strict=True)
    return all(abs(a[0] - b[0]) + abs(a[1] - b[1]) < 3e-7 for a, b in pairs)


def _cut_road(cell: Cell, road: Road, shares: dict[int, float]) -> list[_Piece]:
    """Shortens the road in this copy of its cell to its first piece, and returns the others."""
    row = int(np.flatnonzero(cell.roads["id"] == road.id)[0])
    costs_s = cell.costs_s[row].copy()
    stations = [*sorted((share, node) for node, share in shares.items()), (1.0, road.target)]
    cell.costs_s[row] *= stations[0][0]
    cell.roads["target"][row] = stations[0][1]
    cell.roads["end_turn"][row] = cell.roads["first_turn"][row]
    return [
        _Piece(road, source, target, costs_s * (end - start), costs_s * start)
        for (start, source), (end, target) in pairwise(stations)
    ]


def _columns(pieces: Sequence[_Piece]) -> RoadColumns:
    turns = [piece.road.turns if piece.target >= 0 else () for piece in pieces]
    rare = {
        place: {
            **{name: getattr(road, name) for name in ROAD_RULES},
            "turn_after_stop_s": [row.after_stop_s for row in rows],
            "turn_then": [
                " ".join(map(str, row.onto[1:])) for row in rows if any(r.onto[1:] for r in rows)
            ],
            "turn_when": [row.when for row in rows if any(other.when for other in rows)],
        }
        for place, ((road, *_), rows) in enumerate(zip(pieces, turns, strict=True))
    }
    return RoadColumns(
        [piece.road.id for piece in pieces],
        [piece.source for piece in pieces],
        [piece.target for piece in pieces],
        np.array([piece.costs_s for piece in pieces]),
        [[row.onto[0] for row in rows] for rows in turns],
        [[row.cost_s for row in rows] for rows in turns],
        rare,
    )
