"""Algorithm 1: time-dependent A*."""

import heapq
from collections.abc import Iterable, Iterator
from itertools import count

from stacy_neo.paper.expansion import PathExpansion, Rank
from stacy_neo.paper.trip import PartialPath


def a_star(expansion: PathExpansion, starts: Iterable[PartialPath]) -> Iterator[PartialPath]:
    """The ways on from one of the starts to the goal, the fastest first.

    Without turns there is at most one. From a start that needs its stop, this is TDOR (4.2.3).
    """
    queue: list[tuple[Rank, int, float, PartialPath]] = []
    order = count()  # of equals, the first to come

    def push(paths: Iterable[PartialPath]) -> None:
        for path in paths:
            optimistic_s = expansion.optimistic_travel_s(path)
            if optimistic_s < expansion.most_travel_s:
                rank = expansion.rank(path, optimistic_s)
                heapq.heappush(queue, (rank, next(order), optimistic_s, path))

    push(filter(expansion.admit, starts))  # line 2
    while queue and queue[0][2] < expansion.most_travel_s:  # line 3
        path = heapq.heappop(queue)[-1]  # line 4
        if expansion.is_beaten(path):
            continue
        if expansion.is_full(path):  # lines 5 and 6
            yield path
        push(expansion.expand(path))  # lines 7 and 8
