"""Runs the kernel on the map at hand, and again whenever it lacked some of that, room or time.

A run that lacked nothing is the run that the whole map would give. So no answer depends on what
was cached.
"""

import ctypes
import math
import time
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Self, TypeVar

import numpy as np

from stacy_neo.cells.cell import SlotNotFetchedError, code_of, edited_by_hand
from stacy_neo.cells.graph import Graph
from stacy_neo.cells.records import Array, array_of, dtype_of
from stacy_neo.model.clock import Clock
from stacy_neo.model.graph import CELL_SIZE
from stacy_neo.model.metrics import hubs_a_metric
from stacy_neo.search.fetching import Fetching
from stacy_neo.search.horizon import Horizon
from stacy_neo.search.interpreter import Interpreter
from stacy_neo.search.kernel import entry
from stacy_neo.search.kernel.layout import (
    BROKEN_MAP,
    LACKS_BLOCK,
    MAX_WEIGHTINGS,
    OK,
    OUT_OF_SPANS,
    PathRow,
    SlotRow,
    SpanRow,
    Step,
)
from stacy_neo.search.native.load import load_kernel
from stacy_neo.search.problem import Candidate, GaveUpError, Halt
from stacy_neo.search.rules import Rules
from stacy_neo.search.stages import Stages
from stacy_neo.search.visits import Stops, VisitTables
from stacy_neo.search.walks import Walk
from stacy_neo.search.workspace import take_workspace

T = TypeVar("T")


class _IncompleteRunError(Exception):
    """The kernel lacked parts of the map, room or spans of time, so the work must start again."""


def _check_deadline(deadline: float) -> None:
    if time.monotonic() > deadline:
        raise GaveUpError("time")


