"""The label search: exact under the running clock, within one region."""

import heapq
import math
from itertools import count

import numpy as np

from stacy_neo.model.clock import EPSILON_S
from stacy_neo.model.graph import CELL_SIZE, Floats, Ints
from stacy_neo.search.frontier import Outlook
from stacy_neo.search.labels import Label
from stacy_neo.search.layers import Layers
from stacy_neo.search.stages import Phase
from stacy_neo.search.trip import Trip

# Rounding must not keep equal labels apart, nor may many such ties add up to a real difference.
_TIE_S = EPSILON_S / 1000


class Expansion:
    """Follows every partial route that might add to the trip's frontier, the fastest first."""

    def __init__(self, trip: Trip, layers: Layers, weights: list[float]) -> None:
        self._trip = trip
        self._weights = weights
        self._size = layers.region.size
        numbers = layers.region.numbers
        self._shifts = {cell: (place - cell) * CELL_SIZE for place, cell in enumerate(numbers)}
        self._left_s, self._exit_s = layers.costs_left_s(weights)
        self._promising = trip.frontier.promise(weights)
        self._kept: dict[int, list[tuple[float, float]]] = {}
        # A label that is still on P* can do all that one can which has left it and come back.
        self._rivals = [[0] for _ in trip.stages]
        for index, stage in enumerate(trip.stages):
            if stage.phase is Phase.FOLLOWING and stage.away is not None:
                self._rivals[stage.away].append((index - stage.away) * self._size)
        self._at_border: list[tuple[int, Outlook]] = []

    def run(self) -> Ints:
        """Returns the rows at which a promising route would leave the region."""
        trip, ties = self._trip, count()
        end = trip.question.preferred.nodes[-1]
        queue: list[tuple[float, int, int, Label, Outlook]] = []
        parent, labels = trip.mover.start, [trip.mover.start]
        while True:
            for label in labels:
                if label.node // CELL_SIZE not in self._shifts:
                    self._note_exit(parent)
                    continue
                state = self._state(label)
                if self._dominated(state, label):
                    continue
                outlook = self._outlook(label, self._left_s[state])
                if outlook and self._promising(*outlook):
                    detour_s, other_s, pace, left_s = outlook
                    travel_s = detour_s + other_s + pace * left_s[-1]
                    heapq.heappush(queue, (travel_s, next(ties), state, label, outlook))
            if not queue:
                break
            trip.check_time()
            _, _, state, parent, outlook = heapq.heappop(queue)
            labels = []
            if self._dominated(state, parent) or not self._promising(*outlook):
                continue
            self._kept.setdefault(state, []).append((parent.time_s, self._rank_s(parent)))
            trip.labels += 1
            if parent.node == end and not trip.stages[parent.stage].pending:
                trip.frontier.add(trip.mover.route_by(parent.trail()))
                self._promising = trip.frontier.promise(self._weights)
            else:
                labels = trip.mover.extend(parent)
        tempted = {state for state, outlook in self._at_border if self._promising(*outlook)}
        return np.array(sorted(tempted), dtype=np.int64) % self._size

    def _state(self, label: Label) -> int:
        return label.stage * self._size + label.node + self._shifts[label.node // CELL_SIZE]

    def _outlook(self, label: Label, bounds_s: Floats) -> Outlook | None:
        left_s = bounds_s.tolist()
        return self._trip.outlook(label, left_s) if left_s[-1] < math.inf else None

    def _note_exit(self, label: Label) -> None:
        state = self._state(label)
        if outlook := self._outlook(label, self._exit_s[state]):
            self._at_border.append((state, outlook))

    def _rank_s(self, label: Label) -> float:
        """Of two labels in one state, one that is no later and ranks no higher is as good.

        Mostly the rank is the detour so far. But until traffic last eases, a later label may make
        up for more detour, by as much as it is later. Within a single detour that is the rule
        "here no later, and left P* no earlier", which always holds.
        """
        return label.detour_s - min(label.time_s, self._trip.last_easing_s)

    def _dominated(self, state: int, label: Label) -> bool:
        time_s, rank_s = label.time_s + _TIE_S, self._rank_s(label) + _TIE_S
        for offset in self._rivals[label.stage]:
            for kept_time_s, kept_rank_s in reversed(self._kept.get(state + offset, ())):
                if kept_rank_s <= rank_s and kept_time_s <= time_s:
                    return True
        return False
