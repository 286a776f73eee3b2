"""The result of one row as text: a line of JSON, or a line of CSV for each route."""

import csv
import io
import json
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from stacy_neo.batch.answers import Outcome
from stacy_neo.formats.values import guard
from stacy_neo.model.steps import Step
from stacy_neo.output.columns import printable
from stacy_neo.output.json import answer_dict
from stacy_neo.output.words import instruction

_COLUMNS = (
    *("id", "line", "route", "travel_s", "detour_s", "extra_s", "arrive"),
    *(
        "stop_id",
        "stop_name",
        "stop_arrive",
        "stop_open",
        "exact",
        "junctions",
        "warnings",
        "error",
    ),
    # Programs may count the columns, so new ones come last.
    *("depart", "length_m", "stop_lat", "stop_lon", "stop_address", "stop_side", "stop_along_m"),
    *("climb_m", "descent_m", "uses", "steps"),
)
_DECIMALS = {"travel_s": 3, "detour_s": 3, "extra_s": 3, "length_m": 1}
_DECIMALS |= {"climb_m": 1, "descent_m": 1}
_STOP_DECIMALS = {"lat": 7, "lon": 7, "along_m": 1}
_STOP_TEXTS = ("id", "name", "arrive", "open", "address", "side")
_KEYS_OF_SOME_ROWS = (
    *("error", "preferred", "routes", "visits", "moved_m", "exact", "notes", "stats"),
    *("traffic", "attribution"),
)
"""A user's column gives way to these in every line of JSON, so that it has one name in all."""
_NEGATIVE_NUMBER = re.compile(r"-\d+([.,]\d+)?")


def header(form: str, further: Sequence[str]) -> str:
    """`further` has the names of the user's further columns."""
    names = (*_COLUMNS, *names_beside(_COLUMNS, further))
    return _csv([[_text([name]) for name in names]]) if form == "csv" else ""


def render(form: str, further: Sequence[str], outcome: Outcome) -> str:
    """`further` are the user's further columns, if every line must have them all."""
    row, answer, error, directions = outcome
    result = {"error": error} if answer is None else answer_dict(answer, directions)
    whole = {"id": row.values.get("id"), "line": row.line, **result, "warnings": outcome.warnings}
    return _lines(whole, dict.fromkeys(further) | row.further, form)


def _lines(result: Mapping[str, Any], further: Mapping[str, Any], form: str) -> str:
    """`result` has `id`, `line` and `warnings`, and either an `error` or an answer's keys."""
    if form == "jsonl":
        names = names_beside({*result, *_KEYS_OF_SOME_ROWS}, further)
        copied = dict(zip(names, further.values(), strict=True))
        return json.dumps({**result, **copied}, ensure_ascii=False) + "\n"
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
    copies = list(map(_copy, further.values()))
    return _csv([*map((shared | route).get, _COLUMNS), *copies] for route in routes or [{}])


def names_beside(ours: Collection[str], names: Collection[str]) -> list[str]:
    """The user's column "route" becomes "input_route"."""
    result = []
    for given in names:
        name = given
        while name in ours or (name != given and name in names):
            name = f"input_{name}"
        result.append(name)
    return result


def _route_cells(number: int, route: Mapping[str, Any]) -> dict[str, Any]:
    stops = route["stops"]
    return {
        "route": number,
        **{key: _number(route[key], decimals) for key, decimals in _DECIMALS.items()},
        **{key: route[key] for key in ("depart", "arrive")},
        **{f"stop_{key}": _text(stop[key] for stop in stops) for key in _STOP_TEXTS},
        **{
            f"stop_{key}": ";".join(_number(stop[key], decimals) for stop in stops)
            for key, decimals in _STOP_DECIMALS.items()
        },
        "junctions": guard(" ".join(map(str, route["junctions"]))),
        "uses": ",".join(route["uses"] or ()),
        "steps": guard(printable("; ".join(map(_instruction, route.get("steps", ()))))),
    }


def _instruction(step: Mapping[str, Any]) -> str:
    return instruction(Step(**step))


def _number(value: float | None, decimals: int) -> str:
    return "" if value is None else str(round(value, decimals) + 0.0)


def _copy(value: Any) -> str:
    text = value if isinstance(value, str | None) else json.dumps(value, ensure_ascii=False)
    return text if text and _NEGATIVE_NUMBER.fullmatch(text) else _text([text])


def _text(values: Iterable[Any]) -> str:
    text = ";".join("" if value is None else str(value) for value in values)
    return guard(text.replace("\r", " "))  # csv quotes only the line end that it writes


def _csv(rows: Iterable[Sequence[Any]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()
