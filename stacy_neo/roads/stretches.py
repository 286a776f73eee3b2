"""Where within a road its time is spent, once speeds were measured on a part of it.

With that, a later speed replaces the time of its own stretch and no other. The road's column
`stretches` holds JSON such as `{"at": [0.25], "08:00,09:00": [0.4]}`: in those two slots, the first
25% of its length takes 40% of its time. In any other slot the time is spread evenly.
"""

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from stacy_neo.errors import InputError
from stacy_neo.model.graph import Floats
from stacy_neo.roads.geometry import Indices
from stacy_neo.tables.compact import cells_in_use, with_cells

STRETCHES = "stretches"

_DIGITS = 10
_STRAIGHT = 1e-8


class Timing(NamedTuple):
    """The seconds from the start of a road to some points of it. Between them the pace is even."""

    at: Floats
    """Shares of its length, rising from 0 to 1."""
    so_far_s: Floats
    """[slot, point]"""

    @classmethod
    def read(cls, text: Any, costs_s: Floats, slot_names: Sequence[str]) -> "Timing":
        """From a road's cell of `stretches`, which may be null, and its costs."""
        if not isinstance(text, str):
            return cls(np.array([0.0, 1.0]), np.outer(costs_s, [0.0, 1.0]))
        try:
            curves = json.loads(text)
            at = np.array([0.0, *curves.pop("at"), 1.0], dtype=np.float64)
            shares = np.tile(at, (len(slot_names), 1))
            for names, curve in curves.items():
                shares[np.isin(slot_names, names.split(",")), 1:-1] = curve
        except (AttributeError, KeyError, TypeError, ValueError):
            raise InputError(
                f"A road has {STRETCHES} = {text[:60]!r}. That column is stacy-neo's own: "
                "remove it, or give yours another name."
            ) from None
        return cls(at, shares * costs_s[:, None])

    @classmethod
    def joined(cls, first: "Timing", second: "Timing", share: float) -> "Timing":
        """One road after the other. The first has this `share` of their length."""
        return cls(
            np.concatenate([first.at * share, share + second.at[1:] * (1 - share)]),
            np.hstack([first.so_far_s, first.so_far_s[:, -1:] + second.so_far_s[:, 1:]]),
        )

    @property
    def costs_s(self) -> Floats:
        return self.so_far_s[:, -1]

    def text(self, slot_names: Sequence[str]) -> str | None:
        """The road's cell of `stretches`."""
        shares = self.so_far_s / self.costs_s[:, None]
        bends = _bends(self.at, shares)
        if not bends:
            return None
        at, shares = self.at[bends], shares[:, bends]
        slots_of: dict[tuple[float, ...], list[str]] = {}
        for slot in np.flatnonzero(np.abs(shares - at).max(axis=1) > _STRAIGHT).tolist():
            curve = tuple(shares[slot].round(_DIGITS).tolist())
            slots_of.setdefault(curve, []).append(slot_names[slot])
        curves = {",".join(names): curve for curve, names in slots_of.items()}
        return json.dumps({"at": at.round(_DIGITS).tolist(), **curves}, separators=(",", ":"))

    def part(self, start: float, end: float) -> "Timing":
        """That of a piece of the road, between two shares of its length."""
        inner = self.at[(self.at > start + _STRAIGHT) & (self.at < end - _STRAIGHT)]
        at = np.array([start, *inner, end])
        so_far_s = self._so_far_at(at)
        return Timing((at - start) / (end - start), so_far_s - so_far_s[:, :1])

    def measured(self, starts: Floats, ends: Floats, whole_s: Floats) -> "Timing":
        """With new times on stretches that are in order and do not overlap.

        `whole_s` is [stretch, slot]: what the whole road would take at its speed; 0 for no data.
        """
        at = np.unique(np.concatenate([self.at, starts, ends]).round(_DIGITS))
        middles = (at[1:] + at[:-1]) / 2
        stretches = np.maximum(starts.searchsorted(middles) - 1, 0)
        inside = (starts[stretches] < middles) & (middles < ends[stretches])
        new_s = whole_s[stretches].T * np.diff(at) * inside
        so_far_s = np.zeros((len(self.so_far_s), len(at)))
        so_far_s[:, 1:] = np.where(new_s > 0, new_s, np.diff(self._so_far_at(at))).cumsum(axis=1)
        return Timing(at, so_far_s)

    def is_like(self, other: "Timing") -> bool:
        """Whether they differ by no more than rounding."""
        gap_s = np.abs(self._so_far_at(other.at) - other.so_far_s)
        return bool((gap_s <= 1e-7 * self.costs_s[:, None]).all())

    def _so_far_at(self, at: Floats) -> Floats:
        after = self.at.searchsorted(at).clip(1, len(self.at) - 1)
        share = (at - self.at[after - 1]) / np.maximum(self.at[after] - self.at[after - 1], 1e-300)
        return np.asarray(
            self.so_far_s[:, after - 1] * (1 - share) + self.so_far_s[:, after] * share
        )


def with_stretches(roads: pd.DataFrame, rows: Indices, texts: Sequence[str | None]) -> pd.DataFrame:
    """The roads with other cells in some rows, or without the column if it then says nothing."""
    if STRETCHES not in roads and not any(texts):
        return roads
    earlier = roads[STRETCHES] if STRETCHES in roads else pd.Series(None, roads.index, object)
    column = with_cells(earlier, rows, texts)
    if not any(cells_in_use(column).dropna()):
        return roads.drop(columns=STRETCHES)
    return roads.assign(**{STRETCHES: column})


def _bends(at: Floats, shares: Floats) -> list[int]:
    """The points at which the pace changes in some slot."""
    bends: list[int] = []
    for point in range(1, len(at) - 1):
        last = bends[-1] if bends else 0
        along = (at[point] - at[last]) / max(at[point + 1] - at[last], 1e-300)
        straight = shares[:, last] * (1 - along) + shares[:, point + 1] * along
        if np.abs(shares[:, point] - straight).max() > _STRAIGHT:
            bends.append(point)
    return bends
