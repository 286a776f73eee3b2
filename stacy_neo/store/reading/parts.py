"""The Cypher that fetches parts of a map, and what becomes of its rows."""

import math
from collections.abc import Sequence
from itertools import chain, count
from typing import Any, LiteralString, TypeVar

import numpy as np
import numpy.typing as npt

from stacy_neo.cells.cell import (
    TURN_RULES,
    Cell,
    JunctionColumns,
    RoadColumns,
    pack_approaches,
    pack_cell,
    pack_hubs,
)
from stacy_neo.cells.drawing import Drawing
from stacy_neo.cells.records import Array
from stacy_neo.cells.selection import PlacedPoi
from stacy_neo.legacy.layouts import fetched_of_roads, layout_of
from stacy_neo.model.avoidance import MOTORWAYS, TRACK, kinds_of
from stacy_neo.model.graph import (
    BLOCK_SIZE,
    CELL_SIZE,
    CELLS_PER_DISTRICT,
    UNREACHABLE,
    Atlas,
    Ints,
    Poi,
    Street,
)
from stacy_neo.model.info import NetworkInfo
from stacy_neo.model.limits import MAX_COST_S
from stacy_neo.model.turns import FORBIDDEN
from stacy_neo.store.catalog import IF_CURRENT
from stacy_neo.store.cost_lists import SLOTS_A_LIST
from stacy_neo.store.hierarchy_nodes import PLACE, approaches_of
from stacy_neo.store.reading.cache import Entry
from stacy_neo.tables.attributes import POI_ATTRIBUTES, ROAD_ATTRIBUTES

N = TypeVar("N", bound=np.generic)

_NUMBERS = "UNWIND $keys AS number"
_NUMBERS_OF_JUNCTIONS = """
UNWIND $keys AS id
MATCH (j:Junction {network: $name, id: id}) USING INDEX j:Junction(network, id)
WHERE j.revision = $revision AND j.cell IS NOT NULL
WITH DISTINCT j.cell AS number"""
_ALL_COSTS = "r.costs_s"
_PIECES_OF_COSTS = "reduce(costs = [], piece IN $pieces | costs + r[piece[0]][piece[1]..piece[2]])"

_POI = ", ".join(
    # A column that is not reserved may be a user's, of any type, in a network of an older format.
    f"toStringOrNull(p.{name})"
    if POI_ATTRIBUTES[name].kind == "text" and not POI_ATTRIBUTES[name].reserved
    else f"p.{name}"
    for name in Poi._fields
)
PLACED_POI = f"[j.rank, {_POI}, {PLACE}]"
_CONDITIONS = ("closed_when", "local_when", "turn_when")


def _rule_names(info: NetworkInfo) -> list[LiteralString]:
    """What is fetched of the few roads that have it. No more than the network can have."""
    names = [*fetched_of_roads(info, "search"), *(TURN_RULES if info.turns else ())]
    return [name for name in names if info.conditions or name not in _CONDITIONS]


def _rare_rules(names: Sequence[LiteralString]) -> LiteralString:
    """An expression for the id and the rules of the road `own`, which is null if it has none."""
    flags = [n for n in names if n in ROAD_ATTRIBUTES and ROAD_ATTRIBUTES[n].kind == "flag"]
    tests = [f"own.{name}" if name in flags else f"own.{name} IS NOT NULL" for name in names]
    values = ", ".join(f"own.{name}" for name in ("id", *names))
    return f"CASE WHEN {' OR '.join(tests) or 'false'} THEN [{values}] END"


def _avoidable(names: Sequence[LiteralString]) -> LiteralString:
    """An expression for these attributes of the road `own`. It is null for an ordinary street."""
    classes = ", ".join(f"'{name}'" for name in (*MOTORWAYS, TRACK))
    usual = {"highway": f"own.highway IN [{classes}]", "surface": "own.surface <> 'asphalt'"}
    tests = " OR ".join(usual.get(name, f"own.{name} IS NOT NULL") for name in names)
    return f"CASE WHEN {tests} THEN [{', '.join(f'own.{name}' for name in ('id', *names))}] END"


