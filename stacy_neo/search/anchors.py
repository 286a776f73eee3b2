"""Finds where a walk passes its vias and the query's fixed stops."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from stacy_neo.model.path import Waypoint
from stacy_neo.search.cuts import Cuts
from stacy_neo.search.ends import Spot
from stacy_neo.search.walks import Anchor, Walk


class Passed(NamedTuple):
    """A waypoint of a `Path`, and the spots or the node at which it lies on today's map."""

    waypoint: Waypoint
    spots: Sequence[Spot | int]


class FixedStop(NamedTuple):
    """A fixed stop of a query, with the equally good spots or the node at which it can be made."""

    spots: Sequence[Spot | int]
    dwell_s: float


def anchored(cuts: Cuts, walk: Walk, passed: Sequence[Passed], stops: Sequence[FixedStop]) -> Walk:
    """The walk with an anchor for each of these places that it comes by."""

    def passes(spots: Sequence[Spot | int]) -> list[int]:
        own = set(map(cuts.node_at, spots))
        return [at for at, node in enumerate(walk.nodes) if node in own]

    anchors = _at_waypoints(walk, [(each.waypoint, passes(each.spots)) for each in passed])
    made_for = {anchor.position for anchor in anchors if anchor.is_stop}
    choices = [(own, stop.dwell_s) for stop in stops if (own := passes(stop.spots))]
    first, lasts = 0, _latest([own for own, _ in choices])
    for (own, dwell_s), last in zip(choices, lasts, strict=True):
        in_turn = [at for at in own if first <= at <= last] or own
        first = min(in_turn, key=lambda at: (at not in made_for, not _turns_back(walk, at)))
        anchors = [anchor for anchor in anchors if anchor != Anchor(first, True)]
        anchors.append(Anchor(first, True, dwell_s))
    return walk._replace(anchors=sorted(anchors, key=lambda anchor: anchor.position))


def _at_waypoints(walk: Walk, found: Sequence[tuple[Waypoint, list[int]]]) -> list[Anchor]:
    """Of several passes, a waypoint has the one nearest to its place among the junctions."""
    if not found:
        return []
    positions = [0, *accumulate((node >= 0 for node in walk.nodes[1:]), initial=1)]
    anchors, first = [], 0
    for waypoint, passes in found:
        gaps = [(abs(positions[at] - waypoint.position), at) for at in passes if at >= first]
        if gaps:
            first = min(gaps)[1]
            anchors.append(Anchor(first, waypoint.is_stop))
    return anchors


def _latest(passes: Sequence[Sequence[int]]) -> list[int]:
    """For each place, its last pass that leaves room for those after it in their order."""
    lasts: list[int] = []
    for own in reversed(passes):
        lasts.append(max([at for at in own if not lasts or at <= lasts[-1]] or own))
    return lasts[::-1]


def _turns_back(walk: Walk, position: int) -> bool:
    """Whether the walk goes back the way it came there or, from a cut, at the end of that road."""
    nodes = walk.nodes
    while position < len(nodes) and nodes[position] < 0:
        position += 1
    return 0 < position < len(nodes) - 1 and nodes[position - 1] == nodes[position + 1]
