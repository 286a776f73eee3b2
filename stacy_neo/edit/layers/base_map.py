"""The map under the layers.

The stored network is the map with all layers applied, since that is what a search reads. The first
time that a layer changes a road or takes a POI away, the map's own values are copied into the layer
of the kind `MAP`. So a small change writes little, and the whole map can still be had back.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from stacy_neo.edit.layers.edited_backups import with_edits_marked
from stacy_neo.edit.layers.properties import without_properties
from stacy_neo.edit.layers.roads import without_roads
from stacy_neo.edit.pois import LAYER, exchange_pois, keys_of, layers_of
from stacy_neo.errors import InputError
from stacy_neo.formats.tables.layers import LAYERS_FILE
from stacy_neo.legacy.missing import lacks_layers
from stacy_neo.model.slots import Slots
from stacy_neo.roads.geometry import Indices
from stacy_neo.roads.segments import values_of
from stacy_neo.roads.stretches import STRETCHES
from stacy_neo.tables.compact import chunks, compact, distinct_columns, frame_of, plain, stacked
from stacy_neo.tables.hand_edits import DELETED_BY_HAND
from stacy_neo.tables.layers import MAP, Layer
from stacy_neo.tables.ledger import Ledger
from stacy_neo.tables.lists import lists_in
from stacy_neo.tables.tables import Tables, no_turns, with_road_ids
from stacy_neo.traffic.delays import delays_after, is_delay_after
from stacy_neo.traffic.profiles import FREE_FLOW, with_costs_at, with_slot_costs

COVERED_BY = "stacy_covered_by"
"""The column of the covered POIs with the id of the user's POI that took the place of each."""

CLOSED = "closed"
"""The table of the map's layer with the stretch of each closure, as it was first closed."""

_Delays = dict[int, list[tuple[int, float, float | None]]]
"""By road, the delayed turns that begin with it: the next road, the cost, and that after a stop."""


def map_layer(options: Mapping[str, Any] | None) -> Layer:
    """That of a map with nothing over it. `options` are those of its import, if they are known."""
    return Layer(MAP, "the map", {"import": options})


def as_imported(tables: Tables, options: Mapping[str, Any]) -> Tables:
    """What a source has brought, with the options of its import. A backup brings its own too."""
    base, *others = tables.layers or [map_layer(None if lacks_layers(tables) else {})]
    earlier = base.options.get("import")
    kept = None if earlier is None else {**earlier, **options}
    # The id of a closure that was removed may be given out again after a restore.
    closed = base.table(CLOSED)
    if len(closed):
        closed = closed[closed["closure"].isin([each.id for each in tables.closures])]
        base = base.with_table(CLOSED, closed)
    # These two have replaced the costs or the POIs that the layers had made.
    if others and options.keys().isdisjoint({"traffic", "poi_density"}):
        _require_the_map(tables)
        base = replace(base, options={**base.options, "import": kept})
        return replace(tables, pois=with_edits_marked(tables.pois, others), layers=(base, *others))
    notes = ("The layers are now part of the map, and can no longer be removed.",) * bool(others)
    pois, roads = (
        each.drop(columns=LAYER, errors="ignore") for each in (tables.pois, tables.roads)
    )
    tables = replace(tables, pois=pois, roads=roads)
    return replace(
        tables, layers=(map_layer(kept).with_rows(CLOSED, closed),), notes=(*tables.notes, *notes)
    )


