"""Answers a `Query`, whoever filled it in. It never warns: notes travel with the result."""

import math
import time
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from typing import Generic

from stacy_neo.errors import InputError, hint_for, unknown_name
from stacy_neo.model.geo import Box
from stacy_neo.model.graph import Street
from stacy_neo.model.info import NetworkInfo
from stacy_neo.model.limits import TIME_LIMIT_S
from stacy_neo.model.notes import Note
from stacy_neo.model.places import Pin, Place
from stacy_neo.model.routes import Path
from stacy_neo.parsing.spelling import has_name
from stacy_neo.parsing.times import Departure
from stacy_neo.query.answering import Solver, answer
from stacy_neo.query.arguments import visits_of
from stacy_neo.query.fastest_path import fastest_path
from stacy_neo.query.local_time import zone_at_start
from stacy_neo.query.options import SWEEP_TIME_LIMIT_S, Query, Trip
from stacy_neo.query.route_builder import streets_in
from stacy_neo.query.sweep import AnswerT, answer_each
from stacy_neo.store.places import poi_names
from stacy_neo.store.reading.view import View


class Planner(Generic[AnswerT]):
    """The queries of one network. It answers with `answer_class`. Threads may share it."""

    def __init__(self, view: View, answer_class: type[AnswerT]) -> None:
        self._view = view
        self._answer_class = answer_class
        self._names = lru_cache(maxsize=16)(self._fetch_names)

    def path(self, trip: Trip) -> Path:
        """The path of a trip that is given by its ends or by a track."""
        if trip.track is not None:
            from stacy_neo.query.tracks import match_track

            return match_track(self._view, trip.track, trip.depart)
        if trip.origin is None or trip.destination is None:
            raise InputError("Give from with to, or a track.")
        notes: list[str] = []
        ends = [self._end(place, notes) for place in (trip.origin, *trip.via, trip.destination)]
        path = fastest_path(self._view, ends, trip.depart)
        return replace(path, notes=(*notes, *path.notes)) if notes else path

    def answer(self, query: Query, solver: Solver | None = None) -> AnswerT:
        return self._answer(self._preferred(query), query, solver)

    def sweep(
        self,
        query: Query,
        end: Departure,
        step_s: float = 900,
        progress: bool = False,
        within_s: float = math.inf,
    ) -> list[AnswerT]:
        """An answer for each departure from the query's to `end`, all for the path of the first."""
        started = time.monotonic()
        path = self._preferred(query)

        def ask(depart: Departure) -> AnswerT:
            spent_s = time.monotonic() - started
            if spent_s > within_s:
                raise InputError(
                    f"The sweep took over {within_s:g} s, the limit here. "
                    "Take a longer step or a shorter range."
                )
            left_s = SWEEP_TIME_LIMIT_S - spent_s
            return self._answer(path, replace(query, depart=depart), left_s=left_s)

        zone = self._view.run("now", lambda graph, _: zone_at_start(graph, path))
        return answer_each(ask, zone, query.depart, end, step_s, progress)

    def streets_in(self, box: Box) -> list[Street]:
        return streets_in(self._view, box)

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
        # A search for a name that no POI has would go over the whole map to find that out.
        unknown: list[str] = []
        if any(errand.name for errand in query.errands):
            unknown = self._view.run("now", lambda graph, _: self._unknown(graph.info, query))
        found = answer(self._view, path, query, solver, unknown, min(left_s, TIME_LIMIT_S))
        return self._answer_class(**vars(found))

    def _unknown(self, info: NetworkInfo, query: Query) -> list[str]:
        """A note for each name that no POI of its category has."""
        notes: list[str] = []
        visits = visits_of(info, query.errands, [])
        for errand, visit in zip(query.errands, visits, strict=True):
            if errand.name is None:
                continue
            known = self._names(info.revision, info.stored_revision, visit.categories)
            if not any(has_name(errand.name, text) for text in known):
                hint = unknown_name("name or brand", errand.name, known)
                kinds = " or ".join(sorted(visit.categories)).replace("_", " ")
                plain = f"No {kinds} on this map is named “{errand.name}”. "
                plain += hint_for(errand.name, known)
                notes.append(Note(f"There is no such {kinds}. {hint}", plain))
        return notes

    def _fetch_names(self, _revision: str, stamp: str, categories: frozenset[str]) -> list[str]:
        return poi_names(self._view.connection, stamp, categories)
