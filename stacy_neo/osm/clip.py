"""The part of an OSM file that lies in an area, cut out before anything else reads it.

A way that touches the area is kept whole, as is a multipolygon, so nothing ends at the edge.
"""

import re
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain, compress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import numpy.typing as npt
import osmium
import shapely
from osmium.osm import NODE, RELATION, WAY
from shapely.geometry.base import BaseGeometry

from stacy_neo.errors import InputError
from stacy_neo.model.geo import Box
from stacy_neo.model.graph import Floats
from stacy_neo.osm.region import REGION_KEY
from stacy_neo.osm.stream import BODY, NAME, TAGS, ids_in, line_blocks, write_pbf
from stacy_neo.roads.geometry import Indices

_LONGEST_SEGMENT_M = 5000.0
"""A road may cross the area between two nodes that lie up to this far outside it."""
_WORDS_A_NODE, _WORDS_A_WAY = BODY + 2, BODY + 1
_MEMBER = re.compile(rb"[M,]([nw]-?\d+)@")
_IS_AREA = re.compile(rb"[T,]type=(?:multipolygon|boundary)\b")

_Blocks = Callable[[osmium.osm.osm_entity_bits], Iterator[bytes]]


class _Nodes(NamedTuple):
    """Those in the area and around it, by ascending id."""

    ids: Indices
    points: Floats
    """Longitude and latitude."""
    inside: npt.NDArray[np.bool_]


def clipped(pbf: Path, area: BaseGeometry, name: str, folder: Path) -> Path:
    """Write the part to a file in `folder`. `name` is that of the map, for errors."""
    blocks = partial(line_blocks, pbf, folder=folder)
    shapely.prepare(area)
    nodes = _nodes_around(blocks, area)
    way_ids, has_road = _ways_touching(blocks, nodes, area)
    if not has_road:
        raise InputError(f"The clip holds no road of {name}. {_hint(blocks, area)}".strip())
    node_ids = [nodes.ids[nodes.inside]]
    relations, outline_ids = _relations(blocks, node_ids[0], way_ids)
    # Reading the ways adds their nodes to `node_ids`, so the nodes come last.
    ways = _way_lines(blocks, way_ids, outline_ids, node_ids)
    return write_pbf(chain(relations, ways, _node_lines(blocks, node_ids)), folder / "clipped.pbf")


def _nodes_around(blocks: _Blocks, area: BaseGeometry) -> _Nodes:
    west, south, east, north = area.bounds
    south, west, north, east = Box(south, west, north, east).widened(_LONGEST_SEGMENT_M)
    ids, points = [np.empty(0, np.int64)], [np.empty((0, 2))]
    for block in blocks(NODE):
        words = block.split()
        places = _points(words)
        near = ((places >= (west, south)) & (places <= (east, north))).all(axis=1)
        if near.any():
            ids.append(ids_in(words[NAME::_WORDS_A_NODE])[near])
            points.append(places[near])
    unique, first = np.unique(np.concatenate(ids), return_index=True)
    places = np.concatenate(points)[first]
    return _Nodes(unique, places, shapely.intersects_xy(area, places[:, 0], places[:, 1]))


def _points(words: list[bytes]) -> Floats:
    """Longitudes and latitudes. They are NaN where a node has the bare words "x" and "y"."""
    texts = (b" ".join(words[at::_WORDS_A_NODE]) + b" " for at in (BODY, BODY + 1))
    numbers = (
        text.replace(b"y", b"x").replace(b"x ", b"nan ").replace(b"x", b"") for text in texts
    )
    return np.column_stack([np.fromstring(text, sep=" ") for text in numbers])


