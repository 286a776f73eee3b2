"""Cutting roads at new junctions."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import count, pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from stacy_neo.model.graph import FIRST_MADE_ID
from stacy_neo.model.tables import Tables
from stacy_neo.prepare.profiles import FREE_FLOW
from stacy_neo.prepare.road_lines import RoadLines, listed

NOT_IN_OSM = -1
"""Stands in `osm_nodes` for a point that was made here."""


def unused_ids(taken: Collection[int]) -> Iterator[int]:
    """Ids for junctions that are no OSM node."""
    return (made for made in count(FIRST_MADE_ID) if made not in taken)


class Cut(NamedTuple):
    """A junction on a road, at a share of its length."""

    junction: int
    share: float
    point: float
    """Among the road's points: 2.0 is the third point, and 2.5 lies between it and the fourth."""

    def mirrored(self, last_index: int) -> "Cut":
        return Cut(self.junction, 1 - self.share, last_index - self.point)


def split_roads(
    tables: Tables, lines: RoadLines, cuts: Mapping[int, Sequence[Cut]]
) -> pd.DataFrame:
    """The roads table with each road of `cuts` replaced by its pieces. Cuts are in order."""
    roads = tables.roads
    piece_counts = np.ones(len(roads), dtype=np.int64)
    piece_counts[list(cuts)] = [len(road_cuts) + 1 for road_cuts in cuts.values()]
    origins = np.repeat(np.arange(len(roads)), piece_counts)
    first_piece = piece_counts.cumsum() - piece_counts

    sources, targets = lines.sources[origins], lines.targets[origins]
    shares = np.ones(len(origins))
    lists: dict[str, Any] = {
        name: roads[name].to_numpy(object)[origins]
        for name in ("shape", "osm_nodes")
        if name in roads
    }
    for road, road_cuts in cuts.items():
        row = int(first_piece[road])
        points = lines.points[lines.first[road] : lines.last[road] + 1]
        osm_nodes = listed(lists["osm_nodes"][row]) if "osm_nodes" in lists else []
        start, end = Cut(sources[row], 0.0, 0), Cut(targets[row], 1.0, len(points) - 1)
        for piece, (a, b) in enumerate(pairwise([start, *road_cuts, end]), row):
            sources[piece], targets[piece] = a.junction, b.junction
            shares[piece] = b.share - a.share
            between = slice(int(a.point) + 1, int(np.ceil(b.point)))
            if "shape" in lists:
                lists["shape"][piece] = points[between].ravel().tolist()
            if "osm_nodes" in lists:
                known = len(osm_nodes) == len(points)
                lists["osm_nodes"][piece] = _nodes_of(osm_nodes, a, between, b) if known else None

    pieces = roads.iloc[origins].reset_index(drop=True)
    amounts = ["length_m", *tables.slots.columns, *roads.columns.intersection([FREE_FLOW])]
    pieces = pieces.assign(source=sources, target=targets, **lists)
    scaled = pieces[amounts].astype(np.float64).mul(shares, axis="index")
    return pd.concat([pieces.drop(columns=amounts), scaled], axis="columns")[roads.columns]


def _nodes_of(osm_nodes: list[int], a: Cut, between: slice, b: Cut) -> list[int]:
    start, end = (NOT_IN_OSM if cut.point % 1 else osm_nodes[int(cut.point)] for cut in (a, b))
    return [start, *osm_nodes[between], end]
