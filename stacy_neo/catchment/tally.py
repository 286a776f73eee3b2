"""What is kept of the trips: their pairs, and the sums of all else."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from stacy_neo.cells.records import Array
from stacy_neo.model.geo import Point
from stacy_neo.query.passing import Passing

_TRIP = np.dtype([("line", "i8"), ("id", "O"), ("weight", "f8"), ("new", "?"), ("ends", "f4", 4)])
_PAIR = np.dtype([("line", "i8"), ("site", "i4"), ("extra_s", "f8"), ("detour_s", "f8")])
_FEED = np.dtype([("site", "i4"), ("cell", "i4"), ("road", "i8"), ("weight", "f8")])


class TripFound(NamedTuple):
    line: int
    id: Any
    weight: float
    ends: tuple[Point, Point]
    found: list[Passing]


class Said(NamedTuple):
    """What is wrong with a row, or a warning of it."""

    line: int
    id: Any
    text: str
    is_error: bool


@dataclass
class Count:
    """Some trips, and their weight."""

    trips: int = 0
    weight: float = 0.0

    @classmethod
    def of(cls, weights: Sequence[float]) -> "Count":
        return cls(len(weights), math.fsum(weights))

    def __add__(self, other: "Count") -> "Count":
        return Count(self.trips + other.trips, self.weight + other.weight)


class Haul(NamedTuple):
    """The result of some rows."""

    searched: Count
    served: Count
    """Those that an existing site catches."""
    trips: Array
    """Only those that a candidate catches. They are `new` unless they are served."""
    pairs: Array
    feeds: Array
    """For each candidate and road, the weight of the new trips that take it on their way there."""
    said: list[Said]


def haul_of(trips: Sequence[TripFound], said: list[Said], candidates: int, roads: bool) -> Haul:
    """Sites from the number `candidates` on are existing ones."""
    kept, pairs, served, feeding = [], [], [], []
    for line, id_, weight, (start, end), found in trips:
        own = [each for each in found if each.site < candidates]
        if not (is_new := len(own) == len(found)):
            served.append(weight)
        kept += [(line, id_, weight, is_new, (*start, *end))] if own else []
        pairs += [(line, each.site, each.extra_s, each.detour_s) for each in own]
        feeding += [(each, weight) for each in own if roads and is_new]
    searched = Count.of([trip.weight for trip in trips])
    arrays = np.array(kept, _TRIP), np.array(pairs, _PAIR), _feeds_of(feeding)
    return Haul(searched, Count.of(served), *arrays, said)


def _feeds_of(feeding: Sequence[tuple[Passing, float]]) -> Array:
    sizes = [len(each.roads) for each, _ in feeding]
    feeds = np.empty(sum(sizes), _FEED)
    feeds["site"] = np.repeat([each.site for each, _ in feeding], sizes)
    feeds["weight"] = np.repeat([weight for _, weight in feeding], sizes)
    feeds["road"] = list(chain.from_iterable(each.roads for each, _ in feeding))
    feeds["cell"] = list(chain.from_iterable(each.cells for each, _ in feeding))
    return _summed(feeds)


def _summed(feeds: Array) -> Array:
    """A row for each site and road, in their order."""
    feeds = feeds[np.lexsort((feeds["road"], feeds["site"]))]
    is_first = np.ones(len(feeds), bool)
    is_first[1:] = (np.diff(feeds["site"]) != 0) | (np.diff(feeds["road"]) != 0)
    sums = feeds[is_first]
    sums["weight"] = np.bincount(is_first.cumsum() - 1, feeds["weight"])
    return sums


class Totals(NamedTuple):
    """The result of all rows. It does not depend on how they were shared out."""

    searched: Count
    served: Count
    failed: int
    trips: Array
    """As in a `Haul`, in the order of the rows."""
    pairs: pd.DataFrame
    """`trip` (a place in `trips`), `site`, `extra_s` and `detour_s`, by trip and then by site."""
    feeds: Array


class Tally:
    """Adds hauls up as they come."""

    def __init__(self) -> None:
        self._searched, self._served, self._failed = Count(), Count(), 0
        self._trips, self._pairs = [np.empty(0, _TRIP)], [np.empty(0, _PAIR)]
        self._feeds = [np.empty(0, _FEED)]

    def add(self, haul: Haul) -> int:
        """Returns how many rows it had."""
        failed = sum(each.is_error for each in haul.said)
        self._searched += haul.searched
        self._served += haul.served
        self._failed += failed
        self._trips.append(haul.trips)
        self._pairs.append(haul.pairs)
        self._feeds.append(haul.feeds)
        if sum(map(len, self._feeds)) > 2 * len(self._feeds[0]):
            self._feeds = [_summed(np.concatenate(self._feeds))]
        return haul.searched.trips + failed

    def totals(self) -> Totals:
        trips, pairs = np.concatenate(self._trips), np.concatenate(self._pairs)
        trips = trips[trips["line"].argsort()]
        pairs = pairs[np.lexsort((pairs["site"], pairs["line"]))]
        columns = {"trip": trips["line"].searchsorted(pairs["line"])}
        frame = pd.DataFrame(columns | {key: pairs[key] for key in ("site", "extra_s", "detour_s")})
        feeds = _summed(np.concatenate(self._feeds))
        return Totals(_tidy(self._searched), _tidy(self._served), self._failed, trips, frame, feeds)


def _tidy(count: Count) -> Count:
    """Without the last digits, which depend on the order of the sum."""
    return Count(count.trips, float(f"{count.weight:.12g}"))
