"""Where a vehicle may drive and stop, when, and in which direction, by OpenStreetMap's tags."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from stacy_neo.hours.conditions import any_of
from stacy_neo.osm.conditional import (
    ALWAYS,
    count_unjudged,
    outside,
    rules_of,
    until_always,
    when,
)
from stacy_neo.osm.implied import IMPLYING_KEYS, with_implied
from stacy_neo.osm.seasons import FROZEN_KEYS
from stacy_neo.osm.speeds import IMPLICIT_LIMIT_KEYS, TIMETABLE_KPH
from stacy_neo.osm.tag_meanings import (
    IMPASSABLE,
    LIMIT_KEYS,
    LOW_KERBS,
    OPEN_DURING_CONSTRUCTION,
    OPENED_WITH_A_KEY,
    SIZE_KEYS,
)
from stacy_neo.parsing.sizes import parse_limit
from stacy_neo.profiles.car import CAR
from stacy_neo.profiles.profile import FERRIES, Access, Profile

Tags = Mapping[str, str]
_Rules = list[tuple[str, Access]]

DIRECTIONS = ("forward", "backward")

_ONEWAY_DIRECTIONS = (
    dict.fromkeys(("yes", "true", "1"), ("forward",))
    | dict.fromkeys(("-1", "reverse"), ("backward",))
    | dict.fromkeys(("no", "false", "0", "alternating"), DIRECTIONS)
    | {"reversible": ()}  # which way it runs at a given hour is not known
)
_SIZE_KEYS = tuple(key for keys in SIZE_KEYS.values() for key in keys)
_FOR_SHARED_CARS = {"designated", "only", "2", "2+", "3", "3+"}
_HOV_KEYS = ("hov", "hov:minimum", "lanes:hov", "lanes")
_HOURS_KEYS = ("opening_hours", "seasonal")
_STOPPING_KEYS = ("level", "location", "footway")
_AT_STREET_LEVEL = ("no", "building_passage", "covered")
_ALL_THE_TIME = {"", "no", "24/7", "00:00-24:00", "mo-su 00:00-24:00"}


def with_suffixes(keys: Iterable[str]) -> frozenset[str]:
    """These keys, also for each lane, for each direction and under conditions."""
    return frozenset(
        key + lanes + way + kind
        for key in keys
        for lanes in ("", ":lanes")
        for way in ("", ":forward", ":backward")
        for kind in ("", ":conditional")
    )


def way_keys(profile: Profile) -> frozenset[str]:
    """All the tags of a way that its access, direction and speed depend on."""
    directed = (*profile.access_keys, *_oneway_keys(profile), "maxspeed")
    for_motors = with_suffixes([*_SIZE_KEYS, *_HOV_KEYS])
    return with_suffixes(directed).union(
        for_motors if profile.has_motor else (*IMPLYING_KEYS, *_STOPPING_KEYS),
        way_keys(profile.pushed) if profile.pushed else (),
        ("highway", "service", "construction", "junction", "motorroad", "expressway", "tunnel"),
        ("area", "bridge", TIMETABLE_KPH, *_HOURS_KEYS, *FROZEN_KEYS),
        (*IMPASSABLE, *IMPLICIT_LIMIT_KEYS, *profile.speed_caps_kph, *profile.impassable),
    )


def node_keys(profile: Profile) -> tuple[str, ...]:
    """The tags of which a node has one if it can hold a vehicle up."""
    limits = [key for key in _SIZE_KEYS if key.startswith("max")]
    keys = (*profile.access_keys, *(profile.pushed.modes if profile.pushed else ()), *limits)
    return ("barrier", *(key + kind for key in keys for kind in ("", ":conditional")))


def _oneway_keys(profile: Profile) -> list[str]:
    own = [f"oneway:{mode}" for mode in profile.modes]
    return [*own, "oneway"] if profile.is_vehicle else own


def node_term_keys(profile: Profile) -> tuple[str, ...]:
    """All the tags of a node that the terms of passing it depend on."""
    return (*node_keys(profile), "locked", "locked:conditional", "kerb", "highway", *_HOURS_KEYS)


class Passage(NamedTuple):
    """The terms on which a way or a node may be passed."""

    local: bool = False
    closed_when: str | None = None
    local_when: str | None = None
    private: bool = False


def strictest(passages: Sequence[Passage]) -> Passage:
    local, closed_when, local_when, private = zip(*passages, strict=True)
    return Passage(any(local), any_of(closed_when), any_of(local_when), any(private))


def passage(tags: Tags, direction: str, profile: Profile = CAR) -> Passage | None:
    """The terms for driving a way "forward" or "backward", or None if it is always shut."""
    usual = profile.highways.get(tags.get("highway", ""))
    if usual is None or _is_blocked(tags, profile):
        return None
    tags = with_implied(tags, profile)
    if not profile.has_motor and tags.get("motorroad") == "yes":
        usual = Access.CLOSED
    service = profile.services.get(tags.get("service", ""), Access.OPEN)
    # A track or a driveway is no way through, even where a tag lets cars in.
    only_local = service is not Access.OPEN or (profile.has_motor and usual is not Access.OPEN)
    for_others = Access.CLOSED in (usual, service)
    rules = access_rules(
        tags, profile.modes if for_others else profile.access_keys, profile, direction
    )
    untagged = Access.PRIVATE if service is Access.PRIVATE else Access.OPEN
    found = _shut_at_times(
        _passage([*rules, (ALWAYS, Access.CLOSED if for_others else untagged)]),
        when(_oneway_rules(tags, direction, profile), Access.CLOSED),
        when(_hov_rules(tags, direction, profile), Access.CLOSED),
        *_too_small_when(tags, direction, profile),
        *_out_of_hours(tags).values(),
    )
    return found._replace(local=True, local_when=None) if found and only_local else found


def node_passage(tags: Tags, profile: Profile = CAR) -> Passage | None:
    """The terms for driving over a node, or None if it is always shut."""
    barrier = tags.get("barrier", "no")
    if not bears_on_the_road(tags, profile):
        return Passage()
    crossing = tags.get("highway") == "crossing"
    low_kerb = barrier == "kerb" and (crossing or tags.get("kerb") in LOW_KERBS)
    locked, hours = when(rules_of(tags, "locked", profile.size), "yes"), _out_of_hours(tags)
    # A chain or a bollard that has hours is taken away for those.
    is_timed = barrier in OPENED_WITH_A_KEY and bool(locked or any(hours.values()))
    opens = low_kerb or is_timed or barrier in profile.open_barriers
    usual = Access.OPEN if opens else Access.CLOSED
    found = _passage([*access_rules(tags, profile.access_keys, profile), (ALWAYS, usual)])
    shut = _too_small_when(tags, "", profile)
    if found and found.private:
        # Those who live behind it have a key, but no key moves a block.
        opens = opens or barrier in OPENED_WITH_A_KEY
        found = found if opens or any(mode in tags for mode in profile.modes) else None
    elif barrier != "no" and (profile.has_motor or barrier != "bollard"):
        # A locked gate that has opening hours is unlocked for those.
        shut += [None if locked == ALWAYS and any(hours.values()) else locked, *hours.values()]
    return _shut_at_times(found, *shut)


def bears_on_the_road(node: Tags, profile: Profile) -> bool:
    """Without a barrier, the access and the limits of a crossing or a shop are not the road's."""
    place = "shop" in node or node.get("amenity", "parking_entrance") != "parking_entrance"
    crossing = node.get("highway") == "crossing" or ("crossing" in node and not profile.has_motor)
    return node.get("barrier", "no") != "no" or not (place or crossing)


