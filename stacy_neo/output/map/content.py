"""What the page shows, as the plain values that its scripts read."""

from collections.abc import Iterable
from itertools import groupby
from typing import Any

from stacy_neo.model.answer import Choices, Route, Stop
from stacy_neo.model.geo import METRES_PER_DEGREE, Box, Point, distance_m
from stacy_neo.model.graph import Street
from stacy_neo.output import words
from stacy_neo.output.lines import PREFERRED_COLOUR, colour, line_of, rounded

MAX_STREETS = 20_000
"""Past this many, the least important roads of the background are left out."""

_UNITS_PER_DEGREE = 100_000  # about a metre
_MARGINS_M = (400.0, 3000.0)
_RANKS = {"motorway": 0, "trunk": 0, "primary": 0, "secondary": 1, "tertiary": 1, "service": 3}
_USUAL_RANK = 2


def page_content(choices: Choices, tile_url: str | None) -> dict[str, Any]:
    preferred = _line(line_of(choices.preferred.legs))
    decimals = words.decimals_for(choices)
    routes = [
        _route(choices, route, decimals) | {"colour": colour(index), "merit": merit}
        for index, (route, merit) in enumerate(zip(choices, words.merits(choices), strict=True))
    ]
    points = [*preferred, *(point for route in routes for point in route["line"])]
    points += [(stop.lat, stop.lon) for route in choices for stop in route.stops]
    box = Box.of(points) if points else choices.network.box
    return {
        "headline": words.headline(choices),
        "setting": words.setting(choices),
        "caveats": words.caveats(choices),
        "attribution": choices.network.attribution,
        "tileUrl": tile_url,
        "bounds": [[box.south, box.west], [box.north, box.east]],
        "preferred": {
            "line": preferred,
            "travel_s": choices.preferred.travel_s,
            "colour": PREFERRED_COLOUR,
        },
        "routes": routes,
        "unitsPerDegree": _UNITS_PER_DEGREE,
        "streets": _background(choices, box) if points else [],
    }


def _route(choices: Choices, route: Route, decimals: int) -> dict[str, Any]:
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
        "stops": [_stop(choices, route, stop) for stop in route.stops],
    }


def _stop(choices: Choices, route: Route, stop: Stop) -> dict[str, Any]:
    before, after = route.legs[: stop.position], route.legs[stop.position :]
    on_road = after[0].points[:1] if after else line_of(before)[-1:]
    return {
        "name": words.place(stop),
        "arrive": words.clock(stop.arrive, choices.depart),
        "open": stop.open,
        "state": words.STATES[stop.open],
        "hours": stop.opening_hours,
        "walk": _line([*on_road, (stop.lat, stop.lon)]),
    }


def _line(points: Iterable[Point]) -> list[Point]:
    return rounded(points, 6)


def _background(choices: Choices, box: Box) -> list[list[list[int]]]:
    """The lines of the roads around the box: a list for each rank, main roads first."""
    size_m = max(box.north - box.south, box.east - box.west) * METRES_PER_DEGREE
    around = box.widened(min(max(size_m / 2, _MARGINS_M[0]), _MARGINS_M[1]))
    one_way_each = {
        min(tuple(street.points), tuple(street.points[::-1])): _rank(street)
        for street in choices.streets_in(around)
        if around.overlaps(Box.of(street.points))
    }
    ranks: list[list[list[int]]] = [[] for _ in range(max(_RANKS.values()) + 1)]
    middle = ((box.south + box.north) / 2, (box.west + box.east) / 2)

    def importance(line: tuple[Point, ...]) -> tuple[int, float]:
        return one_way_each[line], distance_m(line[0], middle)

    for line in sorted(one_way_each, key=importance)[:MAX_STREETS]:
        ranks[one_way_each[line]].append(_steps(line))
    return ranks


def _rank(street: Street) -> int:
    return _RANKS.get((street.highway or "").removesuffix("_link"), _USUAL_RANK)


def _steps(line: Iterable[Point]) -> list[int]:
    """Latitudes and longitudes in turn, each less the one before: a third of the text."""
    units = [round(degrees * _UNITS_PER_DEGREE) for point in line for degrees in point]
    return [now - before for now, before in zip(units, [0, 0, *units], strict=False)]
