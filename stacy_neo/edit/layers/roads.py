"""The layer of roads that were added by hand, with the junctions that only they have."""

from dataclasses import replace

import numpy as np
import numpy.typing as npt
import pandas as pd

from stacy_neo.edit.pois import LAYER, exchange_pois
from stacy_neo.model.geo import distance_m
from stacy_neo.model.slots import Slots
from stacy_neo.roads.segments import values_of
from stacy_neo.roads.stretches import STRETCHES
from stacy_neo.store.columns import as_column
from stacy_neo.tables.compact import compact, plain, rows_of, stacked
from stacy_neo.tables.hand_edits import EDITED_BY_HAND
from stacy_neo.tables.layers import Layer
from stacy_neo.tables.ledger import Ledger
from stacy_neo.tables.lists import lists_in
from stacy_neo.tables.tables import Tables
from stacy_neo.traffic.profiles import with_slot_costs
from stacy_neo.traffic.speeds import in_slots

ROADS = "roads"

_Flags = npt.NDArray[np.bool_]

_OWN = "stacy_own"
"""The column of the layer's junctions that is true for those which no road of the map has."""
_REACH_M = 50.0
"""How far a junction of the map may have moved."""


def roads_layer(name: str, tables: Tables, added: _Flags) -> Layer:
    roads, ids = plain(tables.roads[added]), tables.junctions["id"]
    ends = tables.junctions[ids.isin(_ends_of(roads))]
    ends = ends.assign(**{_OWN: ~ends["id"].isin(_still_used(tables.roads, added))})
    own = {
        table: rows.drop(columns=[EDITED_BY_HAND, STRETCHES, LAYER], errors="ignore")
        .dropna(axis=1, how="all")
        .reset_index(drop=True)
        for table, rows in (("rows", roads.drop(columns="id")), ("junctions", ends))
    }
    return Layer(ROADS, name, {}, own)


def apply_roads(tables: Tables, layer: Layer, ledger: Ledger) -> tuple[Tables, Layer]:
    rows, ends = layer.table(), layer.table("junctions")
    own = ends[ends[_OWN]].drop(columns=_OWN)
    tables, ids = _with_ends(tables, ends[~ends[_OWN]], ledger)
    ledger = ledger.after(tables)
    is_taken = own["id"].isin(tables.junctions["id"])
    new_ids = own["id"].mask(is_taken, ledger.next_junction_id + is_taken.cumsum() - 1)
    ids |= dict(zip(own["id"], new_ids, strict=True))
    fits = rows["source"].isin(ids) & rows["target"].isin(ids)
    misfits = {
        str(row): f"the road from {source} to {target} has no junction to join"
        for row, source, target in rows[["source", "target"]][~fits].itertuples()
    }
    if fits.any():
        roads = rows[fits].assign(
            source=rows["source"][fits].map(ids),
            target=rows["target"][fits].map(ids),
            id=ledger.next_road_id + np.arange(fits.sum()),
            **{LAYER: layer.id},
        )
        own = own.assign(id=new_ids)[new_ids.isin(_ends_of(roads))]
        tables = _with_roads(replace(tables, junctions=_stacked(tables.junctions, own)), roads)
    return tables, replace(layer, misfits=misfits)


def without_roads(tables: Tables, gone: _Flags) -> Tables:
    """Their turns go too, and the junctions that are left with no road and no POI."""
    if not gone.any():
        return tables
    unused = _ends_of(tables.roads[gone]) - _still_used(tables.roads, gone)
    unused -= set(tables.pois["junction"])
    stays = ~lists_in(tables.turns, "roads").hold_any(tables.roads["id"][gone].tolist())
    return replace(
        tables,
        junctions=tables.junctions[~tables.junctions["id"].isin(unused)].reset_index(drop=True),
        roads=rows_of(tables.roads, ~gone),
        turns=tables.turns[stays].reset_index(drop=True),
    )


def _with_ends(tables: Tables, ends: pd.DataFrame, ledger: Ledger) -> tuple[Tables, dict[int, int]]:
    """Finds each junction by its id, or else cuts the road at its place as for a POI."""
    ends = ends[["id", "lat", "lon"]]
    ids = _within_reach(tables, ends.assign(junction=ends["id"]))
    if len(lost := ends[~ends["id"].isin(ids)]):
        stand_ins = lost.assign(id=lost["id"].astype(str), category="", junction=-1)
        bare = replace(tables, pois=tables.pois[:0])
        cut = exchange_pois(bare, np.zeros(0, dtype=np.bool_), stand_ins, ledger)
        if found := _within_reach(cut, cut.pois.astype({"id": np.int64})):
            return replace(cut, pois=tables.pois), ids | found
    return tables, ids


def _within_reach(tables: Tables, ends: pd.DataFrame) -> dict[int, int]:
    """By the `id` of each end, its `junction`, if the map has that near the end's place."""
    places = tables.junctions[["id", "lat", "lon"]].set_axis(["junction", "y", "x"], axis=1)
    pairs = ends[["id", "junction", "lat", "lon"]].merge(places).itertuples(index=False)
    return {
        id_: at for id_, at, lat, lon, y, x in pairs if distance_m((lat, lon), (y, x)) <= _REACH_M
    }


def _with_roads(tables: Tables, roads: pd.DataFrame) -> Tables:
    own = Slots.of_columns(roads.columns)
    tables = in_slots(tables, slots := tables.slots.refined(own))
    costs_s = [roads[own.columns[own.index_at(s)]].to_numpy(np.float64) for s in slots.starts_s]
    return replace(tables, roads=_stacked(tables.roads, with_slot_costs(roads, slots, costs_s)))


def _stacked(first: pd.DataFrame, second: pd.DataFrame) -> pd.DataFrame:
    """Unlike `concat`, it keeps whole numbers and flags as such where one of the two lacks them."""
    names = list(dict.fromkeys([*first.columns, *second.columns]))
    mixed = {
        name: as_column(values_of(first, name) + values_of(second, name))
        for name in names
        if any(name in each and each[name].dtype.kind in "iub" for each in (first, second))
        and not (name in first and name in second and first[name].dtype == second[name].dtype)
    }
    both = stacked([each.drop(columns=list(mixed), errors="ignore") for each in (first, second)])
    return compact(both.assign(**mixed)[names])


def _still_used(roads: pd.DataFrame, gone: _Flags) -> set[int]:
    """Those ends of the marked roads that another road has too."""
    ends = list(_ends_of(roads[gone]))
    return _ends_of(roads[~gone & (roads["source"].isin(ends) | roads["target"].isin(ends))])


def _ends_of(roads: pd.DataFrame) -> set[int]:
    return {*roads["source"].tolist(), *roads["target"].tolist()}
