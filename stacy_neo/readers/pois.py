"""A list of POIs from CSV, GeoJSON or a (Geo)DataFrame."""

import hashlib
import unicodedata
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely

from stacy_neo.errors import InputError, StacyWarning
from stacy_neo.prepare.validation import Origin, check_coordinates, check_pois
from stacy_neo.readers.delimited import LAT_LON, Aliases, open_csv
from stacy_neo.readers.features import read_features
from stacy_neo.readers.shapes import geometries
from stacy_neo.readers.text import read_text
from stacy_neo.readers.typed_rows import Column, Kind, TypedRows, rows_of_csv, rows_of_frame

_CATEGORY_COLUMNS = ("category", "amenity", "shop", "tourism", "leisure", "fclass", "type")
_ALIASES: Aliases = {
    **LAT_LON,
    "name": ("title",),
    **dict.fromkeys(_CATEGORY_COLUMNS, ()),
    "id": ("poi_id", "osm_id", "osmid"),
    "element": ("element_type", "osm_type"),
    "opening_hours": ("hours", "openinghours"),
    "geometry": ("wkt", "geom", "the_geom"),
}
_KINDS: Mapping[str, Kind] = {
    **{column: "text" for column in _ALIASES if column != "geometry"},
    "lat": "number",
    "lon": "number",
}
_MADE_ID = "poi/"
_OSM_ELEMENTS = ("node", "way", "relation")


def read_pois(
    source: Path | pd.DataFrame, *, category: str | None = None, encoding: str | None = None
) -> pd.DataFrame:
    """Rows of id, category, lat, lon, name and opening_hours.

    `category` holds for all rows, whatever the source says. A row with no id gets one from its
    name and place. Rows with no place or no category are left out, with a warning.
    """
    (frame, origin), crs = _read_sheet(source, encoding)
    if frame.empty:
        raise InputError(f"{origin.name} holds no POI.")
    pois = _places(frame, crs, origin)
    check_coordinates(pois, origin)
    for column in ("name", "opening_hours"):
        pois[column] = frame.get(column)
    pois.insert(0, "category", _categories(frame, category, origin))
    pois.insert(0, "id", _ids(frame, pois))
    pois = _complete_rows(pois, origin).explode("category")
    # A repeated row is harmless. One id for two places is a fault.
    sameness = pois[["id", "category", "lat", "lon"]].copy()
    sameness.loc[pois["id"].str.startswith(_MADE_ID), ["lat", "lon"]] = 0.0
    pois = pois[~sameness.duplicated().to_numpy()]
    rows = pois.index
    check_pois(pois, Origin(origin.name, lambda row: origin.locate(rows[row])))
    return pois.reset_index(drop=True)


def _read_sheet(source: Path | pd.DataFrame, encoding: str | None) -> tuple[TypedRows, Any]:
    if not isinstance(source, Path):
        crs = None
        if isinstance(column := getattr(source, "active_geometry_name", None), str):
            crs = source.crs
            source = pd.DataFrame(source).assign(geometry=source[column])
        return rows_of_frame(source, "The table of POIs", _ALIASES, _KINDS), crs
    text = read_text(source, encoding)
    if not text.lstrip().startswith(("{", "[")):
        table = open_csv(source, _ALIASES, text=text)
        return rows_of_csv(table, {**_KINDS, "geometry": "text"}, others=False), None
    texts = [column for column, kind in _KINDS.items() if kind == "text"]
    wanted = {name for column in texts for name in (column, *_ALIASES[column])}
    features, crs = read_features(source, text, wanted)
    frame = rows_of_frame(features, str(source), _ALIASES, _KINDS).frame
    return TypedRows(frame, Origin(str(source), lambda row: f"feature {row + 1}")), crs


def _places(frame: pd.DataFrame, crs: Any, origin: Origin) -> pd.DataFrame:
    """Where each row is. A polygon stands at a point inside it, which its centroid need not be."""
    has_degrees = "lat" in frame and "lon" in frame
    if "geometry" not in frame and not has_degrees:
        raise InputError(f"{origin.name} needs the columns lat and lon, or a geometry.")
    if "geometry" not in frame or (has_degrees and crs is None):
        return frame[["lat", "lon"]].copy()
    shapes = geometries(frame["geometry"], origin)
    shapes[shapely.is_empty(shapes)] = None
    coordinates, rows = shapely.get_coordinates(shapes, return_index=True)
    shapes[rows[~np.isfinite(coordinates).all(axis=1)]] = None
    points = shapely.point_on_surface(shapes)
    x, y = shapely.get_x(points), shapely.get_y(points)
    if crs is not None:
        import pyproj

        try:
            x, y = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform(x, y)
        except pyproj.exceptions.ProjError:
            raise InputError(f"{origin.name} has the unknown coordinate system {crs}.") from None
    return pd.DataFrame({"lat": y, "lon": x})


def _categories(frame: pd.DataFrame, category: str | None, origin: Origin) -> Column:
    """A list for each row: "cafe;bar" is both."""
    if category is not None:
        if not _split(category):
            raise InputError("The category is empty.")
        return pd.Series([_split(category)] * len(frame))
    named = pd.Series(None, frame.index, dtype=object)
    for column in _CATEGORY_COLUMNS:
        if column in frame:
            values = frame[column]
            # Overpass's "type" says what kind of OSM element the row is.
            named = named.where(named.notna(), values.mask(values.isin(_OSM_ELEMENTS)))
    if named.isna().all():
        raise InputError(
            f"{origin.name} has no column category or amenity with a value in it. "
            "Give all its POIs one, such as --category cafe."
        )
    return named.map(_split, na_action="ignore")


def _split(categories: str) -> list[str] | None:
    parts = (part.strip() for part in categories.lower().replace(",", ";").split(";"))
    return [part for part in parts if part] or None


def _ids(frame: pd.DataFrame, pois: pd.DataFrame) -> list[str]:
    """OSM elements are named as the OSM reader names them, so that neither is stored twice."""
    given = frame.reindex(columns=["id", "element", "type"]).astype(object).fillna("")
    places = zip(pois["name"].fillna(""), pois["lat"], pois["lon"], strict=True)
    ids = []
    for (own, *kinds), (name, lat, lon) in zip(given.to_numpy().tolist(), places, strict=True):
        element = next((kind for kind in kinds if kind in _OSM_ELEMENTS), None)
        if not own:
            key = unicodedata.normalize("NFKC", f"{lat:.6f} {lon:.6f} {name}").encode(
                errors="replace"
            )
            ids.append(_MADE_ID + hashlib.blake2b(key, digest_size=8).hexdigest())
        else:
            ids.append(f"{element}/{own}" if element and own.isdigit() else own)
    return ids


def _complete_rows(pois: pd.DataFrame, origin: Origin) -> pd.DataFrame:
    for what, columns in (("coordinates", ["lat", "lon"]), ("category", ["category"])):
        lacking = pois.index[pois[columns].isna().any(axis=1)]
        if len(lacking) == len(pois):
            raise origin.error(lacking[0], f"no {what}, and no other row is whole either.")
        if len(lacking):
            message = (
                f"{origin.name}: left out {len(lacking):,} of {len(pois):,} rows that have "
                f"no {what}, the first at {origin.locate(lacking[0])}."
            )
            warnings.warn(message, StacyWarning, stacklevel=3)
        pois = pois.drop(index=lacking)
    return pois
