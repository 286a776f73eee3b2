"""A prepared network behind the `Graph` interface, for tests of searches alone."""

from collections import defaultdict

import numpy as np

from stacy_neo.model.graph import (
    CELL_SIZE,
    Atlas,
    Cell,
    Poi,
    Street,
)
from stacy_neo.prepare.network import prepare_network


class MemoryGraph:
    def __init__(self, tables):
        self.network = network = prepare_network(tables, "memory")
        self.info = network.info
        self.touched = set()
        self._pois = defaultdict(list)
        rows = network.tables.pois.reindex(columns=Poi._fields).astype(object)
        rows = rows.where(rows.notna(), None).itertuples(index=False)
        for node, row in sorted(zip(network.poi_nodes.tolist(), rows, strict=True)):
            self._pois[node].append(Poi(*row))
        self._costs_s = network.tables.costs_s()
        self._cells = [self._cell(first) for first in range(0, self.info.junctions, CELL_SIZE)]
        self.junctions = [
            self._cells[node // CELL_SIZE].junction(node) for node in range(self.info.junctions)
        ]
        self._atlas = Atlas(
            np.arange(len(self._cells)), network.cell_boxes.T, network.cell_landmarks.T
        )
        self.node_of = {junction.id: node for node, junction in enumerate(self.junctions)}

    def _cell(self, first):
        network = self.network
        rows = slice(first, first + CELL_SIZE)
        junctions = network.tables.junctions.iloc[rows]
        roads = np.flatnonzero(network.source_nodes // CELL_SIZE == first // CELL_SIZE)
        roads = roads[np.argsort(network.source_nodes[roads], kind="stable")]
        return Cell(
            first,
            junctions["id"].tolist(),
            junctions[["lat", "lon"]].to_numpy(),
            network.landmarks[rows].T.astype(np.int32, order="C"),
            network.lb_s[rows].T.astype(float, order="C"),
            np.array([roads, network.source_nodes[roads], network.target_nodes[roads]]),
            self._costs_s[roads].T.copy(),
            range(len(self.info.slots)),
            {node: self._pois[node] for node in junctions.index if node in self._pois},
        )

    def cells(self, numbers):
        numbers = list(numbers)
        self.touched.update(numbers)
        return [self._cells[number] for number in numbers]

    def junction(self, node):
        return self.junctions[node]

    def poi_landmarks(self, category):
        chosen = (self.network.tables.pois["category"] == category).to_numpy()
        return self.network.landmarks[np.unique(self.network.poi_nodes[chosen])].T

    def atlas(self, box):
        return self._atlas

    def streets(self, cells):
        sources = self.network.source_nodes
        chosen = np.flatnonzero(np.isin(sources // CELL_SIZE, list(cells)))
        rows = self.network.tables.roads.iloc[chosen]
        rows = rows.reindex(columns=["length_m", "name", "highway", "shape"]).astype(object)
        streets = []
        for number, length_m, name, highway, shape in rows.where(rows.notna(), None).itertuples():
            source, target = int(sources[number]), int(self.network.target_nodes[number])
            inner = zip(shape[::2], shape[1::2], strict=True) if shape else []
            points = [self.junctions[source][1:3], *inner, self.junctions[target][1:3]]
            streets.append(Street(number, source, target, length_m, name, highway, points))
        return streets
