"""What a network holds that a fresh import would not bring back.

A network does not record who made what. So it is compared with the tables that are to replace it,
and a difference counts unless a newer map explains it.
"""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator

import numpy as np
import pandas as pd

from stacy_neo.bounds.fingerprint import has_changed
from stacy_neo.edit.pois import SAME_AS
from stacy_neo.model.attributes import (
    JUNCTION_ATTRIBUTES,
    POI_ATTRIBUTES,
    ROAD_ATTRIBUTES,
    fetched_with,
)
from stacy_neo.model.graph import FIRST_MADE_ID
from stacy_neo.model.info import NetworkInfo
from stacy_neo.model.ledger import MADE_FOR_POI
from stacy_neo.model.tables import Tables
from stacy_neo.traffic.default_model import DEFAULT_WORDS
from stacy_neo.traffic.profiles import FREE_FLOW, PAPER_PROFILE

_OSM_ID = r"(node|way|relation)/\d+"
_POI_KEY = ["id", "category"]
_OUR_COLUMNS = {*JUNCTION_ATTRIBUTES, *ROAD_ATTRIBUTES, *POI_ATTRIBUTES}
_EXAMPLES = 3
_MANY_POIS = 4


def losses(old: Tables, info: NetworkInfo, new: Tables, touched: Collection[int]) -> list[str]:
    """A phrase for each kind of thing that `old` has and `new` has not.

    Args:
        old: The stored network.
        info: What is known of it.
        new: What is to take its place.
        touched: The ids of the junctions near which `old` is known to have been changed.
    """
    ids = new.junctions["id"]
    is_same_map = bool(ids[ids < FIRST_MADE_ID].isin(old.junctions["id"]).all())
    suspect = old.junctions["id"].tolist() if is_same_map else list(touched)
    return [
        *_own_pois(old, new, suspect),
        *_removed_pois(old, new, suspect),
        *_closures(old, new),
        *_traffic(old, info, new, is_same_map),
        *_edits_by_hand(old, info, new),
        *(_place(old, new) if is_same_map else ()),
    ]


def counted(count: int, thing: str, examples: Iterable[object] = ()) -> str:
    """Such as "5 closures (A, B, C, ...)"."""
    names = list(dict.fromkeys(map(str, examples)))
    shown = ", ".join(names[:_EXAMPLES] + ["..."] * (len(names) > _EXAMPLES))
    return f"{count:,} {thing}{'' if count == 1 else 's'}" + (f" ({shown})" if shown else "")


def _counted_pois(pois: pd.DataFrame, thing: str) -> str:
    names = pois.reindex(columns=["name"])["name"].astype(object).fillna(pois["id"])
    return counted(len(pois), thing, map("{} {!r}".format, pois["category"], names))


def _is_among(rows: pd.DataFrame, others: pd.DataFrame, columns: list[str]) -> "pd.Series[bool]":
    """Nulls are equal, and degrees are compared to a centimetre."""

    def keys(frame: pd.DataFrame) -> Iterator[tuple[object, ...]]:
        own = frame.reindex(columns=columns).round(7).astype(object)
        return own.where(own.notna(), None).itertuples(index=False, name=None)

    known = set(keys(others))
    return pd.Series([key in known for key in keys(rows)], rows.index, dtype=bool)


def _own_pois(old: Tables, new: Tables, suspect: list[int]) -> Iterator[str]:
    """A user's list may have OSM's ids, as one from Overpass does."""
    pois = old.pois
    made = old.junctions.reindex(columns=[MADE_FOR_POI])[MADE_FOR_POI].notna()
    is_own = pois["junction"].isin(old.junctions["id"][made])
    is_own |= ~pois["id"].astype(str).str.fullmatch(_OSM_ID)
    is_suspect = pois["junction"].isin(suspect)
    is_kept = _is_among(pois, new.pois, _POI_KEY)
    is_same = _is_among(pois, new.pois, [*fetched_with("search", POI_ATTRIBUTES)])
    if (lost := is_own & ~is_kept).any():
        yield _counted_pois(pois[lost], "own POI")
    if (changed := (is_own | is_suspect) & is_kept & ~is_same).any():
        yield f"the names, hours or places of {_counted_pois(pois[changed], 'POI')}"
    if (lacking := is_suspect & ~is_own & ~is_kept).any():
        yield f"{_counted_pois(pois[lacking], 'POI')} from OSM that the new source lacks"


