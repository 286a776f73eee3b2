"""Writes a new revision of a network in batches."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any, LiteralString

import numpy as np

from stacy_neo.model.graph import CELL_SIZE, CELLS_PER_DISTRICT, Floats
from stacy_neo.progress import progress_bar
from stacy_neo.roads.segments import street_names, values_of
from stacy_neo.store.closure_nodes import CREATE_CLOSURES, closure_properties
from stacy_neo.store.hierarchy_nodes import CREATE_BLOCKS, block_properties
from stacy_neo.store.layer_nodes import (
    CREATE_LAYER_ROWS,
    CREATE_LAYERS,
    layer_properties,
    part_properties,
)
from stacy_neo.store.place_index import CREATE_PLACES, place_rows
from stacy_neo.store.properties import (
    junction_properties,
    poi_properties,
    road_properties,
)
from stacy_neo.store.property_names import HUB_KEY
from stacy_neo.store.turn_lists import turn_lists
from stacy_neo.store.writing.bookkeeping import fresh_properties
from stacy_neo.store.writing.links import carry_links_over
from stacy_neo.store.writing.revisions import Batch, Change
from stacy_neo.tables.layers import Layer
from stacy_neo.tables.ledger import Ledger
from stacy_neo.tables.prepared import PreparedNetwork

BATCH_ROWS = 5000
_BATCH_COSTS = 200_000
_WRITERS = 2

CREATE_JUNCTIONS = """
UNWIND $rows AS row
CREATE (j:Junction) SET j = row
RETURN collect(elementId(j))
"""
CREATE_ROADS = """
UNWIND $rows AS row
MATCH (source) WHERE elementId(source) = row[0]
MATCH (target) WHERE elementId(target) = row[1]
CREATE (source)-[r:ROAD]->(target) SET r = row[2]
"""
CREATE_POIS = """
UNWIND $rows AS row
MATCH (j) WHERE elementId(j) = row[0]
CREATE (p:Poi)-[:AT]->(j) SET p = row[1]
"""
_DISTRICTS = "UNWIND $rows AS row CREATE (d:StacyDistrict) SET d = row"


def write_network(
    change: Change,
    network: PreparedNetwork,
    ledger: Ledger,
    bounds_s: Floats,
    previous_revision: str | None,
    progress: bool,
) -> None:
    """Store `network` and publish it in place of the previous revision.

    `bounds_s` is what its bounds count for each road.
    """
    info = network.info
    rows = _Rows(network, bounds_s)
    change.begin_revision(info.revision, len(info.slots))
    total = info.junctions + info.roads + len(network.poi_nodes)
    with progress_bar(f"Writing {info.name}", total, " rows", progress) as bar:
        write = partial(_write_batches, change, bar.update)
        for records in write(CREATE_JUNCTIONS, rows.junctions, info.junctions, BATCH_ROWS):
            rows.element_ids += records[0][0]
        write(
            CREATE_ROADS, rows.roads, info.roads, min(BATCH_ROWS, _BATCH_COSTS // len(info.slots))
        )
        write(CREATE_POIS, rows.pois, len(network.poi_nodes), BATCH_ROWS)
        places = place_rows(network.tables, info.name, info.revision)
        _write_batches(change, int, CREATE_PLACES, places.__getitem__, len(places), 1000)
    _write_batches(change, int, CREATE_BLOCKS, rows.blocks, info.blocks, 200)
    districts = rows.districts()
    _write_batches(change, int, _DISTRICTS, districts.__getitem__, len(districts), 20)
    closures = [closure_properties(c, info.name, info.revision) for c in network.tables.closures]
    _write_batches(change, int, CREATE_CLOSURES, closures.__getitem__, len(closures), 100)
    _write_layers(change, network.tables.layers, {"network": info.name, "revision": info.revision})
    if previous_revision is not None:
        carry_links_over(change.connection, info.name, previous_revision, info.revision)
    district_boxes = network.district_boxes.ravel().tolist()
    change.publish(fresh_properties(info, ledger, district_boxes))


def _write_layers(change: Change, layers: Sequence[Layer], owner: dict[str, str]) -> None:
    change.write(CREATE_LAYERS, {"rows": Batch(layer_properties(each, owner) for each in layers)})
    for layer in layers:
        for name, table in layer.tables.items():
            for part in part_properties(layer, name, table, owner):
                change.write(CREATE_LAYER_ROWS, {"rows": Batch([part])})


def _write_batches(
    change: Change,
    count_done: Callable[[int], object],
    query: LiteralString,
    make: Callable[[slice], list[Any]],
    total: int,
    size: int,
) -> list[list[Any]]:
    """Returns each batch's records. One is made and sent while the server works on another."""

    def write(start: int) -> list[Any]:
        batch = Batch(make(slice(start, start + size)))
        records = change.write(query, {"rows": batch})
        count_done(len(batch))
        return records

    # If a batch fails, `map` cancels those that have not begun.
    with ThreadPoolExecutor(_WRITERS) as pool:
        return list(pool.map(write, range(0, total, size)))


