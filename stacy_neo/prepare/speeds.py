"""Puts measured speeds in place of a network's costs, where and when there are any."""

from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
import pandas as pd

from stacy_neo.errors import InputError
from stacy_neo.model.graph import Floats
from stacy_neo.model.limits import MAX_COST_S, MAX_SLOTS
from stacy_neo.model.slots import DAY_S, WEEK_S, Slots
from stacy_neo.model.tables import Tables
from stacy_neo.prepare.geometry import Indices
from stacy_neo.prepare.profiles import FREE_FLOW, free_flow_s, with_costs
from stacy_neo.prepare.segments import SegmentFinder

_SEGMENT = ["from_node", "to_node", "way"]
_MEASURED = "measured"
_IN_PART = "measured where there is data, elsewhere "


@dataclass(frozen=True)
class Speeds:
    """Speeds from one OSM node to another, each for a span of the day or of the week."""

    rows: pd.DataFrame
    """`from_node`, `to_node`, `way` (0 if unknown), `speed_kph` and `start_s`."""
    weekly: bool
    duration_s: int | None
    """None: until the network's next slot starts."""

    @property
    def period_s(self) -> int:
        return WEEK_S if self.weekly else DAY_S


class _Matches:
    """Which arcs of which roads each distinct segment covers."""

    def __init__(self, tables: Tables, segments: Indices) -> None:
        finder = SegmentFinder(tables, np.unique(segments[:, :2]))
        found = [finder.arcs(*segment) for segment in segments.tolist()]
        sizes = np.array([len(arcs) for arcs in found])
        self.matched = sizes > 0
        self._segment_of = np.repeat(np.arange(len(found)), sizes)
        covered = np.fromiter(chain.from_iterable(found), np.int64)
        arcs, self._arc_of = np.unique(covered, return_inverse=True)
        self._roads, self._shares = finder.roads_of(arcs), finder.shares(arcs)
        self._road_count = len(tables.roads)

    def by_road(self, paces: Floats) -> tuple[Floats, Floats]:
        """Each road's measured share, and that share times its pace. A pace of 0 is no data."""
        paces = paces[self._segment_of]
        counts = np.bincount(self._arc_of, paces > 0)
        arc_paces = np.bincount(self._arc_of, paces) / np.maximum(counts, 1)
        shares = np.bincount(self._roads, self._shares * (counts > 0), self._road_count)
        weighted = np.bincount(self._roads, self._shares * arc_paces, self._road_count)
        return np.minimum(shares, 1.0), weighted.astype(np.float64)


def apply_speeds(tables: Tables, speeds: Speeds) -> Tables:
    """The measured part of a road takes the measured speed, and the rest keeps its share of cost.

    Rows for one segment and time are averaged by the time that they take, not by their speed.
    """
    segment_of_row = speeds.rows.groupby(_SEGMENT, sort=False).ngroup().to_numpy()
    segments = speeds.rows[_SEGMENT].drop_duplicates().to_numpy(np.int64)
    matches = _Matches(tables, segments)
    rows = speeds.rows.assign(segment=segment_of_row, s_per_m=3.6 / speeds.rows["speed_kph"])
    rows = rows[matches.matched[segment_of_row]]
    if rows.empty:
        raise InputError(
            f"None of the {len(speeds.rows):,} rows matches a road, so nothing was changed: "
            f"no road leads from node {segments[0, 0]} to node {segments[0, 1]}, for one. "
            "The ids must be OSM nodes of this map, in the direction of travel."
        )
    spans = _spans(tables.slots, speeds, sorted(rows["start_s"].unique().tolist()))
    slots = _refined(tables.slots, speeds, spans)
    costs_s = tables.costs_s()[:, [tables.slots.index_at(start) for start in slots.starts_s]]
    length_m = tables.roads["length_m"].to_numpy(np.float64)
    whole_slots = 0
    for (_, group), times in zip(rows.groupby("start_s"), spans.values(), strict=True):
        counts = np.bincount(group["segment"], minlength=len(segments))
        paces = np.bincount(group["segment"], group["s_per_m"], len(segments))
        shares, weighted = matches.by_road(paces / np.maximum(counts, 1))
        measured = (shares > 0) & (length_m > 0)
        for slot in _slots_within(slots, times):
            blended_s = costs_s[:, slot] * (1 - shares) + length_m * weighted
            costs_s[measured, slot] = np.minimum(blended_s[measured], MAX_COST_S)
            whole_slots += bool(np.allclose(shares, 1.0))
    covered_m = matches.by_road(np.ones(len(segments)))[0] @ length_m
    notes = (
        f"Matched {len(rows):,} of {len(speeds.rows):,} rows ({len(rows) / len(speeds.rows):.1%}), "
        f"on {covered_m / max(length_m.sum(), 1e-9):.1%} of the road length.",
        _when_note(slots, spans),
    )
    roads = with_costs(tables.roads.assign(**{FREE_FLOW: free_flow_s(tables)}), slots, costs_s)
    traffic = _MEASURED if whole_slots == len(slots) else _in_part(tables.traffic)
    return replace(tables, roads=roads, traffic=traffic, notes=notes)


_Spans = dict[int, list[tuple[int, float]]]
"""For each start in the data, the (start, duration) in seconds of each time that it comes round."""


def _spans(slots: Slots, speeds: Speeds, starts_s: list[int]) -> _Spans:
    period_s = max(slots.period_s, speeds.period_s)
    return {
        start_s: [
            (again_s, speeds.duration_s or min(slots.left_s(again_s), speeds.period_s))
            for again_s in range(start_s, period_s, speeds.period_s)
        ]
        for start_s in starts_s
    }


def _refined(slots: Slots, speeds: Speeds, spans: _Spans) -> Slots:
    """The network's slots, cut wherever a measured span starts or ends."""
    period_s = max(slots.period_s, speeds.period_s)
    starts_s = {s for start in slots.starts_s for s in range(start, period_s, slots.period_s)}
    for start_s, duration_s in chain.from_iterable(spans.values()):
        starts_s |= {start_s, round(start_s + duration_s) % period_s}
    if len(starts_s) > MAX_SLOTS:
        raise InputError(
            f"These speeds would make {len(starts_s)} slots: the limit is {MAX_SLOTS}."
        )
    return Slots(tuple(sorted(starts_s)), period_s)


def _slots_within(slots: Slots, spans: list[tuple[int, float]]) -> list[int]:
    return [
        slot
        for slot, slot_start_s in enumerate(slots.starts_s)
        if any((slot_start_s - start_s) % slots.period_s < length_s for start_s, length_s in spans)
    ]


def _when_note(slots: Slots, spans: _Spans) -> str:
    measured = _slots_within(slots, list(chain.from_iterable(spans.values())))
    if len(measured) == 1:
        start, end = slots.names[measured[0]], slots.names[(measured[0] + 1) % len(slots)]
        return f"The speeds hold from {start} to {end}. Other roads and times keep their costs."
    return (
        f"The speeds hold in {len(measured)} of the {len(slots)} slots of a "
        f"{'week' if slots.weekly else 'day'}. Other roads and times keep their costs."
    )


def _in_part(earlier: str) -> str:
    return earlier if earlier.startswith(_MEASURED) else _IN_PART + earlier
