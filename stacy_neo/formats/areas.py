"""The area of `--clip`: a box, a GeoJSON file or a geometry."""

import re
import warnings
from collections.abc import Iterator, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from stacy_neo.errors import InputError
from stacy_neo.formats.json_text import parse_json_sequence
from stacy_neo.formats.text import read_text

_NUMBERS = re.compile(r"[-+\d.,;\s()\[\]]*")
_MAX_DEPTH = 8


def read_area(given: Any) -> BaseGeometry:
    """One valid polygon or multipolygon in degrees, with the longitude as x."""
    if isinstance(given, str) and _NUMBERS.fullmatch(given):
        return _box(re.findall(r"[-+\d.]+", given))
    if isinstance(given, str | PathLike):
        path = Path(given).expanduser()
        if not path.is_file():
            raise InputError(f"The clip {str(given)!r} is neither W,S,E,N nor a GeoJSON file.")
        return _area_of(parse_json_sequence(read_text(path), str(path)), str(path))
    if getattr(given, "crs", None) is not None:  # of GeoPandas
        given = given.geometry.to_crs(4326)
    content = getattr(given, "__geo_interface__", given)
    return _area_of([content], "The clip") if isinstance(content, Mapping) else _box(given)


def _box(numbers: Any) -> BaseGeometry:
    try:
        west, south, east, north = map(float, numbers)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            "A clip is four numbers (west, south, east, north), a GeoJSON file or a geometry."
        ) from None
    if not (-90 <= south < north <= 90 and -180 <= west < east <= 180):
        raise InputError(
            f"The clip {west},{south},{east},{north} must be west,south,east,north, in degrees "
            "and longitude first, with west < east and south < north."
        )
    return shapely.box(west, south, east, north)


def _area_of(documents: list[Any], name: str) -> BaseGeometry:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", RuntimeWarning)  # of NaN, which is refused below
            polygons = [
                _in_degrees(polygon, document, name)
                for document in documents
                for polygon in _polygons(document)
            ]
    except InputError:
        raise
    except (
        *(AttributeError, LookupError, TypeError, ValueError, OverflowError, RecursionError),
        shapely.errors.ShapelyError,
    ):
        raise InputError(f"{name} is not GeoJSON: a geometry in it cannot be read.") from None
    if not (abs(shapely.get_coordinates(polygons)) <= (180, 90)).all():
        raise InputError(f"{name} must be in degrees, with the longitude first, or name its crs.")
    # An outline that is drawn by hand often crosses itself.
    mended = shapely.get_parts(shapely.get_parts(shapely.make_valid(polygons)))
    areas = [part for part in mended if part.area > 0]
    if not areas:
        raise InputError(f"{name} holds no polygon, so there is no area to keep.")
    return areas[0] if len(areas) == 1 else shapely.union_all(areas)


def _polygons(content: Any, depth: int = 0) -> Iterator[BaseGeometry]:
    """Points and open lines are passed over, such as the label that comes with a town's outline."""
    if content is None or depth > _MAX_DEPTH:
        return
    if isinstance(content, Mapping) and content.get("type") in ("Polygon", "MultiPolygon"):
        yield from shapely.get_parts(_flat_shape(content))
        return
    if isinstance(content, Mapping) and content.get("type") in ("LineString", "MultiLineString"):
        yield from shapely.get_parts(shapely.build_area(_flat_shape(content)))
        return
    inner = content
    if isinstance(content, Mapping):
        inner = content.get("features") or content.get("geometries") or [content.get("geometry")]
    for each in inner:
        yield from _polygons(each, depth + 1)


def _flat_shape(content: Mapping[str, Any]) -> BaseGeometry:
    return shapely.force_2d(shapely.geometry.shape(dict(content)))


def _in_degrees(polygon: BaseGeometry, document: Any, name: str) -> BaseGeometry:
    """RFC 7946 dropped `crs`, but QGIS and GDAL still write projected files with it."""
    if not isinstance(document, Mapping) or not document.get("crs"):
        return polygon
    import pyproj

    crs = document["crs"]["properties"]["name"]
    try:
        to_degrees = pyproj.Transformer.from_crs(crs, 4326, always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(f"{name} has a crs that cannot be read: {crs!r}.") from None
    return shapely.transform(polygon, lambda xy: np.column_stack(to_degrees.transform(*xy.T)))
