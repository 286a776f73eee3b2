"""Modelled traffic: each slot's cost is the free-flow cost times a factor."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from stacy_neo.errors import InputError
from stacy_neo.model.graph import Floats
from stacy_neo.model.limits import MAX_COST_S
from stacy_neo.model.slots import Slots
from stacy_neo.roads.geometry import Indices
from stacy_neo.roads.segments import marked
from stacy_neo.tables.tables import Tables

FREE_FLOW = "free_flow_s"
"""The column of roads that keeps the seconds at the speed limit, for the next profile."""


@dataclass(frozen=True)
class Profile:
    """How many times longer than in free flow a road takes, one factor a slot."""

    slots: Slots
    factors: tuple[float, ...]
    by_class: Mapping[str, tuple[float, ...]] = field(default_factory=dict)
    """Factors for some values of `highway`. A link road follows its class unless it is named."""
    name: str = "own factors"

    def factors_for(self, highway: str) -> tuple[float, ...]:
        own = self.by_class.get(highway)
        return own or self.by_class.get(highway.removesuffix("_link"), self.factors)


PAPER_PROFILE = Profile(
    Slots.parse(["00:00", "08:00", "10:00", "16:00", "19:00", "23:00"]),
    (1.0, 1.7, 1.4, 1.9, 1.3, 1.1),
    name="the paper's six time-of-day factors",
)


def apply_profile(tables: Tables, profile: Profile) -> Tables:
    """Replace the slots and all costs. Applying a second profile does not compound the first."""
    base_s = free_flow_s(tables)
    class_of_road, classes = classes_of(tables.roads)
    factors = np.array([profile.factors_for(highway) for highway in classes], dtype=np.float64)
    costs_s = base_s[:, None] * factors.reshape(-1, len(profile.slots))[class_of_road]
    ferries = marked(tables.roads, "ferry")  # they keep to their timetable
    costs_s[ferries] = base_s[ferries, None]
    if costs_s.max(initial=0.0) > MAX_COST_S:
        road = int(costs_s.max(axis=1).argmax())
        source, target = tables.roads[["source", "target"]].iloc[road]
        raise InputError(
            f"With {profile.name}, the road from {source} to {target} would take "
            f"{costs_s.max():,.0f} s: the limit is {MAX_COST_S:,.0f} s."
        )
    notes = []
    present = {*classes, *(highway.removesuffix("_link") for highway in classes)}
    if unused := sorted(set(profile.by_class) - present):
        notes.append(f"The profile names classes that no road has: {', '.join(unused)}.")
    if tables.traffic_kind == "measured":
        notes.append("The profile has replaced the measured speeds.")
    roads = with_new_costs(tables, profile.slots, costs_s)
    words = f"modelled ({profile.name})"
    return replace(tables, roads=roads, traffic=words, traffic_kind="modelled", notes=tuple(notes))


def classes_of(roads: pd.DataFrame) -> tuple[Indices, list[str]]:
    """Each road's place among the values of `highway`, and those values. "" stands for none."""
    places, values = pd.factorize(roads.get("highway", pd.Series("", index=roads.index)).fillna(""))
    return places.astype(np.int64), [str(value).strip().lower() for value in values]


def free_flow_s(tables: Tables) -> Floats:
    """Each road's seconds at its speed limit: as kept, or else its least cost."""
    least_s: Floats = tables.costs_s().min(axis=1)
    if FREE_FLOW not in tables.roads:
        return least_s
    kept_s = tables.roads[FREE_FLOW].to_numpy(dtype=np.float64, na_value=np.nan)
    return np.where(kept_s > 0, kept_s, least_s)


def with_new_costs(tables: Tables, slots: Slots, costs_s: Floats) -> pd.DataFrame:
    """The roads with all costs replaced. They forget where within them measured time was spent."""
    roads = tables.roads.drop(columns="stretches", errors="ignore")
    return with_costs(roads.assign(**{FREE_FLOW: free_flow_s(tables)}), slots, costs_s)


def with_costs(roads: pd.DataFrame, slots: Slots, costs_s: Floats) -> pd.DataFrame:
    """The roads with these slots' columns in place of their own."""
    first = ["source", "target", "length_m"]
    others = roads.drop(columns=first + Slots.of_columns(roads.columns).columns)
    costs = pd.DataFrame(costs_s, columns=slots.columns, index=roads.index)
    return pd.concat([roads[first], costs, others], axis=1)
