"""The loops that build a customizable contraction hierarchy (Dibbelt, Strasser and Wagner, 2016).

Hubs are numbered in the order in which they are contracted. An *edge* joins a hub to a higher one,
and has two *arcs*: number `2 * edge` leads up, and the next one down. The edges of hub h are those
from `firsts[h]` to `firsts[h + 1]`, in order of their `heads`.

Numba compiles these for a large map, so they use nothing but arrays and numbers.
"""

import numpy as np

from stacy_neo.model.graph import UNREACHABLE, Ints

_FEW_CELLS = 2
"""An arc that passes no more cells lists none, since those beside it in a way list them."""
_ROAD, _BEATEN = -1, -2
"""In place of the hub that a shortcut passes over."""


def elimination_tree(firsts: Ints, lower: Ints) -> Ints:
    """Each hub's parent: its lowest neighbour when it is contracted, or -1.

    The lower neighbours of hub h on the map are `lower[firsts[h] : firsts[h + 1]]`.
    """
    parents = np.full(len(firsts) - 1, -1, np.int32)
    roots = parents.copy()
    for hub in range(len(parents)):
        for below in lower[firsts[hub] : firsts[hub + 1]]:
            while 0 <= below < hub:
                above = roots[below]
                roots[below] = hub
                if above < 0:
                    parents[below] = hub
                below = above
    return parents


def postorder(parents: Ints) -> Ints:
    """New numbers that keep each subtree together. They give the same hierarchy."""
    sizes = np.ones(len(parents), np.int32)
    for hub in range(len(parents)):
        if parents[hub] >= 0:
            sizes[parents[hub]] += sizes[hub]
    numbers = np.empty(len(parents), np.int32)
    ends = np.full(len(parents) + 1, len(parents), np.int32)  # the last is that of the roots
    for hub in range(len(parents) - 1, -1, -1):
        numbers[hub] = ends[hub] = ends[parents[hub]] - 1
        ends[parents[hub]] -= sizes[hub]
    return numbers


def contract(firsts: Ints, lower: Ints, parents: Ints) -> tuple[Ints, Ints]:
    """The `firsts` and `heads` of all edges: the map's own, and the shortcuts."""
    ends = np.zeros(len(parents) + 1, np.int64)
    heads = np.empty(0, np.int32)
    for counting in (True, False):
        seen = np.full(len(parents), -1, np.int32)
        for hub in range(len(parents)):
            for below in lower[firsts[hub] : firsts[hub + 1]]:
                while below < hub and seen[below] != hub:
                    if not counting:
                        heads[ends[below + 1]] = hub
                    ends[below + 1] += 1
                    seen[below], below = hub, parents[below]
        if counting:
            heads = np.empty(ends.sum(), np.int32)
            ends = np.cumsum(ends) - ends
    return ends, heads


