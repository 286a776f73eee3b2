"""GeoJSON, its sequences, Google's saved places, and the JSON of Overpass."""

from typing import Any

import pandas as pd
import shapely.geometry

from stacy_neo.errors import InputError
from stacy_neo.formats.delimited import LAT_LON, fold_name
from stacy_neo.formats.json_text import parse_json_sequence
from stacy_neo.formats.pois.columns import (
    Feature,
    places_of_features,
    places_of_frame,
    point_in,
)
from stacy_neo.formats.pois.overpass import places_of_elements
from stacy_neo.formats.typed_rows import TypedRows
from stacy_neo.parsing.guard import check_cells


def read_json(text: str, name: str) -> TypedRows:
    documents = parse_json_sequence(text, name)
    first = documents[0]
    if isinstance(first, dict) and isinstance(first.get("elements"), list):
        return places_of_elements(first["elements"], first.get("remark"), name)
    items = []
    for document in documents:
        part = document.get("features", [document]) if isinstance(document, dict) else document
        items += part if isinstance(part, list) else [part]
    if all(isinstance(item, dict) for item in items):
        if all("geometry" in item for item in items):
            return places_of_features(
                _features(items, name), name, lambda row: f"feature {row + 1}", _crs(first)
            )
        if any(fold_name(key) in ("lat", *LAT_LON["lat"]) for key in items[0]):
            check_cells(len(items), len(set().union(*items)), sum(map(len, items)), name)
            numbers = pd.RangeIndex(1, len(items) + 1)
            return places_of_frame(pd.DataFrame(items, numbers, dtype=object), name)
    raise InputError(f"{name} is JSON, but not GeoJSON features. Export it as GeoJSON or CSV.")


def _features(items: list[dict[str, Any]], name: str) -> list[Feature]:
    # GeoPandas and GDAL write row numbers as ids, which would clash with another file's.
    ids = [str(item.get("id")) for item in items]
    numbered = any(ids == [str(n + first) for n in range(len(ids))] for first in (0, 1))
    features = []
    for number, item in enumerate(items, 1):
        try:
            properties = dict(item.get("properties") or {})
            if isinstance(tags := properties.get("tags"), dict):
                properties |= {**tags, "tags": tags}
            if not numbered and item.get("id") is not None:
                properties |= {"id": item["id"]}
            geometry = shapely.geometry.shape(item["geometry"]) if item["geometry"] else None
        except (AttributeError, LookupError, TypeError, ValueError, shapely.errors.ShapelyError):
            raise InputError(
                f"{name}, feature {number}: the geometry or the properties are not GeoJSON."
            ) from None
        features.append(_as_google_means_it(Feature(properties, geometry)))
    return features


def _as_google_means_it(feature: Feature) -> Feature:
    """Takeout has the name under `location`, and puts a place that it cannot find at 0, 0."""
    given = {fold_name(key): value for key, value in feature.properties.items()}
    location = given.get("location")
    if not isinstance(location, dict) and "google_maps_url" not in given:
        return feature
    inner = {fold_name(k): v for k, v in location.items()} if isinstance(location, dict) else {}
    names = (given.get("name"), inner.get("name"), inner.get("business_name"), given.get("title"))
    name = next(filter(None, names), inner.get("address"))
    geometry = feature.geometry
    if geometry is None or geometry == shapely.Point(0, 0):
        point = point_in(given.get("google_maps_url"))
        geometry = shapely.Point(point[::-1]) if point else None
    if inner:
        given = {"address": inner.get("address")} | given | {"location": None}
    return Feature(given | {"name": name}, geometry)


def _crs(content: Any) -> Any:
    """RFC 7946 dropped this member, but QGIS and GDAL still write projected files with it."""
    try:
        return content["crs"]["properties"]["name"]
    except (KeyError, TypeError):
        return None
