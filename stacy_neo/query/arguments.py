"""Puts what a caller passes in the terms of the graph."""

from collections.abc import Callable, Iterator, Sequence

from stacy_neo.errors import InputError
from stacy_neo.model.avoidance import ATTRIBUTES, Avoidance
from stacy_neo.model.notes import Note
from stacy_neo.model.routes import Remark, Route, Stop
from stacy_neo.query.errands import Errand
from stacy_neo.query.right_place.unmet import why_unmet
from stacy_neo.query.right_place.wanted import Wanted, values_of, wanted_for
from stacy_neo.search.problem import Visit
from stacy_neo.store.reading.census import any_road_has
from stacy_neo.store.reading.graph import LazyGraph
from stacy_neo.tables.tables import OSM_ATTRIBUTION


def visits_of(
    graph: LazyGraph, errands: Sequence[Errand], fixed: Sequence[Visit], notes: list[str]
) -> list[Visit]:
    """`fixed` are those of the fixed stops. How the words were taken is added to `notes`."""
    rest = iter(fixed)
    return [
        _visit(graph, errand, notes) if isinstance(errand.visit, str) else next(rest)
        for errand in errands
    ]


def _visit(graph: LazyGraph, errand: Errand, notes: list[str]) -> Visit:
    if not graph.info.categories:
        raise InputError(
            Note(
                f"Network {graph.info.name!r} has no POIs. "
                "Add some with `stacy pois import` (import_pois).",
                "This map has no places to stop at.",
            )
        )
    wanted = wanted_for(graph, errand)
    notes += wanted.notes
    return Visit(wanted.categories, errand.dwell_s, accepts=wanted if wanted.test else None)


def why_none(graph: LazyGraph, visits: Sequence[Visit], nodes: Sequence[int]) -> list[str]:
    """A note for each stop that no POI of the whole map can serve. `nodes` are those of P*."""
    return [note for wanted in _narrowed(visits) if (note := why_unmet(graph, wanted, nodes))]


def unknown_to_map(graph: LazyGraph, avoidance: Avoidance) -> list[str]:
    """A note for what cannot be kept off, since a user's table of roads has no column for it."""
    if not avoidance or graph.info.attribution == OSM_ATTRIBUTION:
        return []
    if not (names := [n for n in avoidance.names if not any_road_has(graph, ATTRIBUTES[n])]):
        return []
    said, columns = f"This map does not know of {', '.join(names)}", map(ATTRIBUTES.get, names)
    cause = f"no road has a valid {' or '.join(f'`{column}`' for column in columns)}"
    return [Remark(f"{said}, so nothing was kept off for that: {cause}.", f"{said}.")]


def doubts(visits: Sequence[Visit], routes: Callable[[], list[Route]]) -> Iterator[str]:
    """A note for the stops that a word such as "CCS 50 kW" let pass only for want of tags."""
    for wanted in _narrowed(visits):
        for sense in wanted.senses:
            if (need := sense.need) is None or not need.is_scarce:
                continue
            stops = [s for route in routes() for s in route.stops if s.category in sense.categories]
            if unsure := [stop for stop in stops if _is_unsure(wanted, stop)]:
                which = "these places" if len(unsure) == len(stops) else "all these places"
                said = f"The map does not say that {which} {need.does}."
                where = next(iter(need.filters.values()), None)
                hint = f" The filter {where} keeps only those known to." if where else ""
                yield Note(said + hint, said)


def _is_unsure(wanted: Wanted, stop: Stop) -> bool:
    values = values_of(stop, stop.tags)
    senses = (sense for sense in wanted.senses if stop.category in sense.categories)
    return not any(sense.need is None or sense.need.serves(values) for sense in senses)


def _narrowed(visits: Sequence[Visit]) -> list[Wanted]:
    return [visit.accepts for visit in visits if isinstance(visit.accepts, Wanted)]
