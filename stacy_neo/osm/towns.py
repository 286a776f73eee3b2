"""The outlines of towns, of their parts and of postcodes, where the extract has them whole."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from stacy_neo.model.geo import Point
from stacy_neo.model.places import TOWN_REACH_M
from stacy_neo.osm.access import Tags
from stacy_neo.osm.features import Feature, middle_of
from stacy_neo.parsing.other_names import other_names

_BY_ADMIN_LEVEL = {
    **dict.fromkeys(("4", "5", "6"), "region"),
    **dict.fromkeys(("7", "8"), "municipality"),
    **dict.fromkeys(("9", "10", "11"), "district"),
}
_PARTS = ("borough", "suburb", "quarter", "neighbourhood")
_TOLERANCE_DEGREES = 0.0001
_MOST_POINTS = 1000


class Outlined(NamedTuple):
    name: str
    other_names: list[str]
    category: str
    point: Point
    outline: str
    ids: tuple[str, ...]
    """Its own, and that of the place node that it stands in for."""


def boundary_category(tags: Tags) -> str | None:
    """None if it bounds nothing that an address names."""
    kind = tags.get("boundary")
    if kind == "postal_code" and "postal_code" in tags:
        return "postcode"
    if kind is None or "name" not in tags or "highway" in tags:
        return None
    if kind == "administrative":
        return _BY_ADMIN_LEVEL.get(tags.get("admin_level", "8"))
    return tags["place"] if tags.get("place") in TOWN_REACH_M else None


def outlined_towns(features: Iterable[Feature]) -> Iterator[Outlined]:
    """The smallest outline around a place node of its name is that place's own."""
    nodes, areas = defaultdict(list), []
    for feature in features:
        place = feature.tags.get("place")
        if feature.id.startswith("node/"):
            if place in TOWN_REACH_M and (point := feature.centre()):
                nodes[feature.tags.get("name")].append((feature, point))
            continue
        category = boundary_category(feature.tags) or (place if place in _PARTS else None)
        if category and (area := feature.whole_area()) is not None:
            areas.append((area.area, feature.id, feature.tags, category, area))
    taken = set()
    for _, id_, tags, category, area in sorted(areas, key=lambda each: each[:2]):
        name = tags.get("postal_code" if category == "postcode" else "name", "")
        inside = (pair for pair in nodes[name] if shapely.contains_xy(area, *pair[1]))
        node, point = next(inside, (None, middle_of(area)))
        town = Outlined(name, other_names(tags), category, point, _as_wkt(area), (id_,))
        if node and node.id not in taken:
            taken.add(node.id)
            names = sorted({*town.other_names, *other_names(node.tags)})
            town = town._replace(other_names=names, category=node.tags["place"], ids=(id_, node.id))
        if name:
            yield town


def _as_wkt(area: BaseGeometry) -> str:
    tolerance = _TOLERANCE_DEGREES
    simple = area.simplify(tolerance)
    while shapely.get_num_coordinates(simple) > _MOST_POINTS and tolerance < 0.01:
        tolerance *= 2
        simple = area.simplify(tolerance)
    return str(shapely.to_wkt(shapely.transform(simple, np.fliplr), rounding_precision=5))
