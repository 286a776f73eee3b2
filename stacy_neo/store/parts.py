"""The Cypher that fetches parts of a map, and what becomes of its rows."""

from collections.abc import Sequence
from itertools import chain, count
from typing import Any, LiteralString, TypeVar

import numpy as np
import numpy.typing as npt

from stacy_neo.model.graph import CELL_SIZE, CELLS_PER_DISTRICT, Atlas, Cell, Ints, Poi, Street
from stacy_neo.model.info import NetworkInfo
from stacy_neo.store.cache import Entry
from stacy_neo.store.cost_lists import SLOTS_A_LIST

N = TypeVar("N", bound=np.generic)

# A revision is deleted only after it has been replaced. So if it is still current when a part has
# been read, that part is whole. Every query here gives a row for each part, until it is not.
_IF_CURRENT = """
MATCH (:StacyNetwork {name: $name, revision: $revision})
RETURN part
"""


_NUMBERS = "UNWIND $keys AS number"
_NUMBERS_OF_JUNCTIONS = """
UNWIND $keys AS id
MATCH (j:Junction {network: $name, id: id}) USING INDEX j:Junction(network, id)
WHERE j.revision = $revision AND j.cell IS NOT NULL
WITH DISTINCT j.cell AS number"""
_ALL_COSTS = "r.costs_s"
_PIECES_OF_COSTS = "reduce(costs = [], piece IN $pieces | costs + r[piece[0]][piece[1]..piece[2]])"


def cells_query(slots: range | tuple[int, ...], *, by_junction: bool) -> LiteralString:
    """For cells by their numbers, or by the ids of junctions in them."""
    numbers: LiteralString = _NUMBERS_OF_JUNCTIONS if by_junction else _NUMBERS
    is_one_list = isinstance(slots, range) and len(slots) <= SLOTS_A_LIST
    costs: LiteralString = _ALL_COSTS if is_one_list else _PIECES_OF_COSTS
    # A row of columns for each cell is several times faster than a row a junction. And unlike one
    # row for all, it lets the client decode a cell while the server reads the next.
    return f"""{numbers}
CALL (number) {{
    MATCH (j:Junction {{revision: $revision, cell: number}})
    RETURN collect(j) AS nodes,
           [collect(j.rank), collect(j.id), collect(j.lat), collect(j.lon),
            collect(j.landmarks), collect(j.lb_s)] AS junctions
}}
CALL (nodes) {{
    UNWIND nodes AS j
    WITH j, j.rank AS rank
    MATCH (j)-[r:ROAD]->()
    WITH rank, r.number AS road, r.to_rank AS to_rank, {costs} AS costs_s
    WHERE to_rank IS NOT NULL
    RETURN [collect(road), collect(rank), collect(to_rank), collect(costs_s)] AS roads
}}
CALL (number) {{
    MATCH (p:Poi {{revision: $revision, cell: number}})-[:AT]->(j)
    RETURN collect([j.rank, p.id, p.category, p.name, p.opening_hours, p.lat, p.lon,
                    toStringOrNull(p.brand)]) AS pois
}}
WITH [number, junctions, roads, pois] AS part {_IF_CURRENT}"""


NOTHING = "UNWIND $keys AS part" + _IF_CURRENT
STREETS = f"""
UNWIND $keys AS number
CALL (number) {{
    MATCH (j:Junction {{revision: $revision, cell: number}})-[r:ROAD]->(to)
    WHERE r.number IS NOT NULL
    RETURN collect([r.number, j.rank, to.rank, r.length_m, r.name, r.highway,
                    [j.lat, j.lon] + coalesce(r.shape, []) + [to.lat, to.lon]]) AS part
}} {_IF_CURRENT}"""
DISTRICTS = f"""
UNWIND $keys AS number
OPTIONAL MATCH (d:StacyDistrict {{revision: $revision, number: number}})
WITH [d.number, d.cell_boxes, d.cell_landmarks] AS part {_IF_CURRENT}"""
POI_LANDMARKS = f"""
UNWIND $keys AS category
CALL (category) {{
    MATCH (p:Poi {{revision: $revision, category: category}}) USING INDEX p:Poi(revision, category)
    MATCH (p)-[:AT]->(j)
    WITH DISTINCT j
    RETURN collect(j.landmarks) AS part
}} {_IF_CURRENT}"""


def cell_from(info: NetworkInfo, slots: range | tuple[int, ...], part: list[Any]) -> Entry[Cell]:
    number, (nodes, ids, lat, lon, landmarks, lb_s), (*ends, costs_s), pois = part
    first_node = number * CELL_SIZE
    size = min(CELL_SIZE, info.junctions - first_node)
    if len(nodes) != size:
        raise ValueError("A junction is missing.")
    by_node = np.argsort(nodes)
    roads = np.array(ends, dtype=np.int64)
    by_source = np.lexsort(roads[:2])
    cell = Cell(
        first_node,
        np.array(ids, dtype=np.int64)[by_node].tolist(),
        np.array([lat, lon], dtype=np.float64).T[by_node],
        _columns(landmarks, size, info.potentials, np.int32).take(by_node, axis=1),
        _columns(lb_s, size, len(info.lb_categories), np.float64).take(by_node, axis=1),
        roads.take(by_source, axis=1),
        _columns(costs_s, len(by_source), len(slots), np.float64).take(by_source, axis=1),
        slots,
        _pois_by_node(pois, number),
    )
    if not (cell.costs_s > 0).all():  # a search would go round such a road for ever
        raise ValueError("A cost is not above 0.")
    return Entry(cell, _cell_bytes(cell), dict(zip(cell.ids, count(first_node))))


def _pois_by_node(rows: list[Any], cell: int) -> dict[int, list[Poi]]:
    pois: dict[int, list[Poi]] = {}
    for node, *poi in sorted(rows, key=lambda row: row[:3]):
        if node // CELL_SIZE == cell:  # else it was moved by hand
            pois.setdefault(node, []).append(Poi(*poi))
    return pois


def _columns(rows: Sequence[Any], length: int, width: int, kind: type[N]) -> npt.NDArray[N]:
    if len(rows) != length or any(size != width for size in set(map(len, rows))):
        raise ValueError("A list is missing, or has the wrong length.")
    return np.fromiter(chain.from_iterable(rows), kind, length * width).reshape(length, width).T


def _cell_bytes(cell: Cell) -> int:
    """With the objects that `Cell.junction` may make later."""
    arrays = (cell.points, cell.landmarks, cell.lb_s, cell.roads, cell.costs_s)
    objects = 660 * len(cell.ids) + (220 + 80 * len(cell.slots)) * len(cell.roads.T)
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
        np.array(boxes, dtype=np.float64).reshape(size, 4).T,
        np.array(landmarks, dtype=np.int32).reshape(size, -1).T,
    )
    return Entry(atlas, 1000 + sum(array.nbytes for array in atlas))


def landmarks_from(info: NetworkInfo, rows: list[Any]) -> Entry[Ints]:
    landmarks = _columns(rows, len(rows), info.potentials, np.int32)
    return Entry(landmarks, 500 + landmarks.nbytes)
