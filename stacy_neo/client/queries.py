"""The queries behind the methods of `Network`."""

import math
import time
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import pairwise

from stacy_neo.client import arguments
from stacy_neo.client.answer import Answer
from stacy_neo.client.results import Results, streets_in
from stacy_neo.client.view import View
from stacy_neo.errors import InputError
from stacy_neo.model.clock import Clock
from stacy_neo.model.graph import Graph, Road
from stacy_neo.model.hours import OpeningTimes
from stacy_neo.model.path import Walk
from stacy_neo.model.places import Pin
from stacy_neo.model.query import Query
from stacy_neo.model.question import Outcome, Question
from stacy_neo.model.routes import Path, Stats
from stacy_neo.model.times import Departure
from stacy_neo.search.fastest import fastest_walk
from stacy_neo.store.graph import LazyGraph

Solver = Callable[[Graph, Question], Outcome]


def question_of(
    query: Query, graph: Graph, clock: Clock, preferred: Walk, started: float, notes: list[str]
) -> Question:
    """The query in the terms of the graph. How its words were taken is added to `notes`."""
    hours = OpeningTimes(graph.info, clock, query.known_hours)
    return Question(
        preferred,
        clock,
        arguments.visits_of(graph.info, query.errands, notes),
        any_order=query.any_order,
        shortcuts=query.shortcuts,
        pareto=query.skyline == "pareto",
        max_detour_s=query.detour_limit_s,
        open_spans=hours.open_spans if query.minds_hours else None,
        deadline=math.inf if query.time_limit_s is None else started + query.time_limit_s,
    )


def solver_for(query: Query) -> Solver:
    if query.k is not None:
        from stacy_neo.search.nearest import find_nearest

        return partial(find_nearest, k=query.k, by_detour=query.by == "detour")
    if query.algorithm == "stacy":
        from stacy_neo.search.skyline import find_skyline

        return find_skyline
    from stacy_neo.search.paper.choose import reference_solver

    return reference_solver(query.algorithm, query.local_pruning, query.global_pruning)


def answer(view: View, path: Iterable[int], query: Query, solver: Solver | None = None) -> Answer:
    """`path` is the query's preferred path: a `Path`, or a checked list of junction ids."""
    started = time.monotonic()
    solve = solver or solver_for(query)

    def work(graph: LazyGraph, clock: Clock) -> Answer:
        notes = list(path.notes) if isinstance(path, Path) else []
        preferred = arguments.preferred_walk(graph, clock, list(path), notes)
        question = question_of(query, graph, clock, preferred, started, notes)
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
            notes=tuple(notes),
            ranked=query.k is not None,
        )

    return view.run(query.depart, work)


def fastest_path(view: View, places: Sequence[int | Pin], depart: Departure) -> Path:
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
