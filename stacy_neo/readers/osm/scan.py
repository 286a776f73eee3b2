"""The passes of pyosmium over a file.

Nodes and relations come first and ways afterwards, so the order within the file does not matter.
"""

import math
from collections.abc import Callable, Container, Iterator
from functools import cached_property
from typing import Any

import osmium
import shapely
from osmium.filter import EntityFilter, IdFilter, KeyFilter
from osmium.osm import NODE, RELATION, WAY

from stacy_neo.model.geo import Point
from stacy_neo.readers.osm.access import Tags, blocks_cars
from stacy_neo.readers.osm.extract import (
    TURN_RESTRICTIONS,
    UNPLACED_POIS,
    Extract,
    WayNodes,
)
from stacy_neo.readers.osm.opl import located_ways
from stacy_neo.readers.osm.places import PoiFilter, middle_of

Outline = list[Point]


class Scan:
    """Reads one file into an `Extract`. `tick` is called for each object looked at.

    `deleted` holds objects to pass over, such as ("n", 7).
    """

    def __init__(
        self,
        file: osmium.io.File,
        wanted: PoiFilter,
        deleted: Container[tuple[str, int]],
        tick: Callable[[], object],
    ) -> None:
        self._deleted = deleted
        self._file = file
        self._wanted = wanted
        self._tick = tick
        self._extract = Extract()
        self._locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
        self._locations.ignore_errors()
        self._multipolygons: list[tuple[int, Tags, list[int]]] = []

    def run(self) -> Extract:
        keys = self._wanted.keys
        first_pass = KeyFilter("barrier", "type", *keys)
        for item in self._objects(NODE | RELATION, self._locations, first_pass):
            if item.is_node():
                self._read_node(item)
            else:
                self._read_relation(item)
        self._read_ways()
        self._read_multipolygons()
        return self._extract

    def _objects(self, kinds: osmium.osm.osm_entity_bits, *steps: Any) -> Iterator[Any]:
        with osmium.io.Reader(self._file, kinds) as reader:
            for item in osmium.OsmFileIterator(reader, *steps):
                self._tick()
                if not self._is_deleted(item):
                    yield item

    def _is_deleted(self, item: Any) -> bool:
        return not item.visible or (item.type_str(), item.id) in self._deleted

    def _read_node(self, node: osmium.osm.Node) -> None:
        tags = _tags(node)
        if blocks_cars(tags):
            self._extract.barriers.add(node.id)
        if self._wanted.categories(tags):
            location = node.location
            point = (location.lat, location.lon) if location.valid() else None
            self._add_poi(f"node/{node.id}", tags, point)

    def _read_relation(self, relation: osmium.osm.Relation) -> None:
        kind = relation.tags.get("type") or ""
        if kind.startswith("restriction"):
            self._extract.skipped[TURN_RESTRICTIONS] += 1
        elif kind == "multipolygon" and self._wanted.categories(tags := _tags(relation)):
            way_ids = [member.ref for member in relation.members if member.type == "w"]
            self._multipolygons.append((relation.id, tags, way_ids))

    def _read_ways(self) -> None:
        seen = set()  # extracts that were joined hold some ways twice
        poi_keys = set(self._wanted.keys)
        for way_id, tags, nodes in self._ways(KeyFilter("highway", *poi_keys)):
            if way_id in seen or ("w", way_id) in self._deleted:
                continue
            seen.add(way_id)
            if "highway" in tags:
                self._extract.add_highway(way_id, tags, nodes)
            if not poi_keys.isdisjoint(tags) and self._wanted.categories(tags):
                self._add_poi(f"way/{way_id}", tags, _middle([_outline(nodes)]))

    def _read_multipolygons(self) -> None:
        members = {way_id for _, _, way_ids in self._multipolygons for way_id in way_ids}
        outlines: dict[int, Outline] = {}
        if members:
            only = IdFilter(members) if min(members) > 0 else EntityFilter(WAY)
            outlines = {
                way_id: _outline(nodes)
                for way_id, _, nodes in self._ways(only)
                if way_id in members
            }
        for relation_id, tags, way_ids in self._multipolygons:
            point = _middle([outlines[way_id] for way_id in way_ids if way_id in outlines])
            self._add_poi(f"relation/{relation_id}", tags, point)

    def _add_poi(self, osm_id: str, tags: Tags, point: Point | None) -> None:
        if point is None:
            self._extract.skipped[UNPLACED_POIS] += 1
        else:
            self._extract.places += self._wanted.places(osm_id, tags, point)

    def _ways(self, only: Any) -> Iterator[tuple[int, Tags, WayNodes]]:
        for way_id, tags, nodes in located_ways(self._file, only, self._locations):
            self._tick()
            if min(nodes[::3], default=0) < 0:
                for at in range(0, len(nodes), 3):
                    nodes[at + 1 : at + 3] = self._drafted.get(nodes[at], nodes[at + 1 : at + 3])
            yield way_id, tags, nodes

    @cached_property
    def _drafted(self) -> dict[float, list[float]]:
        """Editors give new nodes negative ids, which osmium's store of locations leaves out."""
        return {
            node.id: [node.lon, node.lat]
            for node in self._objects(NODE)
            if node.id < 0 and node.location.valid()
        }


def _outline(nodes: WayNodes) -> Outline:
    points = zip(nodes[2::3], nodes[1::3], strict=True)
    return [point for point in points if not math.isnan(point[0])]


def _tags(item: osmium.osm.OSMObject[Any]) -> dict[str, str]:
    return {tag.k: tag.v for tag in item.tags}


def _middle(outlines: list[Outline]) -> Point | None:
    """The middle of the area that the outlines enclose, or of their points if they are open."""
    points = [point for outline in outlines for point in outline]
    if not points:
        return None
    lines = [shapely.LineString(outline) for outline in outlines if len(outline) > 1]
    area = shapely.build_area(shapely.MultiLineString(lines))
    return middle_of(area if area.is_valid and not area.is_empty else shapely.MultiPoint(points))
