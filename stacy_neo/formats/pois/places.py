"""Finds the degrees of a list that has them in columns of other names."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import numpy.typing as npt

from stacy_neo.errors import InputError
from stacy_neo.formats.pois.columns import point_in
from stacy_neo.formats.pois.headings import POINTS, columns_for, coordinate_pairs
from stacy_neo.model.tags import as_text
from stacy_neo.parsing.coordinates import Axis, parse_degrees

Degrees = npt.NDArray[np.float64]
"""A latitude and a longitude for each row, or NaN."""
Source = Mapping[str, str]
"""The headings of "lat" and "lon", or that of one of `POINTS`."""
ValuesOf = Callable[[str], list[Any]]

_MOST_SOURCES = 8
_SAME_DEGREES = 0.01


def usual_place(headings: Sequence[str], values_of: ValuesOf) -> tuple[Source, Degrees] | None:
    """Of two sources, such as a start and an end, neither is taken unless they agree."""
    pairs = [{"lat": lat, "lon": lon} for lat, lon in coordinate_pairs(headings)]
    points = [{key: heading} for key in POINTS for heading in columns_for(key, headings)]
    for sources in (pairs, points):
        read = [(source, degrees_in(source, values_of)) for source in sources[:_MOST_SOURCES]]
        if sound := [each for each in read if is_mostly_on_globe(each[1])]:
            apart = ((np.abs(each - sound[0][1]) > _SAME_DEGREES).any(axis=1) for _, each in sound)
            return sound[0] if all(rows.mean() < 0.5 for rows in apart) else None
    return None


def degrees_in(source: Source, values_of: ValuesOf) -> Degrees:
    if "lat" in source:
        lats = [_degrees(value, "lat") for value in values_of(source["lat"])]
        lons = [_degrees(value, "lon") for value in values_of(source["lon"])]
        return np.array([lats, lons], np.float64).T
    ((order, heading),) = source.items()
    texts = [as_text(value) or "" for value in values_of(heading)]
    read = _lon_first if order == "lon_lat" else point_in
    points = {text: read(text) or (np.nan, np.nan) for text in set(texts)}
    return np.array([points[text] for text in texts], np.float64)


def on_globe(degrees: Degrees) -> npt.NDArray[np.bool_]:
    return np.asarray((np.abs(degrees) <= (90, 180)).all(axis=1))


def is_mostly_on_globe(degrees: Degrees) -> bool:
    """If not, they are metres. If so, the other rows are slips."""
    given = degrees[~np.isnan(degrees).any(axis=1)]
    return bool(len(given) and on_globe(given).mean() >= 0.5)


def _degrees(value: Any, axis: Axis) -> float:
    if value is None:
        return np.nan
    with suppress(ValueError):
        return float(str(value).replace(",", "."))
    with suppress(InputError):
        return parse_degrees(str(value), axis)
    return np.nan


def _lon_first(text: str) -> tuple[float, float] | None:
    if text[:1].isalpha():  # WKT and labels say their own order
        return point_in(text)
    for between in (r"[,;]? +|;", ","):
        if len(parts := re.split(between, " ".join(text.strip('[]() "').split()))) == 2:
            return _degrees(parts[1], "lat"), _degrees(parts[0].rstrip(", "), "lon")
    return None
