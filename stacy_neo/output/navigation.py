"""Links that open a route in a phone's navigation app."""

from itertools import pairwise
from urllib.parse import urlencode

from stacy_neo.model.geo import Point, distance_m
from stacy_neo.model.routes import Leg, Route
from stacy_neo.output.lines import point_at

_WAYPOINTS = 3
"""As many as Google Maps takes from a phone's browser."""
_WORTH_A_WAYPOINT_M = 300.0


def navigation_links(route: Route) -> dict[str, str]:
    """By the app's name. The app finds its own way between the points that a link names."""
    if not route.legs:
        return {}
    start, *between, end = (f"{lat:.6f},{lon:.6f}" for lat, lon in _key_points(route))
    google = {"api": 1, "origin": start, "destination": end, "waypoints": "|".join(between)}
    apple = {"source": start, "destination": end, "waypoint": between, "mode": "driving"}
    return {
        "Google Maps": f"https://www.google.com/maps/dir/?{urlencode(google)}&travelmode=driving",
        "Apple Maps": f"https://maps.apple.com/directions?{urlencode(apple, doseq=True)}",
    }


def _key_points(route: Route) -> list[Point]:
    """The ends and the stops and, while there is room, the roads farthest out of the way."""
    legs = route.legs
    positions = [0, *(stop.position for stop in route.stops), len(legs)]
    # A road's middle lies half a position on. A junction would leave open which road is meant.
    marks = [(float(position), point_at(legs, position)) for position in positions]
    middles = [(position + 0.5, _middle(leg)) for position, leg in enumerate(legs)]
    while len(marks) < _WAYPOINTS + 2:
        ways_round = [
            (
                distance_m(here, point) + distance_m(point, there) - distance_m(here, there),
                at,
                point,
            )
            for (first, here), (last, there) in pairwise(marks)
            for at, point in middles
            if first < at < last
        ]
        if not ways_round or (farthest := max(ways_round))[0] < _WORTH_A_WAYPOINT_M:
            break
        marks = sorted([*marks, farthest[1:]])
    return [point for _, point in marks]


def _middle(leg: Leg) -> Point:
    half = len(leg.points) // 2
    before, after = leg.points[half - 1], leg.points[half]
    return (before[0] + after[0]) / 2, (before[1] + after[1]) / 2