def needed_arcs(
    firsts: Ints, heads: Ints, sources: Ints, targets: Ints, road_ticks: Ints
) -> tuple[Ints, Ints, Ints, Ints]:
    """The `first_arcs`, `heads` and `ticks` of a `Hierarchy`, and the halves of each shortcut.

    It has only the arcs that no way over higher hubs beats. A road's halves are -1.
    """
    ticks = np.full(2 * len(heads), UNREACHABLE, np.int32)
    for road in range(len(sources)):
        arc = _arc(firsts, heads, sources[road], targets[road])
        ticks[arc] = min(ticks[arc], road_ticks[road])
    middles = _customize(firsts, heads, ticks)
    _mark_beaten(firsts, heads, ticks, middles)
    count = 0
    for middle in middles:
        count += middle != _BEATEN
    first_arcs = np.zeros(2 * len(firsts) - 1, np.int64)
    kept_heads, kept_ticks = np.empty(count, np.int32), np.empty(count, np.int32)
    halves = np.full((count, 2), -1, np.int32)
    for group in range(len(first_arcs) - 1):
        hub, down, place = group // 2, group % 2, first_arcs[group]
        for arc in range(2 * firsts[hub] + down, 2 * firsts[hub + 1], 2):
            head, middle = heads[arc // 2], middles[arc]
            if middle == _BEATEN:
                continue
            kept_heads[place], kept_ticks[place] = head, ticks[arc]
            ticks[arc] = place  # which saves a further array of that size
            if middle != _ROAD:
                halves[place, 0] = ticks[_arc(firsts, heads, head if down else hub, middle)]
                halves[place, 1] = ticks[_arc(firsts, heads, middle, hub if down else head)]
            place += 1
        first_arcs[group + 1] = place
    return first_arcs, kept_heads, kept_ticks, halves


def _arc(firsts: Ints, heads: Ints, source: int, target: int) -> int:
    edge = firsts[min(source, target)]
    while heads[edge] < max(source, target):
        edge += 1
    return int(2 * edge + (target < source))


def _customize(firsts: Ints, heads: Ints, ticks: Ints) -> Ints:
    """Lower each arc's ticks to the least over lower hubs. Gives the highest of those."""
    middles = np.full(len(ticks), _ROAD, np.int32)
    for hub in range(len(firsts) - 1):
        for near in range(firsts[hub], firsts[hub + 1]):
            top = firsts[heads[near]]
            for far in range(near + 1, firsts[hub + 1]):
                while heads[top] < heads[far]:
                    top += 1
                if _lower(ticks, 2 * top, 2 * near + 1, 2 * far):
                    middles[2 * top] = hub
                if _lower(ticks, 2 * top + 1, 2 * far + 1, 2 * near):
                    middles[2 * top + 1] = hub
    return middles


def _mark_beaten(firsts: Ints, heads: Ints, ticks: Ints, middles: Ints) -> None:
    """Lower the ticks further, by the ways over higher hubs. An arc with no way is beaten too."""
    for hub in range(len(firsts) - 2, -1, -1):
        for arc in range(2 * firsts[hub], 2 * firsts[hub + 1]):
            if ticks[arc] == UNREACHABLE:
                middles[arc] = _BEATEN
        for near in range(firsts[hub], firsts[hub + 1]):
            top = firsts[heads[near]]
            for far in range(near + 1, firsts[hub + 1]):
                while heads[top] < heads[far]:
                    top += 1
                for down in range(2):
                    if _lower(ticks, 2 * far + down, 2 * near + down, 2 * top + down):
                        middles[2 * far + down] = _BEATEN
                    if _lower(ticks, 2 * near + down, 2 * far + down, 2 * top + 1 - down):
                        middles[2 * near + down] = _BEATEN


def _lower(ticks: Ints, arc: int, one: int, other: int) -> bool:
    """Give the arc the ticks of the two others together, if those are less."""
    if ticks[one] >= ticks[arc] - ticks[other]:  # A sum could overflow.
        return False
    ticks[arc] = ticks[one] + ticks[other]
    return True


def cells_passed(first_arcs: Ints, heads: Ints, halves: Ints, cells: Ints) -> tuple[Ints, Ints]:
    """The cells that each long arc runs through, as offsets and values. `cells` is by hub."""
    ends = np.zeros(len(heads) + 1, np.int64)
    passed = np.empty(len(heads) + len(cells), np.int32)
    seen = np.full(len(cells), -1, np.int32)
    stack = np.empty(2 * len(cells), np.int32)
    for hub in range(len(cells)):
        for arc in range(first_arcs[2 * hub], first_arcs[2 * hub + 2]):
            if ends[arc] + len(cells) > len(passed):
                passed = np.concatenate((passed, np.empty(len(passed) // 2 + len(cells), np.int32)))
            end, stack[0], size = ends[arc], arc, 1
            while size:
                size -= 1
                part = stack[size]
                if seen[cells[heads[part]]] != arc:
                    seen[cells[heads[part]]], passed[end] = arc, cells[heads[part]]
                    end += 1
                if halves[part, 0] >= 0:
                    stack[size], stack[size + 1] = halves[part, 0], halves[part, 1]
                    size += 2
            ends[arc + 1] = end if end - ends[arc] > _FEW_CELLS else ends[arc]
    return ends, passed[: ends[-1]]
