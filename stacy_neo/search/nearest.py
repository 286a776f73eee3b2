"""The k best different POIs: one skyline for each, without the POIs that are already taken."""

from dataclasses import replace
from operator import attrgetter

from stacy_neo.cells.graph import Graph
from stacy_neo.search.problem import SearchProblem, SearchResult
from stacy_neo.search.skyline import find_skyline


def find_nearest(graph: Graph, problem: SearchProblem, k: int, by_detour: bool) -> SearchResult:
    """The best route through each of `k` POIs, the best first. Any other visits are fixed stops.

    A skyline's first route has the least detour, and its last the least travel.
    """
    nearest = SearchResult()
    # To find that no POI is left, a search would have to cover the whole map.
    ranked = next(visit for visit in problem.visits if not visit.nodes)
    k = min(k, sum(graph.info.categories[each] for each in ranked.categories))
    while len(nearest.routes) < k and not nearest.limit:
        outcome = find_skyline(graph, problem)
        nearest.labels += outcome.labels
        nearest.candidates += outcome.candidates
        nearest.exact, nearest.limit = nearest.exact and outcome.exact, outcome.limit
        if not outcome.routes:
            break
        route = outcome.routes[0 if by_detour else -1]
        nearest.routes.append(route)
        taken = {poi.id for poi in route.pois}
        problem = replace(problem, excluded=problem.excluded | taken)
    if not nearest.exact:  # A later search may have found what an earlier one missed.
        nearest.routes.sort(key=attrgetter("detour_s" if by_detour else "travel_s"))
    return nearest
