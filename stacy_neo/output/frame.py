"""Answers as a DataFrame."""

from collections.abc import Sequence
from datetime import UTC
from typing import Any

import pandas as pd

from stacy_neo.model.routes import BaseAnswer, Route
from stacy_neo.output.json import length_m, to_the_second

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
    "along_m": float,
    "side": object,
}


def answer_frame(answer: BaseAnswer) -> pd.DataFrame:
    """A row a route."""
    return _frame([_row(*numbered) for numbered in enumerate(answer, 1)], answer, {}, {})


def sweep_frame(answers: Sequence[BaseAnswer]) -> pd.DataFrame:
    """A row for each route of each departure. A departure with no route has a row of blanks."""
    rows = [
        {"depart": answer.depart, "preferred_s": answer.preferred.travel_s, "exact": answer.exact}
        | row
        for answer in answers
        for row in [_row(*numbered) for numbered in enumerate(answer, 1)] or [{}]
    ]
    return _frame(rows, answers[0], {"depart": _TIME, "preferred_s": float}, {"exact": bool})


def _row(number: int, route: Route) -> dict[str, Any]:
    row = {
        "route": number,
        "travel_s": route.travel_s,
        "detour_s": route.detour_s,
        "extra_s": route.extra_s,
        "length_m": length_m(route),
        "arrive": to_the_second(route.arrive),
    }
    for place, stop in enumerate(route.stops):
        row |= {_stop_column(place, name): getattr(stop, name) for name in _STOP_TYPES}
        row[_stop_column(place, "arrive")] = to_the_second(stop.arrive)
    return row


def _stop_column(place: int, name: str) -> str:
    return f"stop{place + 1 if place else ''}_{name}"


def _frame(
    rows: list[dict[str, Any]], like: BaseAnswer, before: dict[str, Any], after: dict[str, Any]
) -> pd.DataFrame:
    """The columns and their types do not depend on the rows, of which there may be none."""
    stops = {
        _stop_column(place, name): kind
        for place in range(len(like.visits))
        for name, kind in _STOP_TYPES.items()
    }
    types: dict[str, Any] = (
        before | _ROUTE_TYPES | {"arrive": _TIME, "length_m": float} | stops | after
    )
    local_time = pd.DatetimeTZDtype("us", like.depart.tzinfo or UTC)
    columns: dict[str, Any] = {}
    for name, kind in types.items():
        values: list[Any] = [row.get(name) for row in rows]
        dtype: Any = local_time if kind == _TIME else kind
        columns[name] = pd.Series(values, dtype=dtype)
    return pd.DataFrame(columns)
