"""Answers a `Query`, whoever filled it in. It never warns: notes travel with the result."""

import math
import time
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any, Generic

from stacy_neo.errors import InputError
from stacy_neo.model.geo import Box
from stacy_neo.model.graph import Street
from stacy_neo.model.limits import TIME_LIMIT_S
from stacy_neo.model.places import At, Pin, Place
from stacy_neo.model.routes import BaseAnswer, Further, Path
from stacy_neo.parsing.times import Departure
from stacy_neo.query.answering import answer
from stacy_neo.query.arriving import just_in_time, path_for
from stacy_neo.query.fastest_path import Itinerary, fastest_path
from stacy_neo.query.fixed_stops import looked_up, notes_on, pin_or_id
from stacy_neo.query.local_time import zone_at_end, zone_at_start
from stacy_neo.query.options import SWEEP_TIME_LIMIT_S, Query, Trip
from stacy_neo.query.route_builder import streets_in
from stacy_neo.query.sweep import AnswerT, answer_each, first_time
from stacy_neo.search.problem import Solver
from stacy_neo.store.places import any_has_hours
from stacy_neo.store.reading.view import View


class Planner(Generic[AnswerT]):
    """The queries of one network. It answers with `answer_class`. Threads may share it."""

    def __init__(self, view: View, answer_class: type[AnswerT]) -> None:
        self._view = view
        self._answer_class = answer_class

    def path(self, trip: Trip) -> Path:
        """The path of a trip that is given by its ends or by a track."""
        stops = [looked_up(self._view, at) for at in trip.stop_at if isinstance(at, At)]
        places = [pin_or_id(at) for at in stops]
        if trip.track is not None:
            from stacy_neo.query.tracks import match_track

            matched = match_track(self._view, trip.track, trip.arrive or trip.depart, places)
            return just_in_time(self._view, matched, trip.arrive) if trip.arrive else matched
        if trip.origin is None or trip.destination is None:
            raise InputError("Give from with to, or a track.")
        notes: list[str] = []
        given = (trip.origin, *trip.via, trip.destination)
        start, *vias, end = [self._end(place, notes) for place in given]
        notes += notes_on(stops)
        path_at = partial(fastest_path, self._view, Itinerary(start, vias, end, places))
        path = path_for(self._view, trip.depart, trip.arrive, path_at)
        return replace(path, notes=(*notes, *path.notes)) if notes else path

    def answer(self, query: Query, solver: Solver | None = None) -> AnswerT:
        query = self._looked_up(query)
        return self._answer(self._preferred(query), query, solver)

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
        query = self._looked_up(query)
        path = self._preferred(query)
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

    def _looked_up(self, query: Query) -> Query:
        """With the place that each fixed stop's name means."""
        visits = [errand.visit for errand in query.errands]
        found = [looked_up(self._view, each) if isinstance(each, At) else each for each in visits]
        return query if found == visits else replace(query, visit=found)

    def _preferred(self, trip: Trip) -> Iterable[int]:
        return self.path(trip) if trip.path is None else trip.path

    def _end(self, place: Place, notes: list[str]) -> int | Pin:
        if isinstance(place, str):
            from stacy_neo.geocoding.lookup import pin_of

            return pin_of(self._view, place, notes)
        return place if isinstance(place, int) else Pin(place)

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
