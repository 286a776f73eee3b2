"""What the parts of one skyline search share."""

import math
import time
from collections.abc import Sequence
from itertools import pairwise

from stacy_neo.model.graph import Graph
from stacy_neo.model.question import Question
from stacy_neo.search.frontier import Frontier, Outlook
from stacy_neo.search.labels import Label, Mover
from stacy_neo.search.pace import Pace
from stacy_neo.search.stages import stages_of

_FIRST_GUESS_DETOUR_S = 60.0
_OPENING_MARGIN_S = 300.0


class Trip:
    """A question, the routes found for it, and the *horizon*: the time that the bounds cover."""

    def __init__(self, graph: Graph, question: Question) -> None:
        self.graph = graph
        self.question = question
        self.stages = stages_of(tuple(question.visits), question.any_order, question.shortcuts)
        self.mover = Mover(graph, question, self.stages)
        self.frontier = Frontier(question.pareto, question.max_detour_s)
        self.labels = 0
        self.along_s = question.preferred.arrivals_s(question.clock)
        self._dwell_s = sum(visit.dwell_s for visit in question.visits)
        self._one_detour = len(question.visits) == 1 and not question.shortcuts
        self.set_horizon(self.along_s[-1] + self._dwell_s + _FIRST_GUESS_DETOUR_S)

    def set_horizon(self, at_least_s: float) -> None:
        clock, info = self.question.clock, self.graph.info
        spans = clock.spans(at_least_s)
        self.slots = sorted({span.slot for span in spans})
        self.horizon_s = spans[-1].end_s
        if self.question.open_spans:  # a POI that opens before the horizon weakens the bounds
            self.horizon_s = min(self.horizon_s, at_least_s + _OPENING_MARGIN_S)
        self.last_easing_s = self._last_easing_s(at_least_s)
        ahead_s = [self._dwell_s - stage.dwelt_s for stage in self.stages]
        paces = {each: Pace(spans, info.slot_scales, each) for each in set(ahead_s)}
        self._paces = [paces[each] for each in ahead_s]
        self.least_pace = min(info.slot_scales[slot] for slot in self.slots)

    def horizon_needed_s(self) -> float:
        """A time after which nothing that happens on the roads can change the answer.

        A route that ends after the slowest one found matters only if it has less detour. It then
        drives P* at most once before each stop and once after, and is done with its detour by
        then. With a single detour, what follows that cannot add to it.
        """
        routes = self.frontier.routes
        detour_s = routes[0].detour_s if routes else self.question.max_detour_s
        if detour_s == math.inf:  # nothing was found, so no bound has cut anything off
            return 0.0
        slowest_s = routes[0].travel_s if routes else 0.0
        if routes and detour_s == 0:
            return slowest_s + self._dwell_s
        along_s = self.along_s[-1]
        if not self._one_detour:
            roads = self.question.preferred.roads
            worst_s = sum(max(road.costs_s[slot] for slot in self.slots) for road in roads)
            along_s = worst_s * (len(self.question.visits) + 1)
        return max(slowest_s, along_s + detour_s) + self._dwell_s

    def check_time(self) -> None:
        if time.monotonic() > self.question.deadline:
            raise TimeoutError

    def is_proved(self) -> bool:
        """Whether the rule by which labels were dropped holds for this trip."""
        return self._one_detour or not self._last_easing_s(self.horizon_needed_s())

    def outlook(self, label: Label, left_s: Sequence[float]) -> Outlook:
        """What a label may come to, given the static bounds on what is left of it."""
        _, stage, time_s, detour_s, _, _ = label
        along_s = time_s - detour_s - self.stages[stage].dwelt_s
        pace = self._paces[stage]
        if pace.steady is not None:
            return detour_s, along_s, pace.steady, left_s
        # Slower slots on the way add to the travel of any route, on P* or off it.
        least, travel_left_s = pace.ahead(time_s, left_s[-1])
        return detour_s, along_s + travel_left_s - least * left_s[-1], least, left_s

    def _last_easing_s(self, until_s: float) -> float:
        """The last moment before that at which some road gets faster; 0 if there is none."""
        spans, easing = self.question.clock.spans(until_s), self.graph.info.easing_slots
        # When the clocks are reset, a slot may follow another than usual, which may be slower.
        return max(
            (
                span.start_s
                for before, span in pairwise(spans)
                if span.slot != before.slot
                and (easing[span.slot] or span.slot != (before.slot + 1) % len(easing))
            ),
            default=0.0,
        )
