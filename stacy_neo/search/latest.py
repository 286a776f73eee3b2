"""The latest departure at which a given route arrives in time, by driving it backwards."""

from bisect import bisect_right

from stacy_neo.cells.graph import Graph
from stacy_neo.model.clock import Clock
from stacy_neo.model.slots import SlotCosts
from stacy_neo.model.turns import FORBIDDEN
from stacy_neo.search.problem import Candidate, Halt
from stacy_neo.search.rules import Rules
from stacy_neo.search.walks import Walk

_HOUR_S = 3600.0


class Countdown:
    """A clock that runs backwards. It counts the seconds that are left until an arrival."""

    def __init__(self, clock: Clock, arrive_s: float) -> None:
        self.arrive_s = arrive_s
        self._clock = clock
        # Span i has slot _slots[i] and starts _starts_s[i] before the arrival.
        self._slots: list[int] = []
        self._starts_s: list[float] = []
        self._add_hour()

    def slot_before(self, left_s: float) -> tuple[int, float]:
        """The slot that holds just before that moment, and since when it surely does."""
        while left_s >= self._starts_s[-1]:
            self._add_hour()
        span = bisect_right(self._starts_s, left_s)
        return self._slots[span], self._starts_s[span]

    def entry_s(self, costs_s: SlotCosts, left_s: float) -> float:
        """The time left on entering a road that ends with `left_s` left. See `Clock.drive`."""
        share = 1.0
        while True:
            slot, start_s = self.slot_before(left_s)
            cost_s = costs_s[slot]
            if left_s + share * cost_s <= start_s:
                return left_s + share * cost_s
            share -= (start_s - left_s) / cost_s
            left_s = start_s

    def _add_hour(self) -> None:
        reach_s = (self._starts_s[-1] if self._starts_s else 0.0) + _HOUR_S
        for span in reversed(self._clock.shifted(self.arrive_s - reach_s).spans(_HOUR_S)):
            self._slots.append(span.slot)
            self._starts_s.append(reach_s - span.start_s)


def at_its_latest(
    graph: Graph, rules: Rules, countdown: Countdown, route: Candidate, preferred: Walk
) -> Candidate:
    """The same route with the departure, costs and times at which it arrives just in time."""
    roads = Walk.from_road_ids(graph, route.nodes, route.roads).roads
    delays_s = rules.delays_s(roads, {halt.position for halt in route.halts})
    delays_s = [each if each < FORBIDDEN else 0.0 for each in delays_s]  # P* is believed.
    on_path = {road[:2] for road in preferred.roads}
    pending, left_s, detour_s = list(route.halts), 0.0, 0.0
    halts: list[Halt] = []
    for position in range(len(roads), -1, -1):
        while pending and pending[-1].position == position:
            left_s += pending[-1].dwell_s
            halts.insert(0, pending.pop()._replace(arrive_s=countdown.arrive_s - left_s))
        if position:
            road, after_s = roads[position - 1], left_s
            left_s = countdown.entry_s(road.costs_s, left_s) + delays_s[position - 1]
            detour_s += 0.0 if road[:2] in on_path else left_s - after_s
    return route._replace(
        travel_s=left_s - sum(halt.dwell_s for halt in halts),
        detour_s=detour_s,
        halts=halts,
        depart_s=countdown.arrive_s - left_s,
    )
