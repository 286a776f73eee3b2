"""From a point that a user gives to the spots on roads that it may stand for."""

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from stacy_neo.cells.drawing import pieces_of, project
from stacy_neo.cells.graph import Graph
from stacy_neo.errors import InputError
from stacy_neo.model.avoidance import Avoidance
from stacy_neo.model.geo import METRES_PER_DEGREE, Point
from stacy_neo.model.graph import CELL_SIZE, Floats, Road, Street
from stacy_neo.model.limits import CLOSE_BY_M, OFF_SCRAP_M
from stacy_neo.model.notes import Note
from stacy_neo.model.places import Pin
from stacy_neo.search.nearby import cells_near
from stacy_neo.search.obstacles import in_words, obstacles_among
from stacy_neo.search.rules import Rules
from stacy_neo.search.walks import road_from

MAX_SNAP_M = 2000.0
_AS_NEAR_M = 10.0
_ON_ANOTHER_ROAD_M = 50.0
_OWN_STREET_M = 150.0
AT_JUNCTION_M = 0.25
_MEDIAN_M = 50.0
"""The two carriageways of a divided road are at most this far apart."""
_OPPOSITE = -0.85
"""Two headings count as opposite if their cosine is below this, which is about 150 degrees."""


class Spot(NamedTuple):
    """A point of a road. At a share of 0 or 1 it is one of the road's junctions."""

    street: Street
    share: float
    point: Point
    away_m: float = 0.0
    flags: tuple[str, ...] = ()
    """Its road's, as in `Drawing.flags`."""

    @property
    def is_scrap(self) -> bool:
        return "scrap" in self.flags

    @property
    def is_private(self) -> bool:
        return "private" in self.flags


def spots_for(
    graph: Graph, rules: Rules, pin: Pin, off_scrap_m: float, via_private: Collection[int] | None
) -> list[Spot]:
    """The equally good ones, of which the fastest path chooses. The point must be on the map.

    Args:
        graph: The map.
        rules: Roads that are closed or avoided do not count.
        pin: The point.
        off_scrap_m: Scraps do not count if a connected street is within this distance.
        via_private: For a via, the ids of the private roads that its trip may use. Else None.
    """
    is_via = via_private is not None
    if spots := _best_spots(graph, rules, pin, off_scrap_m, via_private):
        return [*spots, *_other_side(graph, rules, pin, spots)] if is_via else spots
    info, (lat, lon) = graph.info, pin.point
    outside_km = info.box.distance_m(pin.point) / 1000
    far = f"{outside_km:,.0f} km outside" if outside_km > 2 else "over 2 km from any open road of"
    message = f"The point {lat},{lon} is {far} the map {info.name!r}."
    plain = f"{'A via' if is_via else 'The start or the end'} is {far} this map."
    if obstacle := obstacle_at(graph, rules, pin, via_private):
        message, plain = (f"{text} The way there has {obstacle}." for text in (message, plain))
    elif abs(lon) <= 90 and _best_spots(graph, rules, Pin((lon, lat)), off_scrap_m, via_private):
        message += f" Are latitude and longitude swapped? Try {lon},{lat}."
    raise InputError(Note(message, plain))


def obstacle_at(graph: Graph, rules: Rules, pin: Pin, via_private: Collection[int] | None) -> str:
    """Why the query keeps off the roads that the point would otherwise be put on, if it does."""
    if not rules.avoidance:
        return ""
    spots = _best_spots(graph, rules._replace(avoidance=Avoidance()), pin, 0.0, via_private)
    steps = [(spot.street.source, _road_of(graph, spot)) for spot in spots]
    if not all(rules.avoids(road) for _, road in steps):
        return ""
    return in_words(graph, rules.avoidance, obstacles_among(rules, steps[:1]))


def _best_spots(
    graph: Graph, rules: Rules, pin: Pin, off_scrap_m: float, via_private: Collection[int] | None
) -> list[Spot]:
    is_via = via_private is not None
    for radius_m in (_OWN_STREET_M if pin.street else 100.0, 500.0, MAX_SNAP_M):
        spots = _usable_spots(graph, rules, pin.point, radius_m, via_private)
        if not spots or spots[0].away_m > radius_m:
            continue
        best = _nearest(spots, pin, is_via)
        if not any(spot.is_scrap or spot.is_private for spot in best):
            return best
        reach_m = max(radius_m, OFF_SCRAP_M if pin.street and off_scrap_m else off_scrap_m)
        spots = _usable_spots(graph, rules, pin.point, reach_m, via_private)
        return _nearest(_uncaptured(spots, best, pin, off_scrap_m), pin, is_via)
    return []


def _usable_spots(
    graph: Graph, rules: Rules, point: Point, radius_m: float, via_private: Collection[int] | None
) -> list[Spot]:
    """With those beyond the radius that `_nearest` may prefer. Only a via may lie on a ferry."""
    spots = spots_within(graph, point, radius_m + _ON_ANOTHER_ROAD_M + _AS_NEAR_M)
    if via_private is None:
        spots = [spot for spot in spots if "ferry" not in spot.flags]
    else:
        spots = [s for s in spots if not s.is_private or s.street.road in via_private]
    return _open(graph, rules, spots) if rules.are_timed or rules.avoidance else spots


