"""From what a search finds to what a user gets."""

from collections.abc import Callable, Collection, Sequence
from functools import partial
from itertools import pairwise

from stacy_neo.client.view import View
from stacy_neo.model.clock import EPSILON_S, Clock
from stacy_neo.model.geo import Box
from stacy_neo.model.graph import CELL_SIZE, Street
from stacy_neo.model.hours import OpeningTimes
from stacy_neo.model.path import Walk
from stacy_neo.model.question import Candidate, Halt
from stacy_neo.model.routes import Leg, Path, Route, Stop
from stacy_neo.search.preferred import walk_through
from stacy_neo.store.graph import LazyGraph


class Results:
    """Makes the paths and routes of one query. They keep no hold on its cells."""

    def __init__(self, view: View, graph: LazyGraph, clock: Clock, preferred: Walk) -> None:
        self._view = view
        self._graph = graph
        self._clock = clock
        self._hours = OpeningTimes(graph.info, clock)
        self._preferred_roads = {road.id for road in preferred.roads}
        ids = self._ids(preferred)
        travel_s = preferred.arrivals_s(clock)[-1]
        self.preferred = Path(ids, travel_s, _find_legs=self._legs_later(preferred, ids))

    def route(self, found: Candidate) -> Route:
        ids = self._ids(found.walk)
        dwell_s = sum(halt.dwell_s for halt in found.halts)
        extra_s = found.travel_s - self.preferred.travel_s
        return Route(
            junctions=ids,
            travel_s=found.travel_s,
            detour_s=found.detour_s,
            extra_s=extra_s if abs(extra_s) > EPSILON_S / 1000 else 0.0,  # a dwell leaves rounding
            stops=[self._stop(halt, ids[halt.position]) for halt in found.halts],
            arrive=self._clock.local_time(found.travel_s + dwell_s),
            _find_legs=self._legs_later(found.walk, ids),
        )

    def _ids(self, walk: Walk) -> list[int]:
        return [self._graph.junction(node).id for node in walk.nodes]

    def _stop(self, halt: Halt, junction: int) -> Stop:
        return Stop(
            **{key: value for key, value in halt.poi._asdict().items() if key != "brand"},
            junction=junction,
            arrive=self._clock.local_time(halt.arrive_s),
            dwell_s=halt.dwell_s,
            open=self._hours.state(halt.poi, halt.arrive_s, halt.arrive_s + halt.dwell_s),
            position=halt.position,
        )

    def _legs_later(self, walk: Walk, ids: list[int]) -> Callable[[], list[Leg]]:
        work = partial(_legs, self._graph.info.revision, walk, ids, self._preferred_roads)
        return partial(self._view.run, self._clock.depart, work)


def _legs(
    revision: str,
    walk: Walk,
    ids: Sequence[int],
    preferred: Collection[int],
    graph: LazyGraph,
    clock: Clock,
) -> list[Leg]:
    if graph.info.revision == revision:
        nodes, ways = walk.nodes, [[road] for road in walk.roads]
    else:  # the network was updated after the query: find the same junctions in it
        steps = [walk_through(graph, clock, step) for step in pairwise(graph.nodes(ids))]
        nodes = [node for step in steps for node in step.nodes]
        ways = [list(step.roads) for step in steps]
    streets = {street.road: street for street in graph.streets({n // CELL_SIZE for n in nodes})}
    legs = []
    for (source, target), road, way in zip(pairwise(ids), walk.roads, ways, strict=True):
        parts = [streets[part.id] for part in way]
        points = [parts[0].points[0], *(point for part in parts for point in part.points[1:])]
        length_m = sum(part.length_m for part in parts)
        legs.append(Leg(source, target, parts[0].name, length_m, points, road.id in preferred))
    return legs


def streets_in(view: View, box: Box) -> list[Street]:
    def work(graph: LazyGraph, _: Clock) -> list[Street]:
        atlas = graph.atlas(box)
        cells = zip(atlas.cells.tolist(), atlas.boxes.T.tolist(), strict=True)
        return graph.streets(cell for cell, own in cells if box.overlaps(Box(*own)))

    return view.run("now", work)
