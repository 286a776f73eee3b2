"""The model that a map with no costs of its own gets. `docs/traffic.md` gives the reasons."""

from dataclasses import replace
from datetime import date, datetime
from statistics import mode
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from stacy_neo.locales.place import road_territories
from stacy_neo.model.graph import Floats
from stacy_neo.model.limits import MAX_COST_S
from stacy_neo.model.slots import WEEK_S, WEEKDAYS, Slots
from stacy_neo.roads.crossings import Crossings
from stacy_neo.roads.segments import marked
from stacy_neo.tables.tables import Tables, with_road_ids
from stacy_neo.traffic.delays import turns_of_rows
from stacy_neo.traffic.ferries import with_boarding_s
from stacy_neo.traffic.profiles import Profile, classes_of, free_flow_s, with_new_costs
from stacy_neo.traffic.timed_limits import timed_roads, with_slots_for
from stacy_neo.traffic.waits import Waits, waits_s

_SPEEDS = {
    "motorway": (0.9, 120.0),
    "trunk": (0.9, 100.0),
    "primary": (0.9, 80.0),
    "secondary": (0.9, 70.0),
    "tertiary": (0.9, 60.0),
    "unclassified": (0.9, 50.0),
    "residential": (1.0, 35.0),
    "service": (1.0, 20.0),
    "track": (1.0, 20.0),
    "living_street": (1.0, 15.0),
    "pedestrian": (1.0, 10.0),
}
"""The share of its limit at which an empty road is driven, and the most km/h. Links follow suit."""

WAITS = Waits(
    controls_s={
        "traffic_signals": 8.0,
        "stop": 4.0,
        "give_way": 2.0,
        "crossing": 0.5,
        "level_crossing": 5.0,
        "traffic_calming": 2.0,
        "barrier": 15.0,
    },
    minor_s=2.5,
    equal_s=1.0,
    turn_s=4.0,
    across_s=2.0,
    u_turn_s=20.0,
)

# Every day is cut at the hours of the paper's slots, so that speeds for one of those fit in.
_WORKDAY = {"07:00": 1.2, "08:00": 1.6, "10:00": 1.4, "16:00": 1.6, "19:00": 1.2, "23:00": 1.0}
_SATURDAY = {"08:00": 1.1, "10:00": 1.3, "16:00": 1.3, "19:00": 1.2, "23:00": 1.0}
_SUNDAY = {"08:00": 1.0, "10:00": 1.15, "16:00": 1.15, "19:00": 1.15, "23:00": 1.0}
_FACTORS = {
    f"{day} {start}": factor
    for day, factors in zip(WEEKDAYS, [*[_WORKDAY] * 5, _SATURDAY, _SUNDAY], strict=True)
    for start, factor in factors.items()
}
WEEK = Profile(Slots.parse(_FACTORS), tuple(_FACTORS.values()))
"""All roads scale alike, which keeps the search's bounds tight."""

DEFAULT_WORDS = "modelled (usual speeds, waits at junctions and weekday rush hours)"


def default_traffic(tables: Tables) -> Tables:
    """Costs for a week from the free-flow ones, and delays for the turns that have no row yet."""
    tables = with_road_ids(tables)
    crossings = Crossings(tables)
    within_s, turns_s = waits_s(tables, crossings, WAITS)
    turns_s = with_boarding_s(tables, crossings, turns_s)
    slots, costs_s = _week_s(tables, within_s)
    return replace(
        tables,
        roads=with_new_costs(tables, slots, np.minimum(costs_s, MAX_COST_S)),
        turns=_with_delays(tables, crossings, turns_s.round(1)),
        traffic=DEFAULT_WORDS,
        traffic_kind="modelled",
    )


def _week_s(tables: Tables, within_s: Floats) -> tuple[Slots, Floats]:
    """Slots in the network's time, and the costs. A road's rush hours follow its own clock."""
    roads, at_limit_s = tables.roads, free_flow_s(tables)
    zones = [each.timezone for each in tables.territories]
    aheads_s = [*(_ahead_s(zone, tables.timezone or "UTC") for zone in zones), 0]
    territories = road_territories(tables)
    starts_s = {(at_s - ahead_s) % WEEK_S for at_s in WEEK.slots.starts_s for ahead_s in aheads_s}
    lengths_m = roads["length_m"].to_numpy(np.float64)
    timed = timed_roads(roads, np.array(aheads_s)[territories])
    slots = with_slots_for(Slots(tuple(sorted(starts_s)), WEEK_S), timed, lengths_m)

    driving_s = _driving_s(roads, at_limit_s)
    costs_s = np.repeat((driving_s + within_s)[:, None], len(slots), axis=1)
    for each in timed:
        for kph, shares in each.shares(slots).items():
            limited_s = _driving_s(roads.iloc[each.rows], lengths_m[each.rows] * 3.6 / kph)
            costs_s[each.rows] += np.outer(limited_s - driving_s[each.rows], shares)
    local = [[WEEK.slots.index_at(at_s + ahead) for at_s in slots.starts_s] for ahead in aheads_s]
    costs_s *= np.array(WEEK.factors)[local][territories]
    ferries = marked(roads, "ferry")  # they keep to their timetable
    costs_s[ferries] = at_limit_s[ferries, None]
    return slots, costs_s


def _ahead_s(zone: str, other: str) -> int:
    """How far one zone's clocks are ahead of the other's, for most of the year."""
    days = [datetime(date.today().year, month, 15) for month in range(1, 13)]
    differences = (
        day.replace(tzinfo=ZoneInfo(other)).timestamp()
        - day.replace(tzinfo=ZoneInfo(zone)).timestamp()
        for day in days
    )
    return round(mode(differences))


def _driving_s(roads: pd.DataFrame, at_limit_s: Floats) -> Floats:
    class_of_road, classes = classes_of(roads)
    known = [_SPEEDS.get(name.removesuffix("_link"), _SPEEDS["primary"]) for name in classes]
    shares, most_kph = np.reshape(known, (-1, 2))[class_of_road].T
    if "surface_kph" in roads:
        most_kph = np.fmin(most_kph, roads["surface_kph"].to_numpy(np.float64, na_value=np.nan))
    least_s = roads["length_m"].to_numpy(np.float64) * 3.6 / most_kph
    return np.asarray(np.maximum(at_limit_s / shares, least_s))


def _with_delays(tables: Tables, crossings: Crossings, delays_s: Floats) -> pd.DataFrame:
    settled = turns_of_rows(tables, crossings)[tables.turns["when"].isna().to_numpy()]
    new = delays_s > 0
    new[settled[settled >= 0]] = False
    ids = tables.roads["id"].to_numpy(np.int64)
    off, onto = crossings.off[new], crossings.onto[new]
    # A car that has stopped in a dead end turns as it pulls out, as it does in mid-street.
    pulls_out = crossings.u_turns[new] & (crossings.arms[crossings.heads[off]] <= 2)
    rows = {
        "roads": pd.Series(np.column_stack([ids[off], ids[onto]]).tolist(), dtype=object),
        "cost_s": delays_s[new],
        "after_stop_s": np.where(pulls_out, 0.0, np.nan),
        "when": pd.Series([None] * len(off), dtype=object),
    }
    return pd.concat([tables.turns, pd.DataFrame(rows)], ignore_index=True)
