"""What the stored bounds count for the roads and the new junctions of a part that has changed."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from stacy_neo.bounds.network import best_costs_s, nodes_of
from stacy_neo.model.graph import TICKS_PER_S, UNREACHABLE, Floats, Ints
from stacy_neo.model.info import NetworkInfo
from stacy_neo.tables.tables import Tables

_ROUNDING = 1 - 1e-11

Stored = Mapping[int, Mapping[str, Any]]
"""The properties of junctions or roads, by their ids."""


@dataclass(frozen=True)
class LocalBounds:
    """The arrays have an entry for each road of the changed part."""

    counted_s: Floats
    """Along no road does a stored bound fall by more."""
    allowed_s: Floats
    """The most that a bound may count for it now. If that is less, it has become too fast."""
    made: dict[int, tuple[list[int], list[int]]]
    """The landmarks and the LBs of each new junction."""

    @property
    def too_fast(self) -> Ints:
        return np.flatnonzero(self.allowed_s < self.counted_s * _ROUNDING)


def local_bounds(
    info: NetworkInfo, before: Tables, after: Tables, junctions: Stored, roads: Stored
) -> LocalBounds:
    """A road's pieces follow each other in `after`, and together count what the whole road may."""
    allowed_s = best_costs_s(after, info)
    was_s = dict(zip(before.roads["id"].tolist(), best_costs_s(before, info).tolist(), strict=True))
    counted_s, reshaped = allowed_s.copy(), np.ones(len(allowed_s), dtype=np.bool_)
    for row, (id_, *ends) in enumerate(after.roads[["id", "source", "target"]].to_numpy().tolist()):
        if id_ in roads and ends == [roads[id_]["source"], roads[id_]["target"]]:
            counted_s[row], reshaped[row] = roads[id_]["bound_s"], False
            if allowed_s[row] >= was_s[id_]:  # also where the part lacks the turns at its end
                allowed_s[row] = max(allowed_s[row], counted_s[row])
    ids = after.junctions["id"].tolist()
    is_new = np.array([id_ not in junctions for id_ in ids], dtype=np.bool_)
    if not reshaped.any():
        return LocalBounds(counted_s, allowed_s, {})

    sources, targets, _ = nodes_of(after)
    counted_s[reshaped] *= _shortfall(info, after, allowed_s, is_new[sources])[reshaped]
    onward = np.flatnonzero(is_new[sources])
    ends = sources[onward], targets[onward]
    ticks = np.floor(counted_s[onward] * TICKS_PER_S)
    landmarks = _potentials(_stored(junctions, ids, "landmarks", info.potentials), *ends, ticks)
    stored_lb_s = _stored(junctions, ids, "lb_s", len(info.lb_categories))
    lb_s = _potentials(stored_lb_s, *ends, counted_s[onward])
    # Each piece is rounded down to ticks, so the first may have to count a little more.
    drops = (landmarks[sources] - landmarks[targets]).max(axis=1, initial=0)
    counted_s = np.where(reshaped, np.maximum(counted_s, (drops + 1e-6) / TICKS_PER_S), counted_s)
    made = {
        ids[row]: (landmarks[row].tolist(), lb_s[row].tolist()) for row in np.flatnonzero(is_new)
    }
    return LocalBounds(counted_s, allowed_s, made)


def weakened(info: NetworkInfo, tables: Tables, bounds: LocalBounds, rows: Ints) -> NetworkInfo:
    """With the slots' scales so low that the stored bounds hold for these roads too."""
    if not len(rows):
        return info
    costs_s, scales = tables.costs_s()[rows], np.array(info.slot_scales)
    driving_s = (costs_s / scales).min(axis=1) + (bounds.counted_s - bounds.allowed_s)[rows]
    lower = np.minimum(scales, (costs_s / driving_s[:, None]).min(axis=0))
    most_delay_s = info.most_delay_s * float(scales.max() / lower.max())
    return replace(info, slot_scales=tuple(lower.tolist()), most_delay_s=most_delay_s)


def _shortfall(info: NetworkInfo, tables: Tables, allowed_s: Floats, follows: Any) -> Floats:
    """How many times more a whole road may count than its pieces, each in its own best slot."""
    firsts, whole = np.flatnonzero(~follows), (~follows).cumsum() - 1
    scaled_s = tables.costs_s() / info.slot_scales
    gain_s = np.add.reduceat(scaled_s, firsts).min(axis=1)
    gain_s -= np.add.reduceat(scaled_s.min(axis=1), firsts)
    return np.asarray((1 + np.maximum(gain_s, 0.0) / np.add.reduceat(allowed_s, firsts))[whole])


def _stored(junctions: Stored, ids: list[int], key: str, size: int) -> Floats:
    lists = [junctions[id_][key] if id_ in junctions else [UNREACHABLE] * size for id_ in ids]
    return np.array(lists, dtype=np.float64).reshape(len(ids), size)


def _potentials(values: Floats, sources: Ints, targets: Ints, costs: Floats) -> Ints:
    """Each source takes the least over its roads of the cost plus the value at the road's end."""
    while ((offers := values[targets] + costs[:, None]) < values[sources]).any():
        np.minimum.at(values, sources, offers)
    return values.astype(np.int64)
