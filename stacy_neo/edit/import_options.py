"""The options of an import as JSON values, which a network keeps for its next map."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from stacy_neo.errors import InputError, unknown_name
from stacy_neo.profiles.named import PROFILES
from stacy_neo.traffic.profiles import TrafficProfile

MODELS = ("modelled", "paper")

_DEFAULTS = {"poi_tags": [], "snap": "road", "seed": 0, "profile": "car"}


def plain_options(values: Mapping[str, Any]) -> dict[str, Any]:
    """A recipe's fields as JSON values. `traffic` and `clip` must be read already, not files."""
    converters: dict[str, Callable[[Any], Any]] = {
        "poi_tags": list,
        "seed": int,
        "poi_density": float,
        "traffic": _plain_traffic,
        "clip": _plain_area,
    }
    plain = {
        name: converters[name](value) if name in converters else value
        for name, value in values.items()
        if value is not None
    }
    return {name: value for name, value in plain.items() if value != _DEFAULTS.get(name)}


def checked_options(options: object) -> dict[str, Any]:
    """A recipe's fields from `plain_options`. They may come from a backup, and name no file."""
    if not isinstance(options, Mapping):
        raise InputError("The stored options of the import are not a JSON object.")
    given = {name: value for name, value in options.items() if value is not None}
    for name, value in given.items():
        if name not in _RULES:
            raise unknown_name("stored option of the import", str(name), _RULES)
        is_valid, expected = _RULES[name]
        if not is_valid(value):
            raise InputError(f"The stored option {name} is {value!r:.80}. It must be {expected}.")
    if isinstance(traffic := given.get("traffic"), Mapping):
        from stacy_neo.formats.profile import read_profile

        given["traffic"] = replace(read_profile(traffic["factors"]), name=traffic["name"])
    if "clip" in given:
        from stacy_neo.formats.areas import read_area

        given["clip"] = read_area(given["clip"])
    return given


def _plain_traffic(traffic: str | TrafficProfile) -> Any:
    if isinstance(traffic, str):
        return traffic
    by_class = {"all": traffic.factors, **traffic.by_class}
    factors = {
        highway: dict(zip(traffic.slots.names, map(float, factors), strict=True))
        for highway, factors in by_class.items()
    }
    return {"name": traffic.name, "factors": factors}


def _plain_area(area: Any) -> Any:
    import json

    return json.loads(json.dumps(area.__geo_interface__))  # lists in place of tuples


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < math.inf


def _is_text(value: object) -> bool:
    return isinstance(value, str)


def _is_box(value: object) -> bool:
    return isinstance(value, list) and len(value) == 4 and all(map(_is_number, value))


def _is_traffic(value: object) -> bool:
    if not isinstance(value, Mapping):
        return value in MODELS
    return _is_text(value.get("name")) and isinstance(value.get("factors"), Mapping)


_RULES: dict[str, tuple[Callable[[Any], bool], str]] = {
    "place": (_is_text, "text"),
    "bbox": (_is_box, "four numbers"),
    "poi_tags": (
        lambda tags: isinstance(tags, list) and all(map(_is_text, tags)),
        "a list of tags",
    ),
    "snap": (lambda snap: snap in ("road", "junction"), "'road' or 'junction'"),
    "traffic": (_is_traffic, "'modelled', 'paper', or a name and factors"),
    "seed": (lambda seed: type(seed) is int, "a whole number"),
    "poi_density": (lambda share: _is_number(share) and 0 < share <= 1, "above 0 and up to 1"),
    "timezone": (_is_text, "text"),
    "encoding": (_is_text, "text"),
    "region": (_is_text, "text"),
    "profile": (lambda name: _is_text(name) and name in PROFILES, "the name of a profile"),
    "clip": (lambda clip: isinstance(clip, Mapping) or _is_box(clip), "GeoJSON or four numbers"),
}
