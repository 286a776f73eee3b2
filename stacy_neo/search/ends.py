"""From a point that a user gives to the spots on roads that it may stand for."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from stacy_neo.cells.drawing import project
from stacy_neo.cells.graph import Graph
from stacy_neo.errors import InputError
from stacy_neo.model.geo import Point
from stacy_neo.model.graph import CELL_SIZE, Street
from stacy_neo.model.notes import Note
from stacy_neo.model.places import Pin
from stacy_neo.search.nearby import cells_near
from stacy_neo.search.rules import Rules

MAX_SNAP_M = 2000.0
_AS_NEAR_M = 10.0
_ON_ANOTHER_ROAD_M = 50.0
_OWN_STREET_M = 150.0
_AT_JUNCTION_M = 0.25


class Spot(NamedTuple):
    """A point of a road. At a share of 0 or 1 it is one of the road's junctions."""

    street: Street
    share: float
    point: Point
    away_m: float = 0.0
    can_stop: bool = True


def spots_for(graph: Graph, rules: Rules, pin: Pin, is_via: bool) -> list[Spot]:
    """The equally good ones, of which the fastest path chooses. The point must be on the map."""
    if spots := _best_spots(graph, rules, pin, is_via):
        return spots
    info, (lat, lon) = graph.info, pin.point
    outside_km = info.box.distance_m(pin.point) / 1000
    far = f"{outside_km:,.0f} km outside" if outside_km > 2 else "over 2 km from any open road of"
    message = f"The point {lat},{lon} is {far} the map {info.name!r}."
    plain = f"{'A via' if is_via else 'The start or the end'} is {far} this map."
    if abs(lon) <= 90 and _best_spots(graph, rules, Pin((lon, lat)), is_via):
        message += f" Are latitude and longitude swapped? Try {lon},{lat}."
    raise InputError(Note(message, plain))


def _best_spots(graph: Graph, rules: Rules, pin: Pin, is_via: bool) -> list[Spot]:
    for radius_m in (_OWN_STREET_M if pin.street else 100.0, 500.0, MAX_SNAP_M):
        spots = spots_within(graph, pin.point, radius_m + _ON_ANOTHER_ROAD_M + _AS_NEAR_M)
        if rules.closed or rules.conditions:
            spots = _open(graph, rules, spots)
        if not spots or spots[0].away_m > radius_m:
            continue
        named = [s for s in spots if s.street.name == pin.street and s.away_m <= _OWN_STREET_M]
        spots = named if pin.street and named else spots
        kerbs = [spot for spot in spots if spot.can_stop or is_via]
        if kerbs and kerbs[0].away_m <= spots[0].away_m + _ON_ANOTHER_ROAD_M:
            spots = kerbs
        return [spot for spot in spots if spot.away_m <= spots[0].away_m + _AS_NEAR_M]
    return []


def _open(graph: Graph, rules: Rules, spots: Sequence[Spot]) -> list[Spot]:
    graph.cells({spot.street.source // CELL_SIZE for spot in spots})
    return [
        spot
        for spot in spots
        for road in graph.junction(spot.street.source).roads
        if road.id == spot.street.road and not rules.is_closed(road)
    ]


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
                can_stop = not drawing.has(street.road, "no_stopping")
                spots[street.road] = Spot(street, along, foot, gap_m, can_stop)
    return sorted(spots.values(), key=lambda spot: (round(spot.away_m, 3), spot.street.road))


def _share(along_m: float, length_m: float) -> float:
    if along_m < _AT_JUNCTION_M:
        return 0.0
    return 1.0 if length_m - along_m < _AT_JUNCTION_M else along_m / length_m
