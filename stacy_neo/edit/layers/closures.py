"""Finds the roads of each closure again, on a new map or under other layers.

The first time, the stretch that was closed is copied into the map's layer. Every later map is asked
for that same stretch, so a closure neither grows nor shrinks with the maps in between.
"""

from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from stacy_neo.edit.layers.base_map import CLOSED
from stacy_neo.edit.pois import made_for_pois
from stacy_neo.errors import InputError
from stacy_neo.model.closures import Closure
from stacy_neo.model.geo import METRES_PER_DEGREE
from stacy_neo.roads.anchors import (
    ANCHOR_COLUMNS,
    MAX_MOVE_M,
    AnchorFinder,
    anchors_of_lines,
    middle_in_words,
    turned_round,
    unmatched,
)
from stacy_neo.roads.closures import Line, Selection, line_of, selected_rows
from stacy_neo.tables.tables import Tables

_NOWHERE = ((0.0, 0.0), (0.0, 0.0))


def with_shut_roads(new: Tables, old: Tables, closures: Collection[Closure]) -> Tables:
    """`new` with these closures of `old`, which speeds of 0 have made."""
    if not closures:
        return new
    return _with_moved(new, map(_Mover(old, new).shut_again, closures))


def with_own_closures(new: Tables, old: Tables) -> Tables:
    """`new`, which has its layers, with the closures that the user has added to `old`."""
    if not (own := [each for each in old.closures if not each.hours]):
        return new
    return _with_moved(new, map(_Mover(old, new).closed_again, own))


def _with_moved(tables: Tables, moved: Iterable[tuple[Closure, pd.DataFrame]]) -> Tables:
    closures, stretches = zip(*moved, strict=True)
    base, *others = tables.layers
    base = base.with_rows(CLOSED, pd.concat(stretches))
    return replace(tables, closures=(*tables.closures, *closures), layers=(base, *others))


