"""A whole network in memory: what every reader makes and the one writer stores."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import numpy.typing as npt
import pandas as pd

from stacy_neo.model.closures import Closure
from stacy_neo.model.heights import HEIGHTS
from stacy_neo.model.info import FORMAT_VERSION, TrafficKind
from stacy_neo.model.slots import Slots
from stacy_neo.model.territories import Territory
from stacy_neo.tables.compact import compact, distinct_columns
from stacy_neo.tables.layers import Layer
from stacy_neo.tables.shared_names import with_ids

OSM_ATTRIBUTION = "© OpenStreetMap contributors"
ADDRESS_TEXTS = ("street", "number", "postcode", "city", "name")
ADDRESS_DEGREES = ("lat", "lon", "kerb_lat", "kerb_lon")
ADDRESS_DETAILS = ("other_names", "areas", "category", "outline")
ADDRESS_COLUMNS = (*ADDRESS_TEXTS, *ADDRESS_DEGREES, *ADDRESS_DETAILS)


def no_turns() -> pd.DataFrame:
    kinds = {"roads": "object", "cost_s": "float64", "after_stop_s": "float64", "when": "object"}
    return pd.DataFrame({name: pd.Series(dtype=kind) for name, kind in kinds.items()})


def no_addresses() -> pd.DataFrame:
    kinds = dict.fromkeys(ADDRESS_COLUMNS, "object") | dict.fromkeys(ADDRESS_DEGREES, "float64")
    return pd.DataFrame({name: pd.Series(dtype=kind) for name, kind in kinds.items()})


@dataclass(frozen=True)
class Tables:
    """Each table has a plain 0..n-1 index. Further scalar columns are stored as they are.

    The roads and the turns may be held as `tables.compact` describes.

    junctions
        `id` (int64), `lat`, `lon`.
    roads
        A row is one direction. It has the `ROAD_ATTRIBUTES`, and the seconds that the road takes in
        each of the `Slots.columns`.
    pois
        `id` (str), `category` (str), `junction` (a junction id), `lat`, `lon`, and, null where
        unknown, the other `POI_ATTRIBUTES`. (`id`, `category`) is unique: a place of two
        categories has two rows.
    """

    junctions: pd.DataFrame
    roads: pd.DataFrame
    pois: pd.DataFrame
    timezone: str | None = None
    """An IANA name. If it is None, the writer finds it from the place, and the country too."""
    country: str | None = None
    traffic: str = "as given"
    """Where the costs come from, in a few words for the user: "modelled (...)", "measured..."."""
    attribution: str | None = None
    notes: tuple[str, ...] = field(default=(), compare=False)
    """What the last step skipped or mended, a sentence each. Shown to the user, not stored."""
    turns: pd.DataFrame = field(default_factory=no_turns)
    """`roads` (a list of two or more road ids), `cost_s` (infinite where forbidden), and, null
    where there is none, `after_stop_s` and `when` (a condition, on a forbidding row alone)."""
    addresses: pd.DataFrame = field(default_factory=no_addresses)
    """A row with a `name` is a landmark. The kerb, if known, is where a trip starts or ends.

    `other_names` are the landmark's, or else the street's, and `areas` are what else the address
    names, such as a suburb; both have semicolons between them. `category` says what a landmark is,
    and a town may have an `outline` as WKT."""
    region: str | None = None
    controls: pd.DataFrame | None = field(default=None, compare=False)
    """What makes a car wait, for the traffic model: `osm_node`, `kind` ("traffic_signals", "stop",
    "give_way", "crossing", "level_crossing", "traffic_calming", "barrier") and `from_node` (Int64:
    the OSM node before it in the direction that it faces; null for every direction). Without a
    motor, a kind is also "signal_crossing", "elevator" or a value of `barrier`. Not stored."""
    traffic_kind: TrafficKind = "given"
    closures: tuple[Closure, ...] = ()
    layers: tuple[Layer, ...] = field(default=(), compare=False)
    """The map's own, then the user's from the lowest up. The other tables have them all applied."""
    map_format: int = FORMAT_VERSION
    """Less if an earlier release imported the map, which then lacks what has been kept since."""
    territories: tuple[Territory, ...] = ()
    """The parts in which another `timezone`, `country` or `region` holds."""
    profile: str = "car"
    """The name of the way of travelling that the roads and their costs are for."""

    @property
    def slots(self) -> Slots:
        return Slots.of_columns(self.roads.columns)

    def costs_s(self, rows: slice | npt.NDArray[Any] = slice(None)) -> npt.NDArray[np.float64]:
        """A row for each of these roads, a column a slot. For all roads it takes much memory."""
        return np.array([column[rows] for column in self.slot_costs_s()]).T

    def distinct_costs_s(self) -> tuple[list[npt.NDArray[np.float64]], list[int]]:
        """The slots' columns that differ, not copied, and the place among them of each slot."""
        return distinct_columns(self.slot_costs_s())

    def slot_costs_s(self, slots: Slots | None = None) -> list[npt.NDArray[np.float64]]:
        """The column of each slot, not copied. Other `slots` get the column that they start in."""
        own = self.slots
        columns = [self.roads[name].to_numpy(np.float64) for name in own.columns]
        return columns if slots is None else [columns[own.index_at(s)] for s in slots.starts_s]


def share_with_heights(tables: Tables) -> float:
    """Of the roads."""
    roads = tables.roads
    return float(roads[HEIGHTS].notna().mean()) if HEIGHTS in roads and len(roads) else 0.0


def with_road_ids(tables: Tables) -> Tables:
    """The tables with a unique `id` for every road, each attribute of its kind, and compact.

    A usable `id` column is kept, and rows without a value get the next numbers. Otherwise the
    rows are numbered from 0. A user's column with the name of an attribute and another meaning is
    set aside, until `shared_names.as_given` gives it back. Calling this again changes nothing.
    """
    return replace(tables, roads=compact(with_ids(tables.roads)), turns=compact(tables.turns))
