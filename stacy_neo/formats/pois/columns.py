"""What every kind of list comes down to: rows with known columns, and degrees."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely

from stacy_neo.errors import InputError
from stacy_neo.formats.delimited import LAT_LON, Aliases, CsvFile, fold_name
from stacy_neo.formats.pois.further import plain_values
from stacy_neo.formats.tables.shapes import geometries
from stacy_neo.formats.typed_rows import Kind, TypedRows, rows_of_csv, rows_of_frame
from stacy_neo.parsing.coordinates import parse_point
from stacy_neo.roads.validation import Origin
from stacy_neo.tables.attributes import POI_ATTRIBUTES, POI_COLUMNS, text_attributes

CATEGORY_COLUMNS = ("category", "amenity", "shop", "tourism", "leisure", "fclass", "type")
TEXT_COLUMNS = text_attributes()
POINT_COLUMNS = ("point", "coordinates", "lat_lon", "lat_lng", "latlng", "location", "url", "link")
"""The first of these gives the place, in a list that has no other way to."""
FURTHER = "stacy_further"
"""The column of the rows with each one's other values, as `plain_values` gives them."""

_KNOWN: Aliases = {
    **LAT_LON,
    "name": ("title",),
    **dict.fromkeys(CATEGORY_COLUMNS, ()),
    "id": ("poi_id", "osm_id", "osmid"),
    "element": ("element_type", "osm_type"),
    # A shapefile cuts names to ten letters.
    "opening_hours": ("hours", "openinghours", "opening_ho"),
}
_KNOWN = {**_KNOWN, **{name: () for name in TEXT_COLUMNS if name not in _KNOWN}}
ALIASES: Aliases = {
    **_KNOWN,
    "geometry": ("wkt", "geom", "the_geom"),
    **dict.fromkeys(POINT_COLUMNS, ()),
}
_KINDS: Mapping[str, Kind] = {**dict.fromkeys(_KNOWN, "text"), **dict.fromkeys(LAT_LON, "number")}
_PROPERTIES = {column: aliases for column, aliases in _KNOWN.items() if column not in LAT_LON}


class Feature(NamedTuple):
    properties: Mapping[str, Any]
    geometry: Any
    """A Shapely object, or None."""


def places_of_csv(file: CsvFile) -> TypedRows:
    kinds: dict[str, Kind] = {**_KINDS, **dict.fromkeys(("geometry", *POINT_COLUMNS), "text")}
    return _with_further(_in_degrees(rows_of_csv(file, kinds, nameless=True), None))


def places_of_frame(frame: pd.DataFrame, name: str) -> TypedRows:
    crs = None
    if isinstance(column := getattr(frame, "active_geometry_name", None), str):
        crs = frame.crs
        frame = pd.DataFrame(frame).drop(columns=column).assign(geometry=frame[column].array)
    rows = rows_of_frame(frame, name, ALIASES, _KINDS, any_names=True)
    return _with_further(_in_degrees(rows, crs))


def places_of_features(
    features: Sequence[Feature], name: str, locate: Callable[[int], str], crs: Any = None
) -> TypedRows:
    """Features need not have the same properties, so the further ones never become a frame."""
    folded = {key: fold_name(key) for feature in features for key in feature.properties}
    present = set(folded.values())
    spellings = {
        next((each for each in (column, *aliases) if each in present), column): column
        for column, aliases in _PROPERTIES.items()
    }
    known = {key: spellings[fold] for key, fold in folded.items() if fold in spellings}
    rows, further = [], []
    for properties, geometry in features:
        row = {known[key]: value for key, value in properties.items() if key in known}
        # Of "NAME" and "name" the last counts, and the other is kept if it says something else.
        others = {
            k: v for k, v in properties.items() if k not in known or _differ(v, row[known[k]])
        }
        rows.append(row | {"geometry": geometry})
        further.append(plain_values(others))
    frame = rows_of_frame(pd.DataFrame(rows, dtype=object), name, ALIASES, _KINDS).frame
    frame[FURTHER] = pd.Series(further, dtype=object)
    return _in_degrees(TypedRows(frame, Origin(name, locate)), crs)


def _differ(value: object, other: object) -> bool:
    return value is not other and str(value) != str(other)


def _with_further(rows: TypedRows) -> TypedRows:
    frame = rows.frame
    further_names = set(frame.columns) - {*_KINDS, "geometry"}
    if list(frame.columns[: len(POI_COLUMNS)]) == POI_COLUMNS:
        # It is an export, and these speak of the network that it came from.
        further_names -= {name for name, each in POI_ATTRIBUTES.items() if each.fetched is None}
    values: list[dict[str, Any]] = [{} for _ in range(len(frame))]
    for name, column in frame.items():
        if name in further_names:
            cells = zip(values, column.tolist(), strict=True)
            for row, value in compress(cells, column.notna().tolist()):
                row[str(name)] = value
    further = pd.Series(list(map(plain_values, values)), frame.index, dtype=object)
    known = frame[[name for name in frame.columns if name in _KINDS]]
    return TypedRows(known.assign(**{FURTHER: further}), rows.origin)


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
    """Rows whose place is in none of the known columns stay as they are."""
    frame, origin = rows
    has_degrees = "lat" in frame and "lon" in frame
    if frame.empty or (has_degrees and (crs is None or "geometry" not in frame)):
        return rows
    column = next((name for name in ("geometry", *POINT_COLUMNS) if name in frame), None)
    texts = frame[column].tolist() if column else []
    if column == "geometry" and not any(map(_is_bare_point, texts[:100])):
        lat, lon = _of_geometries(rows, crs)
        return TypedRows(frame.assign(lat=lat, lon=lon), origin)
    if not any(points := [point_in(text) for text in texts]):
        return rows
    lat, lon = np.array([point or (np.nan, np.nan) for point in points]).T
    return TypedRows(frame.assign(lat=lat, lon=lon), origin)


def _is_bare_point(text: object) -> bool:
    """Some portals write "49.57, 3.65" in the column of the geometry."""
    return isinstance(text, str) and not text.lstrip()[:1].isalpha() and bool(point_in(text))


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
