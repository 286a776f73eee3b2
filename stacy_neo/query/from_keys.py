"""A query from keys and values: a row of `stacy batch`, or the body of a request."""

import re
from collections.abc import Callable, Mapping
from datetime import UTC
from typing import Any, Literal, NamedTuple

from stacy_neo.errors import InputError, unknown_name
from stacy_neo.model.avoidance import KINDS
from stacy_neo.model.notes import Note, for_driver
from stacy_neo.model.places import Place
from stacy_neo.model.routes import Path
from stacy_neo.parsing.avoidance import parse_kinds, parse_vehicle
from stacy_neo.parsing.coordinates import parse_degrees
from stacy_neo.parsing.filters import filters_in
from stacy_neo.parsing.places import parse_ids, parse_place, place_of
from stacy_neo.parsing.quantities import with_decimal_points
from stacy_neo.parsing.times import parse_departure, parse_duration_s, signed
from stacy_neo.query.choices import ALGORITHMS, SKYLINES
from stacy_neo.query.errands import TEXTS
from stacy_neo.query.options import Query
from stacy_neo.query.values import listed

Fields = dict[str, Any]
"""Arguments for `Query` or `Trip`."""

_YES, _NO = ("true", "yes", "y", "1", "1.0", "x"), ("false", "no", "n", "0", "0.0")
_WITH_EXPONENT = re.compile(r"\d[.,]?\d*e[+-]\d\d?", re.IGNORECASE)
_TIMES = {"depart", "arrive"}
_WAYS = ({"path"}, {"track"}, {"origin", "destination", "via"})
_NEED_OTHERS = {"local_pruning", "global_pruning"}.union(*_WAYS)
"""The fields that can be judged only beside others, which a row may bring."""
_PER_STOP = {"visit", "dwell_s", *TEXTS}


def _text(value: Any) -> str:
    if isinstance(value, dict):
        raise InputError("An object does not fit here.")
    return (",".join(map(str, value)) if isinstance(value, list) else str(value)).strip()


def _word(value: Any) -> str:
    return _text(value).lower()


def _parts(value: Any) -> list[Any]:
    if isinstance(value, list):
        return value
    return [part for part in re.split("[;|]", _text(value)) if part.strip()]


def _path(value: Any) -> Path | list[int]:
    if isinstance(value, Path) or (isinstance(value, list) and set(map(type, value)) == {int}):
        return value
    return parse_ids(_text(value))


def _place(value: Any) -> Place:
    if isinstance(value, list) and len(value) != 1:
        return place_of([part.replace(",", ".") if type(part) is str else part for part in value])
    if isinstance(value, dict) and {"lat", "lon"} <= value.keys():
        return place_of((value["lat"], value["lon"]))
    if isinstance(value, bool):
        raise InputError(f"{value} is no place.")
    return parse_place(_text(value))


def _places(value: Any) -> list[Place]:
    is_one_point = isinstance(value, list) and any(isinstance(part, float) for part in value)
    return [_place(part) for part in ([value] if is_one_point else _parts(value))]


def _categories(value: Any) -> list[str]:
    return [_text(part) for part in _parts(value)]


def _names(value: Any) -> list[str | None]:
    """Blanks keep their places: "Aral;" names the first of two stops."""
    parts = value if isinstance(value, list) else re.split("[;|]", _text(value))
    return [None if part is None else _text(part) for part in parts]


def _filters(value: Any) -> list[str | None]:
    """Only a semicolon parts those of two stops, since a filter may hold a bar."""
    return _names(value if isinstance(value, list) else filters_in(_text(value)))


def _duration_s(value: Any) -> float:
    if type(value) in (int, float):
        return value  # type: ignore[no-any-return]
    text = _text(value)
    if _WITH_EXPONENT.fullmatch(text):
        return float(text.replace(",", "."))
    return parse_duration_s(with_decimal_points(text))


def _signed_duration_s(value: Any) -> float:
    return signed(_duration_s, value) if isinstance(value, str) else _duration_s(value)


def _dwells_s(value: Any) -> list[float]:
    # No one times a stop to the tenth of a second, but "90,0" is how some spreadsheets write 90.
    if isinstance(value, str) and re.fullmatch(r"\s*\d+\s*,\s*0*[1-9][\d\s,]*", value):
        text = re.sub(r"\s", "", value)[:40]
        raise InputError(
            f"{text!r} may be one number or several. Write {text.replace(',', ';')} for a dwell "
            "at each stop, or add a unit, as in 5,5min."
        )
    return [_duration_s(part) for part in _parts(value)]


