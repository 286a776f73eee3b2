"""From a route on a map with a query's cuts to the stored junctions and whole roads."""

from collections.abc import Sequence
from functools import cached_property
from itertools import compress

from stacy_neo.model.geo import Point
from stacy_neo.model.path import Course, Waypoint
from stacy_neo.search.cuts import Cuts, begins_road
from stacy_neo.search.problem import Candidate
from stacy_neo.search.walks import Anchor


class CutRoute:
    """It notes what it needs of the cuts at once, so that it keeps no cell in memory."""

    def __init__(self, cuts: Cuts, found: Candidate, anchors: Sequence[Anchor]) -> None:
        self.found, self._anchors = found, anchors
        nodes, roads = found.nodes, found.roads
        self._points = {node: cuts.point_of(node) for node in cuts.nodes if node < 0}
        self._ends = {
            road: [cuts.graph.junction(node).id for node in (street.source, street.target)]
            for road, street in cuts.streets.items()
        }
        """The ids of the two junctions of each road that is cut."""
        self._roads = roads = roads or ([cuts.road_at(nodes[0])] if nodes[0] < 0 else [])
        self._start = cuts.mid_road(nodes[0], roads[0]) if roads else None
        self._end = cuts.mid_road(nodes[-1], roads[-1]) if roads else None

    def as_stored(self, revision: str) -> tuple[list[int], Course]:
        """The junctions and the roads of every road that is driven, in whole or in part."""
        nodes, ids, roads = self.found.nodes, self.found.junctions, self._roads
        if self._ends:
            steps = compress(zip(nodes, ids, roads, strict=False), self._begins)
            last = self._ends[roads[-1]][1] if nodes[-1] < 0 else ids[-1]
            ids = [*[id_ if node >= 0 else self._ends[road][0] for node, id_, road in steps], last]
            roads = list(compress(roads, self._begins))
        waypoints = tuple(map(self._waypoint, self._anchors))
        return ids, Course(revision, roads, self._start, self._end, waypoints)

    def position_of(self, at: int) -> int:
        """Where a node comes among the stored junctions. A cut counts as the end of its road."""
        return sum(self._begins[:at]) if self._ends else at

    def cut_at(self, at: int) -> Point | None:
        """Where the node at this place lies, if that is in mid-road."""
        return self._points.get(self.found.nodes[at])

    @cached_property
    def _begins(self) -> list[bool]:
        return begins_road(self.found.nodes, self._roads)

    def _waypoint(self, anchor: Anchor) -> Waypoint:
        at, roads, cut = anchor.position, self.found.roads, self.cut_at(anchor.position)
        turns_back = cut is not None and 0 < at < len(roads) and roads[at - 1] != roads[at]
        place = cut or self.found.junctions[at]
        return Waypoint(place, self.position_of(at), anchor.is_stop, turns_back)
