"""A request's body as a query."""

import json
from typing import Any, NoReturn

from stacy_neo.errors import InputError
from stacy_neo.model.query_row import KEYS, Fields, fields_of

_EXAMPLE = '{"from": [50.77, 6.06], "to": [50.78, 6.11], "visit": "cafe"}'
_USUAL_K, _USUAL_STEP_S = 5, 900


def read_object(body: bytes) -> dict[str, Any]:
    try:
        text = body.decode("utf-8-sig")
        record = json.loads(text, parse_constant=_refuse_constant)
        if "\\u" in text:  # half of a surrogate pair is valid JSON, but no text
            json.dumps(record, ensure_ascii=False).encode()
    except UnicodeError:
        raise InputError("The body is not text in UTF-8.") from None
    except RecursionError:
        raise InputError("The body is nested too deeply.") from None
    except ValueError as error:
        raise InputError(f"The body is not JSON: {error}. Send an object, as {_EXAMPLE}.") from None
    if not isinstance(record, dict):
        raise InputError(f"The body must be one JSON object, as {_EXAMPLE}.")
    return record


def query_fields(record: dict[str, Any], network: str) -> Fields:
    if record.get("network") not in (None, "", network):
        raise InputError(f"The body names another network than the address does, {network!r}.")
    fields = fields_of(record)
    if isinstance(track := fields.get("track"), str):
        fields["track"] = track.encode()  # a reader takes bytes for content, never for a name
    return fields


def track_fields(body: bytes, network: str) -> Fields:
    fields = query_fields(read_object(body), network)
    if "track" not in fields or fields.keys() - {"track", "depart"}:
        raise InputError("Matching takes a track, and besides that only depart.")
    return fields


def take_ranking(record: dict[str, Any]) -> Fields:
    """Removes `k` and `by` from the record."""
    ranking = {key: value for key in ("k", "by") if (value := record.pop(key, None)) is not None}
    return {"k": _USUAL_K} | ranking


def take_range(record: dict[str, Any]) -> tuple[str, str, float]:
    """Removes `start`, `end` and `step` from the record."""
    start, end = record.pop("start", None), record.pop("end", None)
    if not (isinstance(start, str) and isinstance(end, str) and start and end) or record.get(
        "depart"
    ):
        raise InputError('A sweep takes start and end in place of depart, each a time as "07:30".')
    step = record.pop("step", record.pop("step_s", None))
    try:
        return start, end, _USUAL_STEP_S if step is None else KEYS["time_limit"].kind.read(step)
    except InputError as error:
        raise InputError(f"step: {error}") from None


def _refuse_constant(name: str) -> NoReturn:
    raise ValueError(f"{name} is no number")