def _removed_pois(old: Tables, new: Tables, suspect: list[int]) -> Iterator[str]:
    """A junction that an import made for a POI outlasts the POI, and so tells of its removal."""
    merged = old.pois.assign(id=old.pois.get(SAME_AS))
    is_known = _is_among(new.pois, old.pois, _POI_KEY) | _is_among(new.pois, merged, _POI_KEY)
    ids = old.junctions["id"]
    is_vacant = ids.between(FIRST_MADE_ID, 2 * FIRST_MADE_ID) & ~ids.isin(old.pois["junction"])
    sites = _is_among(new.junctions, old.junctions[is_vacant | ids.isin(suspect)], ["lat", "lon"])
    back = ~is_known & new.pois["junction"].isin(new.junctions["id"][sites])
    if is_known.mean() > 0.5:  # the same place, where a whole category is hardly new
        of_category = is_known.groupby(new.pois["category"])
        back |= ~of_category.transform("any") & (of_category.transform("size") >= _MANY_POIS)
    if back.any():
        pois = _counted_pois(new.pois[back], "POI")
        yield f"the removal of {pois}, unless only the new source ever had them"


def _closures(old: Tables, new: Tables) -> Iterator[str]:
    before, after = (
        Counter((each.label, each.start, each.end, each.hours) for each in tables.closures)
        for tables in (old, new)
    )
    if lost := before - after:
        yield counted(lost.total(), "closure", (label for label, *_ in lost))


def _traffic(old: Tables, info: NetworkInfo, new: Tables, is_same_map: bool) -> Iterator[str]:
    """The words on the traffic name its layers: "measured ..., elsewhere modelled (PROFILE)"."""
    before, after = _times_by_ends(old), _times_by_ends(new)
    both = before.join(after.add_prefix("new_"), how="inner")
    is_same_road = np.isclose(both["length_m"], both["new_length_m"])
    changed = both[is_same_road & ~np.isclose(both["mean_s"], both["new_mean_s"], rtol=1e-9)]
    # The sums also cover the roads that were cut for a POI.
    is_same_sum = np.isclose(before["mean_s"].sum(), after["mean_s"].sum(), rtol=1e-12)
    words = old.traffic
    if changed.empty and (is_same_sum if is_same_map else words == new.traffic):
        return
    if words.startswith("learned"):
        yield f"the traffic that was {words.partition(', ')[0]}, with any measured speeds under it"
    elif old.traffic_kind == "measured":
        yield "the measured speeds"
    default = f"modelled ({PAPER_PROFILE.name})" if info.predates_turns else DEFAULT_WORDS
    if (model := re.search(r"modelled \((.*)\)", words)) and model[0] != default:
        if model[0] not in new.traffic or (is_same_map and model[0] == words == new.traffic):
            yield f"the traffic profile ({model[1]})"
    elif old.traffic_kind == "given" != new.traffic_kind:
        yield "the costs that came with its source"
    elif is_same_map and words == new.traffic == DEFAULT_WORDS:
        # A newer map that changes a speed limit changes the free-flow time too.
        edited = np.isclose(changed[FREE_FLOW], changed["new_free_flow_s"]).sum()
        if edited:
            yield f"the costs of {counted(edited, 'road')}, if they were edited by hand"


def _times_by_ends(tables: Tables) -> pd.DataFrame:
    """`mean_s` is the cost over the whole day or week, so it does not depend on the slots' cuts."""
    slots = tables.slots
    starts_s = np.array(slots.starts_s)
    shares = np.diff(starts_s, append=starts_s[0] + slots.period_s) / slots.period_s
    roads = tables.roads.reindex(columns=["source", "target", "length_m", FREE_FLOW])
    roads = roads.astype({FREE_FLOW: float}).assign(mean_s=tables.costs_s() @ shares)
    return roads.groupby(["source", "target"]).sum()


def _edits_by_hand(old: Tables, info: NetworkInfo, new: Tables) -> Iterator[str]:
    if has_changed(old, info):
        yield "the edits by hand since its last refresh"
    if "osm_way_id" in old.roads:
        drawn = old.roads[old.roads["osm_way_id"].isna()]
        if added := (~_is_among(drawn, new.roads, ["source", "target"])).sum():
            yield f"{counted(added, 'road')} that no OSM way stands for"
    for name in ("junctions", "roads", "POIs"):
        before, after = getattr(old, name.lower()), getattr(new, name.lower())
        known = {*after.columns, *_OUR_COLUMNS, *old.slots.columns, *_POI_KEY}
        own = [key for key in before if key not in known and before[key].notna().any()]
        if own:
            yield f"{counted(len(own), 'further column', own)} of its {name}"


def _place(old: Tables, new: Tables) -> Iterator[str]:
    if old.timezone != new.timezone:
        yield f"the time zone {old.timezone}"
    if old.region and old.region != new.region:
        yield f"the holidays of {old.region}"
