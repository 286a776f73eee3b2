"""Puts measured speeds in place of a network's costs, where and when there are any."""

from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
import pandas as pd

from stacy_neo.errors import InputError
from stacy_neo.model.graph import Floats
from stacy_neo.model.limits import MAX_COST_S, MAX_SLOTS
from stacy_neo.model.slots import DAY_S, WEEK_S, Slots
from stacy_neo.roads.geometry import Indices
from stacy_neo.roads.segments import SegmentFinder, values_of
from stacy_neo.roads.stretches import STRETCHES, Timing, with_stretches
from stacy_neo.tables.ledger import Ledger
from stacy_neo.tables.tables import Tables, with_road_ids
from stacy_neo.traffic.delays import fold_delays
from stacy_neo.traffic.profiles import FREE_FLOW, free_flow_s, with_costs_at, with_slot_costs
from stacy_neo.traffic.shut_roads import ShutRoads

_SEGMENT = ["from_node", "to_node", "way"]


@dataclass(frozen=True)
class Speeds:
    """Speeds from one OSM node to another, each for a span of the day or of the week."""

    rows: pd.DataFrame
    """`from_node`, `to_node`, `way` (0 if unknown), `speed_kph` (0: closed) and `start_s`."""
    weekly: bool
    duration_s: int | None
    """None: until the network's next slot starts."""

    @property
    def period_s(self) -> int:
        return WEEK_S if self.weekly else DAY_S

    def segments(self) -> Indices:
        """The distinct rows of `from_node`, `to_node` and `way`, in order of first use."""
        return self.rows[_SEGMENT].drop_duplicates().to_numpy(np.int64)

    def fit(self, slots: Slots) -> bool:
        """Whether they can be set with no slot being cut."""
        return (
            _refined(slots, self, _spans(slots, self, self.rows[self.rows["speed_kph"] > 0]))
            == slots
        )

    def no_match(self) -> InputError:
        first, last = self.rows[_SEGMENT[:2]].iloc[0]
        return InputError(
            f"None of the {len(self.rows):,} rows matches a road, so nothing was changed: "
            f"no road leads from node {first} to node {last}, for one. "
            "The ids must be OSM nodes of this map, in the direction of travel."
        )


class _Matches:
    """Which arcs of which roads each distinct segment covers."""

    def __init__(self, finder: SegmentFinder, found: list[list[int]]) -> None:
        self.found = found
        sizes = np.array([len(arcs) for arcs in self.found])
        self.matched = sizes > 0
        self._segment_of = np.repeat(np.arange(len(sizes)), sizes)
        covered = np.fromiter(chain.from_iterable(self.found), np.int64)
        self.arcs, self._arc_of = np.unique(covered, return_inverse=True)
        self.roads = finder.roads_of(self.arcs)
        self.starts, self.ends = finder.ends(self.arcs)

    def paces(self, rows: pd.DataFrame) -> Floats:
        """Each arc's seconds a metre; 0 for no data. Rows are averaged by time, not by speed."""
        size = len(self.found)
        counts = np.bincount(rows["segment"], minlength=size)
        sums = np.bincount(rows["segment"], 3.6 / rows["speed_kph"], size)
        paces = (sums / np.maximum(counts, 1))[self._segment_of]
        counts = np.bincount(self._arc_of, paces > 0)
        return np.asarray(np.bincount(self._arc_of, paces) / np.maximum(counts, 1))


def finder_for(tables: Tables, speeds: Speeds) -> SegmentFinder:
    """It finds their segments, and those of the earlier speeds of 0."""
    shut = [node for closure in tables.closures for pair in closure.segments for node in pair]
    return SegmentFinder(tables, np.union1d(speeds.segments()[:, :2], np.array(shut, np.int64)))


def apply_speeds(
    tables: Tables, speeds: Speeds, ledger: Ledger, finder: SegmentFinder, found: list[list[int]]
) -> Tables:
    """The measured stretches take their speeds, and the rest of a road keeps its time.

    A speed of 0 closes its roads. `found` has the arcs of each of `speeds.segments()`. The tables
    may be a part of the network.
    """
    tables = with_road_ids(tables)
    segments, matches = speeds.segments(), _Matches(finder, found)
    rows = speeds.rows.assign(segment=speeds.rows.groupby(_SEGMENT, sort=False).ngroup())
    rows = rows[matches.matched[rows["segment"]]]
    if rows.empty:
        raise speeds.no_match()
    spans = _spans(tables.slots, speeds, rows)
    moving, standing = rows[rows["speed_kph"] > 0], rows[rows["speed_kph"] == 0]
    by_start = moving.groupby("start_s").indices
    paces = {
        start: matches.paces(moving.iloc[by_start[start]]) for start in spans if start in by_start
    }

    shut_roads = ShutRoads(tables, finder, max(tables.slots.period_s, speeds.period_s))
    for start, own in paces.items():
        shut_roads.open(matches.arcs[own > 0], spans[start])
    for segment, start in standing[["segment", "start_s"]].to_numpy().tolist():
        shut_roads.shut(segments[segment], matches.found[segment], spans[start])
    tables = replace(tables, closures=shut_roads.closures(ledger.next_closure_id))

    arcs_m = (matches.ends - matches.starts) * tables.roads["length_m"].to_numpy()[matches.roads]
    notes = [
        f"Matched {len(rows):,} of {len(speeds.rows):,} rows ({len(rows) / len(speeds.rows):.1%}), "
        f"on {arcs_m.sum() / max(ledger.length_m, 1e-9):.1%} of the road length."
    ]
    if paces:
        own_spans = {start: spans[start] for start in paces}
        tables = _with_paces(tables, speeds, own_spans, matches, list(paces.values()))
        everywhere = all(np.isclose(arcs_m @ (own > 0), ledger.length_m) for own in paces.values())
        tables = _described(tables, own_spans, everywhere)
        notes += tables.notes
    return replace(tables, notes=(*notes, *shut_roads.notes()))