class _Mover:
    """What cannot be found stays among a closure's lines, after those of its roads."""

    def __init__(self, old: Tables, new: Tables) -> None:
        self._old, self._new = AnchorFinder(old), AnchorFinder(new)
        self._old_tables, self._tables = old, new
        self._old_ids = pd.Index(old.roads["id"])
        self._ids = new.roads["id"].to_numpy(np.int64)
        closed = old.layers[0].table(CLOSED) if old.layers else pd.DataFrame()
        self._closed = closed.reindex(columns=["closure", "segment", *ANCHOR_COLUMNS])
        ends = old.roads[["source", "target"]].isin(made_for_pois(old)["id"].tolist())
        self._pieces = set(np.flatnonzero(ends.any(axis=1)).tolist())
        self._streets = self._new.lines.streets(np.arange(len(self._ids)))

    def shut_again(self, closure: Closure) -> tuple[Closure, pd.DataFrame]:
        """The closure on the new roads, and the stretches that have none, with their segments."""
        anchors = self._anchors(closure).iloc[: len(closure.roads)]
        anchors = anchors.assign(segment=pd.Series(closure.segments, dtype=object))
        waiting = self._closed[self._closed["closure"] == closure.id]
        if len(waiting):
            anchors = pd.concat([anchors, waiting[anchors.columns]], ignore_index=True)
        found = self._new.roads_along(anchors)
        pairs = found[["road", "anchor"]].to_numpy().tolist()
        entries = {(row, tuple(anchors["segment"].iloc[at])) for row, at in pairs}
        lost = anchors.iloc[unmatched(anchors, found)]
        return self._on(closure, entries, lost), lost.assign(closure=closure.id)

    def closed_again(self, closure: Closure) -> tuple[Closure, pd.DataFrame]:
        """The closure on the new roads, and the stretch to look for on the next map.

        A street is all roads of its name. A point is the road that is there. A way is the stretch
        that it was, however that is cut into ways now, unless the way itself was drawn elsewhere.
        """
        anchors = self._closed[self._closed["closure"] == closure.id][ANCHOR_COLUMNS]
        anchors = anchors.reset_index(drop=True) if len(anchors) else self._anchors(closure)
        selection = Selection.of_label(closure.label, set(anchors["name"]))
        rows, lost = self._along(anchors, selection is not None and selection.direction == "both")
        if selection is not None:
            named = self._named(selection, rows)
            if selection.way is None and named and (selection.point is None or named & rows):
                rows, lost = self._as_before_cuts(closure, selection, named), []
            elif selection.way and lost and (redrawn := self._redrawn(anchors, named)):
                parts = [anchors.drop(index=lost), self._new.of_roads(sorted(redrawn))]
                anchors = pd.concat([part for part in parts if len(part)], ignore_index=True)
                rows, lost = rows | redrawn, []
        moved = self._on(closure, {(row, (0, 0)) for row in rows}, anchors.iloc[lost])
        return moved, anchors.assign(closure=closure.id)

    def _on(
        self, closure: Closure, entries: set[tuple[int, tuple[int, int]]], lost: pd.DataFrame
    ) -> Closure:
        """`entries` are the rows of its new roads, each with the segment that shuts it."""
        ordered = sorted(entries, key=lambda entry: (self._ids[entry[0]], entry[1]))
        lines = [line_of(self._new.lines, row) for row, _ in ordered]
        return replace(
            closure,
            roads=tuple(int(self._ids[row]) for row, _ in ordered),
            lines=(*lines, *map(_line_of, lost["line"])),
            segments=tuple(segment for _, segment in ordered if closure.hours),
        )

    def _old_rows(self, closure: Closure) -> list[int]:
        return list(map(int, self._old_ids.get_indexer(pd.Index(closure.roads, dtype="int64"))))

    def _anchors(self, closure: Closure) -> pd.DataFrame:
        """One for each of its roads, and then for each line that had none."""
        rows = self._old_rows(closure)
        lines = [*closure.lines, *[()] * (len(rows) - len(closure.lines))]
        rows += [-1] * (len(lines) - len(rows))
        parts = [
            self._old.of_roads([row]) if row >= 0 else anchors_of_lines([line or _NOWHERE])
            for row, line in zip(rows, lines, strict=True)
        ]
        return pd.concat(parts, ignore_index=True) if parts else anchors_of_lines([])

    def _along(self, anchors: pd.DataFrame, both_ways: bool) -> tuple[set[int], list[int]]:
        """The new roads along these anchors, and the anchors that have none."""
        found = self._new.roads_along(anchors)
        rows, lost = found["road"].to_numpy(np.int64), unmatched(anchors, found)
        if both_ways:  # a street may have become one-way or two-way, or have been turned round
            # With no name, the other carriageway of a road that is gone does not pass for it.
            back = turned_round(anchors.iloc[lost]).assign(name=None)
            found = self._new.roads_along(back)
            streets = self._streets[np.append(rows, found["road"].to_numpy(np.int64))]
            rows = np.flatnonzero(np.isin(self._streets, streets))
            lost = lost[unmatched(back, found)]
        return set(rows.tolist()), lost.tolist()

    def _named(self, selection: Selection, along: set[int]) -> set[int]:
        named = _selected(self._tables, self._new, selection)
        is_by_way = selection.direction in ("forward", "backward")
        if is_by_way and along and along.isdisjoint(named):  # the way was turned round
            return _selected(self._tables, self._new, replace(selection, direction="both")) - named
        return named

    def _as_before_cuts(self, closure: Closure, selection: Selection, named: set[int]) -> set[int]:
        """A later POI of the user's has cut a road in pieces, which stay closed or open as one.

        A point would name only one of them, and on a bend they head in different directions.
        """
        if not self._pieces or (selection.point is None and selection.direction == "both"):
            return named
        closed = set(self._old_rows(closure)) & self._pieces
        chosen = _selected(self._old_tables, self._old, selection) & self._pieces
        more, spared = (
            self._along(self._old.of_roads(sorted(rows)), both_ways=False)[0]
            for rows in (closed - chosen, chosen - closed)
        )
        return (named - spared) | more

    def _redrawn(self, closed: pd.DataFrame, named: set[int]) -> set[int]:
        """Those of a way's roads that are new and lie near the old ones.

        In an extract that was renumbered, the way's id may now belong to any other road.
        """
        rows = sorted(named)
        anchors = self._new.of_roads(rows)
        was = shapely.MultiLineString(list(map(_line_of, closed["line"])))
        return {
            rows[at]
            for at in unmatched(anchors, self._old.roads_along(anchors)).tolist()
            if shapely.linestrings(_line_of(anchors["line"].iloc[at])).distance(was)
            < MAX_MOVE_M / METRES_PER_DEGREE
        }


def _selected(tables: Tables, finder: AnchorFinder, selection: Selection) -> set[int]:
    with suppress(InputError):
        return set(selected_rows(tables, finder.lines, selection)[0].tolist())
    return set()


def without_segments(closure: Closure, segments: Collection[tuple[int, int]]) -> Closure:
    """A closure that speeds of 0 have made, without the roads that these rows shut."""
    kept = [at for at, segment in enumerate(closure.segments) if segment not in segments]
    return replace(
        closure,
        roads=tuple(closure.roads[at] for at in kept),
        lines=(*(closure.lines[at] for at in kept), *closure.lines[len(closure.roads) :]),
        segments=tuple(closure.segments[at] for at in kept),
    )


def misfits_of(closure: Closure) -> Iterator[str]:
    """Words for each stretch of it that has no road. Both directions count as one."""
    for place in dict.fromkeys(map(middle_in_words, closure.lines[len(closure.roads) :])):
        yield f"the closed stretch at {place} has no road"


def _line_of(flat: list[float]) -> Line:
    return tuple(zip(flat[::2], flat[1::2], strict=True))