def cells_query(
    info: NetworkInfo, slots: range | tuple[int, ...], by_junction: bool, is_avoiding: bool
) -> LiteralString:
    """For cells by their numbers, or by the ids of junctions in them."""
    numbers: LiteralString = _NUMBERS_OF_JUNCTIONS if by_junction else _NUMBERS
    is_one_list = isinstance(slots, range) and len(slots) <= SLOTS_A_LIST
    costs: LiteralString = _ALL_COSTS if is_one_list else _PIECES_OF_COSTS
    # A projection reads all its properties in one pass over a road's.
    rules = _rule_names(info)
    traits = fetched_of_roads(info, "avoiding") if is_avoiding else []
    names = ["to_rank", *rules, *traits, *(("turn_to", "turn_s") if info.turns else ())]
    keys = f"id: r.{layout_of(info.format_version).road_id}" + "".join(f", .{n}" for n in names)
    # A row of columns for each cell is several times faster than a row a junction. And unlike one
    # row for all, it lets the client decode a cell while the server reads the next.
    return f"""{numbers}
CALL (number) {{
    MATCH (j:Junction {{revision: $revision, cell: number}})
    RETURN collect(j) AS nodes,
           [collect(j.rank), collect(j.id), collect(j.lat), collect(j.lon),
            collect({PLACE}), collect(j.lb_s)] AS junctions
}}
CALL (nodes) {{
    UNWIND nodes AS j
    WITH j, j.rank AS rank
    MATCH (j)-[r:ROAD]->()
    WITH rank, r {{{keys}}} AS own, {costs} AS costs_s
    WHERE own.to_rank IS NOT NULL
    RETURN [collect(own.id), collect(rank), collect(own.to_rank), collect(costs_s),
            collect(coalesce(own.turn_to, [])), collect(coalesce(own.turn_s, [])),
            collect({_rare_rules(rules)}),
            {f"collect({_avoidable(traits)})" if traits else "[]"}] AS roads
}}
CALL (number) {{
    MATCH (p:Poi {{revision: $revision, cell: number}})-[:AT]->(j)
    RETURN collect([j.rank, {_POI}]) AS pois
}}
WITH [number, junctions, roads, pois] AS part {IF_CURRENT}"""


def _drawn_names(info: NetworkInfo) -> list[LiteralString]:
    """The shape comes as a street's points."""
    return [name for name in fetched_of_roads(info, "drawing") if name != "shape"]


def streets_query(info: NetworkInfo, where: LiteralString = "") -> LiteralString:
    road_id = layout_of(info.format_version).road_id
    # A road with no name is called by its number.
    has_refs = "ref" in fetched_of_roads(info, "details")
    called, names = "coalesce(own.name, own.ref)" if has_refs else "own.name", _drawn_names(info)
    values = "".join(f", {called}" if name == "name" else f", own.{name}" for name in names)
    keys = ", ".join(f".{name}" for name in (road_id, "to_rank", "shape", "ref", *names))
    return f"""
UNWIND $keys AS number
CALL (number) {{
    MATCH (j:Junction {{revision: $revision, cell: number}})-[r:ROAD]->(to) {where}
    WITH j, to, r {{{keys}}} AS own
    WHERE own.to_rank IS NOT NULL
    RETURN collect([own.{road_id}, j.rank, to.rank,
                    [j.lat, j.lon] + coalesce(own.shape, []) + [to.lat, to.lon]{values}]) AS part
}} {IF_CURRENT}"""


NOTHING = "UNWIND $keys AS part" + IF_CURRENT
DISTRICTS = f"""
UNWIND $keys AS number
OPTIONAL MATCH (d:StacyDistrict {{revision: $revision, number: number}})
WITH [d.number, d.cell_boxes] AS part {IF_CURRENT}"""
POIS = f"""
UNWIND $keys AS category
CALL (category) {{
    MATCH (p:Poi {{revision: $revision, category: category}}) USING INDEX p:Poi(revision, category)
    MATCH (p)-[:AT]->(j)
    RETURN collect({PLACED_POI}) AS part
}} {IF_CURRENT}"""


def cell_from(info: NetworkInfo, slots: range | tuple[int, ...], part: list[Any]) -> Entry[Cell]:
    """`ValueError` if it was edited by hand so that the search could not read it safely."""
    number, (nodes, ids, lat, lon, hubs, lb_s), roads, pois = part
    size, by_node = len(nodes), np.argsort(nodes)
    if sorted(nodes) != list(range(number * CELL_SIZE, number * CELL_SIZE + min(size, CELL_SIZE))):
        raise ValueError("A junction is missing.")
    junctions = JunctionColumns(
        np.array(ids, dtype=np.int64)[by_node],
        np.array([lat, lon], dtype=np.float64).T[by_node],
        _approaches(info, hubs, by_node),
        _bounds(lb_s, size, len(info.lb_categories))[by_node],
        _pois_by_node(pois, number),
    )
    road_ids, sources, targets, costs_s, turn_to, turn_s, rare, avoidable = roads
    places = dict(zip(road_ids, count())) if rare or avoidable else {}
    names = _rule_names(info)
    rules = {places[road]: dict(zip(names, own, strict=True)) for road, *own in rare}
    names = fetched_of_roads(info, "avoiding") if avoidable else []
    for road, *own in avoidable:
        traits = dict(zip(names, own, strict=True))
        rules.setdefault(places[road], {}).update(traits, kinds=kinds_of(traits))
    columns = RoadColumns(
        ids=road_ids,
        sources=sources,
        targets=targets,
        costs_s=_matrix(costs_s, len(sources), len(slots), np.float64),
        turn_to=turn_to,
        turn_s=turn_s,
        rare=rules,
    )
    if not 0 <= min(targets, default=0) <= max(targets, default=0) < info.cells * CELL_SIZE:
        raise ValueError("A road leads off the map.")
    if len(set(road_ids)) < len(sources):
        raise ValueError("A road has no id of its own.")
    cell = pack_cell(number, slots, junctions, columns)
    _check_numbers(cell)
    return Entry(cell, _cell_bytes(cell), dict(zip(ids, nodes, strict=True)))