def _with_paces(
    tables: Tables, speeds: Speeds, spans: "_Spans", matches: _Matches, paces: list[Floats]
) -> Tables:
    """`paces` are those of the arcs of `matches`, for each of the `spans`."""
    by_span = np.column_stack([*paces, np.zeros(len(matches.arcs))])
    length_m = tables.roads["length_m"].to_numpy(np.float64)
    measured = np.isin(np.arange(len(length_m)), matches.roads[by_span.any(axis=1)]) & (
        length_m > 0
    )
    empty_s = np.where(measured, free_flow_s(tables), tables.roads.get(FREE_FLOW, np.nan))
    tables = in_slots(fold_delays(tables, measured), _refined(tables.slots, speeds, spans))
    slots, names = tables.slots, tables.slots.names
    span_of_slot = np.full(len(slots), len(paces))
    for span, times in enumerate(spans.values()):
        span_of_slot[_slots_within(slots, times)] = span

    rows = np.flatnonzero(measured)
    costs_s, texts = tables.costs_s(rows), values_of(tables.roads, STRETCHES, rows)
    for at, road in enumerate(rows.tolist()):
        arcs = slice(*matches.roads.searchsorted([road, road + 1]))
        before = Timing.read(texts[at], costs_s[at], names)
        whole_s = by_span[arcs][:, span_of_slot] * length_m[road]
        after = before.measured(matches.starts[arcs], matches.ends[arcs], whole_s)
        if not before.is_like(after):
            changed = ~np.isclose(after.costs_s, before.costs_s, rtol=1e-12, atol=0)
            costs_s[at, changed] = np.minimum(after.costs_s[changed], MAX_COST_S)
            texts[at] = after.text(names)
    tables = replace(tables, roads=tables.roads.assign(**{FREE_FLOW: empty_s}))
    return with_costs_at(tables, rows, costs_s, texts)


def in_slots(tables: Tables, slots: Slots) -> Tables:
    """The same costs, in slots that are cut more finely."""
    if slots == tables.slots:
        return tables
    earlier = [tables.slots.index_at(start_s) for start_s in slots.starts_s]
    old_names, names = tables.slots.names, slots.names
    rows = np.flatnonzero(tables.roads[STRETCHES].notna() if STRETCHES in tables.roads else [])
    texts = []
    for text, costs_s in zip(
        values_of(tables.roads, STRETCHES, rows), tables.costs_s(rows), strict=True
    ):
        at, so_far_s = Timing.read(text, costs_s, old_names)
        texts.append(Timing(at, so_far_s[earlier]).text(names))
    roads = with_slot_costs(tables.roads, slots, tables.slot_costs_s(slots))
    return replace(tables, roads=with_stretches(roads, rows, texts))


def _described(tables: Tables, spans: "_Spans", everywhere: bool) -> Tables:
    slots = tables.slots
    measured = _slots_within(slots, list(chain.from_iterable(spans.values())))
    if everywhere and len(measured) == len(slots):
        words = "measured"
    elif tables.traffic_kind == "measured":
        words = tables.traffic
    else:
        words = f"measured where there is data, elsewhere {tables.traffic}"
    notes = (_when_note(slots, measured),)
    return replace(tables, traffic=words, traffic_kind="measured", notes=notes)


_Spans = dict[int, list[tuple[int, float]]]
"""For each start in the data, the (start, duration) in seconds of each time that it comes round."""


def _spans(slots: Slots, speeds: Speeds, rows: pd.DataFrame) -> _Spans:
    period_s = max(slots.period_s, speeds.period_s)
    return {
        start_s: [
            (again_s, speeds.duration_s or min(slots.left_s(again_s), speeds.period_s))
            for again_s in range(start_s, period_s, speeds.period_s)
        ]
        for start_s in sorted(rows["start_s"].unique().tolist())
    }


def _refined(slots: Slots, speeds: Speeds, spans: _Spans) -> Slots:
    """The network's slots, cut wherever a measured span starts or ends."""
    if not spans:
        return slots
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


def _when_note(slots: Slots, measured: list[int]) -> str:
    if len(measured) == 1:
        start, end = slots.names[measured[0]], slots.names[(measured[0] + 1) % len(slots)]
        return f"The speeds hold from {start} to {end}. Other roads and times keep their costs."
    return (
        f"The speeds hold in {len(measured)} of the {len(slots)} slots of a "
        f"{'week' if slots.weekly else 'day'}. Other roads and times keep their costs."
    )
