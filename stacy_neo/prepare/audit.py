"""Whether what is derived from a network's costs and POIs still fits them."""

import numpy as np

from stacy_neo.model.graph import TICKS_PER_S, UNREACHABLE, NetworkInfo
from stacy_neo.model.prepared import Derived
from stacy_neo.model.tables import Tables
from stacy_neo.prepare.bounds import LeastCosts, poi_bounds_s
from stacy_neo.prepare.network import fingerprint, nodes_of


def find_faults(info: NetworkInfo, tables: Tables, derived: Derived | None) -> list[str]:
    """A sentence for each reason to refresh. `derived` is None if it no longer fits together."""
    faults = []
    if fingerprint(tables) != info.fingerprint:
        faults.append("Junctions, costs or POIs have changed since the bounds were computed.")
    if derived is None:
        return [*faults, "Some junctions, roads or POIs lack their ranks, cells or bounds."]
    sources, targets, poi_nodes = nodes_of(tables)
    least_s = (tables.costs_s() / info.slot_scales).min(axis=1) * (1 + 1e-9)
    drops_s = (derived.landmarks[sources] - derived.landmarks[targets]).max(axis=1) / TICKS_PER_S
    if too_fast := np.count_nonzero(drops_s > least_s):
        faults.append(f"{too_fast:,} roads are faster than the landmarks allow.")
    least = LeastCosts(len(tables.junctions), sources, targets, least_s)
    categories = tables.pois["category"].to_numpy()
    true_s = poi_bounds_s(least, [poi_nodes[categories == each] for each in info.lb_categories])
    too_high = np.count_nonzero((derived.lb_s > true_s) & (true_s < UNREACHABLE), axis=0)
    for category, junctions in zip(info.lb_categories, too_high, strict=True):
        if junctions:
            faults.append(f"The LB of {category!r} is too high at {junctions:,} junctions.")
    return faults
