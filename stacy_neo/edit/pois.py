"""Adds POIs to a network and removes them. With a `Ledger`, the tables may be a part of it."""

import dataclasses
from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
import numpy.typing as npt
import pandas as pd

from stacy_neo.edit.twins import find_twins, merged_tags
from stacy_neo.errors import InputError
from stacy_neo.model.geo import Box
from stacy_neo.roads.closures import with_closures_moved
from stacy_neo.roads.geometry import Indices
from stacy_neo.roads.joining import join_roads
from stacy_neo.roads.segments import values_of
from stacy_neo.roads.snapping import MAX_WALK_M, OFF_THE_MAP, Snap, no_pois, snap_pois, stacked_pois
from stacy_neo.roads.stretches import STRETCHES, Timing
from stacy_neo.tables.ledger import MADE_FOR_POI, Ledger
from stacy_neo.tables.tables import Tables, with_road_ids
from stacy_neo.traffic.profiles import with_costs_at

SAME_AS = "same_as"
"""The column of POIs with the id of the OSM place that a user's row has replaced."""

LAYER = "stacy_layer"
"""The column of POIs and of roads with the id of the layer that has added each row."""

_Flags = npt.NDArray[np.bool_]


class NoneOnTheMapError(InputError):
    """No POI of a list has a road near it."""


def add_pois(
    tables: Tables,
    pois: pd.DataFrame,
    ledger: Ledger | None = None,
    *,
    replace: bool = False,
    snap: Snap = "road",
    covered: Mapping[tuple[str, str], Mapping[Any, Any]] | None = None,
) -> Tables:
    """Add the rows of `read_pois` that are on the map. One with a known id and category updates it.

    With `replace`, the earlier POIs of every category in `pois` go. `covered` has the map's rows
    whose places the user's have taken, by the id and category of those.
    """
    tables = with_road_ids(tables)
    ledger = ledger or Ledger.of(tables)
    earlier = tables.pois if len(tables.pois) else no_pois()
    on_map = _among(pois, snap_pois(_bare(tables), pois, "junction").pois)
    if not on_map.any():
        raise none_on_the_map(pois, ledger.box)
    own = pois[on_map].reset_index(drop=True)
    gone = (
        earlier["category"].isin(pois["category"]).to_numpy() if replace else _among(earlier, own)
    )
    twins = {} if replace else _twins(own, earlier)
    found = ~gone & np.isin(np.arange(len(earlier)), list(twins.values()))
    under = _as_mapped(earlier.iloc[list(twins.values())], covered or {})
    kept = [earlier[~gone & ~found], _merged(own.iloc[list(twins)], under)]
    joined = _without(tables, stacked_pois(kept), earlier["junction"][gone])
    others = own.drop(index=list(twins))
    if not replace:
        others = _with_tags_of(others, _as_mapped(earlier[gone], covered or {}))
    snapped = _snapped(joined, others, snap, ledger)
    result = _unless_the_same(tables, snapped)
    notes = _notes(pois, own, earlier[gone], earlier[found], ledger, replace)
    return dataclasses.replace(result, notes=notes)


def exchange_pois(tables: Tables, gone: _Flags, back: pd.DataFrame, ledger: Ledger) -> Tables:
    """The tables without the marked POIs, and with rows that were taken out of them earlier."""
    pois = tables.pois
    back = back.reindex(columns=no_pois().columns) if back.empty else back
    has_junction = back["junction"].isin(tables.junctions["id"])
    kept = stacked_pois([pois[~gone], back[has_junction]])
    tables = _without(with_road_ids(tables), kept, pois["junction"][gone])
    if has_junction.all():
        return tables
    return _snapped(tables, back[~has_junction].drop(columns="junction"), "road", ledger)


def layers_of(pois: pd.DataFrame) -> npt.NDArray[np.str_]:
    """The id of each POI's layer; "" for one of the map."""
    return np.array([id_ or "" for id_ in values_of(pois, LAYER)], dtype=np.str_)


def no_such_poi(id_: str, category: str | None) -> InputError:
    kind = "POI" if category is None else f"POI of the category {category!r}"
    return InputError(f"No {kind} has the id {id_!r}, so nothing was changed.")


def _bare(tables: Tables) -> Tables:
    return dataclasses.replace(tables, pois=no_pois())


def keys_of(pois: pd.DataFrame) -> list[tuple[str, str]]:
    return list(zip(pois["id"].tolist(), pois["category"].tolist(), strict=True))


def _among(pois: pd.DataFrame, others: pd.DataFrame) -> _Flags:
    known = set(keys_of(others))
    return np.array([key in known for key in keys_of(pois)], dtype=np.bool_)


