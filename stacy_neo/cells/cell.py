"""One small part of the map, as arrays that the compiled search reads in place."""

import hashlib
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import accumulate, chain, count, pairwise
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from stacy_neo.cells.records import Array, Int32, Record, Rows, address_of, array_of, dtype_of
from stacy_neo.errors import InputError
from stacy_neo.model.avoidance import LIMITS
from stacy_neo.model.graph import CELL_SIZE, Approaches, Floats, Ints, Junction, Poi, Road
from stacy_neo.model.limits import MAX_COST_S
from stacy_neo.model.turns import FORBIDDEN, Turn
from stacy_neo.tables.attributes import ROAD_ATTRIBUTES, fetched_with


class JunctionRow(Record):
    id: int
    first_road: Int32
    end_road: Int32
    first_poi: Int32
    end_poi: Int32


class Approach(Record):
    """One of a junction's `Approaches`."""

    hub: int
    ticks: float


class RoadRow(Record):
    id: int
    closed_when: int
    local_when: int
    target: Int32
    first_turn: Int32
    end_turn: Int32
    kinds: Int32
    max_height_m: float
    max_width_m: float
    max_length_m: float
    max_weight_t: float
    local_over_t: float
    local: bool
    private: bool


AVOIDANCE_RULES = ("kinds", *LIMITS.values(), "local_over_t")
"""The rules that a cell has only if it was fetched for a query that keeps off some roads."""
ROAD_RULES = (*fetched_with("search", ROAD_ATTRIBUTES), *AVOIDANCE_RULES)
"""What the search obeys. Each is a field of `RoadRow` and of `Road`, by its name."""
TURN_RULES = ("turn_after_stop_s", "turn_then", "turn_when")
"""Lists with an entry for each of a road's turns."""

_ROAD_FIELDS = list(RoadRow.__annotations__)
_STRUCTURE = itemgetter(*map(_ROAD_FIELDS.index, ("id", "target", "first_turn", "end_turn")))
_RULE_PLACES = [(name, _ROAD_FIELDS.index(name)) for name in ROAD_RULES]
_CODED = frozenset(name for name, each in ROAD_ATTRIBUTES.items() if each.kind == "text")
"""A row holds the `code_of` these."""


class TurnRow(Record):
    onto: int
    cost_s: float
    after_stop_s: float
    when: int
    first_then: Int32
    end_then: Int32


class CellRow(Record):
    """The number of a `Cell`'s junctions, and the addresses of its arrays under the same names."""

    size: int
    junctions: Rows[JunctionRow]
    first_approaches: Rows[Int32]
    approaches: Rows[Approach]
    lb_s: Rows[Int32]
    roads: Rows[RoadRow]
    costs_s: Rows[float]
    turns: Rows[TurnRow]
    then: Rows[int]
    categories: Rows[int]


class SlotNotFetchedError(LookupError):
    """A trip has outlasted the slots that were fetched for it."""


class NoSuchNodeError(LookupError):
    """A road that was edited by hand leads to a place in a cell where there is no junction."""


def edited_by_hand(network: str) -> InputError:
    return InputError(
        f"Network {network!r} was edited by hand, and cannot be read as it is. "
        "Run `stacy check`, then `stacy refresh`."
    )


class _SomeCosts(dict[int, float]):
    def __missing__(self, slot: int) -> float:
        raise SlotNotFetchedError


@lru_cache(maxsize=4096)
def code_of(text: str | None) -> int:
    """The number that stands for a category or a condition in every cell; 0 for none."""
    if not text:
        return 0
    return int.from_bytes(hashlib.blake2b(text.encode(), digest_size=8).digest(), signed=True)


