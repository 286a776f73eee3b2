"""Answers a `Query`, whoever filled it in. It never warns: notes travel with the result."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from stacy_neo.client import queries
from stacy_neo.client.answer import Answer
from stacy_neo.client.view import View
from stacy_neo.errors import InputError
from stacy_neo.model.places import Pin, Place
from stacy_neo.model.query import Query, Trip
from stacy_neo.model.routes import Path
from stacy_neo.model.times import Departure

if TYPE_CHECKING:
    from stacy_neo.client.sweep import Sweep


class Planner:
    """The queries of one network. Threads may share it."""

    def __init__(self, view: View) -> None:
        self._view = view

    def path(self, trip: Trip) -> Path:
        """The path of a trip that is given by its ends or by a track."""
        if trip.track is not None:
            from stacy_neo.client.tracks import match_track

            return match_track(self._view, trip.track, trip.depart)
        if trip.origin is None or trip.destination is None:
            raise InputError("Give from with to, or a track.")
        notes: list[str] = []
        ends = [self._end(place, notes) for place in (trip.origin, *trip.via, trip.destination)]
        path = queries.fastest_path(self._view, ends, trip.depart)
        return replace(path, notes=(*notes, *path.notes)) if notes else path

    def answer(self, query: Query) -> Answer:
        return queries.answer(self._view, self._preferred(query), query)

    def sweep(
        self, query: Query, end: Departure, step_s: float = 900, progress: bool = False
    ) -> "Sweep":
        """An answer for each departure from the query's to `end`, all for the path of the first."""
        from stacy_neo.client.sweep import sweep

        path = self._preferred(query)

        def ask(depart: Departure) -> Answer:
            return queries.answer(self._view, path, replace(query, depart=depart))

        return sweep(ask, self._view.current(), query.depart, end, step_s, progress)

    def _preferred(self, trip: Trip) -> Iterable[int]:
        return self.path(trip) if trip.path is None else trip.path

    def _end(self, place: Place, notes: list[str]) -> int | Pin:
        if isinstance(place, str):
            raise InputError(
                f"{place!r} is neither LAT,LON, such as 50.77,6.08, nor a junction id."
            )
        return place if isinstance(place, int) else Pin(place)