def _as_mapped(
    stored: pd.DataFrame, covered: Mapping[tuple[str, str], Mapping[Any, Any]]
) -> pd.DataFrame:
    """These rows as the map has them, so that a list's last copy leaves nothing in its next."""
    if not any(key in covered for key in keys_of(stored)):
        return stored
    rows = [
        {**covered.get(key, row), "junction": row["junction"]}
        for key, row in zip(keys_of(stored), stored.to_dict("records"), strict=True)
    ]
    return pd.DataFrame(rows, dtype=object).astype({"junction": np.int64})


def _with_tags_of(own: pd.DataFrame, stored: pd.DataFrame) -> pd.DataFrame:
    """A row with the id and category of one of the map's POIs keeps that one's tags."""
    of_map = stored[layers_of(stored) == ""]
    tags = dict(zip(keys_of(of_map), values_of(of_map, "tags"), strict=True))
    theirs = [tags.get(key) for key in keys_of(own)]
    return own.assign(tags=merged_tags(own, theirs)) if any(theirs) else own


def _twins(own: pd.DataFrame, earlier: pd.DataFrame) -> dict[int, int]:
    """The stored row that each of the user's is merged with: OSM's, or its own from last time."""
    stored = {key: row for row, key in enumerate(keys_of(earlier))}
    known = {row: stored[key] for row, key in enumerate(keys_of(own)) if key in stored}
    new_rows = np.flatnonzero(~_among(own, earlier))
    others = np.flatnonzero(~_among(earlier, own))
    found = find_twins(own.iloc[new_rows], earlier.iloc[others])
    twins = {int(new_rows[row]): int(others[other]) for row, other in found.items()}
    same_as = values_of(earlier, SAME_AS)
    places = [pois[["lat", "lon"]].to_numpy().tolist() for pois in (own, earlier)]
    return twins | {
        row: other
        for row, other in known.items()
        if same_as[other] is not None and places[0][row] == places[1][other]
    }


def _merged(own: pd.DataFrame, stored: pd.DataFrame) -> pd.DataFrame:
    """The user's rows, at the stored junctions, and filled up with what only OSM knows."""
    if own.empty:
        return own
    own, stored = own.reset_index(drop=True), stored.reset_index(drop=True)
    ids = [
        first or id_ for first, id_ in zip(values_of(stored, SAME_AS), stored["id"], strict=True)
    ]
    columns = {
        name: own[name].astype(object).where(own[name].notna(), stored[name])
        if name in stored and own[name].isna().any()
        else own[name]
        for name in map(str, own.columns)
    }
    if any(theirs := values_of(stored, "tags")):
        columns["tags"] = merged_tags(own, theirs)
    return pd.DataFrame({str(name): each for name, each in stored.items()} | columns).assign(
        **{SAME_AS: ids}
    )


def _without(tables: Tables, pois: pd.DataFrame, left: "pd.Series[int]") -> Tables:
    """The tables with only these POIs, and without the junctions made for those that have left."""
    unused = (set(made_for_pois(tables)["id"]) & set(left)) - set(pois["junction"])
    return join_roads(dataclasses.replace(tables, pois=pois), unused)


def made_for_pois(tables: Tables) -> pd.DataFrame:
    """The junctions that were made for the user's POIs."""
    marks = tables.junctions.reindex(columns=[MADE_FOR_POI])[MADE_FOR_POI]
    return tables.junctions[marks.isin([m for m in marks.unique() if str(m).lower() == "true"])]


def _snapped(tables: Tables, pois: pd.DataFrame, snap: Snap, ledger: Ledger) -> Tables:
    cut = snap_pois(
        tables,
        pois,
        snap,
        first_new_id=ledger.next_road_id,
        has_turns=ledger.longest_turn > 0,
        first_junction_id=ledger.next_junction_id,
    )
    if not (made := len(cut.junctions) - len(tables.junctions)):
        return cut
    marks = [*values_of(tables.junctions, MADE_FOR_POI), *[True] * made]
    junctions = cut.junctions.assign(**{MADE_FOR_POI: pd.Series(marks, dtype=object)})
    ids = cut.roads["id"].to_numpy()
    firsts = np.append(np.flatnonzero(ids < ledger.next_road_id), len(ids))
    pieces = {
        row: slice(firsts[row], firsts[row + 1])
        for row in np.flatnonzero(np.diff(firsts) > 1).tolist()
    }
    cut = _with_timed_pieces(tables, cut, pieces)
    successors = {int(ids[rows.start]): ids[rows].tolist() for rows in pieces.values()}
    return with_closures_moved(dataclasses.replace(cut, junctions=junctions), successors)