@dataclass(frozen=True, eq=False)
class Cell:
    """Its junction i is node `number * CELL_SIZE + i`. It never changes."""

    number: int
    junctions: Array
    points: Floats
    """[junction, lat or lon]"""
    first_approaches: Ints
    """Where those of each junction begin, and where the last end."""
    approaches: Array
    lb_s: Ints
    """[junction, category of `NetworkInfo.lb_categories`]: the paper's LB, rounded down."""
    roads: Array
    """Those that start here, by source and then by id."""
    costs_s: Floats
    """[road, place in `slots`]"""
    turns: Array
    then: Ints
    """The third and later roads of the turns."""
    categories: Ints
    """The code of each POI's."""
    conditions: Mapping[int, str]
    """By code."""
    slots: range | tuple[int, ...]
    """The slots that were fetched: a range if that is all of them."""
    pois: Mapping[int, Sequence[Poi]]
    """By node, for the junctions that have any."""
    junctions_made: dict[int, Junction] = field(default_factory=dict, init=False)
    """By node. Most queries come by only a few."""

    @property
    def first_node(self) -> int:
        return self.number * CELL_SIZE

    @cached_property
    def arrays(self) -> list[Array]:
        return [getattr(self, name) for name in list(CellRow.__annotations__)[1:]]

    @cached_property
    def row(self) -> bytes:
        """Its `CellRow`."""
        return np.array([len(self.junctions), *map(address_of, self.arrays)], np.uint64).tobytes()

    @property
    def made_bytes(self) -> int:
        """About how much memory `junctions_made` takes."""
        return len(self.junctions_made) * self._bytes_a_junction if self.junctions_made else 0

    @cached_property
    def _bytes_a_junction(self) -> int:
        roads = (700 + 60 * len(self.slots)) * len(self.roads) + 260 * len(self.turns)
        return 600 + roads // len(self.junctions)

    def nodes_by_id(self) -> dict[int, int]:
        return dict(zip(self.junctions["id"].tolist(), count(self.first_node)))

    def row_of(self, node: int) -> int:
        if node % CELL_SIZE >= len(self.junctions):
            raise NoSuchNodeError
        return node % CELL_SIZE

    def approaches_at(self, node: int) -> Approaches:
        first, end = self.first_approaches[self.row_of(node) :][:2]
        return list(self.approaches[first:end].tolist())

    def junction(self, node: int) -> Junction:
        """One of its junctions as objects, for code that goes junction by junction."""
        if node not in self.junctions_made:
            self.junctions_made[node] = self._make_junction(node)
        return self.junctions_made[node]

    def _make_junction(self, node: int) -> Junction:
        id_, first, end, _, _ = self.junctions[self.row_of(node)].item()
        costs_s = self.costs_s[first:end].tolist()
        if not isinstance(self.slots, range):
            costs_s = [_SomeCosts(zip(self.slots, each, strict=True)) for each in costs_s]
        roads = []
        roads_to: dict[int, tuple[Road, ...]] = {}
        for row, costs in zip(self.roads[first:end].tolist(), costs_s, strict=True):
            road, target, first_turn, end_turn = _STRUCTURE(row)
            turns = self._turns(first_turn, end_turn)
            rules: dict[str, Any] = {
                name: self.conditions.get(row[at]) if name in _CODED else row[at]
                for name, at in _RULE_PLACES
                if row[at]
            }
            roads.append(Road(road, target, costs, turns, delays_s=_plain_delays_s(turns), **rules))
            roads_to[target] = (*roads_to.get(target, ()), roads[-1])
        lat, lon = self.points[node % CELL_SIZE].tolist()
        return Junction(id_, lat, lon, roads, self.pois.get(node, ()), roads_to)

    def _turns(self, first: int, end: int) -> tuple[Turn, ...]:
        return tuple(
            Turn((onto, *self.then[a:b].tolist()), cost_s, after_s, self.conditions.get(when))
            for onto, cost_s, after_s, when, a, b in self.turns[first:end].tolist()
        )


def _plain_delays_s(turns: Sequence[Turn]) -> dict[int, float] | None:
    delays_s = {turn.onto[0]: turn.cost_s for turn in turns if not (turn.when or turn.onto[1:])}
    return delays_s if len(delays_s) == len(turns) else None


