"""What a page shows of an answer, as the plain values that its scripts read."""

from collections.abc import Iterable
from itertools import groupby
from typing import Any

from stacy_neo.model.geo import Box, Point
from stacy_neo.model.routes import BaseAnswer, Path, Remark, Route, Stop
from stacy_neo.output import words
from stacy_neo.output.folding import folded_into
from stacy_neo.output.lines import colour, line_of, point_at, rounded
from stacy_neo.output.navigation import navigation_links
from stacy_neo.output.steps import steps_of


def page_content(answer: BaseAnswer) -> dict[str, Any]:
    """The routes with their words, and no background."""
    folds = folded_into(answer)
    folded = len(folds) - folds.count(None)
    box = Box.of(points) if (points := points_of(answer)) else answer.network.box
    return {
        "headline": words.headline(answer, folded),
        "wholeHeadline": words.headline(answer),
        "folding": words.folding(folded) if folded else None,
        "setting": words.setting(answer),
        "warnings": [note for note in answer.notes if not isinstance(note, Remark)],
        "remarks": [note for note in answer.notes if isinstance(note, Remark)],
        "caveats": words.caveats(answer),
        "bounds": corners(box),
        "closures": [],
        "preferred": _preferred(answer.preferred),
        "routes": _routes(answer, folds),
    }


def points_of(answer: BaseAnswer) -> list[Point]:
    lines = (line_of(path.legs) for path in (answer.preferred, *answer))
    stops = ((stop.lat, stop.lon) for route in answer for stop in route.stops)
    return [*(point for line in lines for point in line), *stops]


def corners(box: Box) -> list[Point]:
    return [(box.south, box.west), (box.north, box.east)]


def _preferred(path: Path) -> dict[str, Any]:
    return {
        "line": _line(line_of(path.legs)),
        "travel_s": path.travel_s,
        "endStreets": [leg.name for leg in (*path.legs[:1], *path.legs[-1:])],
    }


def _routes(answer: BaseAnswer, folds: list[int | None]) -> list[dict[str, Any]]:
    # The routes that are shown at first have the first colours, and keep them beside the others.
    order = sorted(range(len(answer)), key=lambda index: folds[index] is not None)
    decimals = words.decimals_for([answer[index] for index in order[: folds.count(None)]])
    routes = []
    for index, (route, merit) in enumerate(zip(answer, words.merits(answer), strict=True)):
        folded = folds[index] is not None
        own = _route(answer, route, 2 if folded else decimals)
        routes.append(
            own | {"colour": colour(order.index(index)), "merit": merit, "folded": folded}
        )
    return routes


def _route(answer: BaseAnswer, route: Route, decimals: int) -> dict[str, Any]:
    runs = groupby(route.legs, key=lambda leg: leg.preferred)
    return {
        "name": words.places(route),
        "travel_s": route.travel_s,
        "detour_s": route.detour_s,
        "added": words.minutes(route.extra_s, decimals, signed=True),
        "off": words.minutes(route.detour_s, decimals),
        "directions": words.directions(route),
        "steps": [
            {
                "move": step.move,
                "text": step.text,
                "point": _line([step.point])[0],
                "length": words.distance(step.length_m) if step.length_m else "",
            }
            for step in steps_of(route)
        ],
        "links": navigation_links(route),
        "line": _line(line_of(route.legs)),
        "stretches": [_line(line_of(list(legs))) for preferred, legs in runs if not preferred],
        "stops": [_stop(answer, route, stop) for stop in route.stops],
    }


def _stop(answer: BaseAnswer, route: Route, stop: Stop) -> dict[str, Any]:
    on_road = [point_at(route.legs, stop.position)] if route.legs else []
    return {
        "id": stop.id,
        "name": words.place(stop),
        "arrive": words.clock(stop.arrive, answer.depart),
        "open": stop.open,
        "state": words.STATES[stop.open],
        "hours": stop.opening_hours,
        "walk": _line([*on_road, (stop.lat, stop.lon)]),
    }


def _line(points: Iterable[Point]) -> list[Point]:
    return rounded(points, 6)
