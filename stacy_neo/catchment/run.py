"""A catchment from its trips and sites to its result."""

import re
import warnings
from collections.abc import Callable, Mapping
from contextlib import closing, suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from itertools import islice
from typing import Any

import pandas as pd

from stacy_neo.batch.pool import WorkerError
from stacy_neo.batch.rows import Source
from stacy_neo.batch.running import Workers, run_job
from stacy_neo.batch.worker import Networks
from stacy_neo.catchment.job import IGNORED, WEIGHT, Catching, query_for
from stacy_neo.catchment.placing import Kerbs, place_sites
from stacy_neo.catchment.result import Result
from stacy_neo.catchment.sites import SiteList, read_sites
from stacy_neo.catchment.tally import Said, Tally, Totals
from stacy_neo.errors import InputError, StacyWarning
from stacy_neo.formats.delimited import Aliases
from stacy_neo.legacy.missing import age_notes
from stacy_neo.model.info import NetworkInfo
from stacy_neo.parsing.times import parse_departure
from stacy_neo.progress import progress_bar
from stacy_neo.query.climb import flat_notes
from stacy_neo.query.from_keys import Fields
from stacy_neo.roads.snapping import MAX_WALK_M, OFF_THE_MAP
from stacy_neo.search.sites import Sites
from stacy_neo.store.reading.view import View

OWN_COLUMNS: Aliases = {WEIGHT: ("weights",)}
"""Those that a trip has beyond a batch's."""

_ROWS_LOOKED_AT = 100
_NAMED_SITES = 5
_NAMED_COLUMNS = 12
_TIMES = {"depart", "arrive"}
_LIKE_A_TIME = re.compile("time|date|depart|hour", re.IGNORECASE)
_MOSTLY_THE_USERS = {"name", "directions"}


@dataclass(frozen=True)
class Question:
    trips: Source
    sites: Any
    existing: Any = None
    options: Fields = field(default_factory=dict)
    """Fields of a `Query`, for the rows that leave them blank."""
    encoding: str | None = None
    columns: Mapping[str, str] | None = None
    """The meanings of the candidates' columns."""
    with_roads: bool = True


def find_catchment(
    view: View, asked: Question, workers: Workers, progress: bool, tell: Callable[[Said], None]
) -> Result:
    """`tell` hears of each bad row and each warning of one, as the work goes on."""
    trips, notes, info = asked.trips, list[str](), view.current()
    if not (total := trips.count()):
        raise InputError(f"{trips.name} holds no trip.")
    options = _checked(asked.options, trips, notes)
    lists = [read_sites(view, asked.sites, asked.encoding, asked.columns, notes)]
    lists += _existing(view, asked, notes)
    revision, kerbs = place_sites(view, lists)
    sites = _marked(lists[0], kerbs, "sites", info)
    existing = _marked(lists[1], kerbs[len(sites) :], "existing sites", info) if lists[1:] else None
    job = Catching(
        *(view.name, options, trips.folders, trips.decimal_comma, lists, asked.with_roads),
        placed={revision: Sites(kerbs)},
    )
    totals = _totals(
        job, trips, total, Networks(view.connection, view.cache), workers, progress, tell
    )
    if view.current().revision != revision:
        changed = "The network has changed meanwhile. Each trip saw it as it was at its turn."
        warnings.warn(changed, StacyWarning, stacklevel=3)
    if pd.Series(totals.trips["id"], dtype=object).map(str).duplicated().any():
        shared = "Some trips have the same id. Each counts, but the pairs do not tell them apart."
        warnings.warn(shared, StacyWarning, stacklevel=3)
    notes += [*age_notes(info), *flat_notes(info)]
    return Result(info, options, sites, existing, totals, list(dict.fromkeys(notes)))


def _existing(view: View, asked: Question, notes: list[str]) -> list[SiteList]:
    """Their list is read as the candidates' is, unless it lacks the columns named for that."""
    given = asked.existing
    if given is None or (isinstance(given, pd.DataFrame | list) and not len(given)):
        return []
    with suppress(InputError):
        if asked.columns:
            return [read_sites(view, given, asked.encoding, asked.columns, notes)]
    try:
        return [read_sites(view, given, asked.encoding, None, notes)]
    except InputError as error:
        raise InputError(f"The existing sites: {error}") from None


