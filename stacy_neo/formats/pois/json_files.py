"""GeoJSON, its sequences, Google's saved places, the JSON of Overpass, and lists of objects."""

from itertools import chain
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
from stacy_neo.formats.pois.headings import place_columns
from stacy_neo.formats.pois.overpass import places_of_elements
from stacy_neo.formats.typed_rows import TypedRows
from stacy_neo.model.tags import as_text
from stacy_neo.parsing.guard import check_cells

_LONGEST_PATH = 80
_MOST_JOINED = 50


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
        # Rows with degrees of their own keep each nested value in one column.
        is_flat = _has_degrees(items[0])
        records = items if is_flat else _records(items)
        rows = items if is_flat else list(map(_flattened, records))
        check_cells(len(rows), len(set().union(*rows)), sum(map(len, rows)), name)
        if records[0] is not first or len(rows) > 1 or place_columns(rows[0]):
            numbers = pd.RangeIndex(1, len(rows) + 1)
            return places_of_frame(pd.DataFrame(rows, numbers, dtype=object), name)
    raise InputError(f"{name} is JSON, but not GeoJSON features. Export it as GeoJSON or CSV.")


def _has_degrees(item: dict[str, Any]) -> bool:
    return any(fold_name(key) in ("lat", *LAT_LON["lat"]) for key in item)


def _records(items: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """A feed wraps its rows, as in {"updated": ..., "stations": [...]}."""
    if len(items) > 1:
        return items
    inner = [
        each for value in items[0].values() if isinstance(value, dict) for each in value.values()
    ]
    lists = [value for value in (*items[0].values(), *inner) if _is_objects(value)]
    placed = [each for each in lists if place_columns(_flattened(each[0]))]
    is_row = not placed and place_columns(_flattened(items[0]))
    return items if is_row else max(placed or lists, key=len, default=items)


def _is_objects(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, dict) for v in value)


def _flattened(item: dict[str, Any], path: str = "") -> dict[str, Any]:
    """{"prices": {"E10": 1.8}} has the column "prices.E10". A list of objects gives "a;b"."""
    row: dict[str, Any] = {}
    for key, value in item.items():
        opens = len(path + key) < _LONGEST_PATH and key != "tags"
        if opens and isinstance(value, dict):
            row |= _flattened(value, f"{path}{key}.")
        elif opens and _is_objects(value) and len(value) <= _MOST_JOINED:
            parts = [_flattened(each, f"{path}{key}.") for each in value]
            for column in dict.fromkeys(chain.from_iterable(parts)):
                # Blanks keep their places, so that the nth power is that of the nth plug.
                text = ";".join(as_text(part.get(column)) or "" for part in parts)
                row[column] = text if text.strip(";") else None
        else:
            row[path + key] = value
    return row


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
