"""The queries behind the methods of `Network`."""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

from stacy_neo.client import arguments
from stacy_neo.client.answer import Answer
from stacy_neo.client.arguments import Place
from stacy_neo.client.results import Results, streets_in
from stacy_neo.client.view import View
from stacy_neo.errors import InputError
from stacy_neo.model.clock import Clock
from stacy_neo.model.graph import Graph, Road
from stacy_neo.model.hours import OpeningTimes
from stacy_neo.model.limits import MAX_DETOUR_S
from stacy_neo.model.names import ALGORITHMS, SKYLINES
from stacy_neo.model.path import Walk
from stacy_neo.model.question import Outcome, Question
from stacy_neo.model.routes import Path, Stats
from stacy_neo.model.times import Departure
from stacy_neo.search.fastest import fastest_walk
from stacy_neo.store.graph import LazyGraph

Solver = Callable[[Graph, Question], Outcome]

OPEN_MAX_DETOUR_S = 3600.0
"""The greatest detour to an open POI, where the caller names none."""


@dataclass(frozen=True)
class Wishes:
    """What a caller asks of the stops and the routes, not yet checked."""

    visit: str | Sequence[str]
    dwell_s: float | Sequence[float] = 0
    any_order: bool = False
    shortcuts: bool = False
    skyline: str = "linear"
    max_detour_s: float | None = None
    open_only: bool = False
    known_hours: bool = False
    time_limit_s: float | None = None

    def question(self, graph: Graph, clock: Clock, preferred: Walk, started: float) -> Question:
        timed = self.open_only or self.known_hours
        max_detour_s = OPEN_MAX_DETOUR_S if timed else math.inf
        if self.max_detour_s is not None and (timed or self.max_detour_s != math.inf):
            max_detour_s = arguments.seconds("The greatest detour", self.max_detour_s, MAX_DETOUR_S)
        limit_s = math.inf if self.time_limit_s is None else self.time_limit_s
        hours = OpeningTimes(graph.info, clock, self.known_hours)
        return Question(
            preferred,
            clock,
            arguments.visits_of(graph.info, self.visit, self.dwell_s),
            any_order=self.any_order,
            shortcuts=self.shortcuts,
            pareto=arguments.one_of("skyline", self.skyline, SKYLINES) == "pareto",
            max_detour_s=max_detour_s,
            open_spans=hours.open_spans if timed else None,
            deadline=started + arguments.seconds("The time limit", limit_s),
        )


def solver_for(algorithm: str, local_pruning: bool = True, global_pruning: bool = True) -> Solver:
    arguments.one_of("algorithm", algorithm, ALGORITHMS)
    if algorithm != "paper" and not (local_pruning and global_pruning):
        raise InputError("Only the algorithm 'paper' has prunings that can be switched off.")
    if algorithm == "stacy":
        from stacy_neo.search.skyline import find_skyline

        return find_skyline
    from stacy_neo.search.paper.choose import reference_solver

    return reference_solver(algorithm, local_pruning, global_pruning)


def answer(
    view: View, path: Iterable[int], depart: Departure, wishes: Wishes, solve: Solver
) -> Answer:
    started = time.monotonic()
    ids = arguments.junction_ids(path)

    def work(graph: LazyGraph, clock: Clock) -> Answer:
        preferred = arguments.preferred_walk(graph, clock, ids)
        question = wishes.question(graph, clock, preferred, started)
        outcome = solve(graph, question)
        results = Results(view, graph, clock, preferred)
        routes = [results.route(found) for found in outcome.routes]
        graph.confirm()
        work_done = (graph.round_trips, graph.junctions_fetched, outcome.labels, outcome.candidates)
        return Answer(
            routes=routes,
            preferred=results.preferred,
            exact=outcome.exact,
            stats=Stats(*work_done, time.monotonic() - started),
            depart=clock.depart,
            visits=[",".join(sorted(visit.categories)) for visit in question.visits],
            network=graph.info,
            _find_streets=partial(streets_in, view),
        )

    return view.run(depart, work)


def fastest_path(view: View, places: Sequence[Place], depart: Departure) -> Path:
    def work(graph: LazyGraph, clock: Clock) -> Path:
        nodes = [arguments.node_of(graph, place) for place in places]
        roads: list[Road] = []
        time_s = 0.0
        for origin, destination in pairwise(nodes):
            walk = fastest_walk(graph, clock, origin, destination, time_s)
            if walk is None:
                here, there = graph.junction(origin).id, graph.junction(destination).id
                raise InputError(f"No roads lead from junction {here} to junction {there}.")
            roads += walk.roads
            time_s = walk.arrivals_s(clock, time_s)[-1]
        whole = Walk([nodes[0], *(road.target for road in roads)], roads)
        return Results(view, graph, clock, whole).preferred

    return view.run(depart, work)
