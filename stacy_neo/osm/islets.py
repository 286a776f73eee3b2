"""Islands with no road. The roads that face one keep its outline, so that no POI on it, not even
one that a user adds later, is attached to them.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from stacy_neo.model.geo import METRES_PER_DEGREE
from stacy_neo.model.graph import Floats
from stacy_neo.osm.arrays import Rows
from stacy_neo.osm.features import Features
from stacy_neo.osm.shores import Shores
from stacy_neo.roads.geometry import Indices
from stacy_neo.roads.road_lines import RoadLines
from stacy_neo.roads.segments import marked
from stacy_neo.roads.snapping import ACROSS_WATER, MAX_WALK_M
from stacy_neo.tables.coded import Coded
from stacy_neo.tables.compact import chunks
from stacy_neo.tables.tables import Tables

_METRE = 1 / METRES_PER_DEGREE
_ROUGHNESS_M = 5.0


def with_islets(tables: Tables, features: Features, shores: Shores) -> Tables:
    """Gives each road the land within a walk of it that has no road, and lies across wide water."""
    islets = np.array(_islands(features), dtype=object)
    if not len(islets):
        return tables
    lines = RoadLines(tables)
    rows = np.flatnonzero(~marked(tables.roads, "no_stopping"))
    boxes = np.hstack(list(lines.boxes(rows)))  # south, west, north, east
    for _, tree in _roads_near(lines, rows, boxes, islets, 0.0):
        islets[tree.query(islets, "intersects")[0]] = None
    islets = islets[~shapely.is_missing(islets)]
    # A walk spans more degrees to the east than to the north.
    farthest = np.abs(boxes[:, ::2]).max(initial=0)
    walk = MAX_WALK_M * _METRE / np.cos(np.radians(min(farthest, 85)))
    inland = shapely.buffer(islets, -_METRE)
    rough = shapely.simplify(shapely.buffer(islets, _ROUGHNESS_M * _METRE), _ROUGHNESS_M * _METRE)
    lands = defaultdict(list)
    for own, tree in _roads_near(lines, rows, boxes, islets, walk):
        roads = tree.geometries
        near, facing = tree.query(inland, "dwithin", walk)
        gaps = shapely.get_coordinates(shapely.shortest_line(inland[near], roads[facing]))
        is_wide = shores.cross_water(gaps[::2], gaps[1::2])
        for islet, road in zip(near[is_wide].tolist(), facing[is_wide].tolist(), strict=True):
            around = shapely.box(*np.add(roads[road].bounds, [-walk, -walk, walk, walk]))
            lands[int(own[road])].append(rough[islet] & around)
    if not lands:
        return tables
    codes = np.zeros(len(tables.roads), dtype=np.int32)
    codes[list(lands)] = np.arange(len(lands)) + 1
    column = Coded.of([None, *map(_text, lands.values())]).take(codes)
    return replace(tables, roads=tables.roads.assign(**{ACROSS_WATER: column}))


def _roads_near(
    lines: RoadLines, rows: Indices, boxes: Floats, islands: Rows, reach: float
) -> Iterator[tuple[Indices, shapely.STRtree]]:
    """In chunks, the roads whose boxes come this near to an island's, and a tree of their lines."""
    outlines, margin = shapely.STRtree(islands), np.array([-reach, -reach, reach, reach])
    for part in chunks(len(rows)):
        near = outlines.query(shapely.box(*(boxes[part] + margin).T))[0]
        if len(own := rows[part][np.unique(near)]):
            points, firsts = lines.points_of(own)
            road_of = np.repeat(np.arange(len(own)), np.diff(firsts, append=len(points)))
            yield own, shapely.STRtree(np.asarray(shapely.linestrings(points, indices=road_of)))


def _islands(features: Features) -> list[BaseGeometry]:
    """What coastlines enclose, what is tagged as an island, and the holes in other water."""
    coasts = (each for each in features if each.tags.get("natural") == "coastline")
    lines = [shapely.linestrings(line) for each in coasts for line in each.lines()]
    islands = list(shapely.polygonize(lines).geoms)
    for feature in features:
        is_island = feature.tags.get("place") in ("island", "islet")
        if (is_island or len(feature.outlines) > 1) and (area := feature.area()) is not None:
            parts = shapely.get_parts(area).tolist()
            holes = [shapely.Polygon(ring) for part in parts for ring in part.interiors]
            islands += parts if is_island else holes
    return islands


def _text(lands: list[BaseGeometry]) -> str:
    land = shapely.transform(shapely.union_all(lands), lambda points: points[:, ::-1])
    return str(shapely.to_wkt(land, rounding_precision=5))
