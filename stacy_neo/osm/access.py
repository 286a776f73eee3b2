"""Where a vehicle may drive and stop, when, and in which direction, by OpenStreetMap's tags."""

from collections.abc import Mapping
from typing import NamedTuple

from stacy_neo.hours.conditions import any_of
from stacy_neo.osm.conditional import ALWAYS, parse_size, rules_of, until_always, when
from stacy_neo.osm.speeds import IMPLICIT_LIMIT_KEYS
from stacy_neo.osm.vehicle import (
    CAR,
    IMPASSABLE,
    LOW_KERBS,
    OPEN_DURING_CONSTRUCTION,
    SIZE_KEYS,
    Access,
    Vehicle,
)

Tags = Mapping[str, str]
_Rules = list[tuple[str, Access]]

DIRECTIONS = ("forward", "backward")

_ONEWAY_DIRECTIONS = (
    dict.fromkeys(("yes", "true", "1"), ("forward",))
    | dict.fromkeys(("-1", "reverse"), ("backward",))
    | dict.fromkeys(("no", "false", "0", "alternating"), DIRECTIONS)
    | {"reversible": ()}  # which way it runs at a given hour is not known
)
_LIMIT_KEYS = [key for keys in SIZE_KEYS.values() for key in keys]


def way_keys(vehicle: Vehicle) -> frozenset[str]:
    """All the tags of a way that its access, direction and speed depend on."""
    directed = [
        key + way + kind
        for key in (*vehicle.access_keys, *_LIMIT_KEYS, "maxspeed", "hov:lanes")
        for way in ("", ":forward", ":backward")
        for kind in ("", ":conditional")
    ]
    return frozenset(
        {"highway", "service", "construction", "junction", "motorroad", "expressway"}
        | {"tunnel", "bridge", *IMPASSABLE, *IMPLICIT_LIMIT_KEYS, *vehicle.speed_caps_kph}
        | {key + kind for key in _oneway_keys(vehicle) for kind in ("", ":conditional")}
        | set(directed)
    )


def node_keys(vehicle: Vehicle) -> tuple[str, ...]:
    """The tags of which a node has one if it can hold a vehicle up."""
    access = [key + kind for key in vehicle.access_keys for kind in ("", ":conditional")]
    return ("barrier", "maxheight", "maxwidth", *access)


def _oneway_keys(vehicle: Vehicle) -> list[str]:
    return [*(f"oneway:{mode}" for mode in vehicle.modes), "oneway"]


WAY_KEYS = way_keys(CAR)
NODE_KEYS = (*node_keys(CAR), "locked", "kerb", "highway")


class Passage(NamedTuple):
    """The terms on which a way or a node may be passed."""

    local: bool = False
    closed_when: str | None = None
    local_when: str | None = None


def passage(tags: Tags, direction: str, vehicle: Vehicle = CAR) -> Passage | None:
    """The terms for driving a way "forward" or "backward", or None if it is always shut."""
    usual = vehicle.highways.get(tags.get("highway", ""))
    if usual is None or _is_blocked(tags, direction, vehicle):
        return None
    service = vehicle.services.get(tags.get("service", ""), Access.OPEN)
    # A track or a driveway is no way through, even where a tag lets cars in.
    only_local = usual is not Access.OPEN or service is not Access.OPEN
    for_others = Access.CLOSED in (usual, service)
    rules = access_rules(
        tags, vehicle.modes if for_others else vehicle.access_keys, vehicle, direction
    )
    found = _passage([*rules, (ALWAYS, Access.CLOSED if for_others else Access.OPEN)])
    wrong_way = when(_oneway_rules(tags, direction, vehicle), Access.CLOSED)
    if found is None or wrong_way == ALWAYS:
        return None
    closed_when = any_of([found.closed_when, wrong_way])
    return Passage(True, closed_when) if only_local else found._replace(closed_when=closed_when)


