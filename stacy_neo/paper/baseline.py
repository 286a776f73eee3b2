"""`algorithm="baseline"` (5.2.1): TDOR for each pair. No search learns from another."""

from collections.abc import Iterator

from stacy_neo.paper.pairs import detour_pairs
from stacy_neo.paper.tdor import most_travel_s, routes_for_pair
from stacy_neo.paper.trip import PaperTrip
from stacy_neo.search.problem import Candidate


def baseline_routes(trip: PaperTrip) -> Iterator[Candidate]:
    for leave, rejoin in detour_pairs(trip):
        trip.check_deadline()
        start = trip.along[leave]
        yield from routes_for_pair(trip, [start], rejoin, most_travel_s(trip, start))
