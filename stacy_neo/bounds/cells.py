"""The order of junctions that makes a cell a compact part of the map."""

import numpy as np

from stacy_neo.model.graph import CELL_SIZE, CELLS_PER_DISTRICT, Floats, Ints


def flatten(lat: Floats, lon: Floats) -> Floats:
    """Points as (east, north) rows on a plane, in degrees of latitude."""
    return np.column_stack([lon * np.cos(np.radians(lat.mean())), lat])


def spatial_order(plane: Floats) -> Ints:
    """Row numbers in the order of a k-d tree whose leaves are cells, grouped into districts."""
    order = np.arange(len(plane), dtype=np.int64)
    district_size = CELL_SIZE * CELLS_PER_DISTRICT
    parts = [(0, len(plane))]
    while parts:
        start, end = parts.pop()
        if end - start <= CELL_SIZE:
            continue
        points = plane[order[start:end]]
        longer_side = np.ptp(points, axis=0).argmax()
        order[start:end] = order[start:end][np.argsort(points[:, longer_side], kind="stable")]
        unit = district_size if end - start > district_size else CELL_SIZE
        middle = start + -(-(end - start) // unit) // 2 * unit
        parts += [(start, middle), (middle, end)]
    return order


def no_boxes(count: int) -> Floats:
    """Rows of south, west, north, east that hold nothing yet."""
    return np.tile([np.inf, np.inf, -np.inf, -np.inf], (count, 1))


def widen(boxes: Floats, rows: Ints, points: Floats) -> None:
    """Make the box in each of these rows hold its (lat, lon)."""
    for axis in range(2):
        np.minimum.at(boxes[:, axis], rows, points[:, axis])
        np.maximum.at(boxes[:, 2 + axis], rows, points[:, axis])
