"""The map as searches see it.

A *node* is a junction's rank in an order that keeps neighbours together, so that its cell is
`node // CELL_SIZE`. Nodes mean nothing outside one revision; users see junction ids. A node
below 0 is a *cut*: a point in mid-road at which one query starts or ends.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import numpy as np
import numpy.typing as npt

from stacy_neo.model.geo import METRES_PER_DEGREE, Box, Point
from stacy_neo.model.info import NetworkInfo
from stacy_neo.model.slots import SlotCosts
from stacy_neo.model.turns import Turn

if TYPE_CHECKING:
    from stacy_neo.model.cell import Cell, CellTable
    from stacy_neo.model.drawing import Drawing

Floats = npt.NDArray[np.float64]
Ints = npt.NDArray[np.signedinteger[Any]]

CELL_SIZE = 64
CELLS_PER_DISTRICT = 64

FIRST_MADE_ID = 10**12
"""Junctions made for a POI count up from here: far above OSM's ids, yet exact as floats."""

UNREACHABLE = 2**31 - 1
"""Stands for "no way there" among the stored bounds, which are whole numbers."""

POTENTIALS = 16
"""How many landmark potentials the search reads at a junction."""

TICKS_PER_S = 100
"""The unit of the stored landmark potentials."""

NO_WAY_S = UNREACHABLE / TICKS_PER_S / 2
"""A bound this high comes from `UNREACHABLE`."""


class Road(NamedTuple):
    """One direction of a street between two junctions."""

    id: int
    target: int
    costs_s: SlotCosts
    turns: tuple[Turn, ...] = ()
    """The rows of the table of turns that begin with this road."""
    local: bool = False
    closed_when: str | None = None
    local_when: str | None = None
    delays_s: Mapping[int, float] | None = None
    """`turns` by the next road's id, if each of them has two roads and always holds."""


class Poi(NamedTuple):
    id: str
    category: str
    name: str | None
    opening_hours: str | None
    lat: float
    lon: float
    brand: str | None = None


class Junction(NamedTuple):
    """A junction with the roads that leave it, in order of their ids, and its POIs."""

    id: int
    lat: float
    lon: float
    roads: Sequence[Road]
    pois: Sequence[Poi]
    roads_to: Mapping[int, Sequence[Road]]
    """The same roads, by the nodes that they lead to."""


class PlacedPois(NamedTuple):
    """All POIs of one category."""

    pois: Sequence[Poi]
    nodes: Ints
    landmarks: Ints
    """[POI, landmark]: the potentials of its junction."""


class Atlas(NamedTuple):
    """Where cells lie, known without fetching them."""

    cells: Ints
    boxes: Floats
    """[cell; south, west, north or east]: around its junctions and the roads that leave them."""
    landmarks: Ints
    """[cell, landmark]: the mean potentials of its junctions."""

    def gaps_m(self, points: Floats) -> Floats:
        """About how far each (lat, lon) is from each cell's box: a row a point."""
        lat, lon = points[:, :1], points[:, 1:]
        south, west, north, east = self.boxes.T
        tall = np.maximum(np.maximum(south - lat, lat - north), 0.0)
        wide = np.maximum(np.maximum(west - lon, lon - east), 0.0) * np.cos(np.radians(lat))
        return np.asarray(np.sqrt(tall * tall + wide * wide) * METRES_PER_DEGREE)


class Street(NamedTuple):
    """What a road looks like. Searches for routes do without it."""

    road: int
    source: int
    target: int
    length_m: float
    name: str | None
    highway: str | None
    points: Sequence[Point]
    """From the source junction to the target junction, both included."""


class Graph(Protocol):
    """One revision of a network, fetched cell by cell as it is asked for."""

    @property
    def info(self) -> NetworkInfo: ...

    @property
    def slots(self) -> range | tuple[int, ...]:
        """The slots whose costs its cells have."""

    @property
    def leeway_s(self) -> float:
        """By how much the stored bounds may be too high, because the query has edited the map."""

    def cells(self, numbers: Iterable[int]) -> "list[Cell]":
        """These cells. Those that are missing come together, in one round trip."""

    def junction(self, node: int) -> Junction:
        """If its cell is missing, that comes with the cells that are likely to be next."""

    def at_hand(self) -> "CellTable":
        """The cells that can be had with no round trip: at least all that were asked for."""

    def note_use(self, numbers: Iterable[int]) -> None:
        """These cells of `at_hand` have served, so they are worth keeping."""

    def pois(self, category: str) -> PlacedPois:
        """In order of their nodes."""

    def atlas(self, box: Box) -> Atlas:
        """Every cell that overlaps the box, and some that lie near."""

    def streets(self, cells: Iterable[int]) -> list[Street]:
        """The streets of `drawings`, in one list."""

    def drawings(self, cells: Iterable[int]) -> "list[Drawing]":
        """The shapes of the roads that leave the junctions of each of these cells."""


def junctions_at(graph: Graph, nodes: Sequence[int]) -> list[Junction]:
    """As `graph.junction` for each, in one round trip and a fraction of the time."""
    cells = {cell.number: cell for cell in graph.cells({node // CELL_SIZE for node in nodes})}
    return [
        cells[node // CELL_SIZE].junctions_made.get(node) or cells[node // CELL_SIZE].junction(node)
        for node in nodes
    ]


def least_between_s(origins: Ints, destinations: Ints) -> Floats:
    """The landmarks' bound on the time between junctions, from potentials along the last axis."""
    return np.asarray((origins - destinations).max(axis=-1, initial=0) / TICKS_PER_S)
