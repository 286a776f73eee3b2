"""Which OpenStreetMap objects are POIs, and of which categories."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import shapely

from stacy_neo.errors import InputError
from stacy_neo.model.geo import Point


class Place(NamedTuple):
    """A row of the table of POIs, before it has a junction."""

    id: str
    category: str
    lat: float
    lon: float
    name: str | None
    opening_hours: str | None


class PoiFilter:
    """`amenity`, `shop`, and further tags written as "tourism" or "leisure=park"."""

    def __init__(self, poi_tags: Sequence[str] = ()) -> None:
        self._whole_keys = {"amenity", "shop"}
        self._pairs: set[tuple[str, str]] = set()
        for tag in [poi_tags] if isinstance(poi_tags, str) else poi_tags:
            key, equals, value = (part.strip() for part in tag.partition("="))
            if not key or (equals and not value):
                raise InputError(f"Cannot read the POI tag {tag!r}. Write tourism or leisure=park.")
            if value in ("", "*"):
                self._whole_keys.add(key)
            else:
                self._pairs.add((key, value.lower()))
        self.keys = sorted(self._whole_keys | {key for key, _ in self._pairs})

    def values_of(self, key: str) -> list[str] | None:
        """The values that count for one of `keys`; None if all do."""
        if key in self._whole_keys:
            return None
        return sorted(value for other, value in self._pairs if other == key)

    def categories(self, tags: Mapping[str, str]) -> list[str]:
        """The values of the wanted tags. `shop=yes` is a "shop"."""
        found = set()
        for key in self.keys:
            for part in tags.get(key, "").lower().split(";"):
                value = part.strip()
                wanted = key in self._whole_keys or (key, value) in self._pairs
                if wanted and value not in ("", "no"):
                    found.add(key.lower() if value == "yes" else value)
        if found and tags.get("atm") == "yes":
            found.add("atm")
        return sorted(found)

    def places(self, osm_id: str, tags: Mapping[str, str], point: Point) -> list[Place]:
        name = tags.get("name") or tags.get("brand")
        return [
            Place(osm_id, category, *point, name, _opening_hours(tags, category))
            for category in self.categories(tags)
        ]


def middle_of(shape: shapely.geometry.base.BaseGeometry) -> tuple[float, float]:
    """The centroid's x and y, or those of a point on the area if the centroid lies outside it."""
    middle = shape.centroid
    if shape.area > 0 and not shape.contains(middle):
        middle = shape.point_on_surface()
    return round(middle.x, 7), round(middle.y, 7)


def _opening_hours(tags: Mapping[str, str], category: str) -> str | None:
    own_hours = tags.get(f"opening_hours:{category}")
    if category == "atm" and tags.get("amenity") == "bank":  # it mostly outlasts the office hours
        return own_hours
    return own_hours or tags.get("opening_hours")