class Engine:
    """Drives the kernel for one query. Use it in a `with` block, which holds a workspace."""

    def __init__(self, graph: Graph, clock: Clock, rules: Rules, deadline: float) -> None:
        self.work = 0
        self._stops: Stops | None = None
        self._graph, self._clock, self._deadline = graph, clock, deadline
        compiled, self._space = load_kernel(), take_workspace()
        self._kernel: Callable[[int, int, float, float], int] = (
            partial(compiled, self._space.address)
            if compiled
            else Interpreter(self._space, partial(_check_deadline, deadline)).run
        )
        self._search = search = self._space.search
        self._spans_until_s = self._spans_end_s = 0.0
        search.slot_count, search.lb_count = len(graph.slots), len(graph.info.lb_categories)
        search.block_count = graph.info.blocks
        self._space.point(first_chunks=np.empty(graph.info.blocks, np.int32))
        search.closed_count, search.condition_count = len(rules.closed), len(rules.conditions)
        conditions = array_of(int, sorted(map(code_of, rules.conditions)))
        self._space.point(closed=array_of(int, sorted(rules.closed)), conditions=conditions)
        search.is_avoiding, search.avoided_kinds = bool(rules.avoidance), rules.avoidance.kinds
        least = rules.avoidance.least_limits.values()
        search.height_m, search.width_m, search.length_m, search.weight_t = least
        search.is_reluctant, search.believed_count = rules.is_reluctant, len(rules.believed)
        if rules.avoidance or rules.is_reluctant:
            self._space.point(believed=array_of(int, sorted(rules.believed)))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._space.release()

    def set_trip(self, starts: Sequence[int], goals: Sequence[int], stages: Stages) -> None:
        self._graph.cells({node // CELL_SIZE for node in (*starts, *goals)})
        search, self._stages = self._search, stages
        search.start_count, search.goal_count = len(starts), len(goals)
        search.path_size, search.stage_count = 0, len(stages.rows)
        search.has_last_stretch = any(stages.rows["last_stretch"].tolist())
        self._space.point(starts=array_of(int, starts), goals=array_of(int, goals))
        self._space.point(stages=stages.rows, stops=stages.stops)

    def set_preferred(self, preferred: Walk, delays_s: Sequence[float]) -> None:
        """Give the trip its P*, with the turn delay before each road."""
        path = np.zeros(len(preferred.nodes), dtype_of(PathRow))
        path["node"], path["delay_s"][:-1] = preferred.nodes, delays_s
        path["road"][:-1] = [road.id for road in preferred.roads]
        self._graph.cells({node // CELL_SIZE for node in preferred.nodes})
        self._search.path_size = len(path)
        self._space.point(path=path)

    def set_horizon(self, horizon: Horizon, visits: VisitTables) -> float:
        """Set the time that the bounds cover, and the visits within it. Forgets all states.

        Returns the stored bound on the trip's travel, which is infinite if there is no way.
        """
        search, scales, hubs = self._search, horizon.scales, hubs_a_metric(self._graph.info)
        self._graph.expect_metric(horizon.metric)
        search.first_hub, search.end_hub = horizon.metric * hubs, (horizon.metric + 1) * hubs
        search.lb_share = horizon.lb_share
        slots = array_of(
            SlotRow, [(self._column(slot), 1 / scales[slot]) for slot in horizon.slots]
        )
        search.horizon_slots, search.last_easing_s = len(slots), horizon.last_easing_s
        search.inverse_max_scale = 1 / max(scales[slot] for slot in horizon.slots)
        self._set_visits(visits)
        self._space.point(slots=slots, paces=horizon.paces, first_paces=horizon.first_paces)
        spans = self._clock.spans(max(horizon.needed_s, self._spans_until_s))
        self._spans_end_s, search.span_count = spans[-1].end_s, len(spans)
        rows = [(end_s, self._column(slot)) for slot, _, end_s in spans]
        self._space.point(spans=array_of(SpanRow, rows))
        self._call(entry.BEGIN)
        return float(search.least_s)

    def _set_visits(self, visits: VisitTables) -> None:
        search, info = self._search, self._graph.info
        search.visit_count = len(visits.visits)
        search.column_count = (search.visit_count + 1) * (
            1 + MAX_WEIGHTINGS * (search.path_size > 0)
        )
        self._space.point(**visits._asdict(), column_stamps=np.zeros(search.column_count, np.int64))
        # The stored bounds count a delay after each road, which a stop or the end can spare.
        search.leeway_s = info.most_delay_s * (1 + self._stages.most_pending)
        search.leeway_s += self._graph.leeway_s * (1 + search.visit_count)

    def attempt(self, work: Callable[[], T], stops: Stops | None = None) -> T:
        """Do `work`, which begins with `set_horizon`, until a run of it lacks nothing.

        `stops` are those from which it takes its tables of visits.
        """
        search, self._stops = self._search, stops
        fetching = Fetching(self._graph, self._space)
        while True:
            self._space.take_map(*self._graph.at_hand())
            try:
                result = work()
                self.check_cells()
                fetching.note_use()
                return result
            except _IncompleteRunError:
                pass
            if search.status == BROKEN_MAP:
                raise edited_by_hand(self._graph.info.name)
            if search.miss_count or search.status == LACKS_BLOCK:
                fetching.fetch_lacking()
            elif search.status == OUT_OF_SPANS:
                self._spans_until_s = max(self._spans_end_s + 1, 2 * self._spans_until_s)
            elif search.status != OK and not self._space.grow():
                raise GaveUpError("memory")

    def check_cells(self) -> None:
        """Start again if a cell or a POI was lacking. Till then, a run finds what else is."""
        lacked_pois = self._stops and self._stops.have_overlooked(self._space.reached_cells)
        if lacked_pois or self._search.miss_count:
            raise _IncompleteRunError

    def prepare_bounds(self, weighting: int, weight: float) -> None:
        self._call(entry.PREPARE_BOUNDS, weighting, weight)

    def probe(self, limit_s: float) -> tuple[float, float | None]:
        """The least cost at weighting 0 with the clock stopped, and the travel of its route.

        The cost is infinite past the limit. There is no route if its POI turns out to be shut.
        Most probes find one that is known, so it is built only if `reported_route` is called.
        """
        is_found = self._call(entry.PROBE, 0, 0.0, limit_s)
        return self._search.least_s, self._search.travel_s if is_found else None

    def begin_labels(self, weightings: int, max_detour_s: float | None) -> None:
        """Start the label search, with the bounds of the first so many weightings.

        With None for `max_detour_s` it pays no heed to detour, and seeks only the fastest route.
        """
        search = self._search
        search.weighting_count, search.minds_detour = weightings, max_detour_s is not None
        search.max_detour_s = math.inf if max_detour_s is None else max_detour_s
        search.hull_count = search.stair_count = 0
        self._call(entry.BEGIN_LABELS)

    def set_frontier(self, hull: Array, stairs: Array) -> None:
        self._search.hull_count, self._search.stair_count = len(hull), len(stairs)
        self._space.point(hull=hull, stairs=stairs)

    def next_route(
        self, most_travel_s: float = math.inf, most_work: float = math.inf
    ) -> Candidate | None:
        """The label search's next route, or None at its end. It gives up past `most_work`."""
        while self._search.queue_size:
            if self._call(entry.NEXT_ROUTE, limit_s=most_travel_s):
                return self.reported_route()
            if self.work > most_work and self._search.queue_size:
                self.check_cells()
                raise GaveUpError("effort")
        return None

    def settle_shared_labels(self, most_travel_s: float) -> list[int]:
        """Finish a label search that makes no stop. Returns the cells that it has reached."""
        self.next_route(most_travel_s)
        self.check_cells()
        self._search.shared_label_count = self._search.label_count
        return list(self._space.reached_cells().tolist())

    def begin_site(self, kerbs: Array, shares: Array) -> None:
        """Go on with the shared labels from a stop at one site. `next_route` gives its routes."""
        self._search.kerb_count = len(kerbs)
        self._space.point(kerbs=kerbs, kerb_shares=shares)
        self._call(entry.BEGIN_SITE)

    def limit_detour(self, max_detour_s: float) -> None:
        """From now on, if the label search minds detour."""
        if self._search.minds_detour:
            self._search.max_detour_s = max_detour_s

    def routes_in_order(self) -> Iterator[Candidate]:
        """The routes of a finished label search. Of those that tie, the winner comes first."""
        self.check_cells()
        self._call(entry.BREAK_TIES)
        while self._search.queue_size:
            self._call(entry.NEXT_IN_ORDER)
            yield self.reported_route()

    def _call(self, step: int, weighting: int = 0, weight: float = 0, limit_s: float = 0) -> bool:
        _check_deadline(self._deadline)
        self._search.work = 0
        is_found = self._kernel(step, weighting, weight, limit_s)
        self.work += self._search.work
        if self._search.status != OK:
            raise _IncompleteRunError
        return bool(is_found)

    def reported_route(self) -> Candidate:
        """The one that the last step has found."""
        search = self._search
        kind = dtype_of(Step)
        copy = ctypes.string_at(search.steps, search.step_count * kind.itemsize)
        steps = np.frombuffer(copy, kind)[::-1]
        nodes, junctions, roads = (steps[name].tolist() for name in ("node", "junction", "road"))
        halts: list[Halt] = []
        for step in (steps["visit"] >= 0).nonzero()[0].tolist():
            place = step - len(halts)  # a stop is a step of its own, which repeats the node
            del nodes[place], junctions[place], roads[place]
            arrive_s = steps["time_s"].item(step - 1)
            halts.append(Halt(place - 1, steps["visit"].item(step), arrive_s))
        return Candidate(search.travel_s, search.detour_s, nodes, junctions, roads[1:], halts)

    def _column(self, slot: int) -> int:
        if slot not in self._graph.slots:
            raise SlotNotFetchedError
        return self._graph.slots.index(slot)
