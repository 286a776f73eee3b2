"""The table of turns of a map, and the roads that a car can reach and leave under it."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

import numpy as np
import pandas as pd

from stacy_neo.hours.conditions import UNLESS, any_of
from stacy_neo.model.tables import no_turns
from stacy_neo.model.turns import FORBIDDEN
from stacy_neo.osm.access import Passage
from stacy_neo.osm.restrictions import Ban
from stacy_neo.osm.segments import Mask
from stacy_neo.roads.components import component_labels, largest_strong_component
from stacy_neo.roads.geometry import Indices


def with_turns(
    roads: pd.DataFrame,
    bans: Sequence[Ban],
    gates: Mapping[int, Passage],
    turning_places: Collection[int],
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The roads that hang together under all lasting rules, with ids, and their turns.

    `roads` has a column `line`, which the two directions of a street share. A road that can be
    reached or left only by local roads becomes local, so that the rule for those strands nothing.
    """
    moves = _Moves(roads, bans)
    local = ~moves.connected_without_turns(~roads["local"].to_numpy(np.bool_))
    if local.all():
        local = roads["local"].to_numpy(np.bool_)
    no_u_turn = moves.u_turns_in_mid_street(local, turning_places)
    through = moves.connected(~local, no_u_turn)
    if (stranded := ~local & ~through).any():
        # Signs can make a dead end of a street that runs on.
        no_u_turn &= ~(stranded[moves.firsts] & stranded[moves.seconds])
        through = moves.connected(~local, no_u_turn)
    kept = moves.connected(np.ones(len(roads), dtype=np.bool_), no_u_turn)
    if (through & kept).any():
        local = ~through
    local_when = moves.spread_local_hours(through, no_u_turn)

    ids = np.where(kept, kept.cumsum() - 1, -1)
    signs = [*bans, *moves.through_gates(gates)]
    turns = pd.concat([_sign_rows(signs, ids), moves.u_turn_rows(no_u_turn, local, ids)])
    roads = roads.assign(id=ids, local=local, local_when=local_when).drop(columns="line")
    turns = turns.reset_index(drop=True) if len(turns) else no_turns()
    return roads[kept].reset_index(drop=True), turns


def _sign_rows(bans: Sequence[Ban], ids: Indices) -> pd.DataFrame:
    hours: dict[tuple[int, ...], list[str | None]] = defaultdict(list)
    for ban in bans:
        hours[tuple(ids[list(ban.roads)].tolist())].append(ban.when)
    sequences = sorted(roads for roads in hours if min(roads) >= 0)
    whens = [None if None in hours[roads] else any_of(hours[roads]) for roads in sequences]
    return _rows(list(map(list, sequences)), np.nan, whens)


def _rows(roads: list[list[int]], after_stop_s: float, whens: list[str | None]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "roads": pd.Series(roads, dtype=object),
            "cost_s": FORBIDDEN,
            "after_stop_s": after_stop_s,
            "when": pd.Series(whens, dtype=object),
        }
    )


