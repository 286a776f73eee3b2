"""Which service roads are worth keeping.

All of them would add half again to the junctions of a city, and many an address would start in the
yard behind it.
"""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from stacy_neo.osm.restrictions import Restriction
from stacy_neo.osm.segments import Mask, Segments, connected_part
from stacy_neo.roads.components import component_labels
from stacy_neo.roads.geometry import Indices, far_from_lines

REMOTE_M = 80.0
"""A trip that ends farther than this from every street needs the service road that leads there."""


def without_idle_roads(
    segments: Segments, among: Mask, doors: Indices, restrictions: Sequence[Restriction]
) -> Mask:
    """These segments without the minor roads that lead nowhere. `doors` are those of the POIs."""
    ways, tails, heads = segments.ways, segments.tails, segments.heads
    minor = among & segments.where(ways["minor"])
    streets = connected_part(segments, among & ~minor)
    if not minor.any() or not streets.any():
        return among
    # A car park or a service area is kept whole, with all its ways in and out.
    yards = component_labels(tails[minor], heads[minor], len(segments.points), "weak")
    fast = among & segments.where(ways["highway"].isin(["motorway", "motorway_link"]))
    by_poi = doors[(doors >= 0) & minor[doors]]
    served = yards[np.concatenate([tails[by_poi], tails[fast], heads[fast]])]
    needed = (among & ~minor) | (minor & np.isin(yards[tails], served))

    prescribed = {
        step[0] for each in restrictions if each.only for step in (*each.steps[1:], *each.exits)
    }
    needed |= minor & segments.where(ways["name"].notna() | ways["osm_way_id"].isin(prescribed))
    needed[_remote(segments, minor & ~needed, needed)] = True
    needed |= _ways_to(segments, among, streets, needed & ~streets)
    whole_ways = np.isin(segments.way_rows, segments.way_rows[needed])
    return connected_part(segments, among & whole_ways)


def _remote(segments: Segments, among: Mask, kept: Mask) -> Indices:
    """Of these segments, one in each square that lies far from where a car could else stop."""
    can_stop = ~segments.where(segments.ways["no_stopping"])
    chosen = np.flatnonzero(among & can_stop)
    ends = segments.points[np.column_stack([segments.tails, segments.heads])]
    points = ends[chosen].reshape(-1, 2)
    far = far_from_lines(points, ends[kept & can_stop], REMOTE_M)
    squares = np.floor(points[far] * 1000).astype(np.int64)  # some 100 m wide
    _, one_each = np.unique(squares, axis=0, return_index=True)
    return np.repeat(chosen, 2)[far][one_each]


def _ways_to(segments: Segments, among: Mask, streets: Mask, goals: Mask) -> Mask:
    """The segments of the shortest drives from the streets to the goals, and back."""
    tails, heads, count = segments.tails, segments.heads, len(segments.points)
    forward = among & ~streets & segments.where(segments.ways["forward_kph"] > 0)
    backward = among & ~streets & segments.where(segments.ways["backward_kph"] > 0)
    starts = np.append(tails[forward], heads[backward])
    ends = np.append(heads[forward], tails[backward])
    lengths_m = np.append(segments.lengths_m[forward], segments.lengths_m[backward]) + 1
    graph = coo_array((lengths_m, (starts, ends)), shape=(count, count)).tocsr()
    mouths = np.union1d(tails[streets], heads[streets])
    used = np.zeros_like(among)
    for links in (graph, graph.T):
        _, before, _ = dijkstra(links, indices=mouths, min_only=True, return_predecessors=True)
        passed = np.zeros(count, dtype=np.bool_)
        nodes = np.union1d(tails[goals], heads[goals])
        while len(nodes):
            passed[nodes] = True
            nodes = before[nodes][before[nodes] >= 0].astype(np.intp)
            nodes = nodes[~passed[nodes]]
        used |= (passed[heads] & (before[heads] == tails)) | (
            passed[tails] & (before[tails] == heads)
        )
    return used & among