def _checked(options: Fields, trips: Source, notes: list[str]) -> Fields:
    """What is wrong for every row is said once, before the work. "Now" is the same for all."""
    rows = list(islice(trips, _ROWS_LOOKED_AT))
    columns = {key for row in rows for key in row.values}
    own_limits = {"max_extra_s": 0.0} if columns & {"max_extra", "max_detour"} else {}
    has_way = options.keys() & {"path", "track"}
    ends = {} if has_way else {key: options.get(key, 0) for key in ("origin", "destination")}
    query = query_for({}, own_limits | options | ends)
    parse_departure(query.depart, UTC)
    if ignored := sorted(columns & IGNORED - _MOSTLY_THE_USERS):
        message = f"{trips.name}: a catchment has no use for {', '.join(map(repr, ignored))}."
        warnings.warn(message, StacyWarning, stacklevel=4)
    notes += filter(None, [_unused(trips)])
    if query.depart != "now" or query.arrive is not None:
        return options
    if any(row.values.keys().isdisjoint(_TIMES) for row in rows if not row.problem):
        notes.append(now := "Trips with no departure were taken to leave now.")
        time = next(filter(_LIKE_A_TIME.search, trips.further_seen), None)
        if time and columns.isdisjoint(_TIMES):
            message = f"{trips.name}: {now} If {time!r} says when, name that column depart."
            warnings.warn(message, StacyWarning, stacklevel=4)
    return options | {"depart": datetime.now(UTC)}


def _unused(trips: Source) -> str:
    names = [repr(name[:40]) for name in trips.further_seen]
    some = ", ".join(names[:_NAMED_COLUMNS]) + ", ..." * (len(names) > _NAMED_COLUMNS)
    return some and f"These columns of the trips were not used: {some}."


def _marked(sites: SiteList, kerbs: list[Kerbs], what: str, info: NetworkInfo) -> pd.DataFrame:
    """With the column `on_map`, and a warning of those that are not."""
    table = sites.table.assign(on_map=list(map(bool, kerbs[: len(sites.table)])))
    off = table["id"][~table["on_map"]].tolist()
    if len(off) == len(table):
        points = table[["lon", "lat"]].to_numpy().tolist()
        fit = any(info.box.distance_m(point) <= MAX_WALK_M for point in points)
        hint = " Are latitude and longitude swapped?" * fit
        raise InputError(f"All {len(table):,} {what} are {OFF_THE_MAP}.{hint}")
    if off:
        ids = ", ".join(map(repr, off[:_NAMED_SITES])) + ", ..." * (len(off) > _NAMED_SITES)
        some = f"{len(off):,} of {len(table):,} {what}"
        message = f"{some} catch nothing, as they are {OFF_THE_MAP}: {ids}."
        warnings.warn(message, StacyWarning, stacklevel=4)
    return table


def _totals(
    job: Catching,
    trips: Source,
    total: int,
    networks: Networks,
    workers: Workers,
    progress: bool,
    tell: Callable[[Said], None],
) -> Totals:
    tally, first_error = Tally(), None
    with (
        progress_bar("Trips", total, " trips", progress) as bar,
        closing(run_job(job, trips, total, networks, workers)) as hauls,
    ):
        try:
            for haul in hauls:
                for said in sorted(haul.said, key=lambda each: each.line):
                    tell(said)
                    first_error = first_error or (said if said.is_error else None)
                bar.update(tally.add(haul))
        except WorkerError as error:
            raise WorkerError(f"The catchment was given up: {error}") from error
    totals = tally.totals()
    if first_error and not totals.searched.trips:
        cause = f"{trips.locate(first_error.line)}: {first_error.text}"
        raise InputError(f"All {total:,} rows failed, such as {cause} {_unused(trips)}".strip())
    return totals
