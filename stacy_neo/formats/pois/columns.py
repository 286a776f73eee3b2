"""What every kind of list comes down to: rows with known columns, and degrees."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely

from stacy_neo.errors import InputError
from stacy_neo.formats.delimited import LAT_LON, Aliases, CsvFile, fold_name
from stacy_neo.formats.tables.shapes import geometries
from stacy_neo.formats.typed_rows import Kind, TypedRows, rows_of_csv, rows_of_frame
from stacy_neo.parsing.coordinates import parse_point
from stacy_neo.roads.validation import Origin

CATEGORY_COLUMNS = ("category", "amenity", "shop", "tourism", "leisure", "fclass", "type")
ALIASES: Aliases = {
    **LAT_LON,
    "name": ("title",),
    **dict.fromkeys(CATEGORY_COLUMNS, ()),
    "id": ("poi_id", "osm_id", "osmid"),
    "element": ("element_type", "osm_type"),
    # A shapefile cuts names to ten letters.
    "opening_hours": ("hours", "openinghours", "opening_ho"),
    "brand": (),
    "geometry": ("wkt", "geom", "the_geom"),
    "point": ("coordinates", "lat_lon", "lat_lng", "latlng", "location", "url", "link"),
}
_KINDS: Mapping[str, Kind] = {
    **{column: "text" for column in ALIASES if column != "geometry"},
    **dict.fromkeys(LAT_LON, "number"),
}
_PROPERTIES = {
    name
    for column, aliases in ALIASES.items()
    if column not in ("geometry", "point", *LAT_LON)
    for name in (column, *aliases)
}


class Feature(NamedTuple):
    properties: Mapping[str, Any]
    geometry: Any
    """A Shapely object, or None."""


def places_of_csv(file: CsvFile) -> TypedRows:
    return _in_degrees(rows_of_csv(file, {**_KINDS, "geometry": "text"}, others=False), None)


def places_of_frame(frame: pd.DataFrame, name: str) -> TypedRows:
    crs = None
    if isinstance(column := getattr(frame, "active_geometry_name", None), str):
        crs = frame.crs
        frame = pd.DataFrame(frame).assign(geometry=frame[column])
    return _in_degrees(rows_of_frame(frame, name, ALIASES, _KINDS), crs)


def places_of_features(
    features: Sequence[Feature], name: str, locate: Callable[[int], str], crs: Any = None
) -> TypedRows:
    rows = []
    for properties, geometry in features:
        values = {fold_name(key): value for key, value in properties.items()}
        rows.append({key: values[key] for key in values if key in _PROPERTIES})
        rows[-1]["geometry"] = geometry
    frame = rows_of_frame(pd.DataFrame(rows, dtype=object), name, ALIASES, _KINDS).frame
    return _in_degrees(TypedRows(frame, Origin(name, locate)), crs)


def has_places(columns: Sequence[str]) -> bool:
    return {"lat", "lon"} <= set(columns) or "geometry" in columns or "point" in columns


def joined(parts: Sequence[tuple[str, TypedRows]], name: str) -> TypedRows:
    """The sheets or layers of a file, each with the words that name it."""
    starts = np.cumsum([0, *(len(rows.frame) for _, rows in parts)])

    def locate(row: int) -> str:
        part = int(np.searchsorted(starts, row, side="right")) - 1
        words, rows = parts[part]
        return f"{words}, {rows.origin.locate(row - int(starts[part]))}"

    frames = [rows.frame for _, rows in parts if len(rows.frame)] or [pd.DataFrame()]
    return TypedRows(pd.concat(frames, ignore_index=True), Origin(name, locate))


def point_in(text: object) -> tuple[float, float] | None:
    """Latitude and longitude, if a text or a link has them."""
    with suppress(InputError):
        return parse_point(text) if isinstance(text, str) else None
    return None


def _in_degrees(rows: TypedRows, crs: Any) -> TypedRows:
    frame, origin = rows
    has_degrees = "lat" in frame and "lon" in frame
    if frame.empty or (has_degrees and (crs is None or "geometry" not in frame)):
        return rows
    if "geometry" in frame:
        lat, lon = _of_geometries(rows, crs)
        return TypedRows(frame.assign(lat=lat, lon=lon), origin)
    texts = frame["point"].tolist() if "point" in frame else []
    if not any(points := [point_in(text) for text in texts]):
        hint = ""
        if any("google." in str(text) for text in texts):
            hint = (
                " Its links hold none: Google exports a list without them, but not Saved Places."
                "json, nor the KML of My Maps."
            )
        raise InputError(f"{origin.name} needs the columns lat and lon, or a geometry.{hint}")
    lat, lon = np.array([point or (np.nan, np.nan) for point in points]).T
    return TypedRows(frame.assign(lat=lat, lon=lon), origin)


def _of_geometries(rows: TypedRows, crs: Any) -> tuple[Any, Any]:
    """A polygon stands at a point inside it, which its centroid need not be."""
    shapes = geometries(rows.frame["geometry"], rows.origin)
    shapes[shapely.is_empty(shapes)] = None
    coordinates, owners = shapely.get_coordinates(shapes, return_index=True)
    shapes[owners[~np.isfinite(coordinates).all(axis=1)]] = None
    points = shapely.point_on_surface(shapes)
    x, y = shapely.get_x(points), shapely.get_y(points)
    if crs is not None:
        import pyproj

        try:
            x, y = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform(x, y)
        except pyproj.exceptions.ProjError:
            raise InputError(
                f"{rows.origin.name} has the unknown coordinate system {crs!s:.80}."
            ) from None
    return y, x
