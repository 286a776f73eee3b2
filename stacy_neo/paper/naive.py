"""`algorithm="naive"` (4.1.1): a search for each pair and each POI."""

from collections.abc import Iterator

from stacy_neo.errors import InputError
from stacy_neo.paper.a_star import a_star
from stacy_neo.paper.expansion import PathExpansion
from stacy_neo.paper.pairs import detour_pairs
from stacy_neo.paper.tdor import most_travel_s, routes_for_pair
from stacy_neo.paper.trip import PaperTrip
from stacy_neo.search.problem import Candidate

MAX_STEPS = 200_000_000
"""Searches times junctions, since a search for a far POI covers most of the map."""


def naive_routes(trip: PaperTrip) -> Iterator[Candidate]:
    pairs = detour_pairs(trip)
    _refuse_if_too_large(trip, len(pairs))
    poi_nodes = _poi_nodes(trip)
    for leave, rejoin in pairs:
        for poi_node in poi_nodes:
            trip.check_deadline()
            yield from _routes_through(trip, leave, poi_node, rejoin)


def _routes_through(trip: PaperTrip, leave: int, poi_node: int, rejoin: int) -> Iterator[Candidate]:
    """Plain A* to the POI, the stop, and plain A* back to P*."""
    start = trip.along[leave]._replace(needs_stop=False)
    way_there = PathExpansion(trip, poi_node, trip.preferred_roads)
    way_there.most_travel_s = limit_s = most_travel_s(trip, start)
    stopped = []
    for there in a_star(way_there, [start]):
        if label := trip.stop(there):
            stopped.append(label)
        if not there.turning.rows:  # it may go on in any way, so no later path does better
            break
    return routes_for_pair(trip, stopped, rejoin, limit_s)


def _poi_nodes(trip: PaperTrip) -> list[int]:
    """The junctions with a POI of the category, wherever they are: this reads the whole map."""
    cells = trip.graph.cells(range(trip.graph.info.cells))
    return sorted(
        node
        for cell in cells
        for node, pois in cell.pois.items()
        if any(poi.category in trip.visit.categories for poi in pois)
    )


def _refuse_if_too_large(trip: PaperTrip, pairs: int) -> None:
    info = trip.graph.info
    pois = sum(info.categories.get(category, 0) for category in trip.visit.categories)
    if pairs * pois * info.junctions > MAX_STEPS:
        raise InputError(
            f"The naive algorithm would run {pairs * pois:,} searches ({pairs:,} pairs of "
            f"junctions times {pois:,} POIs) on a map of {info.junctions:,} junctions, where its "
            f"limit is {MAX_STEPS // info.junctions:,}. Take a shorter path or another algorithm."
        )
