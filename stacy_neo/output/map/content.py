"""What the page shows, as the plain values that its scripts read."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any

from stacy_neo.model.geo import Box, Point, distance_m
from stacy_neo.model.graph import Street
from stacy_neo.model.routes import BaseAnswer, Route, Stop
from stacy_neo.output import words
from stacy_neo.output.lines import PREFERRED_COLOUR, colour, line_of, rounded
from stacy_neo.output.map.tiles import OSM_TILES, OSM_TILES_CREDIT

MAX_STREETS = 20_000
"""Past this many, the least important roads of the background are left out."""

_UNITS_PER_DEGREE = 100_000  # about a metre
_SHORT_TRIP_M = 5000.0
_MARGIN_M = 1200.0
_SQUARE_DEGREES = 0.02
_RANKS = {"motorway": 0, "trunk": 0, "primary": 0, "secondary": 1, "tertiary": 1, "service": 3}
_USUAL_RANK = 2


def page_content(answer: BaseAnswer, tile_url: str | None) -> dict[str, Any]:
    preferred = _line(line_of(answer.preferred.legs))
    decimals = words.decimals_for(answer)
    routes: list[dict[str, Any]] = [
        _route(answer, route, decimals) | {"colour": colour(index), "merit": merit}
        for index, (route, merit) in enumerate(zip(answer, words.merits(answer), strict=True))
    ]
    points = [*preferred, *(point for route in routes for point in route["line"])]
    points += [(stop.lat, stop.lon) for route in answer for stop in route.stops]
    box = Box.of(points) if points else answer.network.box
    credits = [answer.network.attribution, OSM_TILES_CREDIT if tile_url == OSM_TILES else None]
    return {
        "headline": words.headline(answer),
        "setting": words.setting(answer),
        "caveats": words.caveats(answer),
        "credits": list(dict.fromkeys(filter(None, credits))),
        "tileUrl": tile_url,
        "bounds": [[box.south, box.west], [box.north, box.east]],
        "preferred": {
            "line": preferred,
            "travel_s": answer.preferred.travel_s,
            "colour": PREFERRED_COLOUR,
        },
        "routes": routes,
        "unitsPerDegree": _UNITS_PER_DEGREE,
        "streets": _background(answer, points) if points else [],
    }


def _route(answer: BaseAnswer, route: Route, decimals: int) -> dict[str, Any]:
    runs = groupby(route.legs, key=lambda leg: leg.preferred)
    return {
        "name": words.places(route),
        "travel_s": route.travel_s,
        "detour_s": route.detour_s,
        "added": words.minutes(route.extra_s, decimals, signed=True),
        "off": words.minutes(route.detour_s, decimals),
        "directions": words.directions(route),
        "line": _line(line_of(route.legs)),
        "stretches": [_line(line_of(list(legs))) for preferred, legs in runs if not preferred],
        "stops": [_stop(answer, route, stop) for stop in route.stops],
    }


def _stop(answer: BaseAnswer, route: Route, stop: Stop) -> dict[str, Any]:
    before, after = route.legs[: stop.position], route.legs[stop.position :]
    on_road = after[0].points[:1] if after else line_of(before)[-1:]
    return {
        "name": words.place(stop),
        "arrive": words.clock(stop.arrive, answer.depart),
        "open": stop.open,
        "state": words.STATES[stop.open],
        "hours": stop.opening_hours,
        "walk": _line([*on_road, (stop.lat, stop.lon)]),
    }


def _line(points: Iterable[Point]) -> list[Point]:
    return rounded(points, 6)


def _background(answer: BaseAnswer, points: Sequence[Point]) -> list[list[list[int]]]:
    """The lines of the roads around the points: a list for each rank, main roads first."""
    one_way_each = {
        min(tuple(street.points), tuple(street.points[::-1])): _rank(street)
        for box in _surroundings(points)
        for street in answer.streets_in(box)
        if box.overlaps(Box.of(street.points))
    }
    ranks: list[list[list[int]]] = [[] for _ in range(max(_RANKS.values()) + 1)]
    for line, rank in sorted(one_way_each.items(), key=itemgetter(1))[:MAX_STREETS]:
        ranks[rank].append(_steps(line))
    return ranks


def _surroundings(points: Sequence[Point]) -> list[Box]:
    """All around a short trip. A long one gets a corridor, or it would fetch the whole city."""
    box = Box.of(points)
    across_m = distance_m((box.south, box.west), (box.north, box.east))
    if across_m <= _SHORT_TRIP_M:
        return [box.widened(max(across_m / 2, _MARGIN_M))]
    squares = defaultdict(list)
    for lat, lon in points:
        squares[lat // _SQUARE_DEGREES, lon // _SQUARE_DEGREES].append((lat, lon))
    return [Box.of(part).widened(_MARGIN_M) for part in squares.values()]


def _rank(street: Street) -> int:
    return _RANKS.get((street.highway or "").removesuffix("_link"), _USUAL_RANK)


def _steps(line: Iterable[Point]) -> list[int]:
    """Latitudes and longitudes in turn, each less the one before: a third of the text."""
    units = [round(degrees * _UNITS_PER_DEGREE) for point in line for degrees in point]
    return [now - before for now, before in zip(units, [0, 0, *units], strict=False)]
