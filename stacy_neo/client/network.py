"""One stored network, and the queries that it answers."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, Literal

from stacy_neo.client import arguments, queries
from stacy_neo.client.answer import Answer
from stacy_neo.client.arguments import Place
from stacy_neo.client.editing import Editing
from stacy_neo.errors import InputError
from stacy_neo.model.info import NetworkInfo
from stacy_neo.model.limits import MAX_NEAREST
from stacy_neo.model.routes import Path, Route
from stacy_neo.model.times import Departure

if TYPE_CHECKING:
    from stacy_neo.client.sweep import Sweep
    from stacy_neo.client.tracks import MatchedPath


class Network(Editing):
    """A network in the database, from `Database.network`. Threads may share it.

    Each call sees the network as it is then. `depart` is always "HH:MM[:SS]" (today), "Sun 08:15",
    an ISO date and time, a `datetime` or "now"; without an offset it is the network's local time.
    """

    def __repr__(self) -> str:
        return f"<stacy_neo.Network {self.name!r}>"

    @property
    def name(self) -> str:
        return self._view.name

    @property
    def info(self) -> NetworkInfo:
        """Its size, slots, time zone and categories."""
        return self._view.current()

    def fastest_path(
        self,
        origin: Place,
        destination: Place,
        *,
        depart: Departure = "now",
        via: Iterable[Place] = (),
    ) -> Path:
        """The fastest way between two places, each a junction id or (lat, lon), through `via`."""
        places = [origin, *arguments.places_of(via), destination]
        return queries.fastest_path(self._view, places, depart)

    def match(self, track: Any, *, depart: Departure = "now") -> "MatchedPath":
        """The roads that a recorded or drawn track follows.

        `track` is a GPX, GeoJSON or polyline file, a GeoJSON line, an encoded polyline, or a list
        of (lat, lon). What had to be bridged or left out comes as a warning, and in the result.
        """
        from stacy_neo.client.tracks import match_track

        return match_track(self._view, track, depart)

    def fastest_route(
        self,
        origin: Place,
        destination: Place,
        category: str,
        *,
        depart: Departure = "now",
        dwell_s: float = 0,
    ) -> Route | None:
        """The fastest route with a stop (the paper's TDOR), or None if no POI can be reached.

        Its `detour_s` and `extra_s` are measured against the fastest path with no stop.
        """
        from stacy_neo.search.paper.tdor import find_fastest_route

        path = self.fastest_path(origin, destination, depart=depart)
        wishes = queries.Wishes([category], dwell_s, shortcuts=True)
        found = queries.answer(self._view, path, depart, wishes, find_fastest_route)
        return found[0] if found else None

    def skyline(
        self,
        path: Iterable[int],
        visit: str | Sequence[str],
        *,
        depart: Departure = "now",
        dwell_s: float | Sequence[float] = 0,
        any_order: bool = False,
        shortcuts: bool = False,
        skyline: Literal["linear", "pareto"] = "linear",
        max_detour_s: float | None = None,
        open_only: bool = False,
        known_hours: bool = False,
        time_limit_s: float | None = None,
        algorithm: Literal["stacy", "paper", "baseline", "naive"] = "stacy",
        local_pruning: bool = True,
        global_pruning: bool = True,
    ) -> Answer:
        """The routes with a stop that are best for some weighting of travel and detour.

        Args:
            path: The preferred path: a `Path`, or junction ids. A loop is cut out, with a warning.
            visit: A category; "cafe,bar" for either; a list of these for up to four stops.
            depart: When the trip starts.
            dwell_s: The time spent at each stop, or a list with one for each.
            any_order: Make the stops in the best order, not in the order given.
            shortcuts: Let a route leave the path as often as it likes, not only for a stop.
            skyline: "linear" for the corners of the convex hull, "pareto" for all that no other
                route beats in both costs.
            max_detour_s: Leave out routes with more detour.
            open_only: Stop only where the POI is not known to be closed at any time of the stay.
                Unless `max_detour_s` is given, that is then an hour.
            known_hours: Like `open_only`, but the POI must be known to be open.
            time_limit_s: Return the routes found by then, with `exact` false.
            algorithm: "stacy", or one of the paper's, which give the same answer slowly.
            local_pruning: False switches it off in the algorithm "paper".
            global_pruning: Likewise.
        """
        wishes = queries.Wishes(
            visit=visit,
            dwell_s=dwell_s,
            any_order=any_order,
            shortcuts=shortcuts,
            skyline=skyline,
            max_detour_s=max_detour_s,
            open_only=open_only,
            known_hours=known_hours,
            time_limit_s=time_limit_s,
        )
        solve = queries.solver_for(algorithm, local_pruning, global_pruning)
        return queries.answer(self._view, path, depart, wishes, solve)

    def nearest(
        self,
        path: Iterable[int],
        category: str,
        k: int = 5,
        *,
        by: Literal["detour", "extra"] = "detour",
        depart: Departure = "now",
        dwell_s: float = 0,
        max_detour_s: float | None = None,
        open_only: bool = False,
        known_hours: bool = False,
        time_limit_s: float | None = None,
    ) -> Answer:
        """The `k` best different POIs, each with its best route, by detour or by extra time.

        The other arguments are those of `skyline`.
        """
        from stacy_neo.search.nearest import find_nearest

        if not isinstance(k, int) or not 1 <= k <= MAX_NEAREST:
            raise InputError(f"k must be a whole number from 1 to {MAX_NEAREST}, not {k!r}.")
        by_detour = arguments.one_of("ranking", by, ("detour", "extra")) == "detour"
        wishes = queries.Wishes(
            visit=[category],
            dwell_s=dwell_s,
            max_detour_s=max_detour_s,
            open_only=open_only,
            known_hours=known_hours,
            time_limit_s=time_limit_s,
        )
        solve = partial(find_nearest, k=k, by_detour=by_detour)
        return queries.answer(self._view, path, depart, wishes, solve)

    def sweep(
        self,
        path: Iterable[int],
        visit: str | Sequence[str],
        *,
        start: Departure,
        end: Departure,
        step_s: float = 900,
        progress: bool = False,
        **options: Any,
    ) -> "Sweep":
        """One `skyline` query, with its `options`, for each departure from `start` to `end`."""
        from stacy_neo.client.sweep import sweep

        ask = partial(self.skyline, arguments.junction_ids(path), visit, **options)
        return sweep(ask, self.info, start, end, step_s, progress)
