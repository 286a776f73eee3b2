"""A network as a whole."""

from dataclasses import dataclass, field
from typing import Literal
from zoneinfo import ZoneInfo

from stacy_neo.model.closures import Closure
from stacy_neo.model.geo import Box, Point
from stacy_neo.model.graph import CELL_SIZE
from stacy_neo.model.slots import Slots
from stacy_neo.model.territories import Territory

TrafficKind = Literal["none", "given", "modelled", "measured"]
"""With "none" a reader has made the costs from speed limits, and the import has yet to model them.
"measured" covers costs that are measured or learned only in part."""

FORMAT_VERSION = 3
"""The stored format that this release writes. It reads every earlier one."""


@dataclass(frozen=True)
class NetworkInfo:
    """What is known of one revision of a network as a whole."""

    name: str
    revision: str
    """A text that is new after every change."""
    slots: Slots
    timezone: str
    """That of most of the network. Its slots follow this clock."""
    country: str | None
    traffic: str
    """Where the costs come from, in words for the user."""
    attribution: str | None
    junctions: int
    roads: int
    box: Box
    """It holds every road, with its bends."""
    categories: dict[str, int]
    """How many POIs each category has, the commonest first."""
    lb_categories: tuple[str, ...]
    potentials: int
    """How many landmark potentials each junction has. It is 0 once the network has a hierarchy."""
    top_speed_mps: float
    """No road covers the straight line between its ends faster, in any slot."""
    slot_scales: tuple[float, ...]
    """In slot i every road takes at least slot_scales[i] times what the stored bounds count."""
    easing_slots: tuple[bool, ...]
    """Whether some road is faster in slot i than in the slot before it."""
    fingerprint: str
    """Of the costs and POIs that the bounds were computed from."""
    format_version: int = FORMAT_VERSION
    region: str | None = None
    """An ISO 3166-2 code, such as "DE-NW", for regional holidays."""
    turns: int = 0
    """How many rows the table of turns has."""
    conditions: tuple[str, ...] = ()
    """Every text that says when a road is closed or local, or when a turn is forbidden."""
    most_delay_s: float = 0.0
    """The greatest delay that the stored bounds count for turning onto a road."""
    closures: tuple[Closure, ...] = field(default=(), repr=False)
    """Without their lines, which `Network.closures` gives."""
    traffic_kind: TrafficKind = "given"
    cells: int = 0
    """How many cells hold its junctions. By default, as few as can."""
    next_junction_id: int = 0
    """No junction that was made for a POI has had this id, or a greater one."""
    predates_turns: bool = False
    """It was imported in format 1, which had no turns."""
    map_format: int = FORMAT_VERSION
    """The format in which its map was imported. Only an update or a new import raises it."""
    territories: tuple[Territory, ...] = field(default=(), repr=False)
    """The parts that lie beyond a border, each with its `timezone`, `country` and `region`."""
    blocks: int = field(default=1, repr=False)
    """How many blocks hold its contraction hierarchy, in all metrics together."""
    leeway_s: float = field(default=0.0, repr=False)
    """By how much the stored bounds may be too high, since some roads have become faster."""
    profile: str = "car"
    """Who travels on it: "car", "bicycle" or "foot"."""
    further_scales: tuple[tuple[float, ...], ...] = field(default=(), repr=False)
    """As `slot_scales`, for each further metric of the bounds. Empty if roads slow down alike."""
    heights_share: float = 0.0
    """The share of its roads that have heights: 0 if it was imported with no elevation."""

    def __post_init__(self) -> None:
        if not self.cells:
            object.__setattr__(self, "cells", -(-self.junctions // CELL_SIZE))

    @property
    def stored_revision(self) -> str:
        """The `revision` of its nodes in Neo4j, which a change made in place leaves as it is."""
        return self.revision.partition("+")[0]

    @property
    def changes(self) -> int:
        """How many changes were made in place since it was last written whole."""
        return int(self.revision.partition("+")[2] or 0)


def own_territory(info: NetworkInfo) -> Territory:
    return Territory(info.timezone, info.country, info.region)


def territory_at(info: NetworkInfo, point: Point) -> Territory:
    return next((each for each in info.territories if each.holds(point)), own_territory(info))


def zone_at(info: NetworkInfo, point: Point) -> ZoneInfo:
    """Most territories differ only in their holidays, and need no look."""
    others = (each for each in info.territories if each.timezone != info.timezone)
    return ZoneInfo(next((each.timezone for each in others if each.holds(point)), info.timezone))