def dropped_conditions(tags: Tags, profile: Profile) -> int:
    """How many of the conditions in these tags cannot be read or judged, and so are ignored."""
    texts = [text for key, text in tags.items() if key.endswith(":conditional")]
    unknown = [key for key, hours in _out_of_hours(tags).items() if hours is None]
    if tags.get("seasonal") == "yes" and (texts or "opening_hours" in tags):
        unknown.remove("seasonal")  # the other tag says in which season
    return len(unknown) + sum(count_unjudged(text, profile.size) for text in texts)


def dropped_at_node(tags: Tags, profile: Profile) -> int:
    """The same for a node. Its hours are a barrier's, or else those of something by the road."""
    ignored = _HOURS_KEYS if tags.get("barrier", "no") == "no" else ()
    own = {key: tags[key] for key in node_term_keys(profile) if key in tags and key not in ignored}
    return dropped_conditions(own, profile) if bears_on_the_road(tags, profile) else 0


def access_rules(
    tags: Tags, keys: tuple[str, ...], profile: Profile, direction: str | None = None
) -> _Rules:
    """What these access tags say, and in which hours. The first rule that holds counts."""
    rules = []
    for key in keys:
        for full_key in (f"{key}:{direction}", key) if direction else (key,):
            for hours, text in rules_of(tags, full_key, profile.size):
                values = filter(None, map(str.strip, text.replace(",", ";").split(";")))
                said = {profile.access_values.get(value, Access.CLOSED) for value in values}
                rules += [(hours, access) for access in Access if access in said][:1]
    return rules


def forbids_stopping(tags: Tags, profile: Profile) -> bool:
    """Motorways and their like, ramps, tunnels, bridges and ferries.

    One who has no motor may stop anywhere, but reaches no place from the way that runs under it.
    A cyclist rides up to the kerb before a place, and does not push there from the last corner.
    """
    highway = tags.get("highway", "")
    if not profile.has_motor:
        below = tags.get("location") == "underground" or tags.get("level", "").startswith("-")
        below = below or tags.get("tunnel", "no") not in _AT_STREET_LEVEL
        by_street = profile.is_pushed and tags.get("footway") in ("sidewalk", "crossing")
        return highway in FERRIES or below or by_street
    return (
        highway in ("motorway", *FERRIES)
        or highway.endswith("_link")
        or "yes" in (tags.get("motorroad"), tags.get("expressway"))
        or tags.get("tunnel", "no") != "no"
        or tags.get("bridge", "no") != "no"
    )


