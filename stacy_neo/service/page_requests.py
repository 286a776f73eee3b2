"""What the page asks of a worker beyond the public API."""

from contextlib import suppress
from functools import partial
from typing import Any

from stacy_neo.errors import InputError
from stacy_neo.geocoding.lookup import meanings_of, pin_at, site_of
from stacy_neo.model.avoidance import Avoidance
from stacy_neo.model.geo import Point
from stacy_neo.model.places import At, Pin, Place
from stacy_neo.output.map.background import (
    OVERVIEW_DEGREES,
    Stroke,
    background,
    square,
    streets_within,
)
from stacy_neo.parsing.places import parse_place
from stacy_neo.query.arriving import path_for
from stacy_neo.query.errands import visits_in
from stacy_neo.query.fastest_path import Itinerary
from stacy_neo.query.fixed_stops import pin_or_id
from stacy_neo.query.from_keys import Fields
from stacy_neo.query.named_places import looked_up
from stacy_neo.query.usual_way import Shaping, along_track, through_places
from stacy_neo.store.reading.graph import LazyGraph
from stacy_neo.store.reading.overview import main_streets
from stacy_neo.store.reading.view import View

_NO_WAY = "Give a start and an end, or a recorded track."


def with_usual_way(view: View, fields: Fields, backwards: bool) -> Fields:
    """The query's fields, with a path in place of the places and the track that shape it."""
    rest = dict(fields)
    start, end = (_pin(view, rest.pop(key, None)) for key in ("origin", "destination"))
    vias = [pin for via in rest.pop("via", ()) if (pin := _pin(view, via))]
    track, visits = rest.pop("track", None), visits_in(rest.get("visit", ()))
    stops = [pin_or_id(looked_up(view, at)) for at in visits if isinstance(at, At)]
    avoidance = Avoidance.of(rest.get("avoid", ()), rest.get("vehicle", {}))
    if track is not None:
        shaping = Shaping(start, vias, end, backwards)
        path_at = partial(along_track, view, track, shaping, stops, avoidance)
    elif start and end:
        path_at = partial(through_places, view, Itinerary(start, vias, end, stops, avoidance))
    else:
        raise InputError(_NO_WAY)
    return rest | {"path": path_for(view, rest.get("depart", "now"), rest.get("arrive"), path_at)}


def _pin(view: View, place: Place | None) -> Pin | None:
    if isinstance(place, int):
        raise InputError(_NO_WAY)
    if isinstance(place, str):
        return pin_at(site_of(view, place, []))
    return None if place is None else Pin(place)


def overview(view: View, row: int, column: int) -> list[Stroke]:
    """The main roads of a large square. Neo4j has to look at all its roads, so they are kept."""
    box = square(row, column, OVERVIEW_DEGREES)

    def strokes(graph: LazyGraph) -> list[Stroke]:
        return background(streets_within([box], partial(main_streets, view.connection, graph)))

    key = "overview", row, column
    return view.run("now", lambda graph, _: graph.remember(key, partial(strokes, graph)))


def places_meant(view: View, text: str, near: Point | None) -> dict[str, Any]:
    """What a driver may mean by a text: no place, one, or several to choose from."""
    with suppress(InputError):
        if isinstance(point := parse_place(text), tuple):
            return {"places": [{"label": "", "lat": point[0], "lon": point[1]}], "doubt": None}
    places, doubt = meanings_of(view, text, [near] if near else ())
    return {"places": [place._asdict() for place in places], "doubt": doubt}
