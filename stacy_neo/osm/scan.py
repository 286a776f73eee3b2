"""The passes over a file, a block of objects at a time.

Relations come first, then nodes and then ways, so the order within the file does not matter.
"""

from array import array
from bisect import bisect_left
from collections.abc import Collection, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import osmium
import shapely
from osmium.filter import KeyFilter
from shapely.geometry.base import BaseGeometry

from stacy_neo.osm.access import Tags, node_keys
from stacy_neo.osm.addresses import LABEL_KEYS, TOWN_AND_LINE_KEYS, is_labelled, labels_street
from stacy_neo.osm.arrays import IdSet
from stacy_neo.osm.associated_streets import AssociatedStreets
from stacy_neo.osm.controls import CONTROL_KEYS, control_of
from stacy_neo.osm.countries import Countries
from stacy_neo.osm.doors import entrance_rank
from stacy_neo.osm.extract import Extract
from stacy_neo.osm.features import Feature, Features
from stacy_neo.osm.ferries import Ferries, Way, kind_of, leading_somewhere, takes
from stacy_neo.osm.opl import Block, Courses, Item, WayNodes, visible_blocks
from stacy_neo.osm.places import PoiFilter
from stacy_neo.osm.region import REGION_KEY, STATE_KEYS
from stacy_neo.osm.road_attributes import NODE_VALUE_HIGHWAYS
from stacy_neo.osm.shores import is_shore
from stacy_neo.osm.squares import Squares, as_highway
from stacy_neo.osm.tag_meanings import TURNING_PLACES
from stacy_neo.roads.components import Mask
from stacy_neo.roads.geometry import Indices

_MAPPED_ARRAY = "sparse_mmap_array"


def scan(
    pbf: Path,
    wanted: PoiFilter,
    folder: Path,
    region: str | None = None,
    deleted: Collection[tuple[str, int]] = (),
    clip: BaseGeometry | None = None,
) -> Extract:
    """Reads one PBF file. `folder` is for scratch files, and `region` the one that the user gave.

    `deleted` holds objects to pass over, such as ("n", 7). A way that leaves a `clip` brings its
    nodes along, but those outside it count as no POIs or houses.
    """
    countries = Countries(wanted.profile, region)
    extract = _Scan(pbf, wanted, folder, countries, deleted, clip).run()
    if (given := countries.overruled()) is None:
        return extract
    del extract
    return _Scan(pbf, wanted, folder, given, deleted, clip).run()


