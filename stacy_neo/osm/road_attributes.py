"""What a road keeps of its way's tags.

To add an attribute, declare it in `tables/attributes.py` and give it a `Source` here.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from stacy_neo.model.avoidance import LIMITS
from stacy_neo.osm import access, ferries
from stacy_neo.osm.access import Tags
from stacy_neo.osm.arrays import IdSet
from stacy_neo.osm.conditional import rules_of
from stacy_neo.osm.own_power import POWER_KEYS, reluctance
from stacy_neo.osm.size_limits import HEAVY_KEYS, limit_of, local_over_t
from stacy_neo.osm.speeds import mapped_limit_kph
from stacy_neo.osm.timed_limits import dropped_limits, timed_limits
from stacy_neo.profiles.profile import FERRIES, PATHS, Profile
from stacy_neo.tables.coded import Coded
from stacy_neo.tables.compact import cells_in_use, chunks, plain_column
from stacy_neo.tables.lists import Lists, lists_in

EXIT = "motorway_junction"
"""The value of `highway` on a node where an exit begins."""
MINI_ROUNDABOUT = "mini_roundabout"
TOLL_GANTRY = "toll_gantry"
NODE_VALUE_HIGHWAYS = frozenset({EXIT, MINI_ROUNDABOUT, TOLL_GANTRY})
"""The values of `highway` for which a node has `node_values`, even if it is no barrier."""


class Source(NamedTuple):
    read: Callable[[Tags, str, Profile], object]
    """The value for a way's tags and one of its directions. None if the map does not say.

    The profile is that of `pushing.going`."""
    keys: tuple[str, ...] = ()
    """The tags that it reads, less `:lanes`, `:forward`, `:backward` and `:conditional`."""
    with_motor: bool | None = None
    """Whether it concerns only those with a motor, or only those without. None for all."""


def _text(key: str) -> Source:
    return Source(lambda tags, *_: tags.get(key, "").strip() or None, (key,))


def _flag(holds: Callable[[Tags], bool], *keys: str) -> Source:
    return Source(lambda tags, *_: holds(tags) or None, keys)


def _sign(*keys: str) -> Source:
    return Source(partial(_signposted, keys), keys)


def _signposted(keys: tuple[str, ...], tags: Tags, direction: str, _: Profile) -> str | None:
    """What the first of these keys says, with semicolons between. Lanes are taken together."""
    along = "backward" if tags.get("oneway") in ("-1", "reverse") else "forward"
    suffixes = [f":{direction}", f":lanes:{direction}", *["", ":lanes"] * (direction == along)]
    for text in (tags.get(key + suffix, "") for key in keys for suffix in suffixes):
        parts = dict.fromkeys(part.strip() for part in re.split("[;|]", text))
        if signs := [part for part in parts if part not in ("", "none")]:
            return ";".join(signs)
    return None


def _is_tunnel(tags: Tags) -> bool:
    is_underground = tags.get("location") == "underground"
    return is_underground or tags.get("tunnel", "no") not in ("no", "culvert")


def _surface(tags: Tags, *_: object) -> str | None:
    """Where the tag is missing, the grade of a track tells whether it is paved."""
    return tags.get("surface", "").strip() or _SURFACES_BY_GRADE.get(tags.get("tracktype", ""))


_SURFACES_BY_GRADE = {f"grade{grade}": "unpaved" for grade in range(2, 6)} | {"grade1": "paved"}


def _lacks_limit(tags: Tags, direction: str, profile: Profile) -> bool | None:
    """Only a vehicle that goes with the traffic drives at the limit."""
    return (profile.in_traffic and mapped_limit_kph(tags, direction) is None) or None


def _goes_round(tags: Tags, _: str, profile: Profile) -> bool | None:
    """A walker goes either way round, and counts no exits."""
    return (access.is_roundabout(tags) and profile.is_vehicle) or None


def toll_of(tags: Tags, direction: str, profile: Profile) -> bool | None:
    """Whether the vehicle pays, at least at times. False where the toll is for lorries alone.

    A plain `toll` on a road is for motor vehicles.
    """
    is_meant = profile.has_motor or tags.get("highway") in (*PATHS, *FERRIES, "pedestrian")
    for key in (*(f"toll:{mode}" for mode in profile.modes), *["toll"] * is_meant):
        for full_key in (f"{key}:{direction}", key):
            if rules := rules_of(tags, full_key, profile.size):
                return any(value in ("yes", "true", "1", *profile.modes) for _, value in rules)
    return False if any(tags.get(key) == "yes" for key in _LORRY_TOLLS) else None


_LORRY_TOLLS = ("toll:hgv", "toll:N2", "toll:N3")
_TOLLED_MODES = ("motorcar", "motor_vehicle", "vehicle", "bicycle", "foot")
_TOLL_KEYS = ("toll", *(f"toll:{mode}" for mode in _TOLLED_MODES), *_LORRY_TOLLS)
_SIDED_REFS = ("ref:left", "ref:right")
NODE_VALUE_KEYS = ("ref", *_SIDED_REFS, "exit_to", "direction", *_TOLL_KEYS)
"""The tags that `node_values` reads, besides those of access."""

_LIMITS: Mapping[str, Callable[[Tags, str, Profile], float | None]] = {
    **{name: partial(limit_of, measure) for measure, name in LIMITS.items()},
    "local_over_t": local_over_t,
}

SOURCES: Mapping[str, Source] = {
    "ref": _text("ref"),
    "destination": _sign("destination", "destination:street"),
    "destination_ref": _sign("destination:ref"),
    "exit_ref": _sign("junction:ref"),
    "roundabout": Source(_goes_round, ("junction",)),
    MINI_ROUNDABOUT: Source(lambda *_: None),  # Only a node can be one.
    "toll": Source(toll_of, _TOLL_KEYS),
    "tunnel": _flag(_is_tunnel, "tunnel", "location"),
    "bridge": _flag(lambda tags: tags.get("bridge", "no") != "no", "bridge"),
    "ferry": _flag(lambda tags: tags.get("highway") in FERRIES),
    "wait_s": Source(lambda tags, *_: ferries.wait_s(tags), ("interval",)),
    "speed_when": Source(timed_limits, with_motor=True),
    "limit_assumed": Source(_lacks_limit),
    "surface": Source(_surface, ("surface", "tracktype")),
    "surface_kph": Source(lambda tags, _, profile: access.surface_kph(tags, profile), (), True),
    **{name: Source(read, HEAVY_KEYS, with_motor=True) for name, read in _LIMITS.items()},
    "pushed": Source(lambda _, __, profile: profile.is_pushed or None, with_motor=False),
    "reluctance": Source(reluctance, POWER_KEYS, with_motor=False),
}


def sources_for(profile: Profile) -> dict[str, Source]:
    return {
        name: each for name, each in SOURCES.items() if each.with_motor in (None, profile.has_motor)
    }


def source_keys(profile: Profile) -> frozenset[str]:
    """All the tags of a way that matter to a road, but for its name."""
    own = (key for source in sources_for(profile).values() for key in source.keys)
    return access.way_keys(profile) | access.with_suffixes(own)


def dropped_of_way(tags: Tags, profile: Profile) -> int:
    """How many of a way's conditions are ignored."""
    limits = dropped_limits(tags, profile) if profile.has_motor else 0
    return access.dropped_conditions(tags, profile) + limits


