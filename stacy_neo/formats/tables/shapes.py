"""The `geometry` and `osm_nodes` columns of a table of roads."""

from array import array

import numpy as np
import numpy.typing as npt
import pandas as pd
import shapely

from stacy_neo.formats.typed_rows import Column
from stacy_neo.model.graph import Floats
from stacy_neo.roads.validation import Origin
from stacy_neo.tables.compact import chunks
from stacy_neo.tables.lists import Lists, lists_in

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


def point_lists(column: Column, origin: Origin) -> Lists:
    """The points of each line as it is drawn: lat, lon, lat, ..."""
    if isinstance(column.array, Lists):
        return column.array
    lines = geometries(column, origin)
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
    return Lists.from_sizes(2 * counts, points.ravel(), counts > 0)


def shapes_of_lines(roads: pd.DataFrame, junctions: pd.DataFrame, origin: Origin) -> Column:
    """Each road's `shape` from its `geometry`, which may be drawn in either direction."""
    lines, ids = point_lists(roads["geometry"], origin), pd.Index(junctions["id"])
    places, parts = junctions[["lat", "lon"]].to_numpy(), []
    for rows in chunks(len(roads)):
        ends = [ids.get_indexer(pd.Index(roads[end].iloc[rows])) for end in ("source", "target")]
        parts.append(pd.Series(_shapes(lines[rows], [places[end] for end in ends])))
    return pd.concat(parts, ignore_index=True)


def _shapes(lines: Lists, ends: list[Floats]) -> Lists:
    points, counts, drawn = lines.flat().reshape(-1, 2), lines.sizes() // 2, ~lines.isna()
    stop = np.cumsum(counts)[drawn]
    start = stop - counts[drawn]
    first_gaps = [abs(points[start] - end[drawn]).max(axis=1) for end in ends]
    last_gaps = [abs(points[stop - 1] - end[drawn]).max(axis=1) for end in ends]
    backward = first_gaps[1] + last_gaps[0] < first_gaps[0] + last_gaps[1]
    start += np.where(backward, first_gaps[1], first_gaps[0]) < _SAME_PLACE_DEGREES
    stop -= np.where(backward, last_gaps[0], last_gaps[1]) < _SAME_PLACE_DEGREES
    counts[drawn] = kept = np.maximum(stop - start, 0)
    owners = np.repeat(np.arange(len(kept)), kept)
    nth = np.arange(len(owners)) - (kept.cumsum() - kept)[owners]
    chosen = np.where(backward[owners], stop[owners] - 1 - nth, start[owners] + nth)
    return Lists.from_sizes(2 * counts, points[chosen].ravel(), drawn)


def node_lists(column: Column, origin: Origin) -> Lists:
    """Lists of ids from lists, or from text with spaces between the ids."""
    if isinstance(column.array, Lists):
        return column.array
    known, values = column.notna().to_numpy(), column.to_numpy(dtype=object)
    sizes, ids = np.zeros(len(column), dtype=np.int64), array("q")
    for row in np.flatnonzero(known).tolist():
        value, before = values[row], len(ids)
        try:
            ids.extend(map(int, value.split() if isinstance(value, str) else value))
        except (OverflowError, TypeError, ValueError):
            raise origin.error(row, "osm_nodes must be ids with spaces between them.") from None
        sizes[row] = len(ids) - before
    return Lists.from_sizes(sizes, np.array(ids, dtype=np.int64), known)


def osm_node_lists(roads: pd.DataFrame, origin: Origin) -> Lists:
    """The column `osm_nodes`, which has an id for each point of a road."""
    lists = node_lists(roads["osm_nodes"], origin)
    sizes, points = lists.sizes(), lists_in(roads, "shape").sizes() // 2 + 2
    for row in np.flatnonzero((sizes != points) & ~lists.isna())[:1].tolist():
        cause = f"osm_nodes has {sizes[row]} ids, but the road has {points[row]} points."
        raise origin.error(row, cause)
    return lists
