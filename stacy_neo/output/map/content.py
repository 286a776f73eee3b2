"""What a page shows of an answer, as the plain values that its scripts read."""

import zlib
from collections.abc import Iterable
from datetime import date
from itertools import groupby
from typing import Any

from stacy_neo.model.closures import Closure
from stacy_neo.model.geo import Box, Point
from stacy_neo.model.info import NetworkInfo
from stacy_neo.model.notes import for_driver
from stacy_neo.model.routes import BaseAnswer, Caveat, Path, Remark, Route, Stop
from stacy_neo.model.steps import Step
from stacy_neo.output import doors, words
from stacy_neo.output.alternatives import Alternative, alternatives_of
from stacy_neo.output.day_hours import hours_that_day
from stacy_neo.output.folding import folded_into
from stacy_neo.output.lines import colour, corners, line_of, point_at, rounded
from stacy_neo.output.map.closures import closure_marks
from stacy_neo.output.navigation import navigation_links
from stacy_neo.profiles.named import words_for
from stacy_neo.query.legs import split_at_stops

_OWN: dict[str, Any] = {"merit": None, "beside": None}


def page_content(
    answer: BaseAnswer,
    closures: Iterable[Closure],
    today: date | None = None,
    directions: bool = True,
) -> dict[str, Any]:
    """The routes with their words, and no background. A saved page has no `today`."""
    folds = folded_into(answer)
    folded = len(folds) - folds.count(None)
    box = Box.of(points) if (points := points_of(answer)) else answer.network.box
    drive_s = max(path.travel_s for path in (answer.preferred, *_all_routes(answer)))
    warnings = [*answer.notes, *answer._further.full_notes]
    # The notes of an empty answer say why it is empty, which is no small print.
    remarks = [note for note in answer.notes if isinstance(note, Remark if answer else Caveat)]
    return {
        # By how many routes are hidden: all that are folded, all but a chosen one, or none.
        "wordings": {n: _wording(answer, n) for n in (folded, max(folded - 1, 0), 0)},
        "setting": words.setting(answer),
        "doing": words_for(answer.network).doing,
        "warnings": plain_notes(note for note in warnings if note not in remarks),
        "caveats": [
            *plain_notes(remarks),
            *doors.caveats(answer.network, _all_routes(answer)),
            *words.caveats(answer),
        ],
        "attribution": answer.network.attribution,
        "bounds": corners(box),
        "closures": closure_marks(closures, answer.network, box, answer.depart, drive_s),
        "preferred": _preferred(answer.preferred),
        "routes": _routes(answer, folds, today, directions),
    }


def plain_notes(notes: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(filter(None, map(for_driver, notes))))


def _wording(answer: BaseAnswer, hidden: int) -> dict[str, str]:
    return {"headline": words.shown_headline(answer, hidden), "folding": words.folding(hidden)}


def points_of(answer: BaseAnswer) -> list[Point]:
    routes = _all_routes(answer)
    lines = (line_of(path.legs) for path in (answer.preferred, *routes))
    stops = ((stop.lat, stop.lon) for route in routes for stop in route.stops)
    return [*(point for line in lines for point in line), *stops]


def _all_routes(answer: BaseAnswer) -> list[Route]:
    return [*answer, *(each.route for each in alternatives_of(answer))]


def _preferred(path: Path) -> dict[str, Any]:
    return {"line": _line(line_of(path.legs)), "travel_s": path.travel_s}


def _routes(
    answer: BaseAnswer, folds: list[int | None], today: date | None, directions: bool
) -> list[dict[str, Any]]:
    alternatives = alternatives_of(answer)
    folds = [*folds, *(None for _ in alternatives)]
    roles = [_OWN] * len(answer) + [_role(each) for each in alternatives]
    # The routes that are shown at first have the first colours, and keep them beside the others.
    order = sorted(range(len(folds)), key=lambda index: folds[index] is not None)
    decimals = words.decimals_for([answer[n] for n in range(len(answer)) if folds[n] is None])
    return [
        _route(answer, route, decimals if folds[index] is None else 2)
        | roles[index]
        | {
            "number": index + 1,
            "colour": colour(order.index(index)),
            "folded": folds[index] is not None,
            "choice": _choice(route),
            "brief": _steps(route._directions.brief) if directions else [],
            "steps": _steps(route.steps) if directions else [],
            "stops": [_stop(answer, route, stop, today) for stop in route.stops],
        }
        for index, route in enumerate(_all_routes(answer))
    ]


