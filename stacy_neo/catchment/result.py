"""A catchment's pairs, its ranking and its choice of sites."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from stacy_neo.catchment.choice import Choice, best_sites, check_choice
from stacy_neo.catchment.tally import Totals
from stacy_neo.model.graph import Floats, Ints
from stacy_neo.model.info import NetworkInfo
from stacy_neo.query.from_keys import Fields


@dataclass(frozen=True, eq=False)
class Result:
    network: NetworkInfo
    options: Fields
    """Those for all trips."""
    sites: pd.DataFrame
    """The candidates, as in a `SiteList`, and whether each is `on_map`."""
    existing: pd.DataFrame | None
    totals: Totals
    notes: Sequence[str]
    choice: Choice | None = None

    @cached_property
    def is_weighted(self) -> bool:
        searched = self.totals.searched
        return searched.weight != searched.trips or bool((self.totals.trips["weight"] != 1).any())

    @cached_property
    def ranking(self) -> pd.DataFrame:
        """A row a candidate, the best first. The index has their numbers."""
        sites, new = self.sites, self._of_pairs("new")
        columns: dict[str, Any] = {"id": sites["id"]}
        columns["trips"], columns["weight"] = self._catch(new)
        if self.choice:
            columns["chosen"] = sites["id"].isin(self.choice.sites)
        if self.existing is not None:
            columns["all_trips"], columns["all_weight"] = self._catch(np.ones_like(new))
        ranking = pd.DataFrame(columns).join(sites.drop(columns="id"))
        keys = ["weight", "trips", "on_map"]
        return ranking.sort_values(keys, ascending=False, kind="stable")

    def pairs(self, rows: slice = slice(None)) -> pd.DataFrame:
        """A row for each trip and candidate within the limits, in the order of both lists."""
        pairs = self.totals.pairs.iloc[rows]
        trips = self.totals.trips[pairs["trip"].to_numpy()]
        ids = pd.Series(trips["id"], pairs.index, dtype=object).infer_objects()
        named = pairs.assign(trip=ids, site=self.sites["id"].to_numpy()[pairs["site"]])
        return named if self.existing is None else named.assign(new=trips["new"])

    def lines(self, rows: slice = slice(None)) -> Floats:
        """[pair; the trip's start, the site or the trip's end; lon or lat]"""
        pairs = self.totals.pairs.iloc[rows]
        ends = self.totals.trips["ends"][pairs["trip"]].astype(np.float64).round(5)
        sites = self.sites[["lat", "lon"]].to_numpy()[pairs["site"]]
        return np.stack([ends[:, :2], sites, ends[:, 2:]], axis=1)[:, :, ::-1]

    def with_choice(self, count: int, time_s: float) -> "Result":
        """Where fewer sites catch all that can be caught, the best of the others fill up."""
        check_choice(count, time_s)
        new = self._of_pairs("new")
        trips, sites = (self.totals.pairs[name].to_numpy()[new] for name in ("trip", "site"))
        chosen, bound = best_sites(trips, sites, self._of_pairs("weight")[new], count, time_s)
        ranked = self.ranking.index[self.ranking["on_map"]].tolist()
        taken = {*[*dict.fromkeys([*chosen, *ranked])][:count]}
        caught = np.unique(trips[np.isin(sites, list(taken))])
        weight = math.fsum(self.totals.trips["weight"][caught])
        ids = self.sites["id"][[site for site in ranked if site in taken]].tolist()
        return replace(self, choice=Choice(ids, len(caught), weight, max(weight, bound or 0.0)))

    def _of_pairs(self, field: str) -> Any:
        """That of the trip of each pair."""
        return self.totals.trips[field][self.totals.pairs["trip"]]

    def _catch(self, counted: Any) -> tuple[Ints, Floats]:
        sites, size = self.totals.pairs["site"].to_numpy()[counted], len(self.sites)
        weights = np.bincount(sites, self._of_pairs("weight")[counted], size)
        return np.bincount(sites, minlength=size), weights.astype(np.float64)
