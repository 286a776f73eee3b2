"""The bodies in the OpenAPI schema. They only describe: `query.options` does the checking."""

from typing import Any, get_args

from stacy_neo.model.avoidance import KINDS
from stacy_neo.model.limits import MAX_NEAREST
from stacy_neo.model.routes import OpenState, Side
from stacy_neo.model.steps import Modifier, StepType
from stacy_neo.query import from_keys
from stacy_neo.query.choices import RANKINGS, USUAL_K
from stacy_neo.service.bodies import MATCH_KEYS
from stacy_neo.service.messages import FILE, GEOJSON, GPX, JSON, PROBLEM

Schema = dict[str, Any]

_TEXT, _NUMBER, _WHOLE, _FLAG = ({"type": t} for t in ("string", "number", "integer", "boolean"))


def _list(items: Schema) -> Schema:
    return {"type": "array", "items": items}


def _object(properties: dict[str, Schema], *required: str) -> Schema:
    return {"type": "object", "properties": properties, "required": list(required)}


def _maybe(form: Schema) -> Schema:
    return form | {"type": [form["type"], "null"]}


def _key(description: str, form: Schema) -> Schema:
    return {"description": description, **form}


def _operation(body: Schema, example: Schema, reply: Schema, *other_types: str) -> dict[str, Any]:
    content = {JSON: {"schema": body, "example": example}}
    replies = {JSON: {"schema": reply}, **{media_type: {} for media_type in other_types}}
    return {
        "openapi_extra": {"requestBody": {"required": True, "content": content}},
        "responses": {200: {"content": replies}},
    }


KEYS = {name: key.schema for name, key in from_keys.KEYS.items()}
_RANKING = {
    "k": _key(
        f"How many places. Default: {USUAL_K}", {**_WHOLE, "minimum": 1, "maximum": MAX_NEAREST}
    ),
    "by": _key("The ranking", {"enum": list(RANKINGS)}),
}
_RANGE = {
    "start": _key("The first departure", _TEXT),
    "end": _key("The last departure", _TEXT),
    "arrive": _key("Take these as times to arrive by", _FLAG),
    "step": _key("Seconds, or as 30min. Default: 15min", {"type": ["number", "string"]}),
}
_POINT = {"lat": _NUMBER, "lon": _NUMBER}
_PLACE = _object({"label": _TEXT, **_POINT, "kind": _TEXT, "street": _maybe(_TEXT)})
_TIME: Schema = {**_TEXT, "format": "date-time"}
_STOP = _POINT | {
    "id": _TEXT,
    "name": _maybe(_TEXT),
    "brand": _maybe(_TEXT),
    "category": _key("For a fixed stop, fixed_stop", _TEXT),
    "address": _maybe(_TEXT),
    "tags": {"type": "object", "additionalProperties": _TEXT},
    "junction": _WHOLE,
    "position": _key("Where in the route's junctions it is made", _WHOLE),
    "along_m": _key("How far along the preferred path it lies", _maybe(_NUMBER)),
    "side": _key("As seen from the arriving car", {"enum": [*get_args(Side), None]}),
    "arrive": _TIME,
    "dwell_s": _NUMBER,
    "open": _key("Throughout the stay", {"enum": list(get_args(OpenState))}),
    "opening_hours": _maybe(_TEXT),
    "shuts": _key("When it shuts, if that is during the stay", _maybe(_TIME)),
}
_STEP = {
    "text": _TEXT,
    "type": _key("In the words of OSRM's steps", {"enum": list(get_args(StepType))}),
    "modifier": _key("Which way, or on which side", {"enum": [*get_args(Modifier), None]}),
    "exit": _key("Which exit of a roundabout, from 1", _maybe(_WHOLE)),
    "name": _key("Of the road that it leads onto", _maybe(_TEXT)),
    "ref": _key("That road's number", _maybe(_TEXT)),
    "exits": _key("The number of a motorway's exit", _maybe(_TEXT)),
    "destinations": _key("What the signs point to", _maybe(_TEXT)),
    "point": _key("[lat, lon]", _list(_NUMBER)),
    "length_m": _key("From here to the next step", _NUMBER),
    "duration_s": _NUMBER,
    "mode": _key("driving, cycling, pushing bike, walking or ferry", _TEXT),
}
_PATH = {
    "junctions": _list(_WHOLE),
    "depart": _maybe(_TIME),
    "travel_s": _NUMBER,
    "length_m": _maybe(_NUMBER),
    "climb_m": _key("All its rises together. Null without heights", _maybe(_NUMBER)),
    "descent_m": _maybe(_NUMBER),
    "uses": _key("The kinds of road that it drives on", _maybe(_list({"enum": list(KINDS)}))),
    "steps": _key("Only with `directions`", _list(_object(_STEP))),
}
_ROUTE = _PATH | {
    "detour_s": _key("The time off the preferred path", _NUMBER),
    "extra_s": _key("Its travel less that of the preferred path", _NUMBER),
    "arrive": _TIME,
    "stops": _list(_object(_STOP)),
}
_ANSWER = _object(
    {
        "network": _TEXT,
        "profile": _TEXT,
        "depart": _TIME,
        "arrive": _key("The arrival that was asked for", _maybe(_TIME)),
        "visits": _list(_TEXT),
        "preferred": _object(_PATH),
        "routes": _list(_object(_ROUTE)),
        "moved_m": _list(_NUMBER),
        "exact": _FLAG,
        "notes": _list(_TEXT),
        "stats": {"type": "object"},
        "traffic": _TEXT,
        "attribution": _maybe(_TEXT),
    }
)
_MATCHED = _object(_PATH | {"polyline": _TEXT, "notes": _list(_TEXT)})
_TRIP = {"from": [60.1661, 24.9403], "to": [60.1788, 24.9495], "visit": "supermarket"}
_PROBLEM = {PROBLEM: {"schema": _object({"title": _TEXT, "status": _WHOLE, "detail": _TEXT})}}

SKYLINE = _operation(_object(KEYS, "visit"), _TRIP | {"depart": "16:30"}, _ANSWER, GEOJSON, GPX)
NEAREST = _operation(_object(KEYS | _RANKING, "visit"), _TRIP | {"k": 3}, _ANSWER, GEOJSON, GPX)
SWEEP = _operation(
    _object({key: KEYS[key] for key in KEYS if key != "depart"} | _RANGE, "visit", "start", "end"),
    _TRIP | {"start": "15:00", "end": "18:00", "step": "1h"},
    _object({"answers": _list(_ANSWER)}),
    GEOJSON,
)
MATCH = _operation(
    _object({key: KEYS[key] for key in MATCH_KEYS}, "track"),
    {"track": [[60.1661, 24.9403], [60.1679, 24.9427], [60.1679, 24.9491]]},
    _MATCHED,
    GEOJSON,
)
MATCH["openapi_extra"]["requestBody"]["content"][FILE] = {"schema": {**_TEXT, "format": "binary"}}
SEARCH: dict[str, Any] = {"responses": {200: {"content": {JSON: {"schema": _list(_PLACE)}}}}}
ADDRESS: dict[str, Any] = {"responses": {200: {"content": {JSON: {"schema": _maybe(_PLACE)}}}}}
PROBLEMS: dict[int | str, dict[str, Any]] = {
    "4XX": {"description": "Bad input. `detail` names the cause.", "content": _PROBLEM},
    503: {"description": "Busy, or Neo4j is away. See `Retry-After`.", "content": _PROBLEM},
}
