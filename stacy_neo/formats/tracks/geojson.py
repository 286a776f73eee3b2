"""The lines of a GeoJSON object."""

from collections.abc import Iterator, Mapping
from itertools import zip_longest
from typing import Any

from stacy_neo.errors import InputError
from stacy_neo.formats.tracks.fixes import (
    Segment,
    fixes_of_pairs,
    with_times,
    without_shared_ends,
)


def read_geojson(content: Mapping[str, Any], name: str) -> list[Segment]:
    """Its lines. Points beside them, such as markers, are ignored."""
    try:
        lines = [
            with_times(fixes_of_pairs(positions, name, lon_first=True), times)
            for positions, times in _lines(content, None)
        ]
    except (AttributeError, KeyError, TypeError, RecursionError):
        raise InputError(f"{name} is not GeoJSON.") from None
    if not lines:
        raise InputError(f"{name} has no GeoJSON LineString or MultiLineString.")
    return without_shared_ends(lines)


def _lines(content: Mapping[str, Any], times: Any) -> Iterator[tuple[Any, Any]]:
    match str(content["type"]).lower():
        case "linestring":
            yield content["coordinates"], times
        case "multilinestring":
            lines = content["coordinates"]
            yield from zip_longest(lines, times[: len(lines)] if isinstance(times, list) else ())
        case "feature" if content["geometry"]:
            yield from _lines(content["geometry"], _times(content.get("properties")))
        case "featurecollection" | "geometrycollection":
            for part in content["features" if "features" in content else "geometries"]:
                yield from _lines(part, None)


def _times(properties: Any) -> Any:
    """Where converters from GPX put them."""
    match properties:
        case {"coordinateProperties": {"times": times}} | {"coordTimes": times} | {"times": times}:
            return times
    return None
