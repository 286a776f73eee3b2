"""Algorithm 4: how partial paths grow toward one goal, and which of them FIFO rules out."""

import math
from collections.abc import Collection

from stacy_neo.model.clock import TIE_S
from stacy_neo.paper.trip import PaperTrip, PartialPath
from stacy_neo.search.rules import Turning

Rank = tuple[float, list[float]]

_DIGITS = 7
"""Of a cost in a queue. Those after them are rounding, which must not decide a tie."""


class PathExpansion:
    """The memory of one search. It never drives the roads in `avoid`."""

    def __init__(self, trip: PaperTrip, goal: int, avoid: Collection[object] = ()) -> None:
        self.trip = trip
        self.most_travel_s = math.inf
        """Paths that cannot end sooner are not followed."""
        self._goal = goal
        self._goal_point = trip.point(goal)
        self._avoid = avoid
        self._earliest: dict[tuple[int, bool, Turning], PartialPath] = {}

    @property
    def size(self) -> int:
        """How many arrivals it remembers."""
        return len(self._earliest)

    def is_full(self, path: PartialPath) -> bool:
        return path.node == self._goal and not path.needs_stop

    def optimistic_travel_s(self, path: PartialPath) -> float:
        """OTC: the travel so far and the heuristic of 4.2.1 (lines 7 to 9)."""
        left_s = self.trip.straight_line_s(path.node, self._goal_point)
        if path.needs_stop:
            left_s = max(left_s, self.trip.lb_s(path.node))
        return path.travel_s + left_s

    def rank(self, path: PartialPath, optimistic_s: float) -> Rank:
        """Its place in a queue. A full path waits for all that may yet win a tie with it."""
        return round(optimistic_s, _DIGITS), path.tie_order() if self.is_full(path) else []

    def expand(self, path: PartialPath) -> list[PartialPath]:
        """Line 2: the longer paths that are worth a place in the queue."""
        self.trip.check_deadline()
        self.trip.labels += 1
        return [longer for longer in self.moves(path) if self.admit(longer)]

    def moves(self, path: PartialPath) -> list[PartialPath]:
        """The path with each next road, and with the stop: passing a POI is not stopping at it."""
        trip = self.trip
        junction = trip.graph.junction(path.node)
        roads = (road for road in junction.roads if road[:2] not in self._avoid)
        longer = [driven for road in roads if (driven := trip.drive(path, road))]
        if path.needs_stop and junction.pois and (stopped := trip.stop(path)):
            longer.append(stopped)
        return longer

    def admit(self, path: PartialPath) -> bool:
        """Lines 10 to 20: whether no other path has come here earlier, or wins the tie.

        Lemma 4.4 also lets a path that has stopped beat one that has not. With a dwell that is
        wrong, so the two kinds are kept apart. A junction may be reached anew after it was
        expanded, since the stored LB is rounded down and so not quite consistent.
        """
        state = path.node, path.needs_stop, path.turning
        other = self._earliest.get(state)
        if (
            other is not None
            and path.time_s >= other.time_s - TIE_S
            and (path.time_s > other.time_s + TIE_S or path.tie_order() >= other.tie_order())
        ):
            return False
        self._earliest[state] = path
        return True

    def is_beaten(self, path: PartialPath) -> bool:
        """Line 19. A heap cannot remove a path, so it is passed over when its turn comes."""
        return path is not self._earliest[path.node, path.needs_stop, path.turning]

    def forget(self) -> None:
        self._earliest.clear()
