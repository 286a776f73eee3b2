"""Tells the user's POIs from the map's, in a network that has not recorded who made what."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from stacy_neo.edit.layers.pois import hidden_category, hidden_layer
from stacy_neo.edit.phrases import counted_pois
from stacy_neo.edit.pois import SAME_AS
from stacy_neo.edit.recovery.hand_edits import own_pois
from stacy_neo.model.graph import FIRST_MADE_ID
from stacy_neo.tables.layers import Layer
from stacy_neo.tables.ledger import MADE_FOR_POI
from stacy_neo.tables.tables import Tables

RECOVERED = "recovered"

_KEY = ["id", "category"]
OSM_ID, RANDOM_ID = r"(node|way|relation)/\d+", r"random/\d+"
_MANY = 4
"""A category of this many POIs hardly comes or goes whole between two dates of a map."""
_NAMED = 10


class OldPois:
    """Compares the POIs of an old network with those of the map that is to go under it."""

    def __init__(self, old: Tables, new: Tables) -> None:
        self._old, self._new = old, new
        pois = old.pois
        self._is_kept = _is_among(pois, new.pois, _KEY)
        self._is_same = _is_among(pois, new.pois, [*_KEY, "name", "opening_hours"])
        self._is_own = self._own()
        self._is_of_map = ~self._is_own & ~pois["id"].str.fullmatch(RANDOM_ID)
        merged = pois.assign(id=pois.get(SAME_AS))
        is_known = _is_among(new.pois, pois, _KEY) | _is_among(new.pois, merged, _KEY)
        self._unknown = new.pois[~is_known & self._is_on_old_roads()]
        self._emptied = self._emptied_categories() if is_known.any() else []
        self._unknown = self._unknown[~self._unknown["category"].isin(self._emptied)]
        self._is_removed = self._unknown["junction"].isin(self._vacant_sites())

    def layers(self) -> Iterator[Layer]:
        yield from map(hidden_category, self._emptied)
        for category, pois in self._unknown[self._is_removed].groupby("category"):
            yield hidden_layer(pois, str(category))
        yield from own_pois(RECOVERED, self._old, self._old.pois[self._is_own])

    def without_own(self, tables: Tables) -> Tables:
        return replace(tables, pois=tables.pois[~self._is_own])

    def doubts(self) -> Iterator[str]:
        pois, is_of_map = self._old.pois, self._is_of_map
        # Those with the oldest ids are the likeliest to have been there before.
        unknown = self._unknown[~self._is_removed].sort_values("id", key=lambda ids: ids.str.len())
        for rows, words in (
            (pois[is_of_map & ~self._is_kept], "{} that the new map lacks, if you added them"),
            (
                pois[is_of_map & self._is_kept & ~self._is_same],
                "the names or hours of {}, if you changed them",
            ),
            (unknown, "the removal of {}, unless they are new on the map"),
        ):
            if len(rows):
                yield words.format(counted_pois(rows, "POI", _NAMED))

    def _own(self) -> "pd.Series[bool]":
        """A user's list may have OSM's ids, as one from Overpass does."""
        pois, junctions, theirs = self._old.pois, self._old.junctions, self._new.pois
        made = junctions["id"][junctions.reindex(columns=[MADE_FOR_POI])[MADE_FOR_POI].notna()]
        is_osm = pois["id"].str.fullmatch(OSM_ID)
        is_own = ~is_osm & ~pois["id"].str.fullmatch(RANDOM_ID) & ~self._is_kept
        is_own |= pois["junction"].isin(made)
        is_own |= pois.reindex(columns=[SAME_AS])[SAME_AS].notna()
        # A category of the user's own: for many places, or beside the one that the map gives.
        is_many = pois.groupby("category")["id"].transform("size") >= _MANY
        is_beside = pois["id"].isin(pois["id"][self._is_kept])
        is_foreign = is_osm & ~pois["category"].isin(theirs["category"])
        brings_none = theirs.empty and self._new.controls is None  # as a GraphML file does
        return is_own | (is_foreign & (is_many | is_beside | brings_none))

    def _is_on_old_roads(self) -> "pd.Series[bool]":
        """The new map may reach further, and may keep roads that the old import left out."""
        old, new = self._old, self._new
        ends = [old.junctions["id"][old.junctions["id"] < FIRST_MADE_ID]]
        if "osm_way_id" in old.roads and "osm_way_id" in new.roads:
            roads = new.roads[new.roads["osm_way_id"].isin(old.roads["osm_way_id"].dropna())]
            ends += [roads["source"], roads["target"]]
        is_random = new.pois["id"].str.fullmatch(RANDOM_ID)
        return new.pois["junction"].isin(pd.concat(ends)) & ~is_random

    def _emptied_categories(self) -> list[str]:
        """OSM gives out its ids in order, so one below the old map's greatest is older."""
        of_map = self._old.pois[self._is_of_map]
        pois = self._unknown[~self._unknown["category"].isin(of_map["category"])]
        ours, theirs = (
            each["id"].str.extract(r"^(node|way)/(\d{1,18})$").astype({1: "float64"})
            for each in (of_map, pois)
        )
        greatest = ours.groupby(0)[1].max().reindex(["node", "way"])
        junctions = self._old.junctions["id"]
        greatest["node"] = max(junctions[junctions < FIRST_MADE_ID].max(), greatest["node"])
        counts = pois["category"][theirs[1] <= theirs[0].map(greatest)].value_counts()
        return sorted(counts.index[counts >= _MANY])

    def _vacant_sites(self) -> "pd.Series[int]":
        """The new junctions at the points where an import cut a road for a POI that is now gone."""
        old, junctions = self._old.junctions, self._new.junctions
        is_vacant = old["id"].between(FIRST_MADE_ID, 2 * FIRST_MADE_ID - 1)
        is_vacant &= ~old["id"].isin(self._old.pois["junction"])
        is_vacant &= ~old.duplicated(["lat", "lon"], keep=False)  # the two sides of a barrier
        return junctions["id"][_is_among(junctions, old[is_vacant], ["lat", "lon"])]


def _is_among(rows: pd.DataFrame, others: pd.DataFrame, columns: list[str]) -> "pd.Series[bool]":
    """Nulls are equal, and degrees are compared to a centimetre."""

    def keys(frame: pd.DataFrame) -> Iterator[tuple[object, ...]]:
        own = frame.reindex(columns=columns).round(7).astype(object)
        return own.where(own.notna(), None).itertuples(index=False, name=None)

    known = set(keys(others))
    return pd.Series([key in known for key in keys(rows)], rows.index, dtype=bool)
