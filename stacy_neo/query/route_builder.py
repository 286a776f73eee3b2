"""From what a search finds to what a user gets."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from functools import cached_property, partial
from typing import Any

from stacy_neo.hours.opening_times import OpeningTimes
from stacy_neo.model.clock import TIE_S, Clock
from stacy_neo.model.geo import Box, Point
from stacy_neo.model.graph import CELL_SIZE, FIXED_STOP, Street
from stacy_neo.model.info import zone_at
from stacy_neo.model.routes import Path, Route, Stop
from stacy_neo.model.steps import Directions
from stacy_neo.model.tags import NO_TAGS, FrozenTags, address_of
from stacy_neo.parsing.names import called
from stacy_neo.query.climb import climb_of
from stacy_neo.query.cut_routes import CutRoute
from stacy_neo.query.legs import Shape
from stacy_neo.query.right_place.wanted import values_of
from stacy_neo.query.stop_places import Ruler, side_of
from stacy_neo.search.cuts import Cuts
from stacy_neo.search.problem import Candidate, Halt
from stacy_neo.search.walks import Anchor
from stacy_neo.store.reading.details import Subject
from stacy_neo.store.reading.graph import LazyGraph
from stacy_neo.store.reading.view import View

_Tags = Mapping[Subject, Mapping[str, FrozenTags]]


class RouteBuilder:
    """Makes the paths and routes of one query, when they are first read.

    Neither it nor they keep a hold on the query's cells.
    """

    def __init__(
        self,
        view: View,
        cuts: Cuts,
        clock: Clock,
        preferred: Candidate,
        moved_m: tuple[float, ...],
        anchors: Sequence[Anchor],
        destination: Point | None = None,
    ) -> None:
        graph = cuts.graph
        self._view, self._info, self._clock = view, graph.info, clock
        self._moved_m, self._destination = moved_m, destination
        self._plain = CutRoute(cuts, preferred, anchors)
        ends = (preferred.nodes[0], preferred.nodes[-1]) if graph.info.territories else ()
        self._zones = [zone_at(graph.info, graph.junction(node)[1:3]) for node in ends]
        """Those of the start and the end, if the network has several."""

    @cached_property
    def preferred(self) -> Path:
        fields, _ = self._plain_fields
        return Path(travel_s=self._plain.found.travel_s, moved_m=self._moved_m, **fields)

    def time_at_end(self, elapsed_s: float) -> datetime:
        moment = self._clock.local_time(elapsed_s)
        return moment.astimezone(self._zones[-1]) if self._zones else moment

    def depart_of(self, found: Candidate) -> datetime:
        moment = self._clock.no_later_than(found.depart_s)
        return moment.astimezone(self._zones[0]) if self._zones else moment

    def routes(
        self, graph: LazyGraph, cuts: Cuts, candidates: Sequence[Candidate]
    ) -> Callable[[], list[Route]]:
        """A way to build them. The tags of their stops come now, from the revision searched."""
        halts = [(found, halt) for found in candidates for halt in found.halts]
        stored = {_subject(found, halt) for found, halt in halts if not _is_fixed(halt)}
        tags = {
            subject: own.pois for subject, own in zip(stored, graph.details(stored), strict=True)
        }
        routes = [CutRoute(cuts, found, _fixed_stops(found)) for found in candidates]
        return lambda: [self._route(route, tags) for route in routes]

    @cached_property
    def _plain_fields(self) -> tuple[dict[str, Any], Shape]:
        return self._fields(self._plain)

    @cached_property
    def _ruler(self) -> Ruler:
        return Ruler(self._plain_fields[1])

    @cached_property
    def _hours(self) -> OpeningTimes:
        return OpeningTimes(self._info, self._clock)

    def _route(self, route: CutRoute, tags: _Tags) -> Route:
        found = route.found
        dwell_s = sum(halt.dwell_s for halt in found.halts)
        plain_s = self._plain.found.travel_s if found.plain_s is None else found.plain_s
        extra_s = found.travel_s - plain_s
        fields, shape = self._fields(route)
        return Route(
            travel_s=found.travel_s,
            detour_s=found.detour_s,
            extra_s=extra_s if abs(extra_s) > TIE_S else 0.0,  # a dwell leaves rounding
            stops=[self._stop(at, route, tags, fields["junctions"], shape) for at in found.halts],
            arrive=self.time_at_end(found.depart_s + found.travel_s + dwell_s),
            **fields,
        )

    def _time_at(self, elapsed_s: float, point: Point) -> datetime:
        """As the clocks at that point show it."""
        return self._clock.local_time(elapsed_s).astimezone(zone_at(self._info, point))

    def _fields(self, route: CutRoute) -> tuple[dict[str, Any], Shape]:
        """Those of a `Path`, and its shape."""
        ids, course = route.as_stored(self._info.revision)
        kept = tuple(ids)  # The list is the user's to change.
        run = partial(self._view.run, self._clock.depart)
        shape = Shape(run, kept, course, route.found, self._plain.found)
        fields = {
            "junctions": ids,
            "depart": self.depart_of(route.found),
            "_course": course,
            "_destination": self._destination,
            "_find_legs": shape.legs,
            "_find_length_m": shape.length_m,
            "_find_uses": shape.uses,
            "_find_directions": partial(_directions_of, self._view, shape),
        }
        if self._info.heights_share:
            fields["_find_climb"] = partial(_climb_of, self._view, self._clock, shape)
        return fields, shape

    def _stop(
        self, halt: Halt, route: CutRoute, all_tags: _Tags, ids: Sequence[int], shape: Shape
    ) -> Stop:
        """`ids` are the junctions of its route."""
        assert halt.poi is not None
        known = {} if _is_fixed(halt) else all_tags[_subject(route.found, halt)]
        tags = known.get(halt.poi.id, NO_TAGS)
        stay_s, point = (halt.arrive_s, halt.arrive_s + halt.dwell_s), (halt.poi.lat, halt.poi.lon)
        state = self._hours.state(halt.poi, *stay_s)
        shuts_s = self._hours.shuts_s(halt.poi, *stay_s) if state == "closed" else None
        position = route.position_of(halt.position)
        later: dict[str, Any] = {
            "along_m": self._ruler.mark(point),
            "side": partial(side_of, point, shape, position, route.cut_at(halt.position)),
        }
        poi = halt.poi
        if not poi.name and (tags or poi.brand):
            poi = poi._replace(name=called(values_of(poi, tags)))
        return Stop(
            **poi._asdict(),
            junction=ids[position],
            arrive=self._time_at(halt.arrive_s, point),
            dwell_s=halt.dwell_s,
            open=state,
            shuts=None if shuts_s is None else self._time_at(shuts_s, point),
            position=position,
            address=address_of(tags),
            tags=tags,
            **later,
        )


def _directions_of(view: View, shape: Shape, path: Path) -> Directions:
    from stacy_neo.query.directions import directions_of

    return directions_of(view, shape, path)


def _climb_of(view: View, clock: Clock, shape: Shape) -> tuple[float, ...]:
    def work(graph: LazyGraph, now: Clock) -> tuple[float, ...]:
        return climb_of(graph, shape.on(graph, now).driven)

    return view.run(clock.depart, work)


def _is_fixed(halt: Halt) -> bool:
    return halt.poi is not None and halt.poi.category == FIXED_STOP


def _fixed_stops(found: Candidate) -> list[Anchor]:
    return [Anchor(halt.position, True) for halt in found.halts if _is_fixed(halt)]


def _subject(found: Candidate, halt: Halt) -> Subject:
    assert halt.poi is not None
    return Subject(found.nodes[halt.position] // CELL_SIZE, halt.poi.category)


def streets_in(view: View, box: Box) -> list[Street]:
    def work(graph: LazyGraph, _: Clock) -> list[Street]:
        (atlas,) = graph.atlases([box])
        cells = zip(atlas.cells.tolist(), atlas.boxes.tolist(), strict=True)
        return graph.streets(cell for cell, own in cells if box.overlaps(Box(*own)))

    return view.run("now", work)
