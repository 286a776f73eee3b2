"""Reads the few roads that a change needs, with their junctions and POIs."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Any, LiteralString, NamedTuple

import numpy as np

from stacy_neo.errors import InputError
from stacy_neo.model.geo import Box
from stacy_neo.model.graph import CELLS_PER_DISTRICT, Floats
from stacy_neo.model.info import NetworkInfo
from stacy_neo.store.catalog import State
from stacy_neo.store.closure_nodes import ALL_CLOSURES, closure_from
from stacy_neo.store.columns import Row
from stacy_neo.store.reading.derived import is_in_order
from stacy_neo.store.reading.stored_rows import StoredRows
from stacy_neo.store.writing.layer_excerpt import LayerExcerpt
from stacy_neo.store.writing.revisions import Change
from stacy_neo.tables.tables import Tables

_FEW_ROADS = 5000
_MOST_SHARE = 0.3
_MOST_COSTS = 8_000_000
"""All that changes is committed in one transaction, which the server holds in memory."""

_THEN_ROADS = """
WITH DISTINCT r WHERE NOT coalesce(r.id, -0.5) IN $known
WITH r, startNode(r) AS source, endNode(r) AS target
WHERE source.revision = $revision AND target.revision = $revision
WITH r, source, target LIMIT $limit
RETURN elementId(r), r {.*, source: source.id, target: target.id},
       elementId(source), elementId(target)
