"""The `geometry` and `osm_nodes` columns of a table of roads."""

import numpy as np
import numpy.typing as npt
import pandas as pd
import shapely

from stacy_neo.formats.typed_rows import Column
from stacy_neo.roads.validation import Origin

_SAME_PLACE_DEGREES = 1e-5  # about a metre


def geometries(column: Column, origin: Origin) -> npt.NDArray[np.object_]:
    """Shapely objects from WKT text or from themselves, and None where there is none."""
    values = column.to_numpy(dtype=object, copy=True)
    given = column.notna().to_numpy()
    values[~given] = None
    is_text = np.array([isinstance(value, str) for value in values], dtype=bool)
    with np.errstate(invalid="ignore"):
        values[is_text] = shapely.from_wkt(values[is_text], on_invalid="ignore")
    origin.refuse(
        given & ~shapely.is_geometry(values),
        lambda row: f"the geometry {str(column.iloc[row])[:40]!r} is not WKT.",
    )
    return values


def shapes_of_lines(roads: pd.DataFrame, junctions: pd.DataFrame, origin: Origin) -> Column:
    """Each road's `shape` from its `geometry`, which may be drawn in either direction."""
    lines = geometries(roads["geometry"], origin)
    counts = shapely.get_num_coordinates(lines)
    origin.refuse(
        (counts > 0) & (shapely.get_type_id(lines) != shapely.GeometryType.LINESTRING),
        lambda row: f"the geometry is a {lines[row].geom_type}, not a LINESTRING.",
    )
    points = shapely.get_coordinates(lines)[:, ::-1]
    off_globe = np.repeat(np.arange(len(lines)), counts)[~(abs(points) <= (90, 180)).all(axis=1)]
    origin.refuse(
        np.bincount(off_globe, minlength=len(lines)),
        lambda _: "the geometry is not in degrees of longitude and latitude.",
    )
    drawn = np.flatnonzero(counts)
    stop = np.cumsum(counts)[drawn]
    start = stop - counts[drawn]
    places = junctions.set_index("id")[["lat", "lon"]]
    ends = [places.loc[roads[end].iloc[drawn]].to_numpy() for end in ("source", "target")]
    first_gaps = [abs(points[start] - end).max(axis=1) for end in ends]
    last_gaps = [abs(points[stop - 1] - end).max(axis=1) for end in ends]
    backward = first_gaps[1] + last_gaps[0] < first_gaps[0] + last_gaps[1]
    start += np.where(backward, first_gaps[1], first_gaps[0]) < _SAME_PLACE_DEGREES
    stop -= np.where(backward, last_gaps[0], last_gaps[1]) < _SAME_PLACE_DEGREES
    shapes: list[list[float] | None] = [None] * len(lines)
    for road, low, high, flip in zip(drawn, start, stop, backward, strict=True):
        shapes[road] = points[low:high][:: -1 if flip else 1].ravel().tolist()
    return pd.Series(shapes, dtype=object)


def osm_node_lists(roads: pd.DataFrame, origin: Origin) -> Column:
    """Lists of ids from lists, or from text with spaces between the ids."""
    shapes = roads["shape"] if "shape" in roads else pd.Series(None, roads.index, dtype=object)
    sizes = shapes.map(len, na_action="ignore").fillna(0).to_numpy() // 2 + 2
    lists: list[list[int] | None] = [None] * len(roads)
    values = roads["osm_nodes"].to_numpy(dtype=object)
    for row in np.flatnonzero(roads["osm_nodes"].notna()).tolist():
        value = values[row]
        try:
            lists[row] = nodes = list(map(int, value.split() if isinstance(value, str) else value))
        except (TypeError, ValueError):
            raise origin.error(row, "osm_nodes must be ids with spaces between them.") from None
        if len(nodes) != sizes[row]:
            cause = f"osm_nodes has {len(nodes)} ids, but the road has {sizes[row]:.0f} points."
            raise origin.error(row, cause)
    return pd.Series(lists, dtype=object)
