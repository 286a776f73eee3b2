"""GeoPackages, shapefiles and FlatGeobuf, through GDAL."""

import warnings
from pathlib import Path

import pyogrio
import pyogrio.errors

from stacy_neo.errors import InputError, StacyWarning
from stacy_neo.formats.pois.columns import Feature, joined, places_of_features
from stacy_neo.formats.typed_rows import TypedRows

_GDAL_ERRORS = (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError)


def read_layers(path: Path, name: str, encoding: str | None) -> TypedRows:
    """The layers of points. Only a file that has none gives its other shapes."""
    try:
        layers = {layer: kind for layer, kind in pyogrio.list_layers(path) if kind is not None}
        points = [layer for layer, kind in layers.items() if "Point" in kind or kind == "Unknown"]
        parts = [(f"layer {n}", _layer(path, n, name, encoding)) for n in points or layers]
    except _GDAL_ERRORS as error:
        cause = str(error).replace(str(path), name).partition(";")[0].rstrip(".")
        raise InputError(f"{name} is damaged, truncated or no file of places: {cause}.") from None
    if points and (others := [layer for layer in layers if layer not in points]):
        message = f"{name}: left out the layers that hold no points: {', '.join(others)}."
        warnings.warn(message, StacyWarning, stacklevel=2)
    return joined(parts, name)


def read_shapefile(path: Path, name: str, encoding: str | None) -> TypedRows:
    """`path` is that of the .shp file."""
    beside = {each.suffix.lower() for each in path.parent.iterdir() if each.stem == path.stem}
    if missing := [suffix for suffix in (".shx", ".dbf") if suffix not in beside]:
        raise InputError(f"{name} is part of a shapefile, and needs its {missing[0]} beside it.")
    if encoding or ".cpg" in beside:
        return read_layers(path, name, encoding)
    try:
        return read_layers(path, name, "UTF-8")
    except InputError:
        rows = read_layers(path, name, None)
    warnings.warn(
        f"{name} is not UTF-8, and no .cpg names its encoding. If the names come out wrong, "
        "give one, such as --encoding cp1250.",
        StacyWarning,
        stacklevel=2,
    )
    return rows


def _layer(path: Path, layer: str, name: str, encoding: str | None) -> TypedRows:
    try:
        frame = pyogrio.read_dataframe(path, layer=layer, encoding=encoding)
    except (UnicodeError, LookupError):
        raise InputError(f"{name} is not {encoding or 'UTF-8'} text. Give --encoding.") from None
    properties = frame.drop(columns="geometry").to_dict("index").values()
    features = list(map(Feature, properties, frame.geometry))
    return places_of_features(features, name, lambda row: f"feature {row + 1}", frame.crs)