def _is_yes(value: Any) -> bool:
    if (word := _word(value)) not in _YES + _NO:
        raise InputError(f"write true or false, not {value!r:.40}.")
    return word in _YES


def _is_no(value: Any) -> bool:
    return not _is_yes(value)


def _wants_steps(value: Any) -> bool:
    """The shell's "all" is a yes, since a row or a request always gets all steps."""
    return _word(value) == "all" or _is_yes(value)


class Kind(NamedTuple):
    """How a value is read, and its usual JSON types."""

    read: Callable[[Any], Any]
    types: tuple[str, ...]


_PLACE = Kind(_place, ("string", "integer", "array", "object"))
_DURATION = Kind(_duration_s, ("number", "string"))
_SIGNED_DURATION = _DURATION._replace(read=_signed_duration_s)
_SWITCH = Kind(_is_yes, ("boolean",))
_SWITCH_OFF = Kind(_is_no, ("boolean",))
_WORD = Kind(_word, ("string",))
_ONE_OR_MORE = ("string", "array")


class Key(NamedTuple):
    """The field of `Query` that a key fills, and the key's other spellings."""

    field: str
    kind: Kind
    meaning: str
    aliases: tuple[str, ...] = ()

    @property
    def schema(self) -> dict[str, Any]:
        """Its JSON Schema."""
        return {"type": list(self.kind.types), "description": self.meaning}


KEYS = {
    "from": Key("origin", _PLACE, "The start: [lat, lon], a name or a junction id.", ("origin",)),
    "to": Key("destination", _PLACE, "The end, likewise.", ("destination",)),
    "via": Key("via", Kind(_places, _ONE_OR_MORE), "Places to pass, in this order."),
    "path": Key("path", Kind(_path, _ONE_OR_MORE), "The junction ids of the preferred path."),
    "track": Key("track", Kind(lambda value: value, (*_ONE_OR_MORE, "object")), "A track."),
    "depart": Key("depart", Kind(_text, ("string",)), "Such as 'Sun 08:15'.", ("departure",)),
    "arrive": Key("arrive", Kind(_text, ("string",)), "When to be there, in place of depart."),
    "visit": Key(
        "visit", Kind(_categories, _ONE_OR_MORE), "Each stop's category, or @PLACE.", ("category",)
    ),
    "name": Key("name", Kind(_names, _ONE_OR_MORE), "Each stop's name or brand."),
    "where": Key("where", Kind(_filters, _ONE_OR_MORE), "Each stop's filter, as 'price<1.8'."),
    "between": Key("between", Kind(_names, _ONE_OR_MORE), "Each stop's part of the way: '70%..'."),
    "near": Key("near", Kind(_names, _ONE_OR_MORE), "For each stop, start or end."),
    "dwell": Key(
        "dwell_s", Kind(_dwells_s, ("number", *_ONE_OR_MORE)), "The time at a stop.", ("dwell_s",)
    ),
    "max_detour": Key("max_detour_s", _DURATION, "The most time off the path.", ("max_detour_s",)),
    "max_extra": Key("max_extra_s", _SIGNED_DURATION, "The most added time.", ("max_extra_s",)),
    "time_limit": Key("time_limit_s", _DURATION, "The most time to search.", ("time_limit_s",)),
    "open": Key("open_only", _SWITCH, "Skip POIs that are closed by then.", ("open_only",)),
    "known_hours": Key("known_hours", _SWITCH, "Skip those with unknown hours too."),
    "avoid": Key("avoid", Kind(parse_kinds, _ONE_OR_MORE), f"Any of {', '.join(KINDS)}."),
    "vehicle": Key(
        "vehicle",
        Kind(parse_vehicle, ("object", "string")),
        "Its height, width and length in metres and its weight in tonnes: 'height=2.6,weight=3.5'.",
    ),
    "directions": Key(
        "directions", _SWITCH._replace(read=_wants_steps), "Add the steps to each route."
    ),
    "any_order": Key("any_order", _SWITCH, "Make the stops in the best order."),
    "shortcuts": Key("shortcuts", _SWITCH, "Leave the path not only for a stop."),
    "skyline": Key("skyline", _WORD, f"One of {', '.join(SKYLINES)}."),
    "algorithm": Key("algorithm", _WORD, f"One of {', '.join(ALGORITHMS)}."),
    "no_local_pruning": Key("local_pruning", _SWITCH_OFF, "With the algorithm paper."),
    "no_global_pruning": Key("global_pruning", _SWITCH_OFF, "With the algorithm paper."),
}
COLUMNS: dict[str, tuple[str, ...]] = {
    "id": (),
    "network": (),
    **{column: key.aliases for column, key in KEYS.items()},
    "from_lat": ("origin_lat", "start_lat"),
    "from_lon": ("origin_lon", "start_lon", "from_lng"),
    "to_lat": ("destination_lat", "end_lat"),
    "to_lon": ("destination_lon", "end_lon", "to_lng"),
}
"""Every column of a row, with its other spellings."""

