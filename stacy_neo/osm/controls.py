"""Traffic lights, signs and whatever else makes a car wait."""

import numpy as np
import pandas as pd

from stacy_neo.osm.access import DIRECTIONS, Tags
from stacy_neo.osm.segments import Mask, Segments

CONTROL_KEYS = ("highway", "railway", "traffic_calming", "barrier")

_WAITING_BARRIERS = frozenset(
    {"gate", "lift_gate", "swing_gate", "sliding_gate", "toll_booth", "border_control", "bollard"}
)


def control_of(tags: Tags) -> tuple[str, str | None] | None:
    """A node's kind, as in `Tables.controls`, and the direction that it faces, if only one."""
    highway = tags.get("highway", "")
    if highway in ("traffic_signals", "stop", "give_way"):
        facing = tags.get(f"{highway}:direction") or tags.get("direction")
        return highway, facing if facing in DIRECTIONS else None
    if tags.get("railway") == "level_crossing":
        return "level_crossing", None
    if tags.get("barrier") in _WAITING_BARRIERS:
        return "barrier", None
    if tags.get("traffic_calming", "no") not in ("no", "island"):
        return "traffic_calming", None
    return ("crossing", None) if highway == "crossing" and tags.get("crossing") != "no" else None


def controls_table(
    controls: dict[int, tuple[str, str | None]], segments: Segments, kept: Mask
) -> pd.DataFrame:
    """The controls on the segments that are kept."""
    tails, heads = segments.osm_ids[segments.tails[kept]], segments.osm_ids[segments.heads[kept]]
    rows: set[tuple[int, str, int | None]] = set()
    for direction, befores, nodes in (("forward", tails, heads), ("backward", heads, tails)):
        met = np.isin(nodes, list(controls))
        for before, node in zip(befores[met].tolist(), nodes[met].tolist(), strict=True):
            kind, facing = controls[node]
            if facing in (None, direction):
                rows.add((node, kind, before if facing else None))
    table = pd.DataFrame(sorted(rows), columns=["osm_node", "kind", "from_node"])
    return table.astype({"osm_node": "int64", "from_node": "Int64"})
