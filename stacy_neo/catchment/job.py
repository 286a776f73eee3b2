"""What the workers do for a catchment: find the sites of each trip."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from stacy_neo.batch.answers import fault_of_row
from stacy_neo.batch.rows import Row
from stacy_neo.batch.worker import Networks
from stacy_neo.catchment.placing import place_sites
from stacy_neo.catchment.sites import SiteList
from stacy_neo.catchment.tally import Haul, Said, TripFound, haul_of
from stacy_neo.errors import InputError
from stacy_neo.formats.values import parse_number
from stacy_neo.model.routes import BaseAnswer, Remark
from stacy_neo.query.errands import visits_in
from stacy_neo.query.from_keys import KEYS, Fields, query_of
from stacy_neo.query.options import Query
from stacy_neo.query.passing import Passings
from stacy_neo.query.planner import Planner
from stacy_neo.search.sites import Sites
from stacy_neo.store.reading.fetcher import RevisionChangedError
from stacy_neo.store.reading.view import View

WEIGHT = "weight"
MOST_WEIGHT = 1e15

_OF_A_TRIP = (
    *("from", "to", "via", "path", "track", "depart", "arrive", "avoid", "vehicle"),
    *("dwell", "max_extra", "max_detour", "time_limit"),
)
IGNORED = frozenset({*KEYS, "k", "by"}.difference(_OF_A_TRIP))
"""The columns of a batch that choose or shape a stop. Here the sites do that."""


def query_for(fields: Fields, defaults: Fields) -> Query:
    """A trip with a stop at one site, as `nearest` would be asked for it."""
    given = defaults | fields
    extra_s, detour_s = (given.get(key, math.inf) for key in ("max_extra_s", "max_detour_s"))
    by = defaults.get("by", "detour" if extra_s == math.inf else "extra")
    query = query_of(fields | {"visit": "site", "k": 1, "by": by}, defaults)
    if extra_s == detour_s == math.inf:
        raise InputError("Give a limit: --max-extra or --max-detour (max_extra_s, max_detour_s).")
    return query


@dataclass
class Catching:
    """The sites are numbered through the candidates, and on through the existing ones."""

    network: str
    defaults: Fields
    folders: Sequence[Path]
    decimal_comma: bool
    lists: Sequence[SiteList]
    with_roads: bool
    placed: dict[str, Sites] = field(default_factory=dict)
    """By revision. A worker that finds the network changed puts the sites on it anew."""

    def run(self, networks: Networks, rows: Sequence[Row]) -> Haul:
        view = networks.view(self.network)
        trips, said = [], []
        for row in rows:
            try:
                weight = _weight_of(row.values.get(WEIGHT), self.decimal_comma)
                ends, found, notes = self._passings(view, row)
            except Exception as error:
                said.append(Said(row.line, row.values.get("id"), fault_of_row(error), True))
                continue
            id_ = row.values.get("id", row.line)
            trips.append(TripFound(row.line, id_, weight, ends, found))
            warnings = (note for note in notes if not isinstance(note, Remark))
            said += [Said(row.line, id_, str(note), False) for note in dict.fromkeys(warnings)]
        return haul_of(trips, said, len(self.lists[0].table), self.with_roads)

    def _passings(self, view: View, row: Row) -> Passings:
        _check(row.values, self.network)
        own = {key: row.values[key] for key in row.values.keys() - IGNORED - {WEIGHT}}
        query = query_for(row._replace(values=own).fields(self.folders), self.defaults)
        return Planner(view, BaseAnswer).passings(query, partial(self._sites_on, view))

    def _sites_on(self, view: View, revision: str) -> Sites:
        if (sites := self.placed.get(revision)) is None:
            current, kerbs = place_sites(view, self.lists)
            self.placed = {current: (sites := Sites(kerbs))}
            if current != revision:
                raise RevisionChangedError
        return sites


def _check(values: Mapping[str, Any], network: str) -> None:
    """Refuses what would make the trip another one, if it were passed over."""
    if str(values.get("network", network)).strip() != network:
        raise InputError(f"Its network is {values['network']!r}, and not {network!r}.")
    if "@" in str(values.get("visit", "")):
        visits = visits_in(KEYS["visit"].kind.read(values["visit"]))
        if not all(isinstance(visit, str) for visit in visits):
            raise InputError("A catchment has no fixed stops. Make two trips of it, or give a via.")


def _weight_of(value: Any, decimal_comma: bool) -> float:
    if value is None:
        return 1.0
    try:
        weight = value if type(value) is float else parse_number(str(value), decimal_comma)
    except ValueError as error:
        raise InputError(f"The weight {value!r:.40} {error}.") from None
    if not 0 <= weight <= MOST_WEIGHT:
        raise InputError(f"A weight is a number from 0 to {MOST_WEIGHT:g}, not {value!r:.40}.")
    return weight
