"""Finds the roads of each closure again, on a new map or under other layers."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

from stacy_neo.errors import InputError
from stacy_neo.model.closures import Closure
from stacy_neo.model.geo import METRES_PER_DEGREE
from stacy_neo.roads.anchors import MAX_MOVE_M, AnchorFinder, anchors_of_lines, unmatched
from stacy_neo.roads.closures import Line, Selection, line_of, selected_rows
from stacy_neo.tables.tables import Tables


class ClosureMover:
    """Carries closures from one network to another.

    What cannot be found stays among a closure's lines, after those of its roads.
    """

    def __init__(self, old: Tables, new: Tables) -> None:
        self._old, self._new, self._tables = AnchorFinder(old), AnchorFinder(new), new
        self._old_ids = pd.Index(old.roads["id"])
        self._ids: list[int] = new.roads["id"].tolist()

    def moved(self, closure: Closure) -> Closure:
        anchors = self._anchors(closure)
        found = self._new.roads_along(anchors)
        lost = unmatched(anchors, found).tolist()
        if closure.hours:
            pairs = found[["road", "anchor"]].to_numpy().tolist()
            entries = {(row, closure.segments[at]) for row, at in pairs if at < len(closure.roads)}
        else:
            rows, lost = self._as_selected(closure, set(found["road"].tolist()), lost)
            entries = {(row, (0, 0)) for row in rows}
        ordered = sorted(entries, key=lambda entry: (self._ids[entry[0]], entry[1]))
        lines = [line_of(self._new.lines, row) for row, _ in ordered]
        return replace(
            closure,
            roads=tuple(self._ids[row] for row, _ in ordered),
            lines=(*lines, *(_line_of(anchors["line"].iloc[at]) for at in lost)),
            segments=tuple(segment for _, segment in ordered if closure.hours),
        )

    def _anchors(self, closure: Closure) -> pd.DataFrame:
        """One for each of its roads, and then for each line that had none."""
        rows = self._old_ids.get_indexer(pd.Index(closure.roads, dtype="int64")).tolist()
        lines = [*closure.lines, *[()] * (len(rows) - len(closure.lines))]
        rows += [-1] * (len(lines) - len(rows))
        parts = [
            self._old.of_roads([row]) if row >= 0 else anchors_of_lines([line or _NOWHERE])
            for row, line in zip(rows, lines, strict=True)
        ]
        return pd.concat(parts, ignore_index=True) if parts else anchors_of_lines([])

    def _as_selected(
        self, closure: Closure, along: set[int], lost: list[int]
    ) -> tuple[set[int], list[int]]:
        """The roads to close, given those along the old lines and the lines that have none.

        A street is all roads of its name. A point is the road that is there. A way is the stretch
        that it was, however that is cut into ways now, unless the way itself was drawn elsewhere.
        """
        selection, named = Selection.of_label(closure.label), set[int]()
        if selection is None:
            return along, lost
        if selection.direction in ("forward", "backward"):  # the way may have been turned round
            named = self._rows(replace(selection, direction="both"))
            drawn = self._rows(selection)
            named = named - drawn if along and along.isdisjoint(drawn) else drawn
        else:
            named = self._rows(selection)
        if selection.street is not None and named:
            return named, []
        if selection.point is not None and named & along:
            return named, []
        if selection.way is not None and lost and (redrawn := self._redrawn(closure, named)):
            return along | redrawn, []
        return along, lost

    def _redrawn(self, closure: Closure, named: set[int]) -> set[int]:
        """Those of a way's roads that are new and lie near the old ones.

        In an extract that was renumbered, the way's id may now belong to any other road.
        """
        rows = sorted(named)
        anchors = self._new.of_roads(rows)
        was = shapely.multilinestrings(
            [shapely.linestrings(line) for line in closure.lines if line]
        )
        return {
            rows[at]
            for at in unmatched(anchors, self._old.roads_along(anchors)).tolist()
            if shapely.linestrings(_line_of(anchors["line"].iloc[at])).distance(was)
            < MAX_MOVE_M / METRES_PER_DEGREE
        }

    def _rows(self, selection: Selection) -> set[int]:
        with suppress(InputError):
            return set(selected_rows(self._tables, self._new.lines, selection)[0].tolist())
        return set()


_NOWHERE = ((0.0, 0.0), (0.0, 0.0))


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
    middles = [np.mean(line, axis=0) for line in closure.lines[len(closure.roads) :]]
    for place in dict.fromkeys(f"{lat:.5f},{lon:.5f}" for lat, lon in middles):
        yield f"the closed stretch at {place} has no road"


def _line_of(flat: list[float]) -> Line:
    return tuple(zip(flat[::2], flat[1::2], strict=True))
