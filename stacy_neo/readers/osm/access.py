"""Where a car may drive and stop, and in which direction, by OpenStreetMap's tags."""

from collections.abc import Mapping

from stacy_neo.readers.osm.speeds import DEFAULT_KPH, IMPLICIT_LIMIT_KEYS

Tags = Mapping[str, str]

ACCESS_KEYS = ("motorcar", "motor_vehicle", "vehicle", "access")
"""The most specific first."""

_PUBLIC = frozenset({"yes", "designated", "permissive", "destination", "official", "public"})
_UNDECIDED = frozenset({"", "unknown", "discouraged"})
_PRIVATE_SERVICE = frozenset(
    {"parking_aisle", "parking", "driveway", "drive-through", "emergency_access", "bus", "private"}
)
_BLOCKING_BARRIERS = frozenset(
    {"bar", "barrier_board", "block", "bollard", "bus_trap", "chain", "cycle_barrier", "debris"}
    | {"ditch", "fence", "full-height_turnstile", "guard_rail", "hedge", "horse_stile", "log"}
    | {"jersey_barrier", "kissing_gate", "motorcycle_barrier", "planter", "rope", "stile"}
    | {"sump_buster", "tank_trap", "turnstile", "wall", "wicket_gate"}
)
_ONEWAY_KEYS = ("oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway")

NODE_KEYS = ("barrier", "locked", *ACCESS_KEYS)
WAY_KEYS = frozenset(
    {"highway", "area", "service", "impassable", "junction", "motorroad", "tunnel", "bridge"}
    | {*_ONEWAY_KEYS, *IMPLICIT_LIMIT_KEYS}
    | {key + way for key in (*ACCESS_KEYS, "maxspeed") for way in ("", ":forward", ":backward")}
)
"""All the tags of a way that its access, direction and speed depend on."""


def is_drivable(tags: Tags) -> bool:
    """Whether this is a kind of road for cars, open to anyone in at least one direction."""
    return (
        tags.get("highway") in DEFAULT_KPH
        and tags.get("area") != "yes"
        and tags.get("service") not in _PRIVATE_SERVICE
        and tags.get("impassable") != "yes"
        and any(open_directions(tags))
    )


def open_directions(tags: Tags) -> tuple[bool, bool]:
    """Whether anyone may drive along the way's nodes, and whether against them."""
    forward, backward = _oneway_directions(tags)
    return (
        forward and is_public(tags, ":forward") is not False,
        backward and is_public(tags, ":backward") is not False,
    )


def is_public(tags: Tags, direction: str = "") -> bool | None:
    """What the most specific access tag says, or None if no tag decides."""
    for key in ACCESS_KEYS:
        if text := tags.get(key + direction) or tags.get(key):
            values = {value.strip() for value in text.lower().split(";")} - _UNDECIDED
            if values:
                return not values.isdisjoint(_PUBLIC)
    return None


def blocks_cars(node_tags: Tags) -> bool:
    """Whether a node is a barrier that a car cannot pass. A gate is open unless tagged shut."""
    barrier = node_tags.get("barrier", "no")
    if barrier == "no":
        return False
    if node_tags.get("locked") == "yes":
        return True
    public = is_public(node_tags)
    return barrier in _BLOCKING_BARRIERS if public is None else not public


def forbids_stopping(tags: Tags) -> bool:
    """Motorways, ramps, tunnels and bridges."""
    highway = tags.get("highway", "")
    return (
        highway == "motorway"
        or highway.endswith("_link")
        or tags.get("motorroad") == "yes"
        or tags.get("tunnel", "no") != "no"
        or tags.get("bridge", "no") != "no"
    )


def _oneway_directions(tags: Tags) -> tuple[bool, bool]:
    oneway = next((tags[key].strip().lower() for key in _ONEWAY_KEYS if key in tags), None)
    if oneway in ("yes", "true", "1"):
        return True, False
    if oneway in ("-1", "reverse"):
        return False, True
    if oneway == "reversible":  # which way it runs at a given hour is not known
        return False, False
    if oneway in ("no", "false", "0", "alternating"):
        return True, True
    circle = tags.get("junction") in ("roundabout", "circular")
    return True, not (circle or tags.get("highway") == "motorway")