class _Rows:
    """The parameters of each batch, made only when its turn comes."""

    def __init__(self, network: PreparedNetwork, bounds_s: Floats) -> None:
        self._bounds_s = bounds_s
        self._network = network
        self._owner = {"network": network.info.name, "revision": network.info.revision}
        self.element_ids: list[str] = []
        # Neo4j stores records in the order written, and a cell is read faster if they lie together.
        self._road_order = np.argsort(network.source_nodes, kind="stable")
        self._turns = turn_lists(network.tables.turns)

    def junctions(self, rows: slice) -> list[Any]:
        network = self._network
        maps = junction_properties(network.tables.junctions.iloc[rows], network.info.map_format)
        bounds = zip(
            maps, network.hierarchy.hubs[rows].tolist(), network.lb_s[rows].tolist(), strict=True
        )
        for node, (properties, hub, lb_s) in enumerate(bounds, rows.start):
            properties.update(self._owner, rank=node, cell=node // CELL_SIZE, lb_s=lb_s)
            properties[HUB_KEY] = hub
        return maps

    def blocks(self, rows: slice) -> list[Any]:
        numbers = range(self._network.info.blocks)[rows]
        return [self._owner | block_properties(self._network.hierarchy, each) for each in numbers]

    def roads(self, rows: slice) -> list[Any]:
        network, numbers = self._network, self._road_order[rows]
        roads, info = network.tables.roads.iloc[numbers], network.info
        columns = zip(
            road_properties(roads, info.slots, self._turns, info.map_format),
            numbers.tolist(),
            network.source_nodes[numbers].tolist(),
            network.target_nodes[numbers].tolist(),
            self._bounds_s[numbers].tolist(),
            strict=True,
        )
        batch = []
        for properties, number, source, target, bound_s in columns:
            properties.update(number=number, to_rank=target, bound_s=bound_s)
            batch.append([self.element_ids[source], self.element_ids[target], properties])
        return batch

    def pois(self, rows: slice) -> list[Any]:
        network = self._network
        info = network.info
        maps = poi_properties(network.tables.pois.iloc[rows], info.name, info.map_format)
        return [
            [self.element_ids[node], {**properties, **self._owner, "cell": node // CELL_SIZE}]
            for properties, node in zip(maps, network.poi_nodes[rows].tolist(), strict=True)
        ]

    def districts(self) -> list[Any]:
        boxes = self._network.cell_boxes
        firsts = range(0, len(boxes), CELLS_PER_DISTRICT)
        ways = self._cells_by(values_of(self._network.tables.roads, "osm_way_id"), int)
        streets = self._cells_by(street_names(self._network.tables.roads), str)
        return [
            {
                **self._owner,
                "number": number,
                "cell_boxes": boxes[cells].ravel().tolist(),
                **dict(zip(("way_ids", "way_cells"), ways[number], strict=True)),
                **dict(zip(("street_names", "street_cells"), streets[number], strict=True)),
            }
            for number, cells in enumerate(slice(at, at + CELLS_PER_DISTRICT) for at in firsts)
        ]

    def _cells_by(self, column: list[Any], kind: type) -> dict[int, tuple[list[Any], list[int]]]:
        """By district: the values of this column of the roads, each beside a cell that has it."""
        lists: dict[int, tuple[list[Any], list[int]]] = defaultdict(lambda: ([], []))
        pairs = zip(column, (self._network.source_nodes // CELL_SIZE).tolist(), strict=True)
        for value, cell in dict.fromkeys(pair for pair in pairs if type(pair[0]) is kind):
            values, own_cells = lists[cell // CELLS_PER_DISTRICT]
            values.append(value)
            own_cells.append(cell)
        return lists
