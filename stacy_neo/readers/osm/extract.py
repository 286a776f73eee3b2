"""The part of OpenStreetMap that matters here, whether it came from a file or a download."""

from array import array
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from stacy_neo.readers.osm.access import Tags, forbids_stopping, is_drivable, open_directions
from stacy_neo.readers.osm.places import Place
from stacy_neo.readers.osm.speeds import speed_kph

WayNode = tuple[int, float, float]
"""(id, latitude, longitude). The coordinates are NaN if the extract lacks the node."""

NOT_DRIVABLE = "ways not for cars or not public"
CLIPPED = "ways cut short by the edge of the extract"
UNPLACED_POIS = "POIs with no coordinates"
TURN_RESTRICTIONS = "turn restrictions (not applied)"


class Way(NamedTuple):
    """A way that cars may use. Its speed is 0 in a direction that is closed."""

    osm_way_id: int
    highway: str
    name: str | None
    no_stopping: bool
    forward_kph: float
    backward_kph: float
    node_count: int


@dataclass
class Extract:
    ways: list[Way] = field(default_factory=list)
    node_ids: "array[int]" = field(default_factory=lambda: array("q"))
    """The nodes of all the ways, one way after the other."""
    lats: "array[float]" = field(default_factory=lambda: array("d"))
    lons: "array[float]" = field(default_factory=lambda: array("d"))
    barriers: set[int] = field(default_factory=set)
    """The nodes that a car cannot pass."""
    places: list[Place] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)

    def add_highway(self, way_id: int, tags: Tags, nodes: Iterable[WayNode]) -> None:
        """Keep the way if cars may use it; else count it and leave `nodes` unread."""
        if not is_drivable(tags):
            self.skipped[NOT_DRIVABLE] += 1
            return
        before = len(self.node_ids)
        for node_id, lat, lon in nodes:
            self.node_ids.append(node_id)
            self.lats.append(lat)
            self.lons.append(lon)
        forward, backward = open_directions(tags)
        self.ways.append(
            Way(
                osm_way_id=way_id,
                highway=tags["highway"],
                name=tags.get("name") or tags.get("ref"),
                no_stopping=forbids_stopping(tags),
                forward_kph=speed_kph(tags, "forward") if forward else 0.0,
                backward_kph=speed_kph(tags, "backward") if backward else 0.0,
                node_count=len(self.node_ids) - before,
            )
        )