INSTEAD = {
    "stop_at": "A fixed stop is a visit with @ before its place, as in '@50.77,6.08;bakery'.",
    **dict.fromkeys(
        ("nearest", "k", "by"),
        "For the best places, give a batch's row k, or send the request to /nearest.",
    ),
}
"""What to write for the flags that are no keys."""

_SPELLINGS = {name: column for column, others in COLUMNS.items() for name in (column, *others)}


def column_of(key: str) -> str | None:
    """The column that a key such as "Max detour" stands for, if any."""
    return _SPELLINGS.get(key) or _SPELLINGS.get(re.sub(r"[\W_]+", "_", key.casefold()).strip("_"))


def fields_of(record: Mapping[str, Any]) -> Fields:
    """What a row says. Blank values, `id` and `network` are left out; an unknown key is refused."""
    values: dict[str, Any] = {}
    for key, value in record.items():
        if key in INSTEAD:
            raise InputError(f"Unknown key {key!r}. {INSTEAD[key]}")
        if (column := column_of(key)) is None:
            raise unknown_name("key", key[:40], COLUMNS)
        if value not in (None, "", []):
            if column in values:
                raise InputError(f"{column} is given twice, once as {key!r}.")
            values[column] = value
    _join_places(values)
    fields = {}
    for column in KEYS:
        if column in values:
            try:
                fields[KEYS[column].field] = KEYS[column].kind.read(values[column])
            except InputError as error:
                raise InputError(Note(f"{column}: {error}", for_driver(error.args[0]))) from None
    return fields


def ends_in(values: Mapping[str, Any]) -> list[Place]:
    """A trip's start and end, as far as a row's values by column give them at a glance."""
    if "path" in values:
        return [*_path(values["path"])][:1]
    own = dict(values)
    _join_places(own)
    return [_place(own[end]) for end in ("from", "to") if end in own]


def query_of(fields: Fields, defaults: Fields | None = None) -> Query:
    """`defaults` fill the blanks, but a path or a time given in one way shuts out the others."""
    if defaults:
        others = [way for way in _WAYS if not way & fields.keys()]
        shut_out = set().union(*others) if len(others) < len(_WAYS) else set()
        shut_out |= _TIMES if _TIMES & fields.keys() else set()
        fields = {name: defaults[name] for name in defaults.keys() - shut_out} | fields
    if "visit" not in fields:
        raise InputError("There is no visit: name a category to stop at, such as cafe.")
    return Query(**fields)


def check_defaults(defaults: Fields) -> None:
    """Refuses a value that no row could make right, so that it is said once and not for each."""
    parse_departure(defaults.get("depart", "now"), UTC)
    for name, given in defaults.items():
        if name not in _NEED_OTHERS:
            for value in listed(given) if name in _PER_STOP else [given]:
                query_of({"path": [0], "visit": "any", name: value})


def _join_places(values: dict[str, Any]) -> None:
    for end in ("from", "to"):
        parts = [values.pop(name) for name in (f"{end}_lat", f"{end}_lon") if name in values]
        if parts and (len(parts) == 1 or end in values):
            raise InputError(f"Give either {end}, or both {end}_lat and {end}_lon.")
        if parts:
            values[end] = [_degrees(parts[0], end, "lat"), _degrees(parts[1], end, "lon")]


def _degrees(value: Any, end: str, axis: Literal["lat", "lon"]) -> float:
    try:
        return parse_degrees(_text(value).replace("E+", "e+").replace("E-", "e-"), axis)
    except InputError as error:
        raise InputError(f"{end}_{axis}: {error}") from None
