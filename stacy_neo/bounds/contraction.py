"""The loops that build a customizable contraction hierarchy (Dibbelt, Strasser and Wagner, 2016).

Hubs are numbered in the order in which they are contracted. An *edge* joins a hub to a higher one,
and has two *arcs*: number `2 * edge` leads up, and the next one down. The edges of hub h are those
from `firsts[h]` to `firsts[h + 1]`, in order of their `heads`.

Numba compiles these for a large map, so they use nothing but arrays and numbers.
"""

import numpy as np
import numpy.typing as npt

from stacy_neo.model.graph import Floats, Ints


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


def arcs_of_roads(firsts: Ints, heads: Ints, sources: Ints, targets: Ints) -> Ints:
    arcs = np.empty(len(sources), np.int64)
    for road in range(len(sources)):
        low, high = min(sources[road], targets[road]), max(sources[road], targets[road])
        edge = firsts[low] + np.searchsorted(heads[firsts[low] : firsts[low + 1]], high)
        arcs[road] = 2 * edge + (low == targets[road])
    return arcs


def customize(firsts: Ints, heads: Ints, ticks: Floats) -> tuple[Ints, npt.NDArray[np.bool_]]:
    """Lower each arc's `ticks` to the least time between its ends.

    Gives the two arcs that make up each shortcut (-1 for a road), and which arcs a search needs:
    those that no way over higher hubs beats.
    """
    halves = np.full((len(ticks), 2), -1, np.int32)
    for hub in range(len(firsts) - 1):
        for near in range(firsts[hub], firsts[hub + 1]):
            top = firsts[heads[near]]
            for far in range(near + 1, firsts[hub + 1]):
                while heads[top] < heads[far]:
                    top += 1
                for arc, down, up in ((2 * top, near, far), (2 * top + 1, far, near)):
                    if ticks[2 * down + 1] + ticks[2 * up] < ticks[arc]:
                        ticks[arc] = ticks[2 * down + 1] + ticks[2 * up]
                        halves[arc, 0], halves[arc, 1] = 2 * down + 1, 2 * up
    is_needed = ticks < np.inf
    for hub in range(len(firsts) - 2, -1, -1):
        for near in range(firsts[hub], firsts[hub + 1]):
            top = firsts[heads[near]]
            for far in range(near + 1, firsts[hub + 1]):
                while heads[top] < heads[far]:
                    top += 1
                for down in range(2):
                    to_near, to_far = 2 * near + down, 2 * far + down
                    if ticks[to_near] + ticks[2 * top + down] < ticks[to_far]:
                        ticks[to_far] = ticks[to_near] + ticks[2 * top + down]
                        is_needed[to_far] = False
                    if ticks[to_far] + ticks[2 * top + 1 - down] < ticks[to_near]:
                        ticks[to_near] = ticks[to_far] + ticks[2 * top + 1 - down]
                        is_needed[to_near] = False
    return halves, is_needed


def cells_passed(halves: Ints, end_cells: Ints) -> tuple[Ints, Ints]:
    """The cells that each arc runs through, as offsets and values. Its halves come before it."""
    ends = np.zeros(len(halves) + 1, np.int64)
    passed = np.empty(2 * len(halves), np.int32)
    seen = np.full(end_cells.max() + 1 if len(halves) else 0, -1, np.int64)
    for arc in range(len(halves)):
        end = ends[arc]
        for side in range(2):
            half = halves[arc, side]
            own = end_cells[arc] if half < 0 else passed[ends[half] : ends[half + 1]]
            if end + len(own) > len(passed):
                passed = np.concatenate((passed, np.empty(end // 2 + len(own), np.int32)))
            for cell in own:
                if seen[cell] != arc:
                    seen[cell], passed[end] = arc, cell
                    end += 1
        ends[arc + 1] = end
    return ends, passed[: ends[-1]]
