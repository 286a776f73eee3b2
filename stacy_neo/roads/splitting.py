"""Cutting roads at new junctions."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count, pairwise, permutations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from stacy_neo.model.graph import FIRST_MADE_ID
from stacy_neo.model.turns import FORBIDDEN
from stacy_neo.roads.road_lines import RoadLines, listed
from stacy_neo.tables.attributes import ROAD_ATTRIBUTES
from stacy_neo.tables.tables import Tables, with_road_ids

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


Cuts = Mapping[int, Sequence[Cut]]
"""The cuts of each road that has any, in driving order, by the road's row."""


def cut_roads(
    tables: Tables,
    lines: RoadLines,
    cuts: Cuts,
    *,
    first_new_id: int | None = None,
    has_turns: bool | None = None,
) -> Tables:
    """The tables with each road of `cuts` replaced by its pieces, and the turns rewritten to suit.

    A road's pieces follow each other in the table, and the first keeps its id. The junctions are
    the caller's to add. The tables may be part of a network: turns may then name other roads.

    Args:
        tables: The roads, and every turn that names a road which is cut.
        lines: The lines of these roads.
        cuts: Where to cut.
        first_new_id: The further pieces are numbered from here. By default, after the greatest id.
        has_turns: Whether the network has turns, so that a cut must not add a U-turn. By default,
            whether the tables have any.
    """
    tables = with_road_ids(tables)
    ids = tables.roads["id"].to_numpy(np.int64)
    new_ids = count(int(ids.max(initial=-1)) + 1 if first_new_id is None else first_new_id)
    pieces = {row: [int(ids[row]), *(next(new_ids) for _ in cuts[row])] for row in sorted(cuts)}
    roads = _pieces(tables, lines, cuts)
    piece_ids = roads["id"].to_numpy(np.int64, copy=True)
    piece_ids[roads["id"].duplicated()] = [new for own in pieces.values() for new in own[1:]]

    turns = _over_pieces(tables.turns, {own[0]: own for own in pieces.values()})
    if len(turns) if has_turns is None else has_turns:
        u_turns = _u_turns(lines, cuts, pieces)
        added = pd.DataFrame(
            {"roads": u_turns, "cost_s": FORBIDDEN, "after_stop_s": 0.0, "when": None}
        )
        if u_turns:
            turns = pd.concat([turns, added], ignore_index=True) if len(turns) else added
    return replace(tables, roads=roads.assign(id=piece_ids), turns=turns)


def _over_pieces(turns: pd.DataFrame, pieces: Mapping[int, list[int]]) -> pd.DataFrame:
    """A turn runs from the last piece of its first road to the first piece of its last road."""

    def rewritten(roads: list[int]) -> list[int]:
        if pieces.keys().isdisjoint(roads):
            return roads
        first, *between, last = (pieces.get(road, [road]) for road in roads)
        return [first[-1], *(piece for road in between for piece in road), last[0]]

    rows = [rewritten(roads) for roads in turns["roads"].tolist()]
    return turns.assign(roads=pd.Series(rows, index=turns.index, dtype=object))


def _u_turns(lines: RoadLines, cuts: Cuts, pieces: Mapping[int, list[int]]) -> list[list[int]]:
    """The pairs of pieces that lead to a cut and back the same way."""
    passing: dict[int, list[tuple[int, int, int]]] = defaultdict(list)
    for row, own in pieces.items():
        for cut, (before, after) in zip(cuts[row], pairwise(own), strict=True):
            passing[cut.junction].append((row, before, after))
    return [
        [arriving, leaving]
        for roads in passing.values()
        for (row, arriving, _), (other, _, leaving) in permutations(roads, 2)
        if lines.opposes(row, other)
    ]


def _pieces(tables: Tables, lines: RoadLines, cuts: Cuts) -> pd.DataFrame:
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
    divisible = [name for name, each in ROAD_ATTRIBUTES.items() if each.divisible and name in roads]
    amounts = [*divisible, *tables.slots.columns]
    pieces = pieces.assign(source=sources, target=targets, **lists)
    scaled = pieces[amounts].astype(np.float64).mul(shares, axis="index")
    return pd.concat([pieces.drop(columns=amounts), scaled], axis="columns")[roads.columns]


def _nodes_of(osm_nodes: list[int], a: Cut, between: slice, b: Cut) -> list[int]:
    start, end = (NOT_IN_OSM if cut.point % 1 else osm_nodes[int(cut.point)] for cut in (a, b))
    return [start, *osm_nodes[between], end]
