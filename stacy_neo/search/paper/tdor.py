"""TDOR (4.2.3): the fastest route with a stop. Over all roads, by one detour, or for one pair."""

from stacy_neo.model.clock import EPSILON_S
from stacy_neo.model.graph import Graph
from stacy_neo.model.question import Candidate, Outcome, Question
from stacy_neo.search.paper.a_star import a_star
from stacy_neo.search.paper.expansion import PathExpansion
from stacy_neo.search.paper.trip import GaveUpError, PaperTrip, PartialPath


def find_fastest_route(graph: Graph, question: Question) -> Outcome:
    """Over all roads. P* gives the two ends, and says which part of the route is detour."""
    trip = PaperTrip(graph, question)
    try:
        found = a_star(PathExpansion(trip, trip.along[-1].node), trip.along[:1])
    except GaveUpError:
        return Outcome([], False, trip.labels)
    routes = [trip.route(found)] if found else []
    return Outcome(routes, not trip.came_too_early, trip.labels, len(routes))


def fastest_for_pair(trip: PaperTrip, leave: int, rejoin: int) -> Candidate | None:
    """The route whose detour joins these two positions of P*. By Lemma 4.1 no other counts."""
    start = trip.along[leave]
    expansion = PathExpansion(trip, trip.along[rejoin].node, avoid=trip.preferred_roads)
    found = a_star(expansion, [start], most_travel_s(trip, start))
    return trip.route(trip.rejoin(found, rejoin)) if found else None


def most_travel_s(trip: PaperTrip, start: PartialPath) -> float:
    """The travel at which a detour from `start` is longer than the caller allows."""
    return start.travel_s + trip.question.max_detour_s + EPSILON_S


def fastest_with_one_detour(trip: PaperTrip) -> Candidate | None:
    """Fastest^TravelCost of Lemma 4.3.

    The paper takes the fastest of all routes. That one may leave P* twice, and its detour then
    says nothing about the routes that Algorithm 3 generates.
    """
    found = a_star(_OneDetour(trip), trip.along)
    return trip.route(found) if found else None


class _OneDetour(PathExpansion):
    """Starts anywhere on P* and keeps off its roads, until after the stop it follows it home."""

    def __init__(self, trip: PaperTrip) -> None:
        super().__init__(trip, trip.along[-1].node, avoid=trip.preferred_roads)
        self._positions = {path.node: position for position, path in enumerate(trip.along)}

    def moves(self, path: PartialPath) -> list[PartialPath]:
        longer = super().moves(path)
        if not path.needs_stop and path.node in self._positions:
            longer.append(self.trip.rejoin(path, self._positions[path.node]))
        return longer
