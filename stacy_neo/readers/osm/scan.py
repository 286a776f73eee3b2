"""The passes of pyosmium over a file.

Nodes and relations come first and ways afterwards, so the order within the file does not matter.
"""

import math
from collections.abc import Callable, Iterator
from typing import Any

import osmium
import shapely
from osmium.filter import EntityFilter, IdFilter, KeyFilter
from osmium.osm import NODE, RELATION, WAY

from stacy_neo.model.geo import Point
from stacy_neo.readers.osm.access import Tags, blocks_cars
from stacy_neo.readers.osm.extract import (
    NOT_DRIVABLE,
    TURN_RESTRICTIONS,
    UNPLACED_POIS,
    Extract,
    WayNode,
)
from stacy_neo.readers.osm.places import PoiFilter
from stacy_neo.readers.osm.speeds import DEFAULT_KPH

Outline = list[Point]


class Scan:
    """Reads one file into an `Extract`. `tick` is called for each object looked at."""

    def __init__(self, file: osmium.io.File, wanted: PoiFilter, tick: Callable[[], object]) -> None:
        self._file = file
        self._wanted = wanted
        self._tick = tick
        self._extract = Extract()
        self._locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
        self._locations.ignore_errors()
        self._drafted_points: dict[int, Point] | None = None
        self._multipolygons: list[tuple[int, Tags, list[int]]] = []

    def run(self) -> Extract:
        keys = self._wanted.keys
        first_pass = KeyFilter("barrier", "type", *keys)
        for item in self._objects(NODE | RELATION, self._locations, first_pass):
            if item.is_node():
                self._read_node(item)
            else:
                self._read_relation(item)
        seen_ways = set()  # extracts that were joined hold some ways twice
        for way in self._objects(WAY, KeyFilter("highway", *keys), self._locations):
            if way.id not in seen_ways:
                seen_ways.add(way.id)
                self._read_way(way)
        self._read_multipolygons()
        return self._extract

    def _objects(self, kinds: osmium.osm.osm_entity_bits, *steps: Any) -> Iterator[Any]:
        with osmium.io.Reader(self._file, kinds) as reader:
            for item in osmium.OsmFileIterator(reader, *steps):
                self._tick()
                if item.visible:
                    yield item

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

    def _read_way(self, way: osmium.osm.Way) -> None:
        highway = way.tags.get("highway")
        if highway in DEFAULT_KPH:
            tags = _tags(way)
            self._extract.add_highway(way.id, tags, self._nodes(way))
        else:
            self._extract.skipped[NOT_DRIVABLE] += highway is not None
            if not any(key in way.tags for key in self._wanted.keys):
                return
            tags = _tags(way)
        if self._wanted.categories(tags):
            self._add_poi(f"way/{way.id}", tags, _middle([self._outline(way)]))

    def _read_multipolygons(self) -> None:
        members = {way_id for _, _, way_ids in self._multipolygons for way_id in way_ids}
        outlines: dict[int, Outline] = {}
        if members:
            only = IdFilter(members) if min(members) > 0 else EntityFilter(WAY)
            for way in self._objects(WAY, only, self._locations):
                if way.id in members:
                    outlines[way.id] = self._outline(way)
        for relation_id, tags, way_ids in self._multipolygons:
            point = _middle([outlines[way_id] for way_id in way_ids if way_id in outlines])
            self._add_poi(f"relation/{relation_id}", tags, point)

    def _add_poi(self, osm_id: str, tags: Tags, point: Point | None) -> None:
        if point is None:
            self._extract.skipped[UNPLACED_POIS] += 1
        else:
            self._extract.places += self._wanted.places(osm_id, tags, point)

    def _outline(self, way: osmium.osm.Way) -> Outline:
        return [(lat, lon) for _, lat, lon in self._nodes(way) if not math.isnan(lat)]

    def _nodes(self, way: osmium.osm.Way) -> Iterator[WayNode]:
        for node in way.nodes:
            location = node.location
            if location.valid():
                yield node.ref, location.lat, location.lon
            else:
                yield node.ref, *self._drafted_point(node.ref)

    def _drafted_point(self, node_id: int) -> Point:
        """Editors give new nodes negative ids, which osmium's store of locations leaves out."""
        if node_id < 0 and self._drafted_points is None:
            self._drafted_points = {
                node.id: (node.lat, node.lon)
                for node in self._objects(NODE)
                if node.id < 0 and node.location.valid()
            }
        return (self._drafted_points or {}).get(node_id, (math.nan, math.nan))


def _tags(item: osmium.osm.OSMObject[Any]) -> dict[str, str]:
    return {tag.k: tag.v for tag in item.tags}


def _middle(outlines: list[Outline]) -> Point | None:
    """The centre of the area that the outlines enclose, or a point on it if that lies outside."""
    points = [point for outline in outlines for point in outline]
    if not points:
        return None
    lines = [shapely.LineString(outline) for outline in outlines if len(outline) > 1]
    area = shapely.build_area(shapely.MultiLineString(lines))
    if area.is_empty or not area.is_valid:
        middle = shapely.MultiPoint(points).centroid
    else:
        middle = area.centroid if area.contains(area.centroid) else area.point_on_surface()
    return round(middle.x, 7), round(middle.y, 7)
