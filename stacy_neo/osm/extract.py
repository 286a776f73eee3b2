"""The part of OpenStreetMap that matters here, whether it came from a file or a download."""

import math
from array import array
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

from stacy_neo.osm import access
from stacy_neo.osm.access import DIRECTIONS, Passage, Tags
from stacy_neo.osm.features import Feature
from stacy_neo.osm.opl import Member, WayNodes
from stacy_neo.osm.speeds import speed_kph
from stacy_neo.osm.vehicle import CAR, MINOR_HIGHWAYS, Vehicle

NOT_DRIVABLE = "ways not for cars or not public"


class Way(NamedTuple):
    """A way that the vehicle may use. Its speed is 0 in a direction that is always closed."""

    osm_way_id: int
    name: str | None
    node_count: int
    highway: str
    minor: bool
    no_stopping: bool
    roundabout: bool | None
    surface_kph: float
    forward_kph: float
    forward_local: bool
    forward_closed_when: str | None
    forward_local_when: str | None
    backward_kph: float
    backward_local: bool
    backward_closed_when: str | None
    backward_local_when: str | None


class Relation(NamedTuple):
    tags: Tags
    members: list[Member]


@dataclass
class Extract:
    vehicle: Vehicle = CAR
    ways: list[Way] = field(default_factory=list)
    nodes: "array[float]" = field(default_factory=lambda: array("d"))
    """The `WayNodes` of all the ways, one way after the other."""
    barriers: set[int] = field(default_factory=set)
    """The nodes that can never be passed."""
    gates: dict[int, Passage] = field(default_factory=dict)
    """The nodes that can be passed on some terms."""
    controls: dict[int, tuple[str, str | None]] = field(default_factory=dict)
    """What makes a car wait at a node, and the direction of the way that it faces, if one."""
    turning_places: set[int] = field(default_factory=set)
    restrictions: list[Relation] = field(default_factory=list)
    entrances: dict[int, int] = field(default_factory=dict)
    """How well each suits a visitor: the lower the better."""
    pois: list[Feature] = field(default_factory=list)
    buildings: list[Feature] = field(default_factory=list)
    """Those with an entrance."""
    labelled: list[Feature] = field(default_factory=list)
    """What has an address or a name to search for."""
    boundaries: list[Feature] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)

    def __post_init__(self) -> None:
        self._way_keys = access.way_keys(self.vehicle)
        # A city has far fewer mixes of these tags than it has ways.
        self._rules: dict[tuple[tuple[str, str], ...], tuple[object, ...]] = {}

    def add_highway(self, way_id: int, tags: Tags, nodes: WayNodes) -> None:
        """Keep the way if the vehicle may use it, else count it."""
        keys = self._way_keys
        items = tuple([item for item in tags.items() if item[0] in keys])
        if (rules := self._rules.get(items)) is None:
            rules = self._rules[items] = _rules(dict(items), self.vehicle)
        if not rules:
            self.skipped[NOT_DRIVABLE] += 1
            return
        name = tags.get("name") or tags.get("ref")
        self.ways.append(Way._make((way_id, name, len(nodes) // 3, *rules)))
        self.nodes.extend(nodes)

    def add_road_node(self, node_id: int, tags: Tags) -> None:
        """Note the terms of passing a node, in case that it lies on a road."""
        terms = access.node_passage(tags, self.vehicle)
        if terms is None:
            self.barriers.add(node_id)
        elif any(terms):
            self.gates[node_id] = terms


def _rules(tags: Tags, vehicle: Vehicle) -> tuple[object, ...]:
    """The fields of a `Way` from `highway` on, or nothing if it is always closed."""
    passages = {way: access.passage(tags, way, vehicle) for way in DIRECTIONS}
    if all(terms is None for terms in passages.values()):
        return ()
    rules: tuple[object, ...] = (
        tags["highway"],
        tags["highway"] in MINOR_HIGHWAYS,
        access.forbids_stopping(tags),
        access.is_roundabout(tags) or None,
        access.surface_kph(tags, vehicle) or math.nan,
    )
    for way, terms in passages.items():
        rules += (0.0, *Passage()) if terms is None else (speed_kph(tags, way), *terms)
    return rules
