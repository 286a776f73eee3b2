"""Notes the streets that an import drops beside those that it keeps.

A one-way street that leaves the extract leads nowhere, but it is still an exit of its roundabout.
"""

from collections import defaultdict

import numpy as np
import pandas as pd

from stacy_neo.model.side_roads import SideRoad, side_roads_text
from stacy_neo.osm.arrays import IdSet, Rows, marking
from stacy_neo.osm.roads import Streets
from stacy_neo.osm.segments import Mask, Segments
from stacy_neo.tables.coded import Coded
from stacy_neo.tables.packed import narrowed


def mouths_of_dropped(segments: Segments, kept: Mask) -> Mask:
    """The nodes of the streets that are not kept. A road has to end at each that it passes."""
    return segments.nodes_with(segments.osm_ids[segments.nodes_of(_streets(segments) & ~kept)])


def side_roads(roads: pd.DataFrame, streets: Streets) -> Coded:
    """For each road, the dropped streets that meet it at its source."""
    segments = streets.segments
    firsts, lasts, against = streets.courses(roads)
    sources, _ = segments.driven(firsts, lasts, against)
    is_junction = marking(len(segments.points), sources)
    found: dict[int, list[SideRoad]] = defaultdict(list)
    for leaves in (True, False):
        stored = np.where(against == leaves, lasts, firsts)
        rows, near, far = _dropped(segments, stored, against, is_junction, leaves)
        columns = (
            *(segments.points[nodes].tolist() for nodes in (near, far)),
            *(segments.of_ways(name, rows).tolist() for name in ("highway", "own_name")),
        )
        for node, here, there, highway, name in zip(near.tolist(), *columns, strict=True):
            road = SideRoad(leaves, here, there, highway, None if pd.isna(name) else name)
            found[node].append(road)
    codes = pd.Index(list(found), dtype=sources.dtype).get_indexer(pd.Index(sources)) + 1
    texts = pd.Series([None, *map(side_roads_text, found.values())], dtype=object)
    return Coded(narrowed(codes), texts)


def _dropped(
    segments: Segments, stored: Rows, against: Mask, is_junction: Mask, leaves: bool
) -> tuple[Rows, Rows, Rows]:
    """The segments by which a street leaves a junction, or reaches it, and no road does.

    Each comes with that junction and its other node. `stored` are those by which the roads do.
    """
    count, step = len(segments.tails), 1 if leaves else -1
    rows, *ends = segments.arcs(_streets(segments) & segments.touching(is_junction))
    near, far = ends[::step]
    is_stored = marking(2 * count, stored + count * against)
    is_other = is_junction[near] & ~is_stored[rows + count * (ends[0] != segments.tails[rows])]
    rows, near, far = rows[is_other], near[is_other], far[is_other]
    # Two ways may run over the same two nodes.
    ids = segments.osm_ids
    here, there = segments.driven(stored, stored, against)[::step]
    close = IdSet(ids[near]).marks(ids[here])
    taken = set(zip(ids[here[close]].tolist(), ids[there[close]].tolist(), strict=True))
    pairs = zip(ids[near].tolist(), ids[far].tolist(), strict=True)
    is_dropped = np.array([pair not in taken for pair in pairs], dtype=np.bool_)
    return rows[is_dropped], near[is_dropped], far[is_dropped]


def _streets(segments: Segments) -> Mask:
    ways = segments.ways
    return ~segments.where(ways["minor"] | ways["is_ferry"] | ways["forward_roundabout"].notna())
