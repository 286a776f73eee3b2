"""Road-like networks of any size."""

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from stacy_neo.model.geo import METRES_PER_DEGREE

SPACING_M = 90.0
_KEPT_SHARE = 0.93  # of the grid's junctions, about this many are strongly connected


def road_like(junctions: int, seed: int = 1) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The junctions and roads of an endless city, with Milan's density and share of one-way roads.

    It is a jittered grid. Every 80th street is a motorway and every 10th an avenue. The rest are
    mostly one-way, and a fifth of their blocks is missing.
    """
    rng = np.random.default_rng(seed)
    side = round((junctions / _KEPT_SHARE) ** 0.5)
    grid = np.arange(side * side).reshape(side, side)
    north_m, east_m = (
        np.indices((side, side)).reshape(2, -1) + rng.uniform(-0.35, 0.35, (2, grid.size))
    ) * SPACING_M
    roads = pd.concat([_streets(lines, rng) for lines in (grid, grid.T)], ignore_index=True)
    source, target = roads["source"].to_numpy(), roads["target"].to_numpy()
    roads["length_m"] = np.hypot(north_m[source] - north_m[target], east_m[source] - east_m[target])
    roads["cost_0000"] = roads["length_m"] / roads["speed_kph"] * 3.6

    links = coo_array((np.ones(len(roads)), (source, target)), shape=(grid.size, grid.size))
    _, parts = connected_components(links, connection="strong")
    kept = parts == np.bincount(parts).argmax()
    places = {
        "id": grid.ravel(),
        "lat": north_m / METRES_PER_DEGREE,
        "lon": east_m / METRES_PER_DEGREE,
    }
    return pd.DataFrame(places)[kept], roads[kept[source] & kept[target]]


def _streets(lines: np.ndarray, rng: np.random.Generator) -> pd.DataFrame:
    """The roads along each row of `lines`."""
    street = np.repeat(np.arange(len(lines)), len(lines) - 1)
    first, second = lines[:, :-1].ravel(), lines[:, 1:].ravel()
    main = street % 10 == 5
    speed_kph = np.where(street % 80 == 45, 90.0, np.where(main, 50.0, 30.0))
    present = main | (rng.random(len(street)) > 0.2)
    two_way = main | (rng.random(len(lines)) < 0.15)[street]
    onward, back = (present & (two_way | (street % 2 == way)) for way in (0, 1))
    return pd.DataFrame(
        {
            "source": np.append(first[onward], second[back]),
            "target": np.append(second[onward], first[back]),
            "speed_kph": np.append(speed_kph[onward], speed_kph[back]),
        }
    )
