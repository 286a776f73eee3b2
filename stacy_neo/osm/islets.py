"""Islands with no road. The roads that face one keep its outline, so that no POI on it, not even
one that a user adds later, is attached to them.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import shapely
from shapely.geometry.base import BaseGeometry

from stacy_neo.model.geo import METRES_PER_DEGREE
from stacy_neo.osm.features import Feature
from stacy_neo.osm.shores import Shores
from stacy_neo.roads.road_lines import RoadLines
from stacy_neo.roads.segments import marked
from stacy_neo.roads.snapping import ACROSS_WATER, MAX_WALK_M
from stacy_neo.tables.tables import Tables

_METRE = 1 / METRES_PER_DEGREE
_ROUGHNESS_M = 5.0


def with_islets(tables: Tables, features: Sequence[Feature], shores: Shores) -> Tables:
    """Gives each road the land within a walk of it that has no road, and lies across wide water."""
    islands = np.array(_islands(features), dtype=object)
    if not len(islands):
        return tables
    lines = RoadLines(tables)
    rows = np.flatnonzero(~marked(tables.roads, "no_stopping"))
    roads = np.asarray(shapely.linestrings(lines.points, indices=lines.road_of))[rows]
    tree = shapely.STRtree(roads)
    islets = np.delete(islands, tree.query(islands, "intersects")[0])
    # A walk spans more degrees to the east than to the north.
    walk = MAX_WALK_M * _METRE / np.cos(np.radians(min(np.abs(lines.points[:, 0]).max(), 85)))
    inland = shapely.buffer(islets, -_METRE)
    near, facing = tree.query(inland, "dwithin", walk)
    gaps = shapely.get_coordinates(shapely.shortest_line(inland[near], roads[facing]))
    is_wide = shores.cross_water(gaps[::2], gaps[1::2])
    rough = shapely.simplify(shapely.buffer(islets, _ROUGHNESS_M * _METRE), _ROUGHNESS_M * _METRE)
    lands = defaultdict(list)
    for islet, road in zip(near[is_wide].tolist(), facing[is_wide].tolist(), strict=True):
        around = shapely.box(*np.add(roads[road].bounds, [-walk, -walk, walk, walk]))
        lands[int(rows[road])].append(rough[islet] & around)
    if not lands:
        return tables
    texts = [_text(lands[row]) if row in lands else None for row in range(len(tables.roads))]
    column = pd.Series(texts, tables.roads.index, dtype=object)
    return replace(tables, roads=tables.roads.assign(**{ACROSS_WATER: column}))


def _islands(features: Sequence[Feature]) -> list[BaseGeometry]:
    """What coastlines enclose, what is tagged as an island, and the holes in other water."""
    coasts = [each for each in features if each.tags.get("natural") == "coastline"]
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
