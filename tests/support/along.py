"""How far along a path a place lies, by Shapely."""

import math

import shapely


def along_m(legs, lat, lon):
    """Tries every straight piece, on a flat map that is true to scale at the place."""
    place, squeeze = shapely.Point(0, 0), math.cos(math.radians(lat))
    found, start_m = [], 0.0
    for leg in legs:
        flat = [((x - lon) * squeeze * 111_195, (y - lat) * 111_195) for y, x in leg.points]
        line = shapely.LineString(flat)
        share = line.project(place, normalized=True) if line.length else 0.0
        found.append((round(line.distance(place), 5), start_m + share * leg.length_m))
        start_m += leg.length_m
    return min(found)[1]
