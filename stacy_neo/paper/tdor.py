"""TDOR (4.2.3): the fastest route with a stop, by one detour or for one pair (ds, dd).

Over all roads it runs on the kernel, as `search.fastest.find_fastest_route`.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from stacy_neo.model.clock import EPSILON_S
from stacy_neo.paper.a_star import a_star
from stacy_neo.paper.expansion import PathExpansion
from stacy_neo.paper.trip import PaperTrip, PartialPath
from stacy_neo.search.problem import Candidate


def routes_for_pair(
    trip: PaperTrip, starts: Iterable[PartialPath], rejoin: int, limit_s: float
) -> Iterator[Candidate]:
    """Those whose detour goes on from `starts` to this position of P*.

    By Lemma 4.1 only the fastest counts. With turns, so does one that waits less to rejoin.
    """
    expansion = PathExpansion(trip, trip.along[rejoin].node, avoid=trip.preferred_roads)
    expansion.most_travel_s = limit_s
    for back in a_star(expansion, starts):
        if home := trip.rejoin(back, rejoin):
            of_use_s = back.travel_s + trip.rejoin_delay_s(back, rejoin)
            expansion.most_travel_s = min(expansion.most_travel_s, of_use_s)
            yield trip.route(home)


def most_travel_s(trip: PaperTrip, start: PartialPath) -> float:
    """The travel at which a detour from `start` is longer than the caller allows."""
    return min(start.travel_s + trip.problem.max_detour_s, trip.problem.max_travel_s) + EPSILON_S


def fastest_with_one_detour(trip: PaperTrip) -> Candidate | None:
    """Fastest^TravelCost of Lemma 4.3.

    The paper takes the fastest of all routes. That one may leave P* twice, and its detour then
    says nothing about the routes that Algorithm 3 generates.
    """
    found = next(a_star(_OneDetour(trip), trip.along), None)
    return trip.route(found) if found else None


class _OneDetour(PathExpansion):
    """Starts anywhere on P* and keeps off its roads, until after the stop it follows it home."""

    def __init__(self, trip: PaperTrip) -> None:
        super().__init__(trip, trip.along[-1].node, avoid=trip.preferred_roads)
        self.most_travel_s = trip.problem.max_travel_s + EPSILON_S
        self._positions: dict[int, list[int]] = defaultdict(list)
        for position, path in enumerate(trip.along):
            self._positions[path.node].append(position)

    def moves(self, path: PartialPath) -> list[PartialPath]:
        longer = super().moves(path)
        for position in () if path.needs_stop else self._positions.get(path.node, ()):
            if home := self.trip.rejoin(path, position):
                longer.append(home)
        return longer
