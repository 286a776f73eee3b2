"""A network as the three DataFrames that users get, which import to the same network."""

import json
import math
from collections import defaultdict

import pandas as pd

from stacy_neo.formats.tables.manifest import Manifest
from stacy_neo.formats.tables.read_frames import ADDRESSES_ATTRIBUTE, ROAD_KEY
from stacy_neo.formats.tables.turns import NO, TURNS_COLUMN
from stacy_neo.model.turns import FORBIDDEN
from stacy_neo.profiles.car_traffic import WEEK
from stacy_neo.tables.attributes import POI_ATTRIBUTES
from stacy_neo.tables.coded import Coded
from stacy_neo.tables.compact import plain
from stacy_neo.tables.shared_names import as_given, claimed
from stacy_neo.tables.tables import Tables, with_road_ids
from stacy_neo.traffic.profiles import PAPER_PROFILE

_SIX_SLOTS = PAPER_PROFILE.slots


def to_frames(tables: Tables) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """The junctions, the roads and the POIs.

    The turns are in a column of the roads, which outlasts merges and files, and again in `attrs`,
    which outlasts a choice of columns. Addresses, closures and region are in `attrs`.
    """
    junctions, roads = tables.junctions.copy(), plain(shown_roads(tables, with_turns=True))
    attributes = network_attributes(tables)
    if TURNS_COLUMN in roads:
        attributes[TURNS_COLUMN] = as_json(roads[[*ROAD_KEY, TURNS_COLUMN]])
    for frame in (junctions, roads):
        frame.attrs.update(attributes.items())
    return junctions, roads, shown_pois(tables)


def shown_pois(tables: Tables) -> pd.DataFrame:
    """The POIs as users see them: their own columns under their own names."""
    return as_given(claimed(tables.pois, POI_ATTRIBUTES), POI_ATTRIBUTES)


def shown_roads(tables: Tables, *, with_turns: bool) -> pd.DataFrame:
    """The roads as users see them: their own columns under their own names. Still compact."""
    tables = with_road_ids(tables)
    roads = tables.roads
    if _has_default_week(tables):
        # Programs know a map's costs by the columns of the paper's six slots.
        week = tables.slots
        mondays = [week.columns[week.index_at(start_s)] for start_s in _SIX_SLOTS.starts_s]
        roads = roads.assign(
            **dict(zip(_SIX_SLOTS.columns, (roads[m] for m in mondays), strict=True))
        )
    if with_turns and len(tables.turns):
        roads = roads.assign(**{TURNS_COLUMN: _turn_cells(tables)})
    return as_given(roads)


def network_attributes(tables: Tables) -> dict[str, str]:
    """The manifest and the addresses, as texts."""
    attributes = Manifest.of(tables).attributes()
    if len(tables.addresses):
        attributes[ADDRESSES_ATTRIBUTE] = as_json(tables.addresses)
    return attributes


def as_json(frame: pd.DataFrame) -> str:
    """A list for each column. Unlike pandas' JSON it keeps every digit."""
    return json.dumps(frame.astype(object).where(frame.notna(), None).to_dict("list"), default=str)


def written_turns(turns: pd.DataFrame) -> pd.DataFrame:
    """The turns with their costs as `turns.csv` has them, and "" for a null."""

    def written(cost_s: float) -> str:
        return NO if cost_s == FORBIDDEN else "" if math.isnan(cost_s) else repr(cost_s)

    def column(name: str) -> list[str]:
        costs = Coded.of(turns[name])
        texts = [written(cost_s) for cost_s in costs.distinct.astype(float).tolist()]
        return [texts[code] for code in costs.codes.tolist()]

    turns = turns.reindex(columns=["roads", "cost_s", "after_stop_s", "when"])
    costs = {name: column(name) for name in ("cost_s", "after_stop_s")}
    return turns.assign(**costs, when=turns["when"].astype(object).fillna(""))


def _has_default_week(tables: Tables) -> bool:
    """Measured speeds may have cut its slots since. A week of the user's own is left as it is."""
    own, default = set(tables.slots.starts_s), set(WEEK.starts_s)
    return own == default or (own > default and tables.traffic_kind != "given")


def _turn_cells(tables: Tables) -> list[str]:
    lines: dict[int, list[str]] = defaultdict(list)
    for (first, *onto), *costs, when in written_turns(tables.turns).to_numpy().tolist():
        lines[first].append(",".join([" ".join(map(str, onto)), *costs, " ".join(when.split())]))
    return ["\n".join([str(road), *lines[road]]) for road in tables.roads["id"].tolist()]