class _Scan:
    def __init__(
        self,
        pbf: Path,
        wanted: PoiFilter,
        folder: Path,
        countries: Countries,
        deleted: Collection[tuple[str, int]],
        clip: BaseGeometry | None,
    ) -> None:
        self._pbf, self._wanted, self._folder = pbf, wanted, folder
        self._deleted, self._clip = deleted, clip
        self._extract = Extract(countries)
        self._node_keys = frozenset(node_keys(wanted.profile))
        self._ferries = Ferries()
        self._squares = Squares(wanted.profile)
        self._streets = AssociatedStreets()
        self._areas: list[Item] = []
        self._outlines = Features()
        self._outline_rows: dict[int, int] = {}
        """The ways that are members of `_areas`, by their ids."""
        self._waiting: list[tuple[Item, list[WayNodes], list[Features]]] = []
        """Houses whose street may get its name from a way that is still to come."""

    def run(self) -> Extract:
        for block in self._blocks("r", KeyFilter("type")):
            for relation in block.items():
                self._read_relation(relation)
        self._read_nodes_and_ways()
        for area in self._areas:
            rows = (self._outline_rows.get(m.id) for m in area.members() if m.kind == "w")
            known = [self._outlines[row].outlines[0] for row in rows if row is not None]
            self._add_feature(area, known, self._homes(area.tags, "r"))
        for house in self._waiting:
            self._store(*house)
        self._add_ways(self._squares.edges())
        self._add_ways(self._squares.lines_across(self._extract.ways.node_ids()))
        self._add_ferries()
        self._extract.count_dropped_conditions()
        return self._extract

    def _read_nodes_and_ways(self) -> None:
        # A mapped array grows with no copy, but only Linux has one.
        store = _MAPPED_ARRAY if _MAPPED_ARRAY in osmium.index.map_types() else "flex_mem"
        locations = osmium.NodeLocationsForWays(osmium.index.create_map(store))
        locations.ignore_errors()
        keys = ("entrance", *self._node_keys, *CONTROL_KEYS, *LABEL_KEYS, *self._wanted.keys)
        for block in self._blocks("n", locations, KeyFilter(*keys)):
            self._read_nodes(block)
        entrances = IdSet(self._extract.entrances)
        members = IdSet(m.id for area in self._areas for m in area.members() if m.kind == "w")
        on_routes = IdSet(self._ferries.route_ways())
        for block in self._blocks("w", locations):
            courses = self._courses(block)
            self._read_roads(block, courses, on_routes.marks(block.ids))
            self._read_outlines(block, courses, entrances)
            for row, way in _chosen(block, members.marks(block.ids)):
                self._outline_rows[way.id] = len(self._outlines)
                self._outlines.append(Feature(way.full_id, {}, [courses[row]]))

    def _blocks(self, kind: str, *steps: Any) -> Iterator[Block]:
        seen = _Seen()  # extracts that were joined hold some objects twice
        deleted = IdSet(id_ for own, id_ in self._deleted if own == kind)
        for block in visible_blocks(self._pbf, kind, steps, self._folder):
            yield block.select(seen.add(block.ids) & ~deleted.marks(block.ids))

    def _read_relation(self, relation: Item) -> None:
        kind = relation.tags["type"]
        if kind == "multipolygon":
            self._squares.add_relation(relation)
        if kind.startswith("restriction"):
            self._extract.restrictions.append(relation)
        elif kind == "route" and kind_of(relation.tags):
            self._ferries.add_route(relation.tags, relation.members())
        elif kind in ("associatedStreet", "street"):
            self._streets.add_relation(relation)
        elif kind in ("multipolygon", "boundary") and self._homes(relation.tags, "r"):
            self._areas.append(relation)

    def _read_nodes(self, block: Block) -> None:
        extract = self._extract
        for _, node in _chosen(block, block.where(self._is_road_node)):
            extract.add_road_node(node.id, node.tags, node.point()[0])
        for known, judge in ((extract.controls, control_of), (extract.entrances, entrance_rank)):
            _note(known, block, [judge(tags, extract.profile) for tags in block.tag_sets])
        turning = block.where(lambda tags: tags.get("highway") in TURNING_PLACES)
        extract.turning_places.update(block.ids[turning].tolist())
        homes = [self._homes(tags, "n") for tags in block.tag_sets]
        for row, node in _chosen(block, np.fromiter(map(bool, homes), np.bool_)[block.set_rows]):
            lat, lon = node.point()
            if self._clip is None or shapely.intersects_xy(self._clip, lon, lat):
                self._add_feature(node, [(node.id, lon, lat)], homes[block.set_rows[row]])

    def _is_road_node(self, tags: Tags) -> bool:
        return not self._node_keys.isdisjoint(tags) or tags.get("highway") in NODE_VALUE_HIGHWAYS

    def _read_roads(self, block: Block, courses: Courses, on_route: Mask) -> None:
        extract, classes = self._extract, self._extract.profile.highways
        if not extract.profile.has_motor:
            block = block._replace(tag_sets=list(map(as_highway, block.tag_sets)))
        is_ferry = on_route | block.where(kind_of)
        for row, way in _chosen(block, is_ferry):
            is_ferry[row] = self._ferries.add_way(way.id, way.tags, courses[row])
        is_highway = block.where(lambda tags: "highway" in tags)
        is_road = block.where(lambda tags: tags.get("highway") in classes) & ~is_ferry
        extract.skip_closed("ways", int((is_highway & ~is_road & ~is_ferry).sum()))
        extract.add_highways(block.select(is_road), courses.select(is_road))
        self._squares.add_ways(block, courses)
        self._streets.add_ways(block.select(is_highway))
        is_label = block.where(lambda tags: labels_street(tags, extract.profile))
        for row, way in _chosen(block, is_label):
            extract.streets.append(Feature(way.full_id, way.tags, [courses[row]]))

    def _read_outlines(self, block: Block, courses: Courses, entrances: IdSet) -> None:
        homes = [self._homes(tags, "w") for tags in block.tag_sets]
        has_door = ~np.isnan(courses.first_of(entrances.marks(courses.nodes[:, 0]))[:, 0])
        has_door &= block.where(lambda tags: "building" in tags)
        has_home = np.fromiter(map(bool, homes), np.bool_)[block.set_rows]
        for row, way in _chosen(block, has_home | has_door):
            own = homes[block.set_rows[row]] + [self._extract.buildings] * bool(has_door[row])
            self._add_feature(way, [courses[row]], own)

    def _add_ferries(self) -> None:
        extract = self._extract
        crossings = {node for node, own in extract.controls.items() if own[0] == "level_crossing"}
        ferries = list(self._ferries.roads(extract.profile, crossings))
        usable = [ferry for ferry in ferries if takes(extract.profile, ferry[1])]
        kept = leading_somewhere(usable, extract.ways.node_ids())
        extract.skip_closed("ways", len(ferries) - len(usable))
        extract.skipped["ferries that lead to no road"] += len(usable) - len(kept)
        self._add_ways(kept)

    def _add_ways(self, made: list[Way]) -> None:
        if made:
            ids, tags, nodes = zip(*made, strict=True)
            sizes, bodies = np.array([len(own) // 3 for own in nodes]), np.full(len(ids), b"")
            ways = Block("w", np.array(ids), list(tags), np.arange(len(ids)), bodies)
            self._extract.add_highways(ways, Courses(sizes, np.concatenate(nodes).reshape(-1, 3)))

    def _homes(self, tags: Tags, kind: str) -> list[Features]:
        """The lists of the extract in which such an object belongs."""
        extract, homes = self._extract, []
        is_poi = bool(self._wanted.categories(tags))
        if is_poi:
            homes.append(extract.pois)
        if is_labelled(tags, is_poi):
            homes.append(extract.labelled)
            if not TOWN_AND_LINE_KEYS.isdisjoint(tags):
                homes.append(extract.towns_and_lines)
            if not tags.keys().isdisjoint(STATE_KEYS):
                homes.append(extract.in_states)
        if kind == "r" and REGION_KEY in tags:
            homes.append(extract.boundaries)
        if kind != "n" and is_shore(tags):
            homes.append(extract.shores)
        return homes

    def _add_feature(self, item: Item, outlines: list[WayNodes], homes: list[Features]) -> None:
        if self._streets.lacks_street(item):
            self._waiting.append((item, outlines, homes))
        else:
            self._store(item, outlines, homes)

    def _store(self, item: Item, outlines: list[WayNodes], homes: list[Features]) -> None:
        feature = Feature(item.full_id, self._streets.completed_tags(item), outlines)
        for home in homes:
            home.append(feature)

    def _courses(self, block: Block) -> Courses:
        courses = block.courses()
        for node in map(courses.nodes.__getitem__, np.flatnonzero(courses.nodes[:, 0] < 0)):
            node[1:] = self._drafted.get(int(node[0]), np.nan)
        return courses

    @cached_property
    def _drafted(self) -> dict[int, tuple[float, float]]:
        """Editors give new nodes negative ids, which osmium's store of locations leaves out."""
        blocks = visible_blocks(self._pbf, "n", (), self._folder)
        nodes = (node for block in blocks for node in block.select(block.ids < 0).items())
        return {node.id: node.point()[::-1] for node in nodes}


def _chosen(block: Block, marked: Mask) -> Iterator[tuple[int, Item]]:
    """The marked objects, each after its row."""
    return zip(np.flatnonzero(marked).tolist(), block.select(marked).items(), strict=True)


def _note(known: dict[int, Any], block: Block, verdicts: list[Any]) -> None:
    """Give each object the verdict on its set of tags, unless that is None."""
    rows = zip(block.ids.tolist(), map(verdicts.__getitem__, block.set_rows.tolist()), strict=True)
    known.update((id_, verdict) for id_, verdict in rows if verdict is not None)


class _Seen:
    """Ids that have been met. Nearly all files have them in rising order, which takes no set."""

    def __init__(self) -> None:
        self._rising = array("q", [np.iinfo(np.int64).min])
        self._others: set[int] = set()

    def add(self, ids: Indices) -> Mask:
        """Marks those that are new."""
        is_new = ids > np.maximum.accumulate(np.append(self._rising[-1], ids))[:-1]
        self._rising.frombytes(ids[is_new].tobytes())
        for row in np.flatnonzero(~is_new).tolist():
            id_ = int(ids[row])
            if self._rising[bisect_left(self._rising, id_)] != id_ and id_ not in self._others:
                self._others.add(id_)
                is_new[row] = True
        return is_new
