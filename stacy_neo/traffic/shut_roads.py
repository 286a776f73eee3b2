"""The closures that speeds of 0 make, and that later speeds lift."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from stacy_neo.model.closures import Closure
from stacy_neo.model.slots import WEEK_S
from stacy_neo.roads.closures import Line, line_of, lines_by_road
from stacy_neo.roads.geometry import Indices
from stacy_neo.roads.segments import SegmentFinder, rows_by_id
from stacy_neo.tables.tables import Tables

_MINUTES = WEEK_S // 60
_Spans = Iterable[tuple[int, float]]
_Key = tuple[int, tuple[int, int]]
"""A road's id, and the segment that shuts it."""


class ShutRoads:
    """When each road is shut, as a number with a bit for each minute of the week."""

    def __init__(self, tables: Tables, finder: SegmentFinder, period_s: int) -> None:
        """The spans that it is given come round after `period_s`."""
        self._earlier, self._finder, self._period_s = tables.closures, finder, period_s
        self._ids = tables.roads["id"].to_numpy(np.int64)
        self._minutes: dict[_Key, int] = defaultdict(int)
        self._lines: dict[int, Line] = {}
        self._opened: set[int] = set()
        self._shut: set[int] = set()
        for closure in self._earlier:
            if closure.hours:
                self._lines |= lines_by_road(closure)
                minutes = _minutes_of(closure.hours, WEEK_S)
                for key in zip(closure.roads, closure.segments, strict=True):
                    self._minutes[key] |= minutes
        shut: dict[tuple[int, int], list[int]] = defaultdict(list)
        for road, segment in self._minutes:
            shut[segment].append(road)
        rows = rows_by_id(tables.roads, (road for road, _ in self._minutes))
        self._arcs = {
            segment: self._arcs_of(segment, [rows.get(road, -1) for road in roads])
            for segment, roads in shut.items()
        }

    def _arcs_of(self, segment: tuple[int, int], rows: list[int]) -> list[int]:
        """Where a newer map has lost its nodes, the roads that it shuts stand for a segment."""
        arcs, lines = self._finder.arcs(*segment, 0), self._finder.lines
        if -1 in rows or not set(rows).isdisjoint(map(lines.road_at, arcs)):
            return arcs
        return [arc for row in rows for arc in range(lines.first[row], lines.last[row])]

    def open(self, arcs: Indices, spans: _Spans) -> None:
        """Cars drive on these arcs at these times."""
        if not self._arcs:
            return
        driven, minutes = set(arcs.tolist()), _minutes_of(spans, self._period_s)
        for (road, segment), shut in self._minutes.items():
            if shut & minutes and (own := self._arcs.get(segment)) and driven.issuperset(own):
                self._minutes[road, segment] &= ~minutes
                self._opened.add(road)

    def shut(self, segment: Indices, arcs: Sequence[int], spans: _Spans) -> None:
        minutes = _minutes_of(spans, self._period_s)
        for row in np.unique(self._finder.roads_of(np.array(arcs))).tolist():
            road = int(self._ids[row])
            self._minutes[road, (int(segment[0]), int(segment[1]))] |= minutes
            self._lines[road] = line_of(self._finder.lines, row)
            self._shut.add(road)

    def closures(self, next_id: int) -> tuple[Closure, ...]:
        """All of the network's. Roads that speeds shut at the same times share one."""
        if not self._opened and not self._shut:
            return self._earlier
        ids = {_minutes_of(each.hours, WEEK_S): each.id for each in self._earlier if each.hours}
        # A closure also has the lines that an update of the map has left without a road.
        misfits = {each.id: each.lines[len(each.roads) :] for each in self._earlier}
        groups: dict[int, list[_Key]] = defaultdict(list)
        groups |= {minutes: [] for minutes, id_ in ids.items() if misfits[id_]}
        for key, minutes in sorted(self._minutes.items()):
            if minutes:
                groups[minutes].append(key)
        closures = [closure for closure in self._earlier if not closure.hours]
        for minutes, keys in groups.items():
            if minutes not in ids:
                ids[minutes], next_id = next_id, next_id + 1
            roads, segments = tuple(key[0] for key in keys), tuple(key[1] for key in keys)
            lines = (*(self._lines[road] for road in roads), *misfits.get(ids[minutes], ()))
            hours = _hours_of(minutes)
            closures.append(
                Closure(ids[minutes], "a speed of 0", roads, lines, hours=hours, segments=segments)
            )
        return tuple(sorted(closures, key=lambda closure: closure.id))

    def notes(self) -> list[str]:
        notes = []
        if self._shut:
            notes.append(f"Roads closed in that slot by a speed of 0: {len(self._shut):,}.")
        if self._opened:
            notes.append(f"Roads opened again that a speed of 0 had closed: {len(self._opened):,}.")
        return notes


def _minutes_of(spans: _Spans, period_s: int) -> int:
    minutes = 0
    for start_s, length_s in spans:
        run = (1 << min(round(length_s / 60), _MINUTES)) - 1
        for again_s in range(start_s % period_s, WEEK_S, period_s):
            minutes |= run << again_s // 60
    return (minutes | minutes >> _MINUTES) & ((1 << _MINUTES) - 1)


def _hours_of(minutes: int) -> tuple[tuple[int, int], ...]:
    bits = f"{minutes:0{_MINUTES}b}"[::-1]
    runs = [[run.start() * 60, len(run[0]) * 60] for run in re.finditer("1+", bits)]
    if len(runs) > 1 and bits[0] == bits[-1] == "1":  # from Sunday into Monday
        _, monday_s = runs.pop(0)
        runs[-1][1] += monday_s
    return tuple((start_s, length_s) for start_s, length_s in runs)