def node_values(tags: Tags, profile: Profile) -> dict[str, object]:
    """What a node gives to the roads that lead on from it: signs, a toll, or limits.

    A toll comes as the directions of the way in which it is collected.
    """
    values: dict[str, object] = {}
    if tags.get("highway") == EXIT:
        values = {"exit_ref": _exit_ref(tags), "destination": tags.get("exit_to")}
    if tags.get("highway") == MINI_ROUNDABOUT and profile.is_vehicle:
        values[MINI_ROUNDABOUT] = True
    if _collects_toll(tags, profile):
        facing = tags.get("direction")
        values["toll"] = (facing,) if facing in access.DIRECTIONS else access.DIRECTIONS
    # The entrance of a car park is often drawn on the street that passes it.
    is_on_road = "amenity" not in tags and access.bears_on_the_road(tags, profile)
    if profile.has_motor and ("barrier" in tags or is_on_road):
        values |= {name: read(tags, "", profile) for name, read in _LIMITS.items()}
    return {name: value for name, value in values.items() if value}


def _exit_ref(tags: Tags) -> str | None:
    """Where an exit to each side has a number, it is not known which ramp has which."""
    sided = {tags[key] for key in _SIDED_REFS if tags.get(key)}
    return tags.get("ref") or (sided.pop() if len(sided) == 1 else None)


def _collects_toll(tags: Tags, profile: Profile) -> bool:
    """A booth or a gantry does unless its tags let cars off, and any other barrier if they say."""
    if (pays := toll_of(tags, "", profile)) is not None:
        return pays and ("barrier" in tags or tags.get("highway") == TOLL_GANTRY)
    is_booth = tags.get("barrier") == "toll_booth" or tags.get("highway") == TOLL_GANTRY
    return is_booth and profile.has_motor


def with_node_values(roads: pd.DataFrame, nodes: Mapping[int, Mapping[str, Any]]) -> pd.DataFrame:
    """The roads with the `node_values` of all their nodes but the last.

    The lowest limit counts. Else the way's own tag comes first, and an exit is its ramp's alone.
    """
    given: dict[str, list[tuple[int, int, Any]]] = defaultdict(list)
    for row, at, node in _passed(lists_in(roads, "osm_nodes"), IdSet(nodes)):
        for name, value in nodes[node].items():
            given[name].append((row, at, value))
    is_ramp = roads["highway"].isin(_ramps(cells_in_use(roads["highway"]))).to_numpy()
    against = roads["against_way"].isin([True]).to_numpy()
    for name, values in given.items():
        column = plain_column(roads[name])
        cells = column.to_numpy(copy=True)
        for row, at, value in values:
            own = cells[row]
            if name in _LIMITS:
                cells[row] = value if pd.isna(own) else min(own, value)
            elif name == MINI_ROUNDABOUT:
                cells[row] = own or at == 0 or None
            elif own is None and name == "toll":
                cells[row] = access.DIRECTIONS[int(against[row])] in value or None
            elif own is None and is_ramp[row] and at == 0:
                cells[row] = value
        roads = roads.assign(**{name: Coded.of(pd.Series(cells, dtype=column.dtype, copy=False))})
    return roads


def _ramps(highways: Iterable[object]) -> set[object]:
    return {each for each in highways if str(each).endswith(("_link", "service"))}


def _passed(osm_nodes: Lists, wanted: IdSet) -> Iterator[tuple[int, int, int]]:
    """Where a road passes a wanted node before its end: the row, the place on it, and the node."""
    for rows in chunks(len(osm_nodes)):
        ids, sizes = osm_nodes[rows].flat(), osm_nodes[rows].sizes()
        found, ends = np.flatnonzero(wanted.marks(ids)), sizes.cumsum()
        own = ends.searchsorted(found, "right")
        passed = np.column_stack([rows.start + own, found - (ends - sizes)[own], ids[found]])
        yield from passed[found < ends[own] - 1].tolist()
