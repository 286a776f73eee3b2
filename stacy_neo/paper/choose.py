"""What the three reference algorithms share: from the routes that they generate to an answer."""

from collections.abc import Callable, Iterator
from functools import partial

from stacy_neo.cells.graph import Graph
from stacy_neo.errors import InputError
from stacy_neo.model.clock import EPSILON_S
from stacy_neo.paper.baseline import baseline_routes
from stacy_neo.paper.naive import naive_routes
from stacy_neo.paper.pruned import generate_and_prune
from stacy_neo.paper.skyline import IncrementalSkyline
from stacy_neo.paper.trip import PaperTrip
from stacy_neo.search.arrival import minding_arrival
from stacy_neo.search.narrowing import Narrowing
from stacy_neo.search.problem import Candidate, GaveUpError, SearchProblem, SearchResult

_Generate = Callable[[PaperTrip], Iterator[Candidate]]


def reference_solver(
    algorithm: str, local_pruning: bool = True, global_pruning: bool = True
) -> Callable[[Graph, SearchProblem], SearchResult]:
    """The search named "paper", "baseline" or "naive". Only the first has prunings."""
    pruned = partial(generate_and_prune, local_pruning=local_pruning, global_pruning=global_pruning)
    generators: dict[str, _Generate] = {
        "paper": pruned,
        "baseline": partial(_by_detour, baseline_routes),
        "naive": partial(_by_detour, naive_routes),
    }
    return minding_arrival(partial(_solve, algorithm, generators[algorithm]))


def _solve(
    algorithm: str, generate: _Generate, graph: Graph, problem: SearchProblem
) -> SearchResult:
    """Algorithm 2. Its line 4 deletes true answers; `fifo.py` has it as a check instead."""
    if any(visit.nodes for visit in problem.visits):
        raise InputError(f"Only the algorithm 'stacy' makes a fixed stop, not {algorithm!r}.")
    if problem.shortcuts or len(problem.visits) > 1:
        wish = "takes shortcuts" if problem.shortcuts else "makes several stops"
        raise InputError(f"Only the algorithm 'stacy' {wish}, not {algorithm!r}.")
    if problem.visits[0].part and not Narrowing(graph, problem, 0).pois:
        return SearchResult()  # The paper's algorithms would go over the whole map to find that.
    trip = PaperTrip(graph, problem)
    skyline = IncrementalSkyline(problem.pareto)
    candidates = 0
    try:
        for route in generate(trip):
            candidates += 1
            if route.travel_s <= problem.max_travel_s + EPSILON_S:
                skyline.add(route)  # Algorithm 3, lines 8 and 9
        exact, limit = not trip.came_too_early, None
    except GaveUpError as error:
        exact, limit = False, error.limit
    return SearchResult(skyline.routes, exact, trip.labels, candidates, limit)


def _by_detour(generate: _Generate, trip: PaperTrip) -> Iterator[Candidate]:
    """Section 5.2.1: first find all routes, then order them. So too if the time runs out."""
    routes: list[Candidate] = []
    try:
        for route in generate(trip):
            routes.append(route)
    except GaveUpError:
        yield from sorted(routes, key=lambda route: route.detour_s)
        raise
    yield from sorted(routes, key=lambda route: route.detour_s)