def _approaches(info: NetworkInfo, places: list[Any], order: Ints) -> tuple[Ints, Array]:
    if {*map(type, places)} == {int} and 0 <= min(places) <= max(places) < info.blocks * BLOCK_SIZE:
        return pack_hubs(np.array(places)[order])
    return pack_approaches([approaches_of(info, places[row]) for row in order.tolist()])


def _check_numbers(cell: Cell) -> None:
    """They must be as an import allows them. Each comparison is also false for a NaN."""
    if not ((cell.costs_s > 0) & (cell.costs_s <= MAX_COST_S)).all():
        raise ValueError("A cost is out of range.")
    delays_s = np.concatenate([cell.turns["cost_s"], cell.turns["after_stop_s"]])
    if not (((delays_s >= 0) & (delays_s <= MAX_COST_S)) | (delays_s == FORBIDDEN)).all():
        raise ValueError("A delay is out of range.")
    if not (np.abs(cell.points) <= (90, 180)).all():
        raise ValueError("A junction is not on the globe.")


def _pois_by_node(rows: list[Any], cell: int) -> dict[int, list[Poi]]:
    pois: dict[int, list[Poi]] = {}
    for node, *poi in sorted(rows, key=lambda row: row[:3]):
        if node // CELL_SIZE == cell:  # else it was moved by hand
            pois.setdefault(node, []).append(Poi(*poi))
    return pois


def _matrix(rows: Sequence[Any], length: int, width: int, kind: type[N]) -> npt.NDArray[N]:
    if len(rows) != length or any(size != width for size in set(map(len, rows))):
        raise ValueError("A list is missing, or has the wrong length.")
    return np.fromiter(chain.from_iterable(rows), kind, length * width).reshape(length, width)


def _bounds(rows: Sequence[Any], length: int, width: int) -> npt.NDArray[np.int32]:
    """The search holds them in 32 bits."""
    bounds = _matrix(rows, length, width, np.int64)
    if not 0 <= bounds.min(initial=0) <= bounds.max(initial=0) <= UNREACHABLE:
        raise ValueError("A bound is out of range.")
    return bounds.astype(np.int32)


def _cell_bytes(cell: Cell) -> int:
    """With the objects that `Cell.junction` may make later, for a third of the junctions."""
    arrays = sum(array.nbytes for array in cell.arrays)
    roads = (600 + 80 * len(cell.slots)) * len(cell.roads) + 200 * len(cell.turns)
    pois = sum(poi_bytes(poi) for at in cell.pois.values() for poi in at)
    return 4000 + arrays + 320 * len(cell.junctions) + roads // 3 + pois


def poi_bytes(poi: Poi) -> int:
    return 800 + len(poi.opening_hours or "")


def drawing_from(info: NetworkInfo, part: list[Any]) -> Entry[Drawing]:
    if not part:
        return Entry(Drawing([]), 1000)
    if any(type(id_) is not int for row in part for id_ in row[:3]):
        raise ValueError("An id or a rank is no whole number.")
    names = ["road", "source", "target", "points", *_drawn_names(info)]
    rows = sorted(part, key=lambda row: row[0])
    columns: dict[str, Sequence[Any]] = dict(zip(names, zip(*rows, strict=True), strict=True))
    if not math.isfinite(sum(map(sum, columns["points"]))):
        raise ValueError("A road is not on the globe.")
    columns["points"] = [list(zip(p[::2], p[1::2], strict=True)) for p in columns["points"]]
    roads, fields = columns["road"], [columns.pop(name) for name in Street._fields]
    streets = list(map(Street._make, zip(*fields, strict=True)))
    attributes = {
        name: {road: value for road, value in zip(roads, values, strict=True) if value is not None}
        for name, values in columns.items()
    }
    size = 1000 + sum(500 + 180 * len(street.points) for street in streets)
    return Entry(Drawing(streets, attributes), size)


def district_from(part: list[Any]) -> Entry[Atlas]:
    number, boxes = part
    size = len(boxes) // 4
    if not math.isfinite(sum(boxes)):
        raise ValueError("A cell is not on the globe.")
    atlas = Atlas(
        np.arange(size) + number * CELLS_PER_DISTRICT,
        np.array(boxes, dtype=np.float64).reshape(size, 4),
    )
    return Entry(atlas, 1000 + sum(array.nbytes for array in atlas))


def pois_from(info: NetworkInfo, rows: list[Any]) -> Entry[list[PlacedPoi]]:
    """From rows of `PLACED_POI`."""
    if not rows:
        return Entry([], 500)
    rows.sort(key=lambda row: row[:2])
    if not 0 <= rows[0][0] <= rows[-1][0] < info.cells * CELL_SIZE:
        raise ValueError("A POI lies off the map.")
    placed = [PlacedPoi(row[0], Poi(*row[1:-1]), approaches_of(info, row[-1])) for row in rows]
    return Entry(placed, 500 + sum(250 + poi_bytes(each.poi) for each in placed))
