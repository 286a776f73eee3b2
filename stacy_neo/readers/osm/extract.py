"""The part of OpenStreetMap that matters here, whether it came from a file or a download."""

from array import array
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from stacy_neo.readers.osm.access import (
    WAY_KEYS,
    Tags,
    forbids_stopping,
    is_drivable,
    open_directions,
)
from stacy_neo.readers.osm.places import Place
from stacy_neo.readers.osm.speeds import speed_kph

WayNodes = Sequence[float]
"""Flat: id, longitude, latitude, id... The coordinates are NaN if the extract lacks the node."""

NOT_DRIVABLE = "ways not for cars or not public"
CLIPPED = "ways cut short by the edge of the extract"
UNPLACED_POIS = "POIs with no coordinates"
TURN_RESTRICTIONS = "turn restrictions (not applied)"


class Way(NamedTuple):
    """A way that cars may use. Its speed is 0 in a direction that is closed."""

    osm_way_id: int
    name: str | None
    node_count: int
    highway: str
    no_stopping: bool
    forward_kph: float
    backward_kph: float


@dataclass
class Extract:
    ways: list[Way] = field(default_factory=list)
    nodes: "array[float]" = field(default_factory=lambda: array("d"))
    """The `WayNodes` of all the ways, one way after the other."""
    barriers: set[int] = field(default_factory=set)
    """The nodes that a car cannot pass."""
    places: list[Place] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)

    def add_highway(self, way_id: int, tags: Tags, nodes: WayNodes) -> None:
        """Keep the way if cars may use it, else count it."""
        rules = _rules(tuple([item for item in tags.items() if item[0] in WAY_KEYS]))
        if rules is None:
            self.skipped[NOT_DRIVABLE] += 1
            return
        name = tags.get("name") or tags.get("ref")
        self.ways.append(Way(way_id, name, len(nodes) // 3, *rules))
        self.nodes.extend(nodes)


@lru_cache(maxsize=8192)  # a city has far fewer mixes of these tags than it has ways
def _rules(items: tuple[tuple[str, str], ...]) -> tuple[str, bool, float, float] | None:
    tags = dict(items)
    if not is_drivable(tags):
        return None
    forward, backward = open_directions(tags)
    return (
        tags["highway"],
        forbids_stopping(tags),
        speed_kph(tags, "forward") if forward else 0.0,
        speed_kph(tags, "backward") if backward else 0.0,
    )