def node_passage(tags: Tags, vehicle: Vehicle = CAR) -> Passage | None:
    """The terms for driving over a node, or None if it is always shut."""
    barrier = tags.get("barrier", "no")
    crossing = tags.get("highway") == "crossing"
    # Without a barrier, the access of a crossing or a shop is not that of the road.
    place = "shop" in tags or tags.get("amenity", "parking_entrance") != "parking_entrance"
    if barrier == "no" and (crossing or place):
        return Passage()
    if (barrier != "no" and tags.get("locked") == "yes") or _is_too_small(tags, "", vehicle):
        return None
    low_kerb = barrier == "kerb" and (crossing or tags.get("kerb") in LOW_KERBS)
    usual = Access.OPEN if low_kerb or barrier in vehicle.open_barriers else Access.CLOSED
    return _passage([*access_rules(tags, vehicle.access_keys, vehicle), (ALWAYS, usual)])


def access_rules(
    tags: Tags, keys: tuple[str, ...], vehicle: Vehicle, direction: str | None = None
) -> _Rules:
    """What these access tags say, and in which hours. The first rule that holds counts."""
    rules = []
    for key in keys:
        for full_key in (f"{key}:{direction}", key) if direction else (key,):
            for hours, text in rules_of(tags, full_key, vehicle.size):
                values = filter(None, map(str.strip, text.replace(",", ";").split(";")))
                said = {vehicle.access_values.get(value, Access.CLOSED) for value in values}
                rules += [(hours, access) for access in Access if access in said][:1]
    return rules


def forbids_stopping(tags: Tags) -> bool:
    """Motorways and their like, ramps, tunnels and bridges."""
    highway = tags.get("highway", "")
    return (
        highway == "motorway"
        or highway.endswith("_link")
        or "yes" in (tags.get("motorroad"), tags.get("expressway"))
        or tags.get("tunnel", "no") != "no"
        or tags.get("bridge", "no") != "no"
    )


def is_roundabout(tags: Tags) -> bool:
    return tags.get("junction") in ("roundabout", "circular")


def surface_kph(tags: Tags, vehicle: Vehicle = CAR) -> float | None:
    """The most that the state of the road allows, or None if it is good."""
    caps = vehicle.speed_caps_kph
    return min((caps[key][tags[key]] for key in caps if tags.get(key) in caps[key]), default=None)


def _passage(rules: _Rules) -> Passage | None:
    possible = {access for _, access in until_always(rules)}
    if possible == {Access.CLOSED}:
        return None
    closed_when = when(rules, Access.CLOSED)
    if Access.OPEN not in possible:
        return Passage(True, closed_when)
    return Passage(False, closed_when, when(rules, Access.LOCAL))


def _is_blocked(tags: Tags, direction: str, vehicle: Vehicle) -> bool:
    lanes = tags.get(f"hov:lanes:{direction}") or tags.get("hov:lanes", "")
    return (
        any(tags.get(key) == value for key, value in IMPASSABLE.items())
        or tags.get("construction", "no") not in OPEN_DURING_CONSTRUCTION
        or set(lanes.split("|")) == {"designated"}
        or _is_too_small(tags, f":{direction}", vehicle)
    )


def _is_too_small(tags: Tags, suffix: str, vehicle: Vehicle) -> bool:
    for measure, keys in SIZE_KEYS.items():
        for key in keys:
            limit = parse_size(tags.get(key + suffix) or tags.get(key, ""))
            if limit is not None and limit < vehicle.size[measure]:
                return True
    return False


def _oneway_rules(tags: Tags, direction: str, vehicle: Vehicle) -> _Rules:
    implied = "yes" if is_roundabout(tags) or tags.get("highway") == "motorway" else "no"
    rules = [rule for key in _oneway_keys(vehicle) for rule in rules_of(tags, key, vehicle.size)]
    return [
        (hours, Access.OPEN if direction in _ONEWAY_DIRECTIONS[value] else Access.CLOSED)
        for hours, value in [*rules, (ALWAYS, implied)]
        if value in _ONEWAY_DIRECTIONS
    ]
