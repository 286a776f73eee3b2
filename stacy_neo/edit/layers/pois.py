"""The layers of POIs: the user's own lists, and the POIs that they have hidden."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from stacy_neo.edit.layers.base_map import COVERED_BY
from stacy_neo.edit.pois import (
    LAYER,
    SAME_AS,
    NoneOnTheMapError,
    add_pois,
    by_category,
    exchange_pois,
    keys_of,
    layers_of,
)
from stacy_neo.edit.twins import find_twins
from stacy_neo.roads.anchors import MAX_MOVE_M
from stacy_neo.roads.geometry import distances_m
from stacy_neo.roads.segments import values_of
from stacy_neo.roads.snapping import Snap, no_pois
from stacy_neo.tables.layers import Layer
from stacy_neo.tables.ledger import Ledger
from stacy_neo.tables.tables import Tables

OWN, HIDDEN = "pois", "hidden"

FITTED = "stacy_fitted"
"""The column of a list that is true for the rows which some map has had a place for."""

_NEIGHBOURS = "neighbours"


def own_layer(name: str, rows: pd.DataFrame, replaces: bool = False, snap: Snap = "road") -> Layer:
    """`rows` are those of `read_pois`. With `replaces`, they hide all else of their categories."""
    categories = sorted(set(rows["category"])) if replaces else []
    return Layer(OWN, name, {"replaces": categories, "snap": snap}, {"rows": rows})


def hidden_layer(pois: pd.DataFrame, category: str | None = None) -> Layer:
    """Hides these POIs: in this category alone, or else in all that they have."""
    rows = pois.reindex(columns=["id", "category", "name", "lat", "lon"]).reset_index(drop=True)
    ids = list(dict.fromkeys(rows["id"]))
    name = ", ".join(ids[:3] + ["..."] * (len(ids) > 3))
    return Layer(HIDDEN, name, {"category": category}, {"rows": rows})


def hidden_category(category: str) -> Layer:
    """Hides all POIs of a category, also those of later maps."""
    return Layer(HIDDEN, f"every {category}", {"replaces": [category]})


def apply_own(tables: Tables, layer: Layer, ledger: Ledger) -> tuple[Tables, Layer]:
    rows, replaces = layer.table(), layer.options["replaces"]
    if replaces and not layer.is_new:  # some of its categories may have no rows left
        tables = _without(tables, tables.pois["category"].isin(replaces).to_numpy(), ledger)
    if rows.empty:
        return tables, layer
    own = rows.drop(columns=FITTED, errors="ignore").assign(**{LAYER: layer.id})
    try:
        snap, covered = layer.options["snap"], _covered(tables, set(own["id"]))
        tables = add_pois(tables, own, ledger, replace=bool(replaces), snap=snap, covered=covered)
    except NoneOnTheMapError:
        if layer.is_new:
            raise
    placed = set(keys_of(tables.pois[layers_of(tables.pois) == layer.id]))
    fits = np.array([key in placed for key in keys_of(rows)])
    fitted = fits | np.array([flag is True for flag in values_of(rows, FITTED)])
    misfits = _in_words(rows[fitted & ~fits], "has no road near it")
    return tables, replace(
        layer.with_table("rows", rows.assign(**{FITTED: fitted})), misfits=misfits
    )


def _covered(tables: Tables, ids: Collection[str]) -> dict[tuple[str, str], dict[Any, Any]]:
    """The map's rows that lie under the user's POIs with these ids, by their id and category."""
    rows = tables.layers[0].table("pois")
    if rows.empty:
        return {}
    found = rows[rows[COVERED_BY].isin(ids)].to_dict("records")
    return {(row.pop(COVERED_BY), row["category"]): row for row in found}


def apply_hidden(tables: Tables, layer: Layer, ledger: Ledger) -> tuple[Tables, Layer]:
    pois, rows = tables.pois, layer.table()
    gone = pois["category"].isin(layer.options.get("replaces", ())).to_numpy(copy=True)
    if len(rows):
        gone |= chosen(pois, _still_theirs(rows, pois), layer.options["category"])
        missing = rows[~rows["id"].isin(pois["id"][gone])]
        # A shop that was mapped anew, as an area in place of a node, has another id.
        named = np.flatnonzero(missing["name"].notna())
        has_name = np.array([name is not None for name in values_of(pois, "name")], np.bool_)
        is_other = pois["id"].isin(layer.table(_NEIGHBOURS).get("id", ())).to_numpy()
        others = np.flatnonzero(has_name & ~is_other & ~gone)
        twins = find_twins(missing.iloc[named], pois.iloc[others])
        gone[others[list(twins.values())]] = True
        missing = missing.drop(index=missing.index[named[list(twins)]])
        layer = replace(layer, misfits=_in_words(missing, "is not on the map"))
    note = f"Removed {by_category(pois[gone])}."
    return replace(_without(tables, gone, ledger), notes=(note,)), layer


def _still_theirs(hidden: pd.DataFrame, pois: pd.DataFrame) -> set[str]:
    """The ids of hidden POIs, less those that a renumbered extract has given to other places."""
    pairs = hidden.merge(pois.reindex(columns=hidden.columns), on="id", suffixes=("", "_now"))
    was, now = (pairs[[f"lat{end}", f"lon{end}"]].to_numpy(np.float64) for end in ("", "_now"))
    has_moved = pairs["name"].notna() & (pairs["name"] == pairs["name_now"])
    return set(pairs["id"][(distances_m(was, now) <= MAX_MOVE_M) | has_moved])


def with_neighbours(layer: Layer, shown: Tables) -> Layer:
    """Notes the places that are like a hidden one and were shown, such as the next ATM of a bank.

    None of them is the hidden place mapped anew, should that go from the map.
    """
    if layer.kind != HIDDEN or (rows := layer.table()).empty:
        return layer
    pois, ids = shown.pois, set(layer.table(_NEIGHBOURS).get("id", ()))
    # The user's row stands for the map's place that it has replaced.
    own_ids = zip(values_of(pois, SAME_AS), pois["id"], strict=True)
    pois = pois.assign(id=[same_as or id_ for same_as, id_ in own_ids])
    while twins := find_twins(rows, pois := pois[~pois["id"].isin(ids)]):
        ids.update(pois["id"].iloc[list(twins.values())])
    return layer.with_table(_NEIGHBOURS, pd.DataFrame({"id": sorted(ids)})) if ids else layer


def chosen(pois: pd.DataFrame, ids: Collection[str], category: str | None) -> "pd.Series[bool]":
    """Marks the rows with one of these ids, in this category if one is given."""
    pois = pois.reindex(columns=["id", "category"])
    return pois["id"].isin(ids) & (category is None or pois["category"] == category)


def without_own(
    tables: Tables, ids: Collection[str], category: str | None, ledger: Ledger
) -> Tables:
    """Takes these POIs out of the user's lists. The map's POIs that they had replaced come back."""
    base, *others = tables.layers
    layers = [_without_rows(each, ids, category) for each in others]
    layers = [each for each in layers if each.items or each.kind != OWN or each.options["replaces"]]
    covered = base.table("pois")
    back = returning(covered, layers, ids, category)
    if back.any():
        base = base.with_table("pois", covered[~back])
    gone = chosen(tables.pois, ids, category).to_numpy() & (layers_of(tables.pois) != "")
    notes = [f"Removed {by_category(tables.pois[gone])}."] if gone.any() else []
    if back.any():
        notes.append(f"Brought back the map's own: {', '.join(covered['id'][back].unique())}.")
    rows = covered[back].drop(columns=COVERED_BY, errors="ignore")
    tables = exchange_pois(tables, gone, rows, ledger)
    return replace(tables, layers=(base, *layers), notes=tuple(notes))


def returning(
    covered: pd.DataFrame, layers: Iterable[Layer], ids: Collection[str], category: str | None
) -> "pd.Series[bool]":
    """Marks the covered POIs that come back when the user's POIs with these ids go."""
    covered = covered.reindex(columns=[COVERED_BY, "category"]).rename(columns={COVERED_BY: "id"})
    emptied = {name for each in layers for name in each.options.get("replaces", ())}
    return chosen(covered, ids, category) & ~covered["category"].isin(emptied)


def _without_rows(layer: Layer, ids: Collection[str], category: str | None) -> Layer:
    if layer.kind != OWN or not (gone := chosen(layer.table(), ids, category)).any():
        return layer
    keys = _in_words(layer.table()[gone], "")
    misfits = {key: words for key, words in layer.misfits.items() if key not in keys}
    return replace(layer.without_rows(gone), misfits=misfits)


def _without(tables: Tables, gone: "np.typing.NDArray[np.bool_]", ledger: Ledger) -> Tables:
    return exchange_pois(tables, gone, no_pois(), ledger) if gone.any() else tables


def _in_words(pois: pd.DataFrame, fault: str) -> dict[str, str]:
    rows = zip(keys_of(pois), values_of(pois, "name"), pois["lat"], pois["lon"], strict=True)
    return {
        f"{category} {id_}": f"the {category} {name or id_!r} at {lat:.5f},{lon:.5f} {fault}"
        for (id_, category), name, lat, lon in rows
    }
