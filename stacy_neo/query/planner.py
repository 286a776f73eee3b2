"""Answers a `Query`, whoever filled it in. It never warns: notes travel with the result."""

import math
import time
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, Generic

from stacy_neo.errors import InputError
from stacy_neo.model.geo import Box
from stacy_neo.model.graph import Street
from stacy_neo.model.limits import TIME_LIMIT_S
from stacy_neo.model.places import At, Place
from stacy_neo.model.routes import BaseAnswer, Further, Path
from stacy_neo.parsing.times import Departure
from stacy_neo.query.answering import answer
from stacy_neo.query.arriving import just_in_time, path_for
from stacy_neo.query.fastest_path import Itinerary, fastest_path
from stacy_neo.query.fixed_stops import notes_on, pin_or_id
from stacy_neo.query.local_time import zone_at_end, zone_at_start
from stacy_neo.query.named_places import all_looked_up, looked_up, or_postcode, stops_looked_up
from stacy_neo.query.options import SWEEP_TIME_LIMIT_S, Query, Trip
from stacy_neo.query.route_builder import streets_in
from stacy_neo.query.sweep import AnswerT, answer_each, first_time
from stacy_neo.search.problem import Solver
from stacy_neo.store.places import any_has_hours
from stacy_neo.store.reading.view import View

if TYPE_CHECKING:
    from stacy_neo.query.passing import Passings, SitesOn


class Planner(Generic[AnswerT]):
    """The queries of one network. It answers with `answer_class`. Threads may share it."""

    def __init__(self, view: View, answer_class: type[AnswerT]) -> None:
        self._view = view
        self._answer_class = answer_class

    def path(self, trip: Trip) -> Path:
        """The path of a trip that is given by its ends or by a track."""
        return self._path_and_stops(trip)[0]

    def answer(self, query: Query, solver: Solver | None = None) -> AnswerT:
        return self._answer(*self._looked_up(query), solver)

    def passings(self, query: Query, sites_on: "SitesOn") -> "Passings":
        from stacy_neo.query.passing import passings

        path, query = self._looked_up(query)
        return passings(self._view, path, query, sites_on)

    def sweep(
        self,
        query: Query,
        end: Departure,
        step_s: float = 900,
        progress: bool = False,
        within_s: float = math.inf,
    ) -> list[AnswerT]:
        """An answer for each time from the query's to `end`, all for the path of the first."""
        started = time.monotonic()
        path, query = self._looked_up(query)
        by_arrival = query.arrive is not None

        def ask(moment: Departure) -> AnswerT:
            spent_s = time.monotonic() - started
            if spent_s > within_s:
                raise InputError(
                    f"The sweep took over {within_s:g} s, the limit here. "
                    "Take a longer step or a shorter range."
                )
            left_s = SWEEP_TIME_LIMIT_S - spent_s
            return self._answer(
                path, replace(query, **first_time(moment, by_arrival)), left_s=left_s
            )

        zone_of = zone_at_end if by_arrival else zone_at_start
        zone = self._view.run("now", lambda graph, _: zone_of(graph, path))
        return answer_each(ask, zone, query.arrive or query.depart, end, step_s, progress)

    def offers(self, visit: str) -> list[dict[str, str]]:
        """The few filters that suit a category here, each with its `label` and its `where`."""
        from stacy_neo.query.right_place.offers import offers_for

        return self._view.run("now", lambda graph, _: offers_for(graph, visit))

    def streets_in(self, box: Box) -> list[Street]:
        return streets_in(self._view, box)

    def _looked_up(self, query: Query) -> tuple[Iterable[int], Query]:
        """The preferred path, and the query with the place that each fixed stop's name means."""
        visits = [errand.visit for errand in query.errands]
        path = query.path
        if path is None:
            path, stops = self._path_and_stops(query)
        else:
            stops = stops_looked_up(self._view, [at for at in visits if isinstance(at, At)], path)
        found = [stops.pop(0) if isinstance(each, At) else each for each in visits]
        return path, query if found == visits else replace(query, visit=found)

    def _path_and_stops(self, trip: Trip) -> tuple[Path, list[At]]:
        stops = [at for at in trip.stop_at if isinstance(at, At)]
        if trip.track is not None:
            from stacy_neo.query.tracks import match_track

            stops = [looked_up(self._view, at) for at in stops]
            places = list(map(pin_or_id, stops))
            matched = match_track(self._view, trip.track, trip.arrive or trip.depart, places)
            return just_in_time(self._view, matched, trip.arrive) if trip.arrive else matched, stops
        if trip.origin is None or trip.destination is None:
            raise InputError("Give from with to, or a track.")
        given = [trip.origin, *trip.via, trip.destination]
        try:
            return self._through(trip, given, stops)
        except InputError:
            if (with_postcodes := [or_postcode(self._view, each) for each in given]) == given:
                raise
        return self._through(trip, with_postcodes, stops)

    def _through(self, trip: Trip, given: list[Place], stops: list[At]) -> tuple[Path, list[At]]:
        """`given` are the start, the vias and the end."""
        first, *between, last = map(At, given)
        *found, last = all_looked_up(self._view, first, [*between, *stops], last)
        passed, stops = [*found[: len(given) - 1], last], found[len(given) - 1 :]
        start, *vias, end = map(pin_or_id, passed)
        itinerary = Itinerary(start, vias, end, list(map(pin_or_id, stops)), trip.avoidance)
        path_at = partial(fastest_path, self._view, itinerary)
        path = path_for(self._view, trip.depart, trip.arrive, path_at)
        notes = notes_on([*passed, *stops])
        return replace(path, notes=(*notes, *path.notes)) if notes else path, stops

    def _answer(
        self,
        path: Iterable[int],
        query: Query,
        solver: Solver | None = None,
        left_s: float = math.inf,
    ) -> AnswerT:
        """`left_s` shortens the time limit of a query that has none of its own."""
        found = answer(self._view, path, query, solver, min(left_s, TIME_LIMIT_S))
        further: dict[str, Any] = {"_find_further": partial(self._further, path, query)}
        return self._answer_class(**vars(found) | further)

    def _further(
        self, path: Iterable[int], query: Query, found: BaseAnswer, in_full: bool
    ) -> Further:
        from stacy_neo.query.alternatives.further import further_of

        has_hours = partial(any_has_hours, self._view.connection, found.network.stored_revision)
        ask = partial(answer, self._view, path, default_limit_s=math.inf, explains=False)
        return further_of(ask, has_hours, query, found, in_full)
