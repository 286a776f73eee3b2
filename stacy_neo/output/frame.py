"""Answers as DataFrames."""

from collections.abc import Sequence
from dataclasses import fields
from datetime import UTC, tzinfo
from typing import TYPE_CHECKING, Any

import pandas as pd

from stacy_neo.model.routes import BaseAnswer, Route, Stop
from stacy_neo.output.json import climb, length_m, to_the_second, uses
from stacy_neo.output.lines import line_of

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

_TIME = "local time"
_ROUTE_TYPES = {"route": "Int64", "travel_s": float, "detour_s": float, "extra_s": float}
_STOP_TYPES = {
    "id": object,
    "name": object,
    "category": object,
    "junction": "Int64",
    "lat": float,
    "lon": float,
    "arrive": _TIME,
    "open": object,
}
# Programs may count the columns, so those of later releases come after all the others.
_LATER_ROUTE_TYPES = {"depart": _TIME, "length_m": float}
_LATER_STOP_TYPES = {"address": object, "side": object, "along_m": float}
_LAST_TYPES = {"climb_m": float, "descent_m": float, "uses": object}
_DETAIL_TYPES = {"dwell_s": float, "opening_hours": object, "brand": object, "tags": object}
_CRS = "EPSG:4326"


def answer_frame(answer: BaseAnswer) -> pd.DataFrame:
    """A row a route."""
    return typed_frame(route_rows(answer), route_types(len(answer.visits)), answer.depart.tzinfo)


def sweep_frame(answers: Sequence[BaseAnswer]) -> pd.DataFrame:
    """A row for each route of each departure. A departure with no route has a row of blanks."""
    rows = [
        {"depart": answer.depart, "preferred_s": answer.preferred.travel_s, "exact": answer.exact}
        | row
        for answer in answers
        for row in route_rows(answer) or [{"arrive": answer.arrive}]
    ]
    before, after = {"depart": _TIME, "preferred_s": float}, {"exact": bool}
    types = before | route_types(len(answers[0].visits), after)
    return typed_frame(rows, types, answers[0].depart.tzinfo)


def geo_frames(answer: BaseAnswer) -> tuple["GeoDataFrame", "GeoDataFrame"]:
    """A line for each route, and a point for each stop of each route."""
    import shapely
    from geopandas import GeoDataFrame, GeoSeries

    points = ([point[::-1] for point in line_of(route.legs)] for route in answer)
    lines = [shapely.LineString(each) if each else None for each in points]
    rows = [
        {"route": number, "stop": place, **_stop_fields(stop)}
        for number, route in enumerate(answer, 1)
        for place, stop in enumerate(route.stops, 1)
    ]
    types = {"route": "Int64", "stop": "Int64"} | _STOP_TYPES | _LATER_STOP_TYPES | _DETAIL_TYPES
    stops = typed_frame(rows, types, answer.depart.tzinfo)
    return (
        GeoDataFrame(answer_frame(answer), geometry=GeoSeries(lines, crs=_CRS)),
        GeoDataFrame(stops, geometry=GeoSeries.from_xy(stops["lon"], stops["lat"], crs=_CRS)),
    )


def route_rows(answer: BaseAnswer) -> list[dict[str, Any]]:
    return [_row(answer, *numbered) for numbered in enumerate(answer, 1)]


def _row(answer: BaseAnswer, number: int, route: Route) -> dict[str, Any]:
    row = {
        "route": number,
        "travel_s": route.travel_s,
        "detour_s": route.detour_s,
        "extra_s": route.extra_s,
        "arrive": to_the_second(route.arrive),
        # Rounded down, so that one who leaves then is in time. An old pickle's route has none.
        "depart": (route.depart or answer.depart).replace(microsecond=0),
        "length_m": length_m(route),
        "uses": None if (kinds := uses(route)) is None else ",".join(kinds),
        **climb(route),
    }
    for place, stop in enumerate(route.stops):
        row |= {_stop_column(place, name): value for name, value in _stop_fields(stop).items()}
    return row


def _stop_fields(stop: Stop) -> dict[str, Any]:
    values = {field.name: getattr(stop, field.name) for field in fields(stop)}
    # The tags stay frozen: as a text they are then JSON, which is what a GeoPackage holds.
    return values | {"arrive": to_the_second(stop.arrive)}


def _stop_column(place: int, name: str) -> str:
    return f"stop{place + 1 if place else ''}_{name}"


def route_types(stops: int, after: dict[str, Any] | None = None) -> dict[str, Any]:
    """The columns of `route_rows`, with more `after` those of the first release."""

    def of_stops(types: dict[str, Any]) -> dict[str, Any]:
        return {_stop_column(place, name): types[name] for place in range(stops) for name in types}

    first = _ROUTE_TYPES | {"arrive": _TIME} | of_stops(_STOP_TYPES) | (after or {})
    return first | _LATER_ROUTE_TYPES | of_stops(_LATER_STOP_TYPES) | _LAST_TYPES


def typed_frame(
    rows: list[dict[str, Any]], types: dict[str, Any], zone: tzinfo | None
) -> pd.DataFrame:
    """The columns and their types do not depend on the rows, of which there may be none."""
    local_time = pd.DatetimeTZDtype("us", zone or UTC)
    columns: dict[str, Any] = {}
    for name, kind in types.items():
        values: list[Any] = [row.get(name) for row in rows]
        dtype: Any = local_time if kind == _TIME else kind
        columns[name] = pd.Series(values, dtype=dtype)
    return pd.DataFrame(columns)