def _require_the_map(backup: Tables) -> None:
    """A fault is found at the restore, while the backup is at hand, and not at the next update."""
    try:
        map_of(with_road_ids(backup))
    except (LookupError, TypeError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(
            f"Cannot read the map under the layers in {LAYERS_FILE}: {error}. Export again, or "
            "move that file away: the layers then become part of the map."
        ) from None


def import_options(tables: Tables) -> Mapping[str, Any] | None:
    options: Mapping[str, Any] | None = with_map_layer(tables).layers[0].options.get("import")
    return options


def with_map_layer(tables: Tables) -> Tables:
    """The tables with a first layer that knows the map's own slots and traffic."""
    base, *others = tables.layers or [map_layer(None)]
    if "slots" not in base.options:
        own = {key: getattr(tables, key) for key in ("traffic", "traffic_kind")}
        base = replace(base, options={**base.options, **own, "slots": tables.slots.names})
    return replace(tables, layers=(base, *others))


def with_covered(base: Layer, before: Tables, after: Tables) -> Layer:
    """The map's layer, with all that a change has covered for the first time."""
    if after.pois is not before.pois:
        base = base.with_rows("pois", _covered_pois(before.pois, after.pois))
    if after.roads is not before.roads or after.turns is not before.turns:
        base = base.with_rows("roads", _covered_roads(base, before, after))
    return base


def map_of(tables: Tables) -> Tables:
    """A whole network without its layers and closures."""
    base, *others = with_map_layer(tables).layers
    kept = {key: value for key, value in base.options.items() if key in ("import", DELETED_BY_HAND)}
    tables = replace(tables, closures=(), layers=(replace(map_layer(None), options=kept),))
    if not others:
        return tables
    back = base.table("pois").drop(columns=COVERED_BY, errors="ignore")
    ids = [each.id for each in others]
    # Before the POIs, since only pieces that are alike are joined; and again for those that return.
    tables = without_properties(tables, others)
    tables = exchange_pois(tables, np.isin(layers_of(tables.pois), ids), back, Ledger.of(tables))
    tables = without_properties(tables, others) if len(back) else tables
    tables = without_roads(
        tables, tables.roads.reindex(columns=[LAYER])[LAYER].isin(ids).to_numpy()
    )
    tables = _with_own_costs(tables, Slots.parse(base.options["slots"]), base.table("roads"))
    traffic, kind = base.options["traffic"], base.options["traffic_kind"]
    return replace(tables, traffic=traffic, traffic_kind=kind, notes=())


def _covered_pois(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    is_own = layers_of(after) != ""
    left = set(keys_of(after[~is_own]))
    of_map = before[layers_of(before) == ""]
    covered = of_map[np.array([key not in left for key in keys_of(of_map)], dtype=np.bool_)]
    own = after[is_own]
    successors = {
        (same_as or id_, category): id_
        for same_as, (id_, category) in zip(values_of(own, "same_as"), keys_of(own), strict=True)
    }
    by = [successors.get(key, "") for key in keys_of(covered)]
    return pd.DataFrame(covered.assign(**{COVERED_BY: by}))


def _covered_roads(base: Layer, before: Tables, after: Tables) -> pd.DataFrame:
    """Their costs in the map's slots, and the delays of their turns."""
    ids = before.roads["id"].to_numpy(np.int64)
    rows = pd.Index(after.roads["id"]).get_indexer(pd.Index(ids))
    lengths_m = after.roads["length_m"].to_numpy()[rows], before.roads["length_m"].to_numpy()
    # A road that has grown was joined, and the pieces of a cut are no roads of the map.
    is_open = (rows >= 0) & (lengths_m[0] <= lengths_m[1])
    is_open &= ~np.isin(ids, base.table("roads").get("id", ()))
    if not is_open.any():
        return pd.DataFrame()
    both = before.slots.refined(after.slots)
    (old, old_places), (new, new_places) = (
        distinct_columns(each.slot_costs_s(both)) for each in (before, after)
    )
    changed = np.zeros(len(ids), dtype=np.bool_)
    for was, now in set(zip(old_places, new_places, strict=True)):
        changed |= old[was] != new[now][rows]
    if after.turns is not before.turns:
        marks, later = (_delay_marks(each, ids) for each in (before, after))
        changed |= (marks != 0) & (marks != later)
    chosen, slots = np.flatnonzero(changed & is_open), Slots.parse(base.options["slots"])
    kept = before.roads.reindex(columns=["id", "length_m", FREE_FLOW, STRETCHES])
    covered, delays = plain(kept.iloc[chosen]), _delays_of(before, ids[chosen])
    own = [delays.get(id_, []) for id_ in ids[chosen].tolist()]
    covered["delays"] = pd.Series(own, covered.index, dtype=object)
    columns, places = distinct_columns(before.slot_costs_s(slots))
    costs = [pd.Series(column[chosen], covered.index) for column in columns]
    by_slot = dict(zip(slots.columns, (costs[place] for place in places), strict=True))
    return frame_of(dict(covered.items()) | by_slot, covered)


def _delay_marks(tables: Tables, ids: Indices) -> "np.typing.NDArray[np.uint64]":
    """For each of these roads, a hash of the delayed turns that begin with it; 0 for none."""
    index, marks = pd.Index(ids), np.zeros(len(ids) + 1, dtype=np.uint64)
    for rows in chunks(len(tables.turns)):
        turns = tables.turns.iloc[rows].reindex(columns=["roads", "cost_s", "after_stop_s"])
        turns = turns[turns["cost_s"] < np.inf]
        pairs = lists_in(turns, "roads")
        costs_s = [turns[name].to_numpy(np.float64, na_value=-1) for name in turns.columns[1:]]
        values = pd.DataFrame(dict(enumerate([pairs.nth(1), *costs_s])))
        hashes = pd.util.hash_pandas_object(values, index=False).to_numpy()
        np.add.at(marks, index.get_indexer(pd.Index(pairs.nth(0))), hashes)
    return marks[:-1]


def _delays_of(tables: Tables, roads: Indices) -> _Delays:
    turns, delays = delays_after(tables.turns, roads), defaultdict(list)
    columns = turns["roads"].tolist(), turns["cost_s"].tolist(), values_of(turns, "after_stop_s")
    for (first, second), cost_s, after_stop_s in zip(*columns, strict=True):
        delays[int(first)].append((int(second), cost_s, after_stop_s))
    return dict(delays)


def _with_own_costs(tables: Tables, slots: Slots, covered: pd.DataFrame) -> Tables:
    roads = with_slot_costs(tables.roads, slots, tables.slot_costs_s(slots))
    if covered.empty:
        return replace(tables, roads=roads)
    covered = covered[covered["id"].isin(roads["id"])]
    rows = pd.Index(roads["id"]).get_indexer(pd.Index(covered["id"]))
    # A road has another length only if it was cut or joined for a POI that is in no layer.
    was_m, is_m = covered["length_m"].to_numpy(float), roads["length_m"].to_numpy(float)[rows]
    is_whole = np.isclose(was_m, is_m)
    scale = np.where(is_whole, 1.0, is_m / np.maximum(was_m, 1e-9))
    costs_s = covered[slots.columns].to_numpy(np.float64) * scale[:, None]
    free_flow_s = roads.reindex(columns=[FREE_FLOW])[FREE_FLOW].to_numpy(float, True, np.nan)
    free_flow_s[rows] = np.array(values_of(covered, FREE_FLOW), dtype=np.float64) * scale
    tables = replace(tables, roads=roads.assign(**{FREE_FLOW: free_flow_s}))
    tables = with_costs_at(tables, rows, costs_s, values_of(covered, STRETCHES))
    return _with_own_delays(tables, covered[is_whole])


def _with_own_delays(tables: Tables, covered: pd.DataFrame) -> Tables:
    kinds, ids = no_turns().dtypes, pd.Index(tables.roads["id"])
    sources, targets = (tables.roads[end].to_numpy() for end in ("source", "target"))
    parts = [tables.turns[~is_delay_after(tables.turns, covered["id"].to_numpy(np.int64))]]
    for part in chunks(len(covered)):
        pairs = zip(covered["id"].iloc[part].tolist(), covered["delays"].iloc[part], strict=True)
        rows = [
            ([first, second], cost_s, after_stop_s, None)
            for first, delays in pairs
            for second, cost_s, after_stop_s in delays
        ]
        back = compact(
            pd.DataFrame(rows, columns=kinds.index, dtype=object).astype(kinds.to_dict())
        )
        off, onto = (ids.get_indexer(pd.Index(lists_in(back, "roads").nth(at))) for at in (0, 1))
        parts.append(back[(onto >= 0) & (sources[onto] == targets[off])])
    return replace(tables, turns=stacked(parts))