"""
_BY_ELEMENT = "UNWIND $elements AS id MATCH ()-[r:ROAD]->() WHERE elementId(r) = id"
_JUNCTIONS_BY_ELEMENT = "UNWIND $elements AS id MATCH (j) WHERE elementId(j) = id"
_JUNCTIONS_BY_ID = """UNWIND $ids AS id
MATCH (j:Junction {network: $name, id: id}) USING INDEX j:Junction(network, id)
WHERE j.revision = $revision RETURN elementId(j)"""
_LEAVING = f"{_JUNCTIONS_BY_ELEMENT} MATCH (j)-[r:ROAD]->()"
_MEETING = f"{_JUNCTIONS_BY_ELEMENT} MATCH (j)-[r:ROAD]-()"
_IN_BOXES = """
UNWIND $cells AS cell
MATCH (j:Junction {revision: $revision, cell: cell[0]})-[r:ROAD]->(to)
WITH r, cell[1] AS boxes, [j.lat, j.lon] + coalesce(r.shape, []) + [to.lat, to.lon] AS line
WHERE any(box IN boxes WHERE any(i IN range(0, size(line) - 4, 2) WHERE
    (line[i] >= box[0] OR line[i + 2] >= box[0]) AND (line[i] <= box[2] OR line[i + 2] <= box[2])
    AND (line[i + 1] >= box[1] OR line[i + 3] >= box[1])
    AND (line[i + 1] <= box[3] OR line[i + 3] <= box[3])))"""
_LONG_TURNS = f"""{_JUNCTIONS_BY_ELEMENT}
MATCH (j)<-[:ROAD*0..%d]-(before) WITH DISTINCT before
MATCH (before)<-[r:ROAD]-() WHERE r.turn_then IS NOT NULL"""
_HAS_VALUE = "any(key IN $properties WHERE r[key] IN $values)"
# A district lists the cells in which each way and each name began when the network was written.
# The pieces of a road that was cut since then follow on from there.
_LISTED = f"""
MATCH (d:StacyDistrict {{revision: $revision}}) WHERE d.number IS NOT NULL
WITH d, d[$keys] AS keys WHERE any(value IN $values WHERE value IN keys)
WITH d[$cells] AS cells, keys
UNWIND [i IN range(0, size(keys) - 1) WHERE keys[i] IN $values | cells[i]] AS cell
WITH DISTINCT cell
MATCH (j:Junction {{revision: $revision, cell: cell}})-[r:ROAD]->()
WHERE {_HAS_VALUE}"""
_PIECES = f"""{_LEAVING} WHERE {_HAS_VALUE}"""
_STREET_NAMES = """
MATCH (d:StacyDistrict {revision: $revision}) WHERE d.number IS NOT NULL
UNWIND d.street_names AS name RETURN collect(DISTINCT name)"""
_WITH_NODES = """
CALL () {
    MATCH (j:Junction {revision: $revision}) WHERE j.cell IS NOT NULL
    MATCH (j)-[r:ROAD]->() WHERE any(node IN r.osm_nodes WHERE node IN $nodes) RETURN r
    UNION UNWIND $nodes AS id
    MATCH (j:Junction {network: $name, id: id}) USING INDEX j:Junction(network, id)
    MATCH (j)-[r:ROAD]-() WHERE j.revision = $revision RETURN r
}
RETURN elementId(r), [startNode(r).id] + coalesce(r.osm_nodes, []) + [endNode(r).id], r.osm_way_id
"""
CELL_BOXES = """
UNWIND $numbers AS number
MATCH (d:StacyDistrict {revision: $revision, number: number}) RETURN number, d.cell_boxes"""
_JUNCTIONS = f"""{_JUNCTIONS_BY_ELEMENT}
RETURN id, properties(j), CASE WHEN $pois THEN COLLECT {{
    MATCH (p:Poi)-[:AT]->(j) WHERE coalesce(p.revision = $revision, p.category IS NOT NULL)
    RETURN [elementId(p), p {{.*, junction: j.id}}]
}} ELSE [] END"""
_THEN_THEIR_JUNCTIONS = """
WITH p LIMIT $limit OPTIONAL MATCH (p)-[:AT]->(j:Junction {revision: $revision})
RETURN elementId(j), toLower(toString(j.made_for_poi)) = 'true'"""
_POIS_BY_ID = """UNWIND $ids AS id
MATCH (p:Poi {revision: $revision, id: id}) USING INDEX p:Poi(revision, id)
WHERE $categories IS NULL OR p.category IN $categories"""
_POIS_BY_CATEGORY = """UNWIND $categories AS category
MATCH (p:Poi {revision: $revision, category: category}) USING INDEX p:Poi(revision, category)"""


class NotInPlaceError(Exception):
    """The change is too large to be made in place, or has met an edit by hand."""


class NodesOfRoad(NamedTuple):
    element: str
    nodes: list[int]
    """Its source, its OSM nodes and its target."""
    way: int | None


class Excerpt:
    """Rows of one network, read under a writer's lock. It grows as it is asked for more."""

    def __init__(self, change: Change, state: State, info: NetworkInfo) -> None:
        self.change, self.state, self.info = change, state, info
        self.with_pois = False
        self.most_roads = min(
            max(_FEW_ROADS, int(_MOST_SHARE * info.roads)), _MOST_COSTS // (len(info.slots) + 30)
        )
        self.junctions: dict[int, Row] = {}
        self.roads: dict[int, Row] = {}
        self.pois: dict[tuple[str, str], Row] = {}
        self.junction_elements: dict[int, str] = {}
        self.road_elements: dict[int, str] = {}
        self.poi_elements: dict[tuple[str, str], str] = {}
        self._unread: set[str] = set()
        self._left: set[int] = set()
        self._cell_boxes: dict[int, Floats] = {}
        self._tables: Tables | None = None
        owner = {"network": info.name, "revision": info.stored_revision}
        self.layers = LayerExcerpt(self.run, owner)
        self._closures = [closure_from(row[0], info.timezone) for row in self.run(ALL_CLOSURES)]

    def run(self, query: LiteralString, **parameters: Any) -> list[Any]:
        whose = {"name": self.info.name, "revision": self.info.stored_revision}
        return self.change.run(query, whose | parameters)

    def tables(self) -> Tables:
        """What has been read so far. Its turns may name roads that it lacks."""
        self._read_junctions()
        if self._tables is None:
            rows, stored = (
                StoredRows(self.info, whole=False),
                (self.junctions, self.roads, self.pois),
            )
            try:
                rows.add(*(list(each.values()) for each in stored))
                self._tables = rows.tables(self._closures)
            except InputError:
                raise NotInPlaceError from None
            if not (self._tables.costs_s() > 0).all():
                raise NotInPlaceError
        return replace(self._tables, layers=self.layers.layers())

    def add_junctions(self, ids: Collection[int]) -> None:
        if not (new := set(ids) - self.junction_elements.keys()):
            return
        found = self.run(_JUNCTIONS_BY_ID, ids=list(new))
        if len(found) < len(new):
            raise NotInPlaceError
        self._unread.update(element for (element,) in found)

    def add_roads(self, elements: Collection[str]) -> None:
        if elements:
            self._add(_BY_ELEMENT, elements=list(elements))

    def add_roads_in(self, boxes: Sequence[Box]) -> None:
        """At least those that reach into one of the boxes."""
        near = self.cells_in(boxes).items()
        self._add(_IN_BOXES, cells=[[cell, list(map(list, own))] for cell, own in near])

    def add_roads_leaving(self, junctions: Iterable[int]) -> None:
        if new := set(junctions) - self._left:
            self._left |= new
            self._add(_LEAVING, elements=[self.junction_elements[id_] for id_ in new])

    def add_roads_onward(self) -> None:
        """Those that follow the roads which it has."""
        self.add_roads_leaving([road["target"] for road in self.roads.values()])

    def add_long_turns(self, longest: int) -> None:
        """The roads on which those turns begin that may pass over the roads which it has."""
        if longest > 2:
            query = _LONG_TURNS % (longest - 3)
            self._add(query, elements=list(self.junction_elements.values()))

    def add_way(self, way: int) -> None:
        self._add_listed("way_ids", "way_cells", ["osm_way_id"], [way])

    def add_streets(self, names: list[str]) -> None:
        self._add_listed("street_names", "street_cells", ["name", "ref"], names)

    def add_pois(self, ids: list[str] | None, categories: list[str] | None) -> None:
        """Those with one of the ids and one of the categories, and the roads cut for them."""
        self.with_pois = True
        query = (_POIS_BY_CATEGORY if ids is None else _POIS_BY_ID) + _THEN_THEIR_JUNCTIONS
        limit = max(self.most_roads, _FEW_ROADS)
        found = self.run(query, ids=ids, categories=categories, limit=limit)
        if len(found) == limit or any(element is None for element, _ in found):
            raise NotInPlaceError
        self._unread.update(element for element, _ in found)
        if made := {element for element, is_made in found if is_made}:
            self._add(_MEETING, elements=list(made))

    def street_names(self) -> list[str]:
        """All of the network's."""
        return list(self.run(_STREET_NAMES)[0][0])

    def roads_with(self, osm_nodes: list[int]) -> list[NodesOfRoad]:
        """The server looks at every road for this, but sends only a few words of those it finds."""
        return [NodesOfRoad(*row) for row in self.run(_WITH_NODES, nodes=osm_nodes)]

    def cells_in(self, boxes: Sequence[Box]) -> dict[int, list[Box]]:
        """For each cell that overlaps some of the boxes, which those are."""
        districts = np.reshape(self.state.stored["district_boxes"], (-1, 4))
        near = [_overlapping(districts, box) for box in boxes]
        if unread := {number for own in near for number in own} - self._cell_boxes.keys():
            for number, flat in self.run(CELL_BOXES, numbers=list(unread)):
                self._cell_boxes[number] = np.reshape(flat, (-1, 4))
            if unread - self._cell_boxes.keys():
                raise NotInPlaceError
        cells = defaultdict(list)
        for box, own in zip(boxes, near, strict=True):
            for number in own:
                for place in _overlapping(self._cell_boxes[number], box):
                    cells[number * CELLS_PER_DISTRICT + place].append(box)
        return cells

    def _add_listed(self, keys: str, cells: str, properties: list[str], values: list[Any]) -> None:
        self._add(_LISTED, keys=keys, cells=cells, properties=properties, values=values)
        asked: set[int] = set()
        while True:
            self._read_junctions()
            made = {id_ for id_, row in self.junctions.items() if row.get("made_for_poi")} - asked
            if not made:
                return
            asked |= made
            elements = [self.junction_elements[id_] for id_ in made]
            self._add(_PIECES, elements=elements, properties=properties, values=values)

    def _add(self, query: LiteralString, **parameters: Any) -> None:
        room = self.most_roads - len(self.roads)
        rows = self.run(query + _THEN_ROADS, known=list(self.roads), limit=room + 1, **parameters)
        if len(rows) > room:
            raise NotInPlaceError
        for element, road, *ends in rows:
            if not is_in_order(road, "road", self.info) or road["id"] in self.roads:
                raise NotInPlaceError
            self.roads[road["id"]], self.road_elements[road["id"]] = road, element
            for id_, end in zip((road["source"], road["target"]), ends, strict=True):
                if id_ not in self.junction_elements:
                    self.junction_elements[id_] = end
                    self._unread.add(end)
            self._tables = None

    def _read_junctions(self) -> None:
        if not self._unread:
            return
        rows = self.run(_JUNCTIONS, elements=list(self._unread), pois=self.with_pois)
        self._unread, self._tables = set(), None
        for element, junction, pois in rows:
            if not is_in_order(junction, "junction", self.info):
                raise NotInPlaceError
            self.junctions[junction["id"]], self.junction_elements[junction["id"]] = (
                junction,
                element,
            )
            for poi_element, poi in pois:
                if not is_in_order(poi, "poi", self.info) or poi["cell"] != junction["cell"]:
                    raise NotInPlaceError
                key = poi["id"], poi["category"]
                self.pois[key], self.poi_elements[key] = poi, poi_element


def _overlapping(boxes: Floats, box: Box) -> list[int]:
    south, west, north, east = boxes.T
    overlap = (south <= box.north) & (north >= box.south) & (west <= box.east) & (east >= box.west)
    return list(np.flatnonzero(overlap).tolist())
