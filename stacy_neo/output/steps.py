"""A route's directions, street by street."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from stacy_neo.model.geo import Point, distance_m
from stacy_neo.model.routes import Leg, Route
from stacy_neo.output import words
from stacy_neo.output.lines import legs_and_stops, point_at

Move = Literal[
    "start", "straight", "bear left", "bear right", "left", "right", "back", "stop", "end"
]

_VERBS: dict[Move, str] = {
    "straight": "Continue",
    "bear left": "Bear left",
    "bear right": "Bear right",
    "left": "Turn left",
    "right": "Turn right",
    "back": "Turn back",
}
_COMPASS = (
    "north",
    "north-east",
    "east",
    "south-east",
    "south",
    "south-west",
    "west",
    "north-west",
)
_SIGHT_M = 15.0
"""A heading is taken over this length, since mappers draw kinks into junctions."""
_BEAR_DEGREES, _TURN_DEGREES, _BACK_DEGREES = 25, 55, 160


class Step(NamedTuple):
    """What to do at a point, and how far to drive from there."""

    move: Move
    text: str
    point: Point
    length_m: float = 0.0


def steps_of(route: Route) -> list[Step]:
    """A step for the start, for each change of street, turn and stop, and for the end."""
    legs, positions = legs_and_stops(route)
    steps: list[Step] = []
    for position in range(len(legs) + 1):
        stops = [stop for stop, at in zip(route.stops, positions, strict=True) if at == position]
        for stop in stops:
            point = point_at(legs, position) if legs else (stop.lat, stop.lon)
            steps.append(Step("stop", f"Stop at {words.place(stop)}", point))
        if position < len(legs):
            if step := _step_onto(legs, position, after_stop=bool(stops)):
                steps.append(step)
            steps[-1] = steps[-1]._replace(length_m=steps[-1].length_m + legs[position].length_m)
    end = legs[-1].points[-1] if legs else steps[-1].point
    return [*steps, Step("end", "Arrive at your destination", end)]


def _step_onto(legs: Sequence[Leg], position: int, after_stop: bool) -> Step | None:
    """None where the driver only follows the street."""
    leg = legs[position]
    heading = _heading(_points(legs[position:]))
    if not position:
        text = f"Head {_COMPASS[round(heading / 45) % 8]}"
        return Step("start", f"{text} on {leg.name}" if leg.name else text, leg.points[0])
    before = legs[position - 1]
    behind = (point for past in reversed(legs[:position]) for point in reversed(past.points))
    move = _move((heading - _heading(behind)) % 360 - 180)
    turns = move in ("left", "right", "back")
    same_street = leg.name == before.name
    leaves = before.preferred and not leg.preferred
    if not (turns or after_stop or leaves) and same_street:
        return None
    if move == "straight" and not (leg.name or after_stop or leaves):
        return None
    street = f" {'on' if same_street else 'onto'} {leg.name}" if leg.name else ""
    remark = ", leaving your route" if leaves else ""
    return Step(move, _VERBS[move] + street + remark, leg.points[0])


def _move(degrees_right: float) -> Move:
    size = abs(degrees_right)
    if size >= _BACK_DEGREES:
        return "back"
    if size >= _TURN_DEGREES:
        return "right" if degrees_right > 0 else "left"
    if size >= _BEAR_DEGREES:
        return "bear right" if degrees_right > 0 else "bear left"
    return "straight"


def _points(legs: Sequence[Leg]) -> Iterator[Point]:
    return (point for leg in legs for point in leg.points)


def _heading(line: Iterable[Point]) -> float:
    """Where a line sets out to, in degrees clockwise from north."""
    north = east = seen_m = 0.0
    for here, there in pairwise(line):
        length_m = distance_m(here, there)
        share = min(1.0, (_SIGHT_M - seen_m) / length_m) if length_m else 0.0
        north += share * (there[0] - here[0])
        east += share * (there[1] - here[1]) * math.cos(math.radians(here[0]))
        seen_m += length_m
        if seen_m >= _SIGHT_M:
            break
    return math.degrees(math.atan2(east, north))
