"""Nested dissection by inertial flow (Schild and Sommer, 2015).

A part of the map is cut where the fewest links join its two far quarters, along the best of four
directions. The junctions on one side of the cut come last, and each half is then cut in turn.

The links of junction j are those from `firsts[j]` to `firsts[j + 1]`. Each has its twin in `backs`.
Numba compiles these loops for a large map, so they use nothing but arrays and numbers.
"""

import numpy as np

from stacy_neo.model.graph import Floats, Ints

_DIRECTIONS = ((1.0, 0.0), (0.0, 1.0), (1.0, 1.0), (1.0, -1.0))
_LEAST_PART = 4

# What a junction has in `levels`, in place of its distance from the sources
_OUTSIDE, _SINK, _UNSEEN = -3, -2, -1

_Links = tuple[Ints, Ints, Ints]


def dissection_order(firsts: Ints, heads: Ints, backs: Ints, plane: Floats) -> Ints:
    """The junctions, in the order in which to contract them."""
    links, order = (firsts, heads, backs), np.arange(len(plane))
    levels = np.full(len(plane), _OUTSIDE, np.int32)
    flows, next_links = np.zeros(len(heads), np.int8), firsts.copy()
    parts = [(0, len(plane))]
    while parts:
        start, end = parts.pop()
        if end - start < _LEAST_PART:
            continue
        part, least = order[start:end].copy(), len(heads) + 1
        sides = np.zeros(len(part), np.int8)
        for east, north in _DIRECTIONS:
            size = _cut(links, _along(plane, part, east, north), levels, flows, next_links, least)
            if size < least:
                least, sides = size, _sides(links, part, levels)
        for side in range(3):
            end = start
            for place, junction in enumerate(part):
                if sides[place] == side:
                    order[end], levels[junction] = junction, _OUTSIDE
                    end += 1
            if side < 2:
                parts.append((start, end))
            start = end
    return order


def _along(plane: Floats, part: Ints, east: float, north: float) -> Ints:
    """The junctions in order of how far they lie in this direction."""
    distances = np.empty(len(part))
    for place, junction in enumerate(part):
        distances[place] = east * plane[junction, 0] + north * plane[junction, 1]
    along = np.argsort(distances)
    for place in range(len(part)):
        along[place] = part[along[place]]
    return along


def _cut(links: _Links, along: Ints, levels: Ints, flows: Ints, next_links: Ints, most: int) -> int:
    """How many links part the first quarter from the last, by Dinic's method.

    It gives up at `most`. If they are fewer, only the first quarter's side is left with levels.
    """
    firsts, quarter, size = links[0], len(along) // 4, 0
    for junction in along:
        for link in range(firsts[junction], firsts[junction + 1]):
            flows[link] = 0
    queue = np.empty_like(along)
    while size < most:
        for place, junction in enumerate(along):
            levels[junction] = 0 if place < quarter else _UNSEEN
            if place >= len(along) - quarter:
                levels[junction] = _SINK
            next_links[junction], queue[place] = firsts[junction], junction
        if not _set_levels(links, queue, quarter, levels, flows):
            break
        size += _add_flows(links, along[:quarter], queue, levels, flows, next_links)
    return size


def _set_levels(links: _Links, queue: Ints, size: int, levels: Ints, flows: Ints) -> bool:
    """Search breadth first from the junctions in the queue. True if it comes to a sink."""
    firsts, heads, _ = links
    place, meets_sink = 0, False
    while place < size:
        junction = queue[place]
        for link in range(firsts[junction], firsts[junction + 1]):
            if flows[link] < 1 and levels[heads[link]] == _UNSEEN:
                levels[heads[link]], queue[size] = levels[junction] + 1, heads[link]
                size += 1
            elif flows[link] < 1 and levels[heads[link]] == _SINK:
                meets_sink = True
        place += 1
    return meets_sink


def _add_flows(
    links: _Links, sources: Ints, way: Ints, levels: Ints, flows: Ints, next_links: Ints
) -> int:
    """Send a unit along each way of rising levels to a sink, and count them."""
    firsts, heads, backs = links
    count = 0
    for source in sources:
        way[0], last = source, 0
        while last >= 0:
            link = next_links[way[last]]
            if link == firsts[way[last] + 1]:
                last -= 1
                continue
            next_links[way[last]] += 1
            if flows[link] < 1 and levels[heads[link]] == last + 1:
                last += 1
                way[last] = heads[link]
            elif flows[link] < 1 and levels[heads[link]] == _SINK:
                for step in range(last + 1):
                    flows[next_links[way[step]] - 1] += 1
                    flows[backs[next_links[way[step]] - 1]] -= 1
                count, last = count + 1, 0
    return count


def _sides(links: _Links, part: Ints, levels: Ints) -> Ints:
    """For each junction 0 or 1 for the side of the cut, or 2 if it is on the larger one's edge."""
    firsts, heads, _ = links
    sides = np.zeros(len(part), np.int8)
    for place, junction in enumerate(part):
        sides[place] = levels[junction] < 0
    larger = 2 * sides.sum() > len(part)
    for place, junction in enumerate(part):
        for link in range(firsts[junction], firsts[junction + 1]):
            is_across = levels[heads[link]] != _OUTSIDE and (levels[heads[link]] < 0) != larger
            if is_across and (levels[junction] < 0) == larger:
                sides[place] = 2
    return sides
