"""The layer of costs that an update has found changed, where it does not know by what."""

from dataclasses import replace

import numpy as np
import numpy.typing as npt
import pandas as pd

from stacy_neo.model.limits import MAX_COST_S
from stacy_neo.model.slots import Slots
from stacy_neo.roads.anchors import AnchorFinder, anchor_in_words, unmatched
from stacy_neo.roads.geometry import Indices
from stacy_neo.roads.segments import values_of
from stacy_neo.roads.stretches import STRETCHES, Timing
from stacy_neo.tables.layers import Layer
from stacy_neo.tables.ledger import Ledger
from stacy_neo.tables.lists import lists_in
from stacy_neo.tables.tables import Tables
from stacy_neo.traffic.delays import delays_after, fold_delays
from stacy_neo.traffic.profiles import with_costs_at
from stacy_neo.traffic.speeds import in_slots

COSTS = "costs"

_Flags = npt.NDArray[np.bool_]


def costs_layer(name: str, tables: Tables, changed: _Flags, is_measured: bool) -> Layer:
    """`changed` has a row a road and a column a slot. In the layer, any other cost is 0."""
    rows = np.flatnonzero(changed.any(axis=1))
    anchors = AnchorFinder(tables).of_roads(rows)
    anchors["holds_delays"] = is_measured & ~_is_delayed(tables, rows)
    anchors[STRETCHES] = pd.Series(values_of(tables.roads, STRETCHES, rows), dtype=object)
    costs_s = pd.DataFrame(tables.costs_s(rows) * changed[rows], columns=tables.slots.columns)
    is_used = changed.any(axis=0)
    costs_s = costs_s.loc[:, is_used | np.roll(is_used, 1)]  # one slot does for a run of zeros
    options = {"traffic": tables.traffic if is_measured else None}
    return Layer(COSTS, name, options, {"rows": pd.concat([anchors, costs_s], axis=1)})


def apply_costs(tables: Tables, layer: Layer, _: Ledger) -> tuple[Tables, Layer]:
    """A road gets its share of the time of each old road along it, and keeps its own elsewhere."""
    rows = layer.table()
    found = AnchorFinder(tables).roads_along(rows)
    anchors, roads = found["anchor"].to_numpy(np.int64), found["road"].to_numpy(np.int64)
    waited = roads[rows["holds_delays"].to_numpy(np.bool_)[anchors]]
    tables = fold_delays(tables, np.isin(np.arange(len(tables.roads)), waited))
    own = Slots.of_columns(rows.columns)
    tables = in_slots(tables, slots := tables.slots.refined(own))
    columns = [own.index_at(start_s) for start_s in slots.starts_s]
    given_s = rows[own.columns].to_numpy(np.float64)[anchors][:, columns]
    changed, places = np.unique(roads, return_inverse=True)
    sums_s, shares = np.zeros((2, len(changed), len(slots)))
    is_whole = (found[["road_share", "anchor_share"]] > 0.999).all(axis=1).to_numpy()
    parts = found[["anchor_share", "road_share"]].to_numpy(np.float64, copy=True)
    parts[is_whole] = 1.0
    np.add.at(sums_s, places, given_s * parts[:, :1])
    np.add.at(shares, places, (given_s > 0) * parts[:, 1:])
    costs_s = sums_s / np.maximum(shares, 1) + tables.costs_s(changed) * np.maximum(1 - shares, 0)
    texts = values_of(tables.roads, STRETCHES, changed)
    for road, text in zip(places[is_whole], rows[STRETCHES].iloc[anchors[is_whole]], strict=True):
        if isinstance(text, str):
            at, shares_so_far = Timing.read(text, np.ones(len(own)), own.names)
            texts[road] = Timing(at, shares_so_far[columns]).text(slots.names)
    tables = with_costs_at(tables, changed, np.minimum(costs_s, MAX_COST_S), texts)
    misfits = {
        str(row): f"the costs of {anchor_in_words(rows.iloc[row])} have no road"
        for row in unmatched(rows, found).tolist()
    }
    return _described(tables, layer.options["traffic"]), replace(layer, misfits=misfits)


def _described(tables: Tables, words: str | None) -> Tables:
    if words is None:
        return tables
    measured, elsewhere, _ = words.partition(", elsewhere ")
    words = measured + elsewhere + tables.traffic * bool(elsewhere)
    return replace(tables, traffic=words, traffic_kind="measured")


def _is_delayed(tables: Tables, rows: Indices) -> _Flags:
    """Whether each of these roads has a delay at its end, other than that of a U-turn."""
    roads, ids = tables.roads, pd.Index(tables.roads["id"])
    pairs = lists_in(delays_after(tables.turns, ids[rows].to_numpy()), "roads")
    off, onto = (ids.get_indexer(pd.Index(pairs.nth(at))) for at in (0, 1))
    return np.isin(rows, off[roads["source"].to_numpy()[off] != roads["target"].to_numpy()[onto]])