class _Moves:
    """Every pair of roads, firsts[i] and then seconds[i], that no lasting sign forbids."""

    def __init__(self, roads: pd.DataFrame, bans: Sequence[Ban]) -> None:
        self._roads = roads
        self._junctions, ends = np.unique(roads[["source", "target"]], return_inverse=True)
        self._tails, self._heads = ends.reshape(-1, 2).T
        self._lengths_m = roads["length_m"].to_numpy(np.float64)
        self._lines = roads["line"].to_numpy(np.int64)
        self._long_bans = {ban.roads for ban in bans if not ban.when and len(ban.roads) > 2}

        by_tail = np.argsort(self._tails, kind="stable")
        degrees = np.bincount(self._tails, minlength=len(self._junctions))
        counts = degrees[self._heads]
        firsts = np.repeat(np.arange(len(roads)), counts)
        within = np.arange(len(firsts)) - np.repeat(counts.cumsum() - counts, counts)
        seconds = by_tail[(degrees.cumsum() - degrees)[self._heads[firsts]] + within]
        pairs = [ban.roads for ban in bans if not ban.when and len(ban.roads) == 2]
        free = ~np.isin(firsts * len(roads) + seconds, [a * len(roads) + b for a, b in pairs])
        self.firsts, self.seconds = firsts[free], seconds[free]
        self._back = self._lines[self.firsts] == self._lines[self.seconds]

    def u_turns_in_mid_street(self, local: Mask, turning_places: Collection[int]) -> Mask:
        """The moves that turn round where the road goes on, and where no streets cross."""
        may_turn = np.isin(self._junctions, list(turning_places))[self._heads]
        may_turn |= np.where(local, self._arms(np.ones_like(local)), self._arms(~local)) >= 3
        may_turn &= (self._roads["highway"] != "motorway").to_numpy()
        goes_on = np.zeros(len(local), dtype=np.bool_)
        goes_on[self.firsts[self._onward(local)]] = True
        return np.asarray(self._back & (goes_on & ~may_turn)[self.firsts])

    def u_turn_rows(self, no_u_turn: Mask, local: Mask, ids: Indices) -> pd.DataFrame:
        """A street whose way on is closed at times is a dead end at those times."""
        no_u_turn = no_u_turn & (ids[self.firsts] >= 0) & (ids[self.seconds] >= 0)
        shut, limited = (
            self._roads[name].to_numpy(object) for name in ("closed_when", "local_when")
        )
        onward = self._onward(local)
        timed = onward & (pd.notna(shut) | pd.notna(limited))[self.seconds]
        timed &= ~np.isin(self.firsts, self.firsts[onward & ~timed])
        hours: dict[int, str | None] = {}
        for first, second in zip(self.firsts[timed], self.seconds[timed], strict=True):
            hours[first] = any_of([hours.get(first), shut[second], limited[second]])
        firsts, seconds = self.firsts[no_u_turn], self.seconds[no_u_turn]
        whens = [f"{UNLESS}{hours[first]}" if first in hours else None for first in firsts.tolist()]
        return _rows(np.column_stack([ids[firsts], ids[seconds]]).tolist(), 0.0, whens)

    def through_gates(self, gates: Mapping[int, Passage]) -> list[Ban]:
        """The moves past a gate that is shut at times."""
        hours = {node: gate.closed_when for node, gate in gates.items() if gate.closed_when}
        nodes = self._junctions[self._heads[self.firsts]]
        past = np.flatnonzero(np.isin(nodes, list(hours)) & ~self._back)
        return [Ban((int(self.firsts[at]), int(self.seconds[at])), hours[nodes[at]]) for at in past]

    def spread_local_hours(self, through: Mask, no_u_turn: Mask) -> "pd.Series[str]":
        """`local_when`, also for the roads that lie behind those that have one."""
        hours = self._roads["local_when"].to_numpy(object, copy=True)
        timed = through & pd.notna(hours)
        if timed.any():
            dead_ends = np.isin(self.firsts, self.firsts[timed[self.seconds]])
            behind = through & ~self.connected(through & ~timed, no_u_turn & ~dead_ends)
            links = behind[self.firsts] & behind[self.seconds]
            zones = component_labels(self.firsts[links], self.seconds[links], len(hours), "weak")
            for zone in np.unique(zones[timed]):
                hours[(zones == zone) & ~timed] = any_of(hours[(zones == zone) & timed])
        return pd.Series(hours, dtype=object)

    def connected_without_turns(self, among: Mask) -> Mask:
        tails, heads = self._tails, self._heads
        inside = largest_strong_component(
            tails[among], heads[among], self._lengths_m[among], len(self._junctions)
        )
        return among & inside[tails] & inside[heads]

    def connected(self, among: Mask, barred: Mask) -> Mask:
        """The largest part of these roads in which a car gets from each to each.

        A street counts with both its directions: a trip can start and end in either.
        """
        usable = among[self.firsts] & among[self.seconds] & ~barred
        firsts, seconds, roads = self._states(self.firsts[usable], self.seconds[usable])
        inside = largest_strong_component(
            firsts, seconds, self._lengths_m[roads[seconds]], len(roads)
        )
        return among & np.isin(self._lines, self._lines[roads[inside]])

    def _states(self, firsts: Indices, seconds: Indices) -> tuple[Indices, Indices, Indices]:
        """The moves between states, and each state's road.

        A state is a road, or the beginning of a forbidden sequence that a car has just driven.
        """
        count = len(self._lines)
        beginnings = sorted({ban[:n] for ban in self._long_bans for n in range(2, len(ban))})
        states = {roads: state for state, roads in enumerate(beginnings, count)}
        named = np.isin(firsts, [road for roads in beginnings for road in roads])
        onward = defaultdict(list)
        for first, second in zip(firsts[named].tolist(), seconds[named].tolist(), strict=True):
            onward[first].append(second)
        moves = []
        for driven, state in ({(road,): road for road in onward} | states).items():
            for road in onward.get(driven[-1], ()):
                tails = [(*driven[at:], road) for at in range(len(driven))]
                if self._long_bans.isdisjoint(tails):
                    moves.append((state, next((states[t] for t in tails if t in states), road)))
        starts, ends = np.array(moves, dtype=np.int64).reshape(-1, 2).T
        roads = np.array([*range(count), *(roads[-1] for roads in beginnings)], dtype=np.int64)
        return np.append(firsts[~named], starts), np.append(seconds[~named], ends), roads

    def _onward(self, local: Mask) -> Mask:
        """The moves that go on, other than from a street into a local road."""
        return np.asarray(~self._back & (local[self.firsts] | ~local[self.seconds]))

    def _arms(self, among: Mask) -> Indices:
        """For each road, how many streets of these meet at its end."""
        _, one_each = np.unique(self._lines[among], return_index=True)
        ends = np.append(self._tails[among][one_each], self._heads[among][one_each])
        return np.bincount(ends, minlength=len(self._junctions))[self._heads]
