"""One stored network, and the queries that it answers."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Literal, cast

from stacy_neo.client.answer import Answer
from stacy_neo.client.bulk import Bulk
from stacy_neo.client.editing import Editing
from stacy_neo.client.sweep import Sweep
from stacy_neo.errors import StacyWarning
from stacy_neo.model.geo import Point
from stacy_neo.model.info import NetworkInfo
from stacy_neo.model.places import At, NamedPlace, Place
from stacy_neo.model.routes import MatchedPath, Path, Remark, Route
from stacy_neo.parsing.times import Departure
from stacy_neo.query.errands import PerStop
from stacy_neo.query.options import Query, Trip
from stacy_neo.query.planner import Planner
from stacy_neo.query.sweep import first_time
from stacy_neo.search.fastest import find_fastest_route


class Network(Bulk, Editing):
    """A network in the database, from `Database.network`. Threads may share it.

    Each call sees the network as it is then. `depart` is always "HH:MM[:SS]" (today), "Sun 08:15",
    an ISO date and time, a `datetime` or "now"; without an offset it is the network's local time.
    """

    def __repr__(self) -> str:
        return f"<stacy_neo.Network {self.name!r}>"

    @property
    def name(self) -> str:
        """The name that it is stored under."""
        return self._view.name

    @property
    def info(self) -> NetworkInfo:
        """Its size, slots, time zone and categories."""
        return self._view.current()

    @cached_property
    def planner(self) -> Planner[Answer]:
        """For this package's own use: the same queries, from a `Query` and with no warnings."""
        return Planner(self._view, Answer)

    def search(self, text: str, limit: int = 10, *, near: Point | None = None) -> list[NamedPlace]:
        """The addresses, streets and POIs that a text may mean, the best first.

        Args:
            text: Such as "Pontstr. 14" or "Uniklinik". Its last word may be unfinished.
            limit: How many at most, up to 100.
            near: (lat, lon). Of places that fit equally well, the nearest to it comes first.
        """
        from stacy_neo.geocoding.lookup import search

        return search(self._view, text, limit, near)

    def address_at(self, point: Point) -> NamedPlace | None:
        """The nearest address within 60 m, else the nearest named street within 500 m, else None.

        Args:
            point: (lat, lon).
        """
        from stacy_neo.geocoding.lookup import address_at

        return address_at(self._view, point)

    def fastest_path(
        self,
        origin: Place,
        destination: Place,
        *,
        depart: Departure = "now",
        arrive: Departure | None = None,
        via: Iterable[Place] = (),
        stop_at: Iterable[Place | At] = (),
        avoid: str | Iterable[str] = (),
        vehicle: str | Mapping[str, float | str] | None = None,
    ) -> Path:
        """The fastest way between two places. By bicycle and on foot it shuns busy roads.

        Args:
            origin: (lat, lon), a junction id, or an address, a street or the name of a POI.
            destination: Likewise.
            depart: When the trip starts.
            arrive: When it must end, in place of `depart`. The path's `depart` says when to leave.
            via: Places to pass, in this order.
            stop_at: Fixed stops to run through, in this order. A car may turn back at them. Name
                them again in a query's `visit`, with their dwells, to make its routes stop there.
            avoid: Keep off these kinds of road: "toll", "motorway", "ferry", "unpaved", "tunnel".
                The path does not remember this or `vehicle`, so give both to its queries too.
            vehicle: Keep off roads whose limits it is over. Any of "height", "width" and "length"
                in metres and "weight" in tonnes, such as `{"height": 2.6, "weight": "3500 kg"}`.
        """
        path = self.planner.path(
            Trip(
                origin=origin,
                destination=destination,
                via=via,
                stop_at=stop_at,
                depart=depart,
                arrive=arrive,
                avoid=avoid,
                vehicle=vehicle,
            )
        )
        _warn_of(path.notes)
        return path

    def match(
        self,
        track: Any,
        *,
        depart: Departure = "now",
        arrive: Departure | None = None,
        stop_at: Iterable[Place | At] = (),
    ) -> MatchedPath:
        """The roads that a recorded or drawn track follows.

        What had to be bridged or left out comes as a warning, and in the result.

        Args:
            track: A file, its content as bytes, a GeoJSON line, an encoded polyline, or a list of
                (lat, lon).
            depart: When the trip starts.
            arrive: When it must end, in place of `depart`.
            stop_at: Fixed stops, in their order. A side trip to one is kept, and so is a round
                trip. Name them again in a query's `visit`, to make its routes stop there.
        """
        path = self.planner.path(Trip(track=track, stop_at=stop_at, depart=depart, arrive=arrive))
        _warn_of([" ".join(path.notes)] if path.notes else [])
        return cast(MatchedPath, path)

    def fastest_route(
        self,
        origin: Place,
        destination: Place,
        category: str,
        *,
        depart: Departure = "now",
        dwell_s: float = 0,
        name: str | None = None,
        avoid: str | Iterable[str] = (),
        vehicle: str | Mapping[str, float | str] | None = None,
    ) -> Route | None:
        """The fastest route with a stop (the paper's TDOR), or None if there is none.

        Its `detour_s` and `extra_s` are measured against the fastest path with no stop. If it is
        not found within 30 seconds, a warning says so.

        Args:
            origin: A place, as for `fastest_path`.
            destination: Likewise.
            category: Where to stop; "cafe,bar" for either.
            depart: When the trip starts.
            dwell_s: The time spent at the stop.
            name: Stop only at a POI with this name, brand or operator; "Aral,Shell" for either.
            avoid: As for `fastest_path`.
            vehicle: Likewise.
        """
        query = Query(
            origin=origin,
            destination=destination,
            depart=depart,
            visit=[category],
            name=name,
            dwell_s=dwell_s,
            shortcuts=True,
            avoid=avoid,
            vehicle=vehicle,
        )
        answer = self.planner.answer(query, find_fastest_route)
        _warn_of(answer.notes)
        return replace(answer[0], notes=answer.notes) if answer else None

    def skyline(
        self,
        path: Iterable[int],
        visit: str | At | Sequence[str | At],
        *,
        depart: Departure = "now",
        arrive: Departure | None = None,
        dwell_s: float | Sequence[float] = 0,
        name: PerStop = None,
        where: PerStop = None,
        between: PerStop = None,
        near: PerStop = None,
        any_order: bool = False,
        shortcuts: bool = False,
        skyline: Literal["linear", "pareto"] = "linear",
        max_detour_s: float | None = None,
        max_extra_s: float | None = None,
        open_only: bool = False,
        known_hours: bool = False,
        avoid: str | Iterable[str] = (),
        vehicle: str | Mapping[str, float | str] | None = None,
        time_limit_s: float | None = None,
        algorithm: Literal["stacy", "paper", "baseline", "naive"] = "stacy",
        local_pruning: bool = True,
        global_pruning: bool = True,
    ) -> Answer:
        """The routes with a stop that are best for some weighting of travel and detour.

        Args:
            path: The preferred path: a `Path`, or junction ids. A loop is cut out, with a warning.
            visit: A category or a common word for one; "cafe,bar" for either; a list of these for
                up to four stops. `At(place)` in that list is a fixed stop.
            depart: When the trip starts.
            arrive: When it must end, in place of `depart`. Each route then has its own `depart`.
            dwell_s: The time spent at each stop, or a list with one for each.
            name: Stop only at a POI with this name, brand or operator; "Aral,Shell" for either.
                For several stops, a list with a name or None for each.
            where: Stop only at a POI whose tags meet this filter, such as "price<1.8 and
                fuel:diesel". One for each stop, like `name`.
            between: Stop only on this part of the path, such as "40km..120km" or "70%..". Likewise.
            near: "start" or "end", for that third of the path. Likewise.
            any_order: Make the stops in the best order, not in the order given.
            shortcuts: Let a route leave the path as often as it likes, not only for a stop.
            skyline: "linear" for the corners of the convex hull, "pareto" for all that no other
                route beats in both costs.
            max_detour_s: Leave out routes with more detour.
            max_extra_s: Leave out routes with more `extra_s`.
            open_only: Stop only where the POI is not known to be closed at any time of the stay.
                Unless `max_detour_s` is given, that is then an hour.
            known_hours: Like `open_only`, but the POI must be known to be open.
            avoid: As for `fastest_path`. The roads of `path` itself stay open.
            vehicle: Likewise.
            time_limit_s: Return the routes found by then, with `exact` false. By default it is 30
                seconds, and `math.inf` lifts it.
            algorithm: "stacy", or one of the paper's, which give the same answer slowly.
            local_pruning: False switches it off in the algorithm "paper".
            global_pruning: Likewise.
        """
        query = Query(
            path=path,
            depart=depart,
            arrive=arrive,
            where=where,
            between=between,
            near=near,
            visit=visit,
            name=name,
            dwell_s=dwell_s,
            any_order=any_order,
            shortcuts=shortcuts,
            skyline=skyline,
            max_detour_s=max_detour_s,
            max_extra_s=max_extra_s,
            open_only=open_only,
            known_hours=known_hours,
            avoid=avoid,
            vehicle=vehicle,
            time_limit_s=time_limit_s,
            algorithm=algorithm,
            local_pruning=local_pruning,
            global_pruning=global_pruning,
        )
        answer = self.planner.answer(query)
        _warn_of(answer.notes, known_of=path)
        return answer

    def nearest(
        self,
        path: Iterable[int],
        category: str | Sequence[str | At],
        k: int = 5,
        *,
        by: Literal["detour", "extra"] = "detour",
        depart: Departure = "now",
        arrive: Departure | None = None,
        dwell_s: float | Sequence[float] = 0,
        name: str | None = None,
        where: str | None = None,
        between: str | None = None,
        near: str | None = None,
        max_detour_s: float | None = None,
        max_extra_s: float | None = None,
        open_only: bool = False,
        known_hours: bool = False,
        avoid: str | Iterable[str] = (),
        vehicle: str | Mapping[str, float | str] | None = None,
        time_limit_s: float | None = None,
    ) -> Answer:
        """The `k` best different POIs, each with its best route.

        Args:
            path: The preferred path: a `Path`, or junction ids.
            category: Where to stop; "cafe,bar" for either. Or a list of that and fixed stops.
            k: How many POIs, up to 100.
            by: Rank them by `detour_s` or by `extra_s`.
            depart: When the trip starts.
            arrive: When it must end, in place of `depart`.
            dwell_s: The time spent at each stop, or a list with one for each.
            name: Only POIs with this name, brand or operator; "Aral,Shell" for either.
            where: As for `skyline`.
            between: Likewise.
            near: Likewise.
            max_detour_s: Leave out routes with more detour.
            max_extra_s: Leave out routes with more `extra_s`.
            open_only: As for `skyline`.
            known_hours: Likewise.
            avoid: Likewise.
            vehicle: Likewise.
            time_limit_s: Likewise.
        """
        query = Query(
            path=path,
            depart=depart,
            arrive=arrive,
            where=where,
            between=between,
            near=near,
            visit=category,
            k=k or 0,  # to a query, None means the skyline
            by=by,
            name=name,
            dwell_s=dwell_s,
            max_detour_s=max_detour_s,
            max_extra_s=max_extra_s,
            open_only=open_only,
            known_hours=known_hours,
            avoid=avoid,
            vehicle=vehicle,
            time_limit_s=time_limit_s,
        )
        answer = self.planner.answer(query)
        _warn_of(answer.notes, known_of=path)
        return answer

    def sweep(
        self,
        path: Iterable[int],
        visit: str | At | Sequence[str | At],
        *,
        start: Departure,
        end: Departure,
        step_s: float = 900,
        arrive: bool = False,
        progress: bool = False,
        **options: Any,
    ) -> Sweep:
        """One `skyline` query for each of a range of departures or arrivals.

        Args:
            path: The preferred path, the same for all.
            visit: As for `skyline`.
            start: The first departure.
            end: The last. With no date, it is the next such time from `start`.
            step_s: The time between two departures.
            arrive: Take these times as times to arrive by, and not as departures.
            progress: Show a bar on standard error.
            options: Further arguments of `skyline`. Unless they give a `time_limit_s`, all the
                queries together search for at most five minutes.
        """
        query = Query(path=path, visit=visit, **first_time(start, arrive), **options)
        answers = Sweep(self.planner.sweep(query, end, step_s, progress))
        _warn_of(answers.notes, known_of=path)
        return answers


def _warn_of(notes: Iterable[str], known_of: object = None) -> None:
    """Warns at the line that called the public method. A `Path` has warned of its own notes."""
    known = known_of.notes if isinstance(known_of, Path) else ()
    for note in notes:
        if not isinstance(note, Remark) and note not in known:
            warnings.warn(note, StacyWarning, stacklevel=3)
