"""Writes a new revision of a network in batches."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import count
from typing import Any, LiteralString

import numpy as np

from stacy_neo.model.graph import CELL_SIZE, CELLS_PER_DISTRICT
from stacy_neo.model.prepared import PreparedNetwork
from stacy_neo.progress import progress_bar
from stacy_neo.store.catalog import properties_of
from stacy_neo.store.cost_lists import SLOTS_A_LIST, cost_keys
from stacy_neo.store.links import carry_links_over
from stacy_neo.store.place_index import CREATE_PLACES, place_rows
from stacy_neo.store.places import WORDS_KEY, index_words
from stacy_neo.store.properties import JUNCTION_KEYS, POI_KEYS, ROAD_KEYS, as_properties
from stacy_neo.store.revisions import Change
from stacy_neo.store.turn_lists import turn_lists

BATCH_ROWS = 5000
_BATCH_COSTS = 200_000
_WRITERS = 2

_JUNCTIONS = """
UNWIND $rows AS row
CREATE (j:Junction) SET j = row
RETURN collect(elementId(j))
"""
_ROADS = """
UNWIND $rows AS row
MATCH (source) WHERE elementId(source) = row[0]
MATCH (target) WHERE elementId(target) = row[1]
CREATE (source)-[r:ROAD]->(target) SET r = row[2]
"""
_POIS = """
UNWIND $rows AS row
MATCH (j) WHERE elementId(j) = row[0]
CREATE (p:Poi)-[:AT]->(j) SET p = row[1]
"""
_DISTRICTS = "UNWIND $rows AS row CREATE (d:StacyDistrict) SET d = row"


class _Batch(list[Any]):
    def __repr__(self) -> str:
        # The driver spells out all parameters for its debug log, even when that is off.
        return f"<{len(self)} rows>"


def write_network(
    change: Change, network: PreparedNetwork, previous_revision: str | None, progress: bool
) -> None:
    """Store `network` and publish it in place of the previous revision."""
    info = network.info
    rows = _Rows(network)
    change.begin_revision(info.revision)
    total = info.junctions + info.roads + len(network.poi_nodes)
    with progress_bar(f"Writing {info.name}", total, " rows", progress) as bar:
        write = partial(_write_batches, change, bar.update)
        for records in write(_JUNCTIONS, rows.junctions, info.junctions, BATCH_ROWS):
            rows.element_ids += records[0][0]
        write(_ROADS, rows.roads, info.roads, min(BATCH_ROWS, _BATCH_COSTS // len(info.slots)))
        write(_POIS, rows.pois, len(network.poi_nodes), BATCH_ROWS)
        places = place_rows(network.tables, info.name, info.revision)
        _write_batches(change, int, CREATE_PLACES, places.__getitem__, len(places), 1000)
    change.write(_DISTRICTS, {"rows": rows.districts()})
    if previous_revision is not None:
        carry_links_over(change.connection, info.name, previous_revision, info.revision)
    district_boxes = network.district_boxes.ravel().tolist()
    change.publish({**properties_of(info), "district_boxes": district_boxes})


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
        batch = _Batch(make(slice(start, start + size)))
        records = change.write(query, {"rows": batch})
        count_done(len(batch))
        return records

    # If a batch fails, `map` cancels those that have not begun.
    with ThreadPoolExecutor(_WRITERS) as pool:
        return list(pool.map(write, range(0, total, size)))


class _Rows:
    """The parameters of each batch, made only when its turn comes."""

    def __init__(self, network: PreparedNetwork) -> None:
        self._network = network
        self._owner = {"network": network.info.name, "revision": network.info.revision}
        self.element_ids: list[str] = []
        # Neo4j stores records in the order written, and a cell is read faster if they lie together.
        self._road_order = np.argsort(network.source_nodes, kind="stable")
        self._turns = turn_lists(network.tables.turns)

    def junctions(self, rows: slice) -> list[Any]:
        network = self._network
        maps = as_properties(network.tables.junctions.iloc[rows], JUNCTION_KEYS)
        bounds = zip(
            maps, network.landmarks[rows].tolist(), network.lb_s[rows].tolist(), strict=True
        )
        for node, (properties, landmarks, lb_s) in enumerate(bounds, rows.start):
            properties.update(
                self._owner, rank=node, cell=node // CELL_SIZE, landmarks=landmarks, lb_s=lb_s
            )
        return maps

    def roads(self, rows: slice) -> list[Any]:
        network = self._network
        cost_columns = network.info.slots.columns
        numbers = self._road_order[rows]
        roads = network.tables.roads.iloc[numbers]
        columns = zip(
            numbers.tolist(),
            as_properties(roads.drop(columns=["source", "target", *cost_columns]), ROAD_KEYS),
            network.source_nodes[numbers].tolist(),
            network.target_nodes[numbers].tolist(),
            roads[cost_columns].to_numpy(dtype=float).tolist(),
            strict=True,
        )
        lists = list(zip(cost_keys(len(cost_columns)), count(step=SLOTS_A_LIST)))
        batch = []
        for number, properties, source, target, costs_s in columns:
            turns = self._turns.get(properties.setdefault("id", number), {})
            properties.update(turns, number=number, to_rank=target)
            for key, first in lists:
                properties[key] = costs_s[first : first + SLOTS_A_LIST]
            batch.append([self.element_ids[source], self.element_ids[target], properties])
        return batch

    def pois(self, rows: slice) -> list[Any]:
        network = self._network
        maps = as_properties(network.tables.pois.iloc[rows].drop(columns="junction"), POI_KEYS)
        for poi in maps:
            poi[WORDS_KEY] = index_words(network.info.name, poi.get("name"), poi.get("brand"))
        return [
            [self.element_ids[node], {**properties, **self._owner, "cell": node // CELL_SIZE}]
            for properties, node in zip(maps, network.poi_nodes[rows].tolist(), strict=True)
        ]

    def districts(self) -> list[Any]:
        boxes, landmarks = self._network.cell_boxes, self._network.cell_landmarks
        firsts = range(0, len(boxes), CELLS_PER_DISTRICT)
        return [
            {
                **self._owner,
                "number": number,
                "cell_boxes": boxes[cells].ravel().tolist(),
                "cell_landmarks": landmarks[cells].ravel().tolist(),
            }
            for number, cells in enumerate(slice(at, at + CELLS_PER_DISTRICT) for at in firsts)
        ]