class JunctionColumns(NamedTuple):
    """The junctions of some cells, in order."""

    ids: Sequence[int] | Ints
    points: Floats
    approaches: tuple[Ints, Array]
    """From `pack_approaches` or `pack_hubs`."""
    lb_s: Ints
    pois: Mapping[int, Sequence[Poi]]


class RoadColumns(NamedTuple):
    """The roads of some cells: cell by cell, and within each in any order."""

    ids: Sequence[int]
    sources: Sequence[int]
    targets: Sequence[int]
    costs_s: Floats
    turn_to: Sequence[Sequence[int]]
    turn_s: Sequence[Sequence[float]]
    rare: Mapping[int, Mapping[str, Any]]
    """What few roads have, by place in these columns: any of `ROAD_RULES` and `TURN_RULES`."""


def pack_cell(
    number: int, slots: range | tuple[int, ...], junctions: JunctionColumns, roads: RoadColumns
) -> Cell:
    return pack_cells({number: len(junctions.ids)}, slots, junctions, roads)[0]


def pack_cells(
    sizes: Mapping[int, int],
    slots: range | tuple[int, ...],
    junctions: JunctionColumns,
    roads: RoadColumns,
) -> list[Cell]:
    """`sizes` has the count of junctions for each cell's number, in ascending order.

    Several are packed in little more time than one. Each gets arrays of its own, and so frees them.
    """
    sources = np.array(roads.sources, dtype=np.int64)
    order = np.lexsort((np.array(roads.ids), sources))
    pois = [(node, poi) for node, at in sorted(junctions.pois.items()) for poi in at]
    poi_nodes = np.array([node for node, _ in pois], dtype=np.int64)
    categories = np.array([code_of(poi.category) for _, poi in pois], dtype=np.int64)
    junction_rows = _pack_junctions(sizes, junctions.ids, sources[order], poi_nodes)
    road_rows, turns = _pack_roads(roads)
    then, conditions = _add_rare_rules(roads.rare, road_rows, turns)
    _check_delays(turns)
    # Where the rows of each cell begin in each table, and where those of the last end.
    nodes = [*(number * CELL_SIZE for number in sizes), (max(sizes) + 1) * CELL_SIZE]
    first_roads = sources[order].searchsorted(nodes)
    first_turns = np.append(0, road_rows["end_turn"])[first_roads]
    for name in ("first_turn", "end_turn"):
        road_rows[name] -= np.repeat(first_turns[:-1], np.diff(first_roads))
    firsts = [0, *accumulate(sizes.values())]
    first_approaches, approaches = junctions.approaches
    own_firsts = [first_approaches[first : end + 1] for first, end in pairwise(firsts)]
    arrays = zip(
        _split(junction_rows, firsts),
        _split(junctions.points, firsts),
        [own - own[0] for own in own_firsts],
        _split(approaches, first_approaches[firsts]),
        _split(np.asarray(junctions.lb_s, dtype=np.int32), firsts),
        _split(road_rows.take(order), first_roads),
        _split(np.asarray(roads.costs_s, dtype=np.float64)[order], first_roads),
        _split(turns, first_turns),
        [np.array(then, dtype=np.int64)] * len(sizes),
        _split(categories, poi_nodes.searchsorted(nodes)),
        strict=True,
    )
    own_pois: dict[int, dict[int, Sequence[Poi]]] = defaultdict(dict)
    for node, at in junctions.pois.items():
        own_pois[node // CELL_SIZE][node] = at
    return [
        Cell(number, *own, conditions, slots, own_pois[number])
        for number, own in zip(sizes, arrays, strict=True)
    ]


def _split(rows: Array, firsts: Sequence[int] | Ints) -> list[Array]:
    # NumPy copies plain bytes many times faster than records.
    plain = rows.view(f"V{rows.itemsize}") if rows.dtype.names else rows
    return [plain[first:end].copy().view(rows.dtype) for first, end in pairwise(firsts)]


def _pack_junctions(
    sizes: Mapping[int, int], ids: Sequence[int] | Ints, sources: Ints, poi_nodes: Ints
) -> Array:
    """`sources` and `poi_nodes` are in ascending order."""
    nodes = np.concatenate([np.arange(size) + n * CELL_SIZE for n, size in sizes.items()])
    rows = np.empty(len(nodes), dtype_of(JunctionRow))
    rows["id"] = ids
    for name, owners in (("road", sources), ("poi", poi_nodes)):
        before = owners.searchsorted(nodes - nodes % CELL_SIZE)
        rows[f"first_{name}"] = owners.searchsorted(nodes) - before
        rows[f"end_{name}"] = owners.searchsorted(nodes + 1) - before
    return rows


def pack_approaches(junctions: Sequence[Approaches]) -> tuple[Ints, Array]:
    """Where those of each junction begin, and the rows of them all."""
    firsts = np.array([0, *accumulate(map(len, junctions))], np.int32)
    return firsts, array_of(Approach, chain.from_iterable(junctions))


def pack_hubs(hubs: Ints) -> tuple[Ints, Array]:
    """The same, quickly, for junctions that are all hubs."""
    rows = np.zeros(len(hubs), dtype_of(Approach))
    rows["hub"] = hubs
    return np.arange(len(hubs) + 1, dtype=np.int32), rows


def _pack_roads(roads: RoadColumns) -> tuple[Array, Array]:
    sizes = list(map(len, roads.turn_to))
    if sizes != list(map(len, roads.turn_s)):
        raise ValueError("The lists of a road's turns differ in length.")
    rows = np.zeros(len(roads.ids), dtype_of(RoadRow))
    rows["id"], rows["target"] = roads.ids, roads.targets
    rows["end_turn"] = np.cumsum(sizes)
    rows["first_turn"][1:] = rows["end_turn"][:-1]
    turns = np.zeros(sum(sizes), dtype_of(TurnRow))
    turns["onto"] = list(chain.from_iterable(roads.turn_to))
    turns["cost_s"] = turns["after_stop_s"] = np.fromiter(chain.from_iterable(roads.turn_s), float)
    return rows, turns


def _add_rare_rules(
    rare: Mapping[int, Mapping[str, Any]], roads: Array, turns: Array
) -> tuple[list[int], dict[int, str]]:
    """Returns `Cell.then` and `Cell.conditions`."""
    columns: dict[str, dict[int, Any]] = defaultdict(dict)
    firsts, ends = roads["first_turn"].tolist(), roads["end_turn"].tolist()
    for place, rules in rare.items():
        for name, value in rules.items():
            if value and name in TURN_RULES:  # The lengths must agree, or this raises.
                columns[name].update(zip(range(firsts[place], ends[place]), value, strict=True))
            elif value and name in ROAD_RULES:
                columns[name][place] = value
    then: list[int] = []
    for turn, further in columns.pop("turn_then", {}).items():
        turns["first_then"][turn] = len(then)
        then += map(int, further.split())
        turns["end_then"][turn] = len(then)
    conditions: dict[int, str] = {}
    for name, column in columns.items():
        values = list(column.values())
        if name in _CODED or name == "turn_when":
            conditions |= {code_of(text): text for text in values if text}
            values = list(map(code_of, values))
        (turns if name in TURN_RULES else roads)[name.removeprefix("turn_")][list(column)] = values
    return then, conditions


def _check_delays(turns: Array) -> None:
    """They must be as an import allows them. Each comparison is also false for a NaN."""
    delays_s = np.concatenate([turns["cost_s"], turns["after_stop_s"]])
    if not (((delays_s >= 0) & (delays_s <= MAX_COST_S)) | (delays_s == FORBIDDEN)).all():
        raise ValueError("A delay is out of range.")
