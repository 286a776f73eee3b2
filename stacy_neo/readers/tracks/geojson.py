"""The lines of a GeoJSON object."""

from collections.abc import Iterator, Mapping
from typing import Any

from stacy_neo.errors import InputError
from stacy_neo.model.geo import Point
from stacy_neo.readers.tracks.fixes import fixes_of_pairs


def read_geojson(content: Mapping[str, Any], name: str) -> list[Point]:
    """Its lines, joined in order. Points beside them, such as markers, are ignored."""
    try:
        return fixes_of_pairs(_positions(content, name), name, lon_first=True)
    except (AttributeError, KeyError, TypeError, RecursionError):
        raise InputError(f"{name} is not GeoJSON.") from None


def _positions(content: Mapping[str, Any], name: str) -> Iterator[Any]:
    lines = list(_lines(content))
    if not lines:
        raise InputError(f"{name} has no GeoJSON LineString or MultiLineString.")
    for number, line in enumerate(lines):
        shared_end = number and len(line) and list(lines[number - 1][-1:]) == [line[0]]
        yield from line[1:] if shared_end else line


def _lines(content: Mapping[str, Any]) -> Iterator[Any]:
    match str(content["type"]).lower():
        case "linestring":
            yield content["coordinates"]
        case "multilinestring":
            yield from content["coordinates"]
        case "feature" if content["geometry"]:
            yield from _lines(content["geometry"])
        case "featurecollection" | "geometrycollection":
            for part in content["features" if "features" in content else "geometries"]:
                yield from _lines(part)
