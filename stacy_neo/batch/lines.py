"""The result of one row as text: a line of JSON, or a line of CSV for each route."""

import csv
import io
import json
from collections.abc import Iterable, Mapping
from typing import Any

from stacy_neo.formats.values import guard

_COSTS = ("travel_s", "detour_s", "extra_s")
_STOP_FIELDS = ("id", "name", "arrive", "open")
_COLUMNS = (
    *("id", "line", "route", *_COSTS, "arrive"),
    *(f"stop_{field}" for field in _STOP_FIELDS),
    *("exact", "junctions", "warnings", "error"),
)


def header(form: str) -> str:
    return ",".join(_COLUMNS) + "\n" if form == "csv" else ""


def render(result: Mapping[str, Any], form: str) -> str:
    """`result` has `id`, `line` and `warnings`, and either an `error` or an answer's keys."""
    if form == "jsonl":
        return json.dumps(result, ensure_ascii=False) + "\n"
    # A line of CSV has no notes, and those of an empty answer say why it is empty.
    said = result["notes"] if result.get("routes") == [] else result["warnings"]
    shared = {
        "id": _text([result["id"]]),
        "line": result["line"],
        "exact": str(result.get("exact", "")).lower(),
        "warnings": guard(" ".join(said)),
        "error": guard(result.get("error", "")),
    }
    routes = [_route_cells(*numbered) for numbered in enumerate(result.get("routes", ()), 1)]
    text = io.StringIO()
    writer = csv.DictWriter(text, _COLUMNS, lineterminator="\n")
    writer.writerows(shared | route for route in routes or [{}])
    return text.getvalue()


def _route_cells(number: int, route: Mapping[str, Any]) -> dict[str, Any]:
    stops = route["stops"]
    return {
        "route": number,
        **{cost: round(route[cost], 3) + 0.0 for cost in _COSTS},
        "arrive": route["arrive"],
        **{f"stop_{field}": _text(stop[field] for stop in stops) for field in _STOP_FIELDS},
        "junctions": guard(" ".join(map(str, route["junctions"]))),
    }


def _text(values: Iterable[Any]) -> str:
    text = ";".join("" if value is None else str(value) for value in values)
    return guard(text.replace("\r", " "))  # csv quotes only the line end that it writes
