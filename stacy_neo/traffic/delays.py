"""Taking delays out of the table of turns, where the costs of the roads are to hold them."""

from dataclasses import replace

import numpy as np
import pandas as pd

from stacy_neo.model.limits import MAX_COST_S
from stacy_neo.roads.crossings import Crossings, Flags
from stacy_neo.roads.geometry import Indices
from stacy_neo.tables.compact import chunks
from stacy_neo.tables.lists import lists_in
from stacy_neo.tables.tables import Tables
from stacy_neo.traffic.profiles import FREE_FLOW, free_flow_s, with_slot_costs


def without_delays(tables: Tables) -> Tables:
    """Only the rows that forbid are kept."""
    delays = np.isfinite(tables.turns["cost_s"].to_numpy(np.float64))
    if not delays.any():
        return tables
    note = f"Removed the delays of {delays.sum():,} turns. Forbidden turns stay forbidden."
    turns = tables.turns[~delays].reset_index(drop=True)
    return replace(tables, turns=turns, notes=(*tables.notes, note))


def fold_delays(tables: Tables, measured: Flags) -> Tables:
    """Move the waiting at the end of the measured roads into their costs, which speeds then set.

    A delay holds at all times, and a measured speed at some. So the least delay is added to every
    slot, for the times without data. A U-turn keeps the rest of its delay: no speed holds that.
    """
    costs_s = tables.turns["cost_s"].to_numpy(np.float64)
    if not np.isfinite(costs_s).any():
        return tables
    crossings = Crossings(tables)
    turn_of_row = turns_of_rows(tables, crossings)
    rows = np.flatnonzero((turn_of_row >= 0) & tables.turns["when"].isna().to_numpy())
    delays_s = np.zeros(len(crossings.off))
    np.maximum.at(delays_s, turn_of_row[rows], costs_s[rows])
    least_s = np.full(len(measured), np.inf)
    np.minimum.at(least_s, crossings.off[~crossings.u_turns], delays_s[~crossings.u_turns])
    least_s[~measured | np.isinf(least_s)] = 0.0

    rows = rows[np.isfinite(costs_s[rows]) & measured[crossings.off[turn_of_row[rows]]]]
    own = turn_of_row[rows]
    left_s = costs_s.copy()
    left_s[rows] = (costs_s[rows] - least_s[crossings.off[own]]).round(1) * crossings.u_turns[own]
    kept = np.ones(len(costs_s), dtype=np.bool_)
    kept[rows] = left_s[rows] > 0
    roads = tables.roads.assign(**{FREE_FLOW: free_flow_s(tables)})
    columns, places = tables.distinct_costs_s()
    slower_s = [np.minimum(column + least_s, MAX_COST_S) for column in columns]
    roads = with_slot_costs(roads, tables.slots, [slower_s[place] for place in places])
    turns = tables.turns.assign(cost_s=left_s)[kept].reset_index(drop=True)
    return replace(tables, roads=roads, turns=turns)


def is_delay_after(turns: pd.DataFrame, roads: Indices) -> Flags:
    """Marks the delayed turns that begin with one of these roads."""
    lists, ids = lists_in(turns, "roads"), pd.Index(roads).unique()
    marks = [ids.get_indexer(pd.Index(lists[rows].nth(0))) >= 0 for rows in chunks(len(lists))]
    return np.asarray(np.concatenate(marks) & ~turns["cost_s"].isin([np.inf]).to_numpy())


def delays_after(turns: pd.DataFrame, roads: Indices) -> pd.DataFrame:
    return turns[is_delay_after(turns, roads)]


def turns_of_rows(tables: Tables, crossings: Crossings) -> Indices:
    """Which of the crossings' turns each row of the table names; -1 if it names more roads."""
    ids, lists = pd.Index(tables.roads["id"]), lists_in(tables.turns, "roads")
    turns = np.full(len(lists), -1)
    for rows in chunks(len(lists)):
        off, onto = (ids.get_indexer(pd.Index(lists[rows].nth(at))) for at in (0, 1))
        turns[rows] = np.where(lists[rows].sizes() == 2, crossings.turns_between(off, onto), -1)
    return turns
