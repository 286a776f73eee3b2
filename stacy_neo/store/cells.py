"""The Cypher that fetches parts of a map, and what becomes of its rows."""

import math
from collections.abc import Sequence
from typing import Any, LiteralString, TypeVar

import numpy as np
import numpy.typing as npt

from stacy_neo.model.graph import (
    CELL_SIZE,
    CELLS_PER_DISTRICT,
    Atlas,
    Cell,
    Ints,
    NetworkInfo,
    Poi,
    Street,
)
from stacy_neo.store.cache import Entry

N = TypeVar("N", bound=np.generic)

# A revision is deleted only after it has been replaced. So if it is still current when the data
# has been read, that data is whole. Every query here returns one row, or none if it is not.
_IF_CURRENT = """
WITH collect(part) AS parts
MATCH (:StacyNetwork {name: $name, revision: $revision})
RETURN parts
"""


def _cells_query(costs: LiteralString) -> LiteralString:
    # Few large lists cross the wire several times faster than a row a junction.
    return f"""
UNWIND $numbers AS number
CALL (number) {{
    MATCH (j:Junction {{revision: $revision, cell: number}})
    RETURN collect(j) AS junctions,
           collect([j.rank, j.id, j.lat, j.lon, j.landmarks, j.lb_s]) AS rows
}}
CALL (junctions) {{
    UNWIND junctions AS j
    MATCH (j)-[r:ROAD]->()
    RETURN collect([j.rank, r.number, r.to_rank, {costs}]) AS roads
}}
CALL (number) {{
    MATCH (p:Poi {{revision: $revision, cell: number}})-[:AT]->(j)
    RETURN collect([j.rank, p.id, p.category, p.name, p.opening_hours, p.lat, p.lon]) AS pois
}}
WITH [number, rows, roads, pois] AS part {_IF_CURRENT}"""


NOTHING = "UNWIND [] AS part" + _IF_CURRENT
CELLS = _cells_query("r.costs_s")
CELLS_IN_SOME_SLOTS = _cells_query("r.costs_s[$first..$end] + r.costs_s[..$wrapped]")
STREETS = f"""
UNWIND $numbers AS number
CALL (number) {{
    MATCH (j:Junction {{revision: $revision, cell: number}})-[r:ROAD]->(to)
    WHERE r.number IS NOT NULL
    RETURN collect([r.number, j.rank, to.rank, r.length_m, r.name, r.highway,
                    [j.lat, j.lon] + coalesce(r.shape, []) + [to.lat, to.lon]]) AS part
}} {_IF_CURRENT}"""
DISTRICTS = f"""
UNWIND $numbers AS number
MATCH (d:StacyDistrict {{revision: $revision, number: number}})
WITH [d.number, d.cell_boxes, d.cell_landmarks] AS part {_IF_CURRENT}"""
NODES = f"""
UNWIND $ids AS id
MATCH (j:Junction {{network: $name, id: id}}) USING INDEX j:Junction(network, id)
WHERE j.revision = $revision
WITH [id, j.rank] AS part {_IF_CURRENT}"""
POI_LANDMARKS = f"""
MATCH (p:Poi {{revision: $revision, category: $category}}) USING INDEX p:Poi(revision, category)
MATCH (p)-[:AT]->(j)
WITH DISTINCT j
WITH j.landmarks AS part {_IF_CURRENT}"""


def cell_from(part: list[Any], info: NetworkInfo, slots: range | tuple[int, ...]) -> Entry[Cell]:
    number, junctions, roads, pois = part
    first_node = number * CELL_SIZE
    size = min(CELL_SIZE, info.junctions - first_node)
    if len(junctions) < size:
        junctions += _stand_ins(junctions, range(first_node, first_node + size), info)
    _, ids, lat, lon, landmarks, lb_s = zip(*sorted(junctions), strict=True)
    # A road that was added by hand has no number until the next refresh.
    roads = sorted(road for road in roads if road[1] is not None)
    sources, road_ids, targets, costs_s = zip(*roads, strict=True) if roads else ((),) * 4
    by_node: dict[int, list[Poi]] = {}
    for node, *poi in sorted(pois, key=lambda row: row[:3]):
        if node // CELL_SIZE == number:
            by_node.setdefault(node, []).append(Poi(*poi))
    cell = Cell(
        first_node,
        ids,
        np.array([lat, lon], dtype=np.float64).T,
        _columns(landmarks, size, info.potentials, np.int32),
        _columns(lb_s, size, len(info.lb_categories), np.float64),
        np.array([road_ids, sources, targets], dtype=np.int64),
        _columns(costs_s, len(roads), len(slots), np.float64),
        slots,
        by_node,
    )
    if not (cell.costs_s > 0).all():  # a search would go round such a road for ever
        raise ValueError("A cost is not above 0.")
    nodes_by_id = {id_: node for node, id_ in enumerate(ids, first_node)}
    return Entry(cell, _cell_bytes(cell), nodes_by_id)


def _stand_ins(junctions: list[Any], nodes: range, info: NetworkInfo) -> list[Any]:
    """Rows for junctions that were deleted by hand. No road leads to them."""
    present = {row[0] for row in junctions}
    nowhere = [-1, math.nan, math.nan, [0] * info.potentials, [0] * len(info.lb_categories)]
    return [[node, *nowhere] for node in nodes if node not in present]


def _columns(rows: Sequence[Any], count: int, width: int, kind: type[N]) -> npt.NDArray[N]:
    return np.array(rows, dtype=kind).reshape(count, width).T.copy()


def _cell_bytes(cell: Cell) -> int:
    """With the objects that `Cell.junctions` may make later."""
    arrays = (cell.points, cell.landmarks, cell.lb_s, cell.roads, cell.costs_s)
    objects = 560 * len(cell.ids) + (220 + 80 * len(cell.slots)) * len(cell.roads.T)
    pois = sum(800 + len(poi.opening_hours or "") for at in cell.pois.values() for poi in at)
    return 2000 + sum(int(array.nbytes) for array in arrays) + objects + pois


def streets_from(part: list[Any]) -> Entry[list[Street]]:
    streets = [
        Street._make([*row, list(zip(flat[::2], flat[1::2], strict=True))])
        for *row, flat in sorted(part)
    ]
    return Entry(streets, 500 + sum(500 + 120 * len(street.points) for street in streets))


def district_from(part: list[Any]) -> Entry[Atlas]:
    number, boxes, landmarks = part
    size = len(boxes) // 4
    atlas = Atlas(
        np.arange(size) + number * CELLS_PER_DISTRICT,
        _columns(boxes, size, 4, np.float64),
        _columns(landmarks, size, -1, np.int32),
    )
    return Entry(atlas, 1000 + sum(array.nbytes for array in atlas))


def landmarks_from(rows: list[Any], info: NetworkInfo) -> Entry[Ints]:
    landmarks = _columns(rows, len(rows), info.potentials, np.int32)
    return Entry(landmarks, 500 + landmarks.nbytes)