def _with_timed_pieces(whole: Tables, cut: Tables, pieces: dict[int, slice]) -> Tables:
    """A cut shares a road's time out evenly. Where it is known to be uneven, that is put right."""
    roads, names = np.fromiter(pieces, np.int64), whole.slots.names
    lengths_m, parts = cut.roads["length_m"].to_numpy(), {}
    for own, text, whole_s in zip(
        pieces.values(), values_of(whole.roads, STRETCHES, roads), whole.costs_s(roads), strict=True
    ):
        if text is not None:
            timing, ends_m = (
                Timing.read(text, whole_s, names),
                np.append(0, lengths_m[own].cumsum()),
            )
            for at, piece in enumerate(range(own.start, own.stop)):
                parts[piece] = timing.part(*ends_m[at : at + 2] / ends_m[-1])
    if not parts:
        return cut
    costs_s = np.array([part.costs_s for part in parts.values()])
    texts = [part.text(names) for part in parts.values()]
    return with_costs_at(cut, np.fromiter(parts, np.int64), costs_s, texts)


def _unless_the_same(before: Tables, after: Tables) -> Tables:
    """A junction that was removed and made again keeps its id. If all do, so do the roads."""
    old, new = made_for_pois(before), made_for_pois(after)
    gone, made = old[~old["id"].isin(new["id"])], new[~new["id"].isin(old["id"])]
    again = made.merge(gone, on=["lat", "lon"], suffixes=("", "_before"))
    if again.empty or not (again["id"].is_unique and again["id_before"].is_unique):
        return after
    new_ids, old_ids = again["id"].to_numpy(), again["id_before"].to_numpy()
    after = with_junctions_renamed(after, new_ids, old_ids)
    return (
        dataclasses.replace(before, pois=after.pois)
        if len(again) == len(gone) == len(made)
        else after
    )


def with_junctions_renamed(tables: Tables, old_ids: Indices, new_ids: Indices) -> Tables:
    index = pd.Index(old_ids)

    def renamed(frame: pd.DataFrame, *columns: str) -> pd.DataFrame:
        for name in columns:
            at = index.get_indexer(pd.Index(frame[name]))
            frame = frame.assign(**{name: np.where(at >= 0, new_ids[at], frame[name])})
        return frame

    return dataclasses.replace(
        tables,
        junctions=renamed(tables.junctions, "id"),
        roads=renamed(tables.roads, "source", "target"),
        pois=renamed(tables.pois, "junction"),
    )


def _notes(
    given: pd.DataFrame,
    placed: pd.DataFrame,
    replaced: pd.DataFrame,
    twins: pd.DataFrame,
    ledger: Ledger,
    replace: bool,
) -> tuple[str, ...]:
    notes = [f"Placed {len(placed):,} of {len(given):,} POIs: {by_category(placed)}."]
    if outside := len(given) - len(placed):
        notes.append(f"Left out {outside:,} {OFF_THE_MAP}.")
    if len(replaced):
        which = "of these categories" if replace else "with the same id and category"
        notes.append(f"Replaced {len(replaced):,} earlier POIs {which}.")
    if len(twins):
        notes.append(f"Merged {len(twins):,} with the same places from OSM.")
    left = Counter(ledger.categories) - Counter([*replaced["category"], *twins["category"]])
    if kept := sum(left[category] for category in set(placed["category"])):
        notes.append(
            f"Kept {kept:,} earlier POIs of their categories. --replace (replace=True) drops them."
        )
    return tuple(notes)


def by_category(pois: pd.DataFrame) -> str:
    counts = [f"{count:,} {name}" for name, count in pois["category"].value_counts().items()]
    return ", ".join(counts[:6] + ["..."] * (len(counts) > 6))


def none_on_the_map(pois: pd.DataFrame, box: Box) -> InputError:
    near = box.widened(MAX_WALK_M)
    fits = pois["lon"].between(near.south, near.north) & pois["lat"].between(near.west, near.east)
    corners = f"{box.south:.4f},{box.west:.4f} to {box.north:.4f},{box.east:.4f}"
    hint = (
        "Are latitude and longitude swapped? The other way round they would fit."
        if fits.any()
        else f"The map runs from {corners}."
    )
    if (
        pois["lat"].between(near.south, near.north) & pois["lon"].between(near.west, near.east)
    ).any():
        hint += " A road across water does not count."
    return NoneOnTheMapError(
        f"None of the {len(pois):,} POIs is within {MAX_WALK_M:.0f} m of a road, "
        f"so nothing was changed. {hint}"
    )