def _open(graph: Graph, rules: Rules, spots: Sequence[Spot]) -> list[Spot]:
    graph.cells({spot.street.source // CELL_SIZE for spot in spots})
    roads = ((spot, _road_of(graph, spot)) for spot in spots)
    return [spot for spot, road in roads if not (rules.is_closed(road) or rules.avoids(road))]


def _road_of(graph: Graph, spot: Spot) -> Road:
    return road_from(graph, spot.street.source, spot.street.road)


def _nearest(spots: list[Spot], pin: Pin, is_via: bool) -> list[Spot]:
    named = [s for s in spots if s.street.name == pin.street and s.away_m <= _OWN_STREET_M]
    spots = named if pin.street and named else spots
    kerbs = [spot for spot in spots if is_via or "no_stopping" not in spot.flags]
    if kerbs and kerbs[0].away_m <= spots[0].away_m + _ON_ANOTHER_ROAD_M:
        spots = kerbs
    return [spot for spot in spots if spot.away_m <= spots[0].away_m + _AS_NEAR_M]


def _other_side(graph: Graph, rules: Rules, pin: Pin, best: Sequence[Spot]) -> list[Spot]:
    """Where a via's nearest road is one side of a divided road, the spot across from it.

    The sides are one-way roads that run against each other, with one name, or of one class.
    """
    near = best[0]
    spots = spots_within(graph, pin.point, near.away_m + _MEDIAN_M)
    ends = {spot.street[1:3] for spot in spots}
    one_way = [s for s in spots if (s.street.target, s.street.source) not in ends]
    taken = {spot.street.road for spot in best}
    sides = [spot for spot in one_way if spot.street.road in taken]
    across = [
        spot
        for spot in one_way
        if spot.street.road not in taken
        and not (spot.is_private or spot.is_scrap)
        and any(_is_across(spot, side) for side in sides)
    ]
    across = _open(graph, rules, across)
    return [spot for spot in across if spot.away_m <= across[0].away_m + _AS_NEAR_M]


def _is_across(one: Spot, other: Spot) -> bool:
    kind, other_kind = (spot.street.name or spot.street.highway for spot in (one, other))
    return bool(kind) and kind == other_kind and float(_heading(one) @ _heading(other)) < _OPPOSITE


def _heading(spot: Spot) -> Floats:
    """The direction of travel there, as a vector of length 1."""
    pieces = pieces_of([spot.street])
    _, _, north, east, length_m = pieces[:5, project(spot.point, pieces)[0].argmin()]
    east *= math.cos(math.radians(spot.point[0]))
    return np.asarray(np.array([north, east]) * METRES_PER_DEGREE / max(length_m, 1e-9))


def _uncaptured(spots: list[Spot], best: list[Spot], pin: Pin, off_scrap_m: float) -> list[Spot]:
    """The spots without the scraps and the private roads that a better road stands in for."""
    public = [spot for spot in spots if not spot.is_private]
    streets = [spot for spot in public if not spot.is_scrap and "no_stopping" not in spot.flags]
    street_m = streets[0].away_m if streets else math.inf
    if off_scrap_m and any(spot.is_scrap for spot in best):
        # Where a barrier cuts an address off, its own street still leads up to the barrier.
        if own := [spot for spot in streets if pin.street and spot.street.name == pin.street]:
            return own
        if street_m <= off_scrap_m:
            # Nor does it fall to a private road, which it was not on.
            others = [spot for spot in spots if not spot.is_scrap]
            return [s for s in others if not s.is_private or s.away_m <= best[-1].away_m]
    # A place that is as near to a public road is not behind the private one.
    is_beside = any(not spot.is_private for spot in best)
    return public if is_beside or (pin.is_public and street_m <= CLOSE_BY_M) else spots


def spots_within(graph: Graph, point: Point, radius_m: float) -> list[Spot]:
    """The nearest point of each road that comes so near, the nearest first."""
    spots: dict[int, Spot] = {}
    for drawing in graph.drawings(cells_near(graph, [point], radius_m)):
        away_m, shares = project(point, drawing.pieces)
        near = np.flatnonzero(away_m <= radius_m)
        near = near[np.argsort(away_m[near], kind="stable")]
        rows = np.vstack([drawing.pieces[:, near], shares[near], away_m[near]]).T.tolist()
        for lat, lon, north, east, piece_m, before_m, place, share, gap_m in rows:
            street = drawing.streets[int(place)]
            if street.road not in spots:
                along = _share(before_m + share * piece_m, drawing.lengths_m[int(place)])
                foot = (lat + share * north, lon + share * east)
                flags = drawing.flags.get(street.road, ())
                spots[street.road] = Spot(street, along, foot, gap_m, flags)
    return sorted(spots.values(), key=lambda spot: (round(spot.away_m, 3), spot.street.road))


def _share(along_m: float, length_m: float) -> float:
    if along_m < AT_JUNCTION_M:
        return 0.0
    return 1.0 if length_m - along_m < AT_JUNCTION_M else along_m / length_m
