"""Learning traffic from timed tracks: match them, fit, test the fit, and store it if it helps."""

from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np

from stacy_neo.cells.graph import Graph
from stacy_neo.edit.layers.stack import add_layer
from stacy_neo.edit.layers.traffic import learned_layer
from stacy_neo.edit.report import Report
from stacy_neo.edit.writing import read_tables, rewrite
from stacy_neo.errors import DatabaseError, InputError
from stacy_neo.formats.tracks.trips import Trips
from stacy_neo.matching.streets import StreetMap
from stacy_neo.model.clock import Clock
from stacy_neo.model.graph import Floats
from stacy_neo.model.info import NetworkInfo
from stacy_neo.progress import progress_bar
from stacy_neo.store.reading.view import View
from stacy_neo.tables.layers import Layer
from stacy_neo.tables.ledger import Ledger
from stacy_neo.tables.tables import Tables, with_road_ids
from stacy_neo.traffic.learning.evidence import Evidence
from stacy_neo.traffic.learning.fit import Fit
from stacy_neo.traffic.learning.timing import Passes, Stopwatch
from stacy_neo.traffic.learning.trial import Trial, try_fit
from stacy_neo.traffic.profiles import classes_of

_BATCH_FIXES = 10_000
"""The trips of a batch share the shapes of the roads, which are dropped after it."""
_FEWEST_TRIPS = 2
_REPEATED, _UNMATCHED = "given twice", "not a drive on this map"


@dataclass(frozen=True)
class LearningReport(Report):
    """What `learn_traffic` found. An error is the median of |predicted - real| / real."""

    trips: int
    """How many were matched to the map."""
    error_before: float
    """On held-out trips, with the costs as they were."""
    error_after: float
    """On the same trips, with costs that were learned from the others."""
    changed: bool
    """False if learning did not help, so that nothing was stored."""


def learn_traffic(view: View, tracks: Any, encoding: str | None, progress: bool) -> LearningReport:
    info = view.current()
    with closing(Trips(ZoneInfo(info.timezone), info.box, encoding)) as trips:
        trips.add(tracks)
        info, tables = read_tables(view)
        stopwatch = Stopwatch(with_road_ids(tables))
        evidence, skipped = _gather(view, info, stopwatch, trips, progress)
    counts = _counts(evidence.trips, skipped)
    if evidence.trips < _FEWEST_TRIPS:
        hint = " Are latitude and longitude swapped, or the times wrong?" * bool(
            skipped[_UNMATCHED]
        )
        raise InputError(f"{counts} Learning takes two or more, to test one on the other.{hint}")
    classes = classes_of(tables.roads)[0]
    trial = try_fit(evidence, stopwatch.hours, classes)
    if trial.helps:
        fit = Fit(evidence.totals(), stopwatch.hours, classes)
        layer = learned_layer(tables, fit, evidence.trips)
        info = rewrite(view, partial(_learned, view, info, layer), (), progress).network
    before, after = float(np.median(trial.before)), float(np.median(trial.after))
    notes = (counts, *_verdict(trial))
    return LearningReport(info, notes, evidence.trips, before, after, trial.helps)


def _gather(
    view: View, info: NetworkInfo, stopwatch: Stopwatch, trips: Trips, progress: bool
) -> tuple[Evidence, Counter[str]]:
    evidence, skipped = Evidence(), Counter[str]()
    # A trip that was given twice would be tested on itself.
    seen: set[int] = set()
    with progress_bar("Matching", trips.count(), " trips", progress) as bar:
        for batch in _batches(iter(trips)):
            fresh = {hash(trip.tobytes()): trip for trip in batch}
            new = [trip for key, trip in fresh.items() if key not in seen]
            seen.update(fresh)
            timed = list(filter(None, view.run("00:00", partial(_time, info, stopwatch, new))))
            for passes in timed:
                evidence.add(passes)
            skipped.update({_REPEATED: len(batch) - len(new), _UNMATCHED: len(new) - len(timed)})
            bar.update(len(batch))
    return evidence, skipped


def _batches(trips: Iterator[Floats]) -> Iterator[list[Floats]]:
    batch, fixes = [], 0
    for trip in trips:
        batch.append(trip)
        if (fixes := fixes + len(trip)) >= _BATCH_FIXES:
            yield batch
            batch, fixes = [], 0
    yield batch


def _time(
    info: NetworkInfo, stopwatch: Stopwatch, trips: list[Floats], graph: Graph, _: Clock
) -> list[Passes | None]:
    _require_same(info, graph.info)
    streets = StreetMap(graph)
    return [stopwatch.passes(streets, trip) for trip in trips]


def _learned(view: View, info: NetworkInfo, layer: Layer, tables: Tables, ledger: Ledger) -> Tables:
    _require_same(info, view.current())
    return add_layer(tables, layer, ledger)


def _require_same(then: NetworkInfo, now: NetworkInfo) -> None:
    if now.revision != then.revision:
        message = f"Network {now.name!r} changed while it was learning. Try again."
        raise DatabaseError(message, retryable=True)


def _counts(used: int, skipped: Counter[str]) -> str:
    reasons = "; ".join(f"{why}: {count:,}" for why, count in skipped.items() if count)
    matched = f"Matched {used:,} of {used + skipped.total():,} trips"
    return f"{matched} ({reasons})." if reasons else f"{matched}."


def _verdict(trial: Trial) -> Iterator[str]:
    before, after = trial
    yield (
        f"Median error on {len(before):,} held-out trips: {np.median(before):.1%} before, "
        f"{np.median(after):.1%} after (mean: {before.mean():.1%}, {after.mean():.1%})."
    )
    if not trial.helps:
        yield "That is no clear gain, so nothing was changed."