def _ways_touching(blocks: _Blocks, nodes: _Nodes, area: BaseGeometry) -> tuple[Indices, bool]:
    """Their ids in order, and whether a road is among them."""
    found, has_road = [np.empty(0, np.int64)], False
    for block in blocks(WAY) if len(nodes.ids) else ():
        words = block.split()
        bodies = words[BODY::_WORDS_A_WAY]
        rows = np.repeat(np.arange(len(bodies)), [body.count(b"n") for body in bodies])
        at, known = _find(ids_in(bodies), nodes.ids)
        touches = np.zeros(len(bodies), np.bool_)
        touches[rows[known & nodes.inside[at]]] = True
        outside = known[:-1] & known[1:] & (rows[:-1] == rows[1:]) & ~touches[rows[1:]]
        ends = np.stack([nodes.points[at[:-1][outside]], nodes.points[at[1:][outside]]], axis=1)
        touches[rows[1:][outside][_cross(ends, area)]] = True
        found.append(ids_in(words[NAME::_WORDS_A_WAY])[touches])
        tags = compress(words[TAGS::_WORDS_A_WAY], touches)
        has_road = has_road or any(b"highway=" in each for each in tags)
    return np.unique(np.concatenate(found)), has_road


def _cross(ends: Floats, area: BaseGeometry) -> Indices:
    """Which of the segments touch the area."""
    low, high = np.reshape(area.bounds, (2, 2))
    near = np.flatnonzero(((ends.max(axis=1) >= low) & (ends.min(axis=1) <= high)).all(axis=1))
    return near[shapely.intersects(area, shapely.linestrings(ends[near]))] if len(near) else near


def _relations(blocks: _Blocks, node_ids: Indices, way_ids: Indices) -> tuple[list[bytes], Indices]:
    """Those with a member in the area, and the ids of the ways that outline them.

    The boundaries of states are all kept, since the area may lie wholly within one.
    """
    lines, outlines = [], []
    for line in chain.from_iterable(map(bytes.splitlines, blocks(RELATION))):
        words = line.split()
        members = _MEMBER.findall(words[BODY])
        nodes, ways = (ids_in(m for m in members if m.startswith(kind)) for kind in (b"n", b"w"))
        is_state = f"{REGION_KEY}=".encode() in words[TAGS]
        if is_state or _find(ways, way_ids)[1].any() or _find(nodes, node_ids)[1].any():
            lines.append(line)
            if _IS_AREA.search(words[TAGS]):
                outlines.append(ways)
    return lines, np.unique(np.concatenate([way_ids, *outlines]))


def _way_lines(
    blocks: _Blocks, way_ids: Indices, outline_ids: Indices, node_ids: list[Indices]
) -> Iterator[bytes]:
    """A way that is only needed as an outline loses its tags, in case that it is a far road."""
    for block in blocks(WAY):
        words = block.split()
        ids = ids_in(words[NAME::_WORDS_A_WAY])
        touches = _find(ids, way_ids)[1]
        bodies = []
        for row in np.flatnonzero(_find(ids, outline_ids)[1]).tolist():
            way = words[row * _WORDS_A_WAY : (row + 1) * _WORDS_A_WAY]
            if not touches[row]:
                way[TAGS] = b"T"
            bodies.append(way[BODY])
            yield b" ".join(way)
        node_ids.append(ids_in(bodies))


def _node_lines(blocks: _Blocks, node_ids: list[Indices]) -> Iterator[bytes]:
    wanted = np.unique(np.concatenate(node_ids))
    for block in blocks(NODE):
        lines = block.splitlines()
        yield from compress(
            lines, _find(ids_in(line[: line.index(b" ")] for line in lines), wanted)[1]
        )


def _find(ids: Indices, known: Indices) -> tuple[Indices, npt.NDArray[np.bool_]]:
    """Where each id is among the sorted `known`, and whether it is there at all."""
    at = np.minimum(np.searchsorted(known, ids), len(known) - 1)
    return at, known[at] == ids if len(known) else np.zeros(len(ids), np.bool_)


def _hint(blocks: _Blocks, area: BaseGeometry) -> str:
    corners, swapped = [], False
    for block in blocks(NODE):
        points = _points(block.split())
        if len(points := points[~np.isnan(points).any(axis=1)]):
            corners += [points.min(axis=0), points.max(axis=0)]
            swapped = swapped or bool(shapely.intersects_xy(area, *points.T[::-1]).any())
    if swapped:
        return "Its latitudes and longitudes seem to be swapped: the longitude comes first."
    if not corners:
        return ""
    box = ",".join(f"{side:.4f}" for side in (*np.min(corners, axis=0), *np.max(corners, axis=0)))
    return f"The map lies within {box} (west,south,east,north)."