def is_roundabout(tags: Tags) -> bool:
    return tags.get("junction") in ("roundabout", "circular")


def surface_kph(tags: Tags, profile: Profile) -> float | None:
    """The most that the state of the road allows, or None if it is good."""
    caps = profile.speed_caps_kph
    return min((caps[key][tags[key]] for key in caps if tags.get(key) in caps[key]), default=None)


def _passage(rules: _Rules) -> Passage | None:
    possible = {access for _, access in until_always(rules)}
    if possible <= {Access.PRIVATE, Access.CLOSED}:
        private = Access.PRIVATE in possible
        return Passage(closed_when=when(rules, Access.CLOSED), private=True) if private else None
    # What is public at some times is closed at those when it is private.
    rules = [(hours, Access.CLOSED if each is Access.PRIVATE else each) for hours, each in rules]
    closed_when = when(rules, Access.CLOSED)
    if Access.OPEN not in possible:
        return Passage(True, closed_when)
    return Passage(False, closed_when, when(rules, Access.LOCAL))


def _shut_at_times(terms: Passage | None, *conditions: str | None) -> Passage | None:
    if terms is None or ALWAYS in conditions:
        return None
    return terms._replace(closed_when=any_of([terms.closed_when, *conditions]))


def _out_of_hours(tags: Tags) -> dict[str, str | None]:
    """When `opening_hours` and `seasonal` each shut the way. None for a tag that does not tell."""
    found: dict[str, str | None] = {}
    for key in _HOURS_KEYS:
        text = tags.get(key, "").strip()
        if text.lower() in ("off", "closed"):
            found[key] = ALWAYS
        elif text.lower() not in _ALL_THE_TIME:
            found[key] = outside(text)
    return found


def _is_blocked(tags: Tags, profile: Profile) -> bool:
    return (
        any(tags.get(key) == value for key, value in IMPASSABLE.items())
        or any(tags.get(key) in values for key, values in profile.impassable.items())
        or (profile.has_motor and tags.get("area") == "yes")
        or tags.get("construction", "no") not in OPEN_DURING_CONSTRUCTION
    )


def _directed_rules(
    tags: Tags, key: str, direction: str, profile: Profile
) -> list[tuple[str, str]]:
    return rules_of(tags, f"{key}:{direction}", profile.size) + rules_of(tags, key, profile.size)


def _too_small_when(tags: Tags, direction: str, profile: Profile) -> list[str | None]:
    """For each tag of size, when it shuts the vehicle out."""
    found: list[str | None] = []
    if not profile.has_motor or not any(key.startswith(_SIZE_KEYS) for key in tags):
        return found
    for measure, whole in SIZE_KEYS.items():
        keys = (*whole, *(f"{key}:lanes" for key in LIMIT_KEYS[measure]))
        for rules in filter(None, (_directed_rules(tags, key, direction, profile) for key in keys)):
            own = profile.size[measure]
            fits = [(hours, (parse_limit(text) or own) >= own) for hours, text in rules]
            found.append(when(fits, False))
    return found


def _hov_rules(tags: Tags, direction: str, profile: Profile) -> _Rules:
    """A road is closed while all its lanes are for shared cars."""
    if not profile.has_motor or not any(key.startswith("hov") for key in tags):
        return []
    minimum, lanes, whole = (
        _directed_rules(tags, key, direction, profile)
        for key in ("hov:minimum", "hov:lanes", "hov")
    )
    rules = [(hours, Access.OPEN) for hours, text in minimum if text == "1"]
    if not lanes and _has_lane_for_all(tags, direction, profile):
        return rules
    for hours, text in (*lanes, *whole):
        reserved = {lane.strip() for lane in text.split("|")} <= _FOR_SHARED_CARS
        rules.append((hours, Access.CLOSED if reserved else Access.OPEN))
    # The lanes say where a road is reserved, and `hov:conditional` may still say when.
    return sorted(rules, key=lambda rule: rule == (ALWAYS, Access.CLOSED))


def _has_lane_for_all(tags: Tags, direction: str, profile: Profile) -> bool:
    """Whether the count of lanes for shared cars, or the access of each lane, leaves one open."""

    def said(key: str) -> str:
        return tags.get(f"{key}:{direction}") or tags.get(key, "")

    shared, total = said("lanes:hov"), said("lanes")
    if shared.isdecimal() and total.isdecimal():
        return float(shared) < float(total)
    return any("yes" in said(f"{key}:lanes").split("|") for key in profile.access_keys)


def _oneway_rules(tags: Tags, direction: str, profile: Profile) -> _Rules:
    is_implied = is_roundabout(tags) or tags.get("highway") == "motorway"
    implied = "yes" if is_implied and profile.is_vehicle else "no"
    rules = [rule for key in _oneway_keys(profile) for rule in rules_of(tags, key, profile.size)]
    return [
        (hours, Access.OPEN if direction in _ONEWAY_DIRECTIONS[value] else Access.CLOSED)
        for hours, value in [*rules, (ALWAYS, implied)]
        if value in _ONEWAY_DIRECTIONS
    ]
