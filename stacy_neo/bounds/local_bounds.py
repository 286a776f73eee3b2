"""What the stored bounds count for the roads and the new junctions of a part that has changed."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from stacy_neo.bounds.network import best_costs_s
from stacy_neo.model.graph import TICKS_PER_S, UNREACHABLE, Approaches, Floats, Ints
from stacy_neo.model.info import NetworkInfo
from stacy_neo.tables.tables import Tables

_ROUNDING = 1 - 1e-11
_MOST_LEEWAY_S = 30.0
"""Every search pays for the leeway, however far it is from the roads that took it up."""

Stored = Mapping[int, Mapping[str, Any]]
"""The properties of roads, by their ids."""


class JunctionBounds(NamedTuple):
    approaches: Approaches
    lb_s: list[int]


@dataclass(frozen=True)
class LocalBounds:
    """The arrays have an entry for each road of the changed part."""

    counted_s: Floats
    """No stored bound counts more for it. Infinite for a road that replaces none."""
    allowed_s: Floats
    """The most that a bound may count for it now. If that is less, it has become too fast."""
    made: dict[int, JunctionBounds]
    """By the id of each new junction."""


def local_bounds(
    info: NetworkInfo,
    before: Tables,
    after: Tables,
    junctions: Mapping[int, JunctionBounds],
    roads: Stored,
) -> LocalBounds:
    """A road's pieces follow each other in `after`, and together count what those before did."""
    allowed_s = best_costs_s(after, info)
    was_s = dict(zip(before.roads["id"].tolist(), best_costs_s(before, info).tolist(), strict=True))
    counted_s, gone = np.zeros(len(allowed_s)), dict(roads)
    ends = after.roads[["source", "target"]].to_numpy().tolist()
    runs: list[list[int]] = []
    for row, id_ in enumerate(after.roads["id"].tolist()):
        if id_ in roads and ends[row] == [roads[id_]["source"], roads[id_]["target"]]:
            counted_s[row] = gone.pop(id_)["bound_s"]
            if allowed_s[row] >= was_s[id_]:  # also where the part lacks the turns at its end
                allowed_s[row] = max(allowed_s[row], counted_s[row])
        elif ends[row][0] in junctions:
            runs.append([row])
        else:
            runs[-1].append(row)
    old = _old_ways(gone, was_s, set(after.junctions["id"].tolist()))
    made: dict[int, JunctionBounds] = {}
    for rows in runs:
        source, target = ends[rows[0]][0], ends[rows[-1]][1]
        bound_s, whole_s = old.get((source, target), (math.inf, math.inf))
        if bound_s == math.inf:
            return LocalBounds(np.full(len(allowed_s), math.inf), allowed_s, {})
        counted_s[rows] = allowed_s[rows] * (min(bound_s, whole_s) / allowed_s[rows].sum())
        for each_s in (counted_s, allowed_s):  # the delay at its end, if the part lacks those turns
            each_s[rows[-1]] += max(bound_s - whole_s, 0.0)
        for row, along_s in zip(rows[:-1], counted_s[rows].cumsum().tolist(), strict=False):
            own = _between(junctions[source], junctions[target], along_s, bound_s - along_s)
            made[ends[row][1]] = _better(own, made.get(ends[row][1], own))
    return LocalBounds(counted_s, allowed_s, made)


def _old_ways(
    gone: Stored, was_s: Mapping[int, float], kept: Collection[int]
) -> dict[tuple[int, int], tuple[float, float]]:
    """Between junctions that stay, over roads that go: what the bounds counted, and might have."""
    leaving = defaultdict(list)
    for road in gone.values():
        leaving[road["source"]].append(road)

    def onward(at: int, passed: tuple[int, ...]) -> Iterator[tuple[int, float, float]]:
        for road in leaving[at]:
            if (to := road["target"]) not in passed:
                rests = [(to, 0.0, 0.0)] if to in kept else onward(to, (*passed, to))
                for end, bound_s, whole_s in rests:
                    yield end, bound_s + road["bound_s"], whole_s + was_s[road["id"]]

    ways: dict[tuple[int, int], tuple[float, float]] = {}
    for source in [each for each in leaving if each in kept]:
        for end, bound_s, whole_s in onward(source, ()):
            ways[source, end] = min(ways.get((source, end), (math.inf, 0.0)), (bound_s, whole_s))
    return ways


def _between(
    source: JunctionBounds, target: JunctionBounds, along_s: float, rest_s: float
) -> JunctionBounds:
    approaches = [(hub, ticks + along_s * TICKS_PER_S) for hub, ticks in source.approaches]
    return JunctionBounds(approaches, [min(int(s + rest_s), UNREACHABLE) for s in target.lb_s])


def _better(one: JunctionBounds, other: JunctionBounds) -> JunctionBounds:
    """For a junction that lies on two roads, as on both directions of a street."""
    nearest = dict(sorted([*one.approaches, *other.approaches], reverse=True))
    return JunctionBounds(sorted(nearest.items()), list(map(min, one.lb_s, other.lb_s)))


def with_faster_roads(info: NetworkInfo, tables: Tables, bounds: LocalBounds) -> NetworkInfo:
    """With bounds that hold for the roads that have become faster than those count.

    The seconds that they have gained are taken off every bound, as long as they are few. For the
    rest, the scales of the slots are lowered, so the roads that have gained the most go first.
    """
    rows = np.flatnonzero(bounds.allowed_s < bounds.counted_s * _ROUNDING)
    rows = rows[np.argsort(bounds.allowed_s[rows] / bounds.counted_s[rows], kind="stable")]
    leeways_s = info.leeway_s + np.cumsum(np.append(0, (bounds.counted_s - bounds.allowed_s)[rows]))
    fitting = np.count_nonzero(leeways_s[1:] <= _MOST_LEEWAY_S)
    if fitting == len(rows):
        return replace(info, leeway_s=float(leeways_s[-1]))
    weakened = _weakened(info, tables, bounds, rows)
    with_both = _weakened(
        replace(info, leeway_s=leeways_s.item(fitting)), tables, bounds, rows[fitting:]
    )
    is_worth_it = min(np.divide(weakened.slot_scales, with_both.slot_scales)) < 0.9
    return with_both if is_worth_it else weakened


def _weakened(info: NetworkInfo, tables: Tables, bounds: LocalBounds, rows: Ints) -> NetworkInfo:
    """With the slots' scales so low that the stored bounds hold for these roads too."""
    costs_s, scales = tables.costs_s()[rows], np.array(info.slot_scales)
    driving_s = (costs_s / scales).min(axis=1) + (bounds.counted_s - bounds.allowed_s)[rows]
    lower = np.minimum(scales, (costs_s / driving_s[:, None]).min(axis=0))
    most_delay_s = info.most_delay_s * float(scales.max() / lower.max())
    return replace(info, slot_scales=tuple(lower.tolist()), most_delay_s=most_delay_s)
