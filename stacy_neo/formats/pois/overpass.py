"""A saved answer of Overpass as a list of places."""

from collections.abc import Mapping, Sequence
from typing import Any

import shapely

from stacy_neo.errors import InputError
from stacy_neo.formats.pois.columns import Feature, places_of_features
from stacy_neo.formats.typed_rows import TypedRows

Element = Mapping[str, Any]


def places_of_elements(elements: Sequence[Element], remark: object, name: str) -> TypedRows:
    """The elements with tags, whether saved with `out center`, `out geom` or their nodes."""
    if "error" in str(remark).lower():
        raise InputError(f"{name} is cut short. Overpass said: {str(remark).strip():.200}")
    try:
        nodes = {element["id"]: element for element in elements if "lat" in element}
        features = [
            Feature(
                {**element["tags"], "tags": element["tags"]}
                | {"id": element["id"], "element": element["type"]},
                _geometry(element, nodes),
            )
            for element in elements
            if element.get("tags")
        ]
    except (AttributeError, LookupError, TypeError, ValueError):
        raise InputError(f"{name} has elements that are not those of OpenStreetMap.") from None
    if features and all(feature.geometry is None for feature in features):
        raise InputError(f"{name} has no coordinates. End the Overpass query with 'out center;'.")
    return places_of_features(
        features, name, lambda row: "{element}/{id}".format_map(features[row].properties)
    )


def _geometry(element: Element, nodes: Mapping[Any, Element]) -> Any:
    if "lat" in element or "center" in element:
        return shapely.Point(_xy(element.get("center", element)))
    points = element.get("geometry") or [nodes.get(node) for node in element.get("nodes", ())]
    if line := [_xy(point) for point in points if point]:
        closed = len(line) > 3 and line[0] == line[-1]
        return shapely.Polygon(line) if closed else shapely.MultiPoint(line)
    if box := element.get("bounds"):
        (west, east), (south, north) = (
            (float(box[f"min{axis}"]), float(box[f"max{axis}"])) for axis in ("lon", "lat")
        )
        return shapely.Point((west + east) / 2, (south + north) / 2)
    return None


def _xy(point: Element) -> tuple[float, float]:
    return float(point["lon"]), float(point["lat"])