def _role(alternative: Alternative) -> dict[str, Any]:
    if alternative.beside is None:
        return _OWN | {"merit": doors.MERIT}
    number = alternative.beside + 1
    told = [doors.state(stop) for stop in alternative.new_stops if stop.open != "unknown"]
    label = alternative.name + (f" ({', '.join(told)})" if told else "")
    return {"merit": f"as good as {number}", "beside": {"number": number, "label": label}}


def _choice(route: Route) -> dict[str, str]:
    """What finds the route again in another answer, or else the one most like it.

    `route` is a checksum of its roads, a dash, and its metres off the preferred path.
    """
    checksum = zlib.crc32(repr(rounded(line_of(route.legs), 5)).encode())
    off_m = sum(leg.length_m for leg in route.legs if not leg.preferred)
    return {
        "stops": "\n".join(stop.id for stop in route.stops),
        "route": f"{checksum:08x}-{off_m:.0f}",
    }


def _route(answer: BaseAnswer, route: Route, decimals: int) -> dict[str, Any]:
    runs = groupby(route.legs, key=lambda leg: leg.preferred)
    return {
        "name": words.places(route),
        "leave": words.leaving(route, answer) if answer.arrive else None,
        "arrive": words.clock(route.arrive, words.asked_time(answer)),
        "travel_s": route.travel_s,
        "detour_s": route.detour_s,
        "added": words.minutes(route.extra_s, decimals, signed=True),
        "off": words.minutes(route.detour_s, decimals),
        "climb": words.climb(route),
        "uses": words.uses(route, answer.preferred),
        "isCharged": bool(words.charged(route)),
        "directions": words.directions(route),
        "links": navigation_links(route, answer._avoided, words_for(answer.network)),
        "line": _line(line_of(route.legs)),
        "stretches": [_line(line_of(list(legs))) for preferred, legs in runs if not preferred],
    }


def _steps(steps: list[Step]) -> list[dict[str, Any]]:
    return [
        {
            "kind": _kind(step, is_last=step is steps[-1]),
            "modifier": step.modifier,
            "exit": step.exit,
            "text": step.text,
            "point": _line([step.point])[0],
            "length": words.onward(step),
        }
        for step in steps
    ]


def _kind(step: Step, is_last: bool) -> str:
    """What its sign shows. That is its type, unless one type stands for several things."""
    if step.exit:
        return "roundabout"
    match step.type:
        case "arrive" if not is_last:
            return "stop"
        case "depart" if step.modifier:
            return "turn"
        case "notification" if not step.modifier:
            return "usual way"
        case "notification":
            return "ferry" if step.mode == "ferry" else "continue"
    return step.type


def _stop(answer: BaseAnswer, route: Route, stop: Stop, today: date | None) -> dict[str, Any]:
    legs, positions = split_at_stops(route.legs, route)
    on_road = [point_at(legs, positions[route.stops.index(stop)])] if legs else []
    return {
        "name": words.place(stop),
        "arrive": words.clock(stop.arrive, words.asked_time(answer)),
        "open": stop.open,
        "state": doors.state(stop, words.STATES["unknown"]),
        "hours": _hours(stop, answer.network, today),
        "walk": _line([*on_road, (stop.lat, stop.lon)]),
    }


def _hours(stop: Stop, network: NetworkInfo, today: date | None) -> str | None:
    hours = hours_that_day(stop, network, today)
    if doors.is_holiday_doubt(stop, network):
        return hours if hours and "holiday" in hours else "It may be shut for the holiday"
    return "; ".join(filter(None, [hours, doors.opening(stop, network)])) or None


def _line(points: Iterable[Point]) -> list[Point]:
    return rounded(points, 6)
