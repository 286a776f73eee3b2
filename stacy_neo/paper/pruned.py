"""`algorithm="paper"`: Algorithms 2 and 3, with local and global pruning."""

import heapq
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count

from stacy_neo.model.clock import EPSILON_S
from stacy_neo.paper.expansion import PathExpansion, Rank
from stacy_neo.paper.pairs import detour_pairs
from stacy_neo.paper.tdor import fastest_with_one_detour
from stacy_neo.paper.trip import PaperTrip, PartialPath
from stacy_neo.search.problem import Candidate, GaveUpError

MAX_ARRIVALS = 10_000_000
"""All pairs search at once, each with a memory of its own. Past this many, the search gives up."""


@dataclass
class _Pair:
    rejoin: int
    travel_before_s: float
    """TC_BeforeDetour"""
    expansion: PathExpansion
    is_pruned: bool = False


class _Queue:
    """PQ: the partial paths of all pairs, the least optimistic detour (ODC) first."""

    def __init__(self, upper_s: float) -> None:
        self._heap: list[tuple[Rank, int, _Pair, PartialPath]] = []
        self._order = count()
        self._upper_s = upper_s + EPSILON_S

    def __bool__(self) -> bool:
        return bool(self._heap)

    def push(self, pair: _Pair, paths: Iterable[PartialPath]) -> None:
        for path in paths:
            optimistic_detour_s = pair.expansion.optimistic_travel_s(path) - pair.travel_before_s
            # Lines 11 and 12 stop at the first path past the bound (Lemma 4.5). Such a path is
            # not queued at all, so the queue runs dry at that very point.
            if optimistic_detour_s < self._upper_s:
                rank = pair.expansion.rank(path, optimistic_detour_s)
                heapq.heappush(self._heap, (rank, next(self._order), pair, path))

    def pop(self) -> tuple[_Pair, PartialPath]:
        return heapq.heappop(self._heap)[2:]


def generate_and_prune(
    trip: PaperTrip, local_pruning: bool = True, global_pruning: bool = True
) -> Iterator[Candidate]:
    """Algorithm 3: the full paths, least detour first. The caller does lines 8 and 9."""
    pairs = detour_pairs(trip)
    upper_s = trip.problem.max_detour_s
    if not global_pruning:
        yield from _search_all_pairs(trip, pairs, upper_s, local_pruning)
    elif fastest := fastest_with_one_detour(trip):
        upper_s = min(upper_s, fastest.detour_s)  # 4.2.3: DetourCost^Upper
        try:
            yield from _search_all_pairs(trip, pairs, upper_s, local_pruning)
        except GaveUpError:
            if fastest.detour_s <= upper_s:
                yield fastest  # the queue would have come to it last
            raise


def _search_all_pairs(
    trip: PaperTrip, pairs: Sequence[tuple[int, int]], upper_s: float, local_pruning: bool
) -> Iterator[Candidate]:
    queue = _Queue(upper_s)
    for leave, rejoin in pairs:  # lines 3 and 4
        trip.check_deadline()
        start = trip.along[leave]
        expansion = PathExpansion(trip, trip.along[rejoin].node, avoid=trip.preferred_roads)
        expansion.most_travel_s = trip.problem.max_travel_s + EPSILON_S
        queue.push(_Pair(rejoin, start.travel_s, expansion), filter(expansion.admit, [start]))
    arrivals = len(pairs)
    while queue:  # line 5
        pair, path = queue.pop()  # line 6
        expansion = pair.expansion
        if pair.is_pruned or expansion.is_beaten(path):
            continue
        arrivals -= expansion.size
        if expansion.optimistic_travel_s(path) >= expansion.most_travel_s:
            pair.is_pruned = True
            expansion.forget()
            continue
        if expansion.is_full(path) and (home := trip.rejoin(path, pair.rejoin)):  # line 7
            yield trip.route(home)
            if local_pruning:  # line 10: Lemma 4.1, less the wait that a later path may save
                of_use_s = path.travel_s + trip.rejoin_delay_s(path, pair.rejoin)
                expansion.most_travel_s = min(expansion.most_travel_s, of_use_s)
        queue.push(pair, expansion.expand(path))  # lines 13 and 14
        arrivals += expansion.size
        if arrivals > MAX_ARRIVALS:
            raise GaveUpError("memory")
