"""What a network's tables must hold, whatever their source."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import numpy.typing as npt
import pandas as pd

from stacy_neo.errors import InputError
from stacy_neo.model import limits
from stacy_neo.tables.attributes import COSTS, ROAD_ATTRIBUTES, Range
from stacy_neo.tables.compact import cells_in_use, chunks, distinct_columns, plain_column
from stacy_neo.tables.lists import Lists, lists_in
from stacy_neo.tables.packed import narrowed
from stacy_neo.tables.tables import Tables

_DELAYS = Range(
    0, limits.MAX_COST_S, f"A delay is 0 to {limits.MAX_COST_S:,.0f} seconds, or 'no' to forbid."
)


@dataclass(frozen=True)
class Origin:
    """Where a table comes from, so that a message can name a bad row."""

    name: str
    locate: Callable[[int], str]
    """Words for the row at a position, such as "line 7"."""

    def error(self, row: int, cause: str) -> InputError:
        return InputError(f"{self.name}, {self.locate(row)}: {cause}")

    def refuse(self, bad: "npt.ArrayLike | pd.Series[Any]", cause: Callable[[int], str]) -> None:
        """Raise for the first bad row, if there is one."""
        rows = np.flatnonzero(np.asarray(bad))
        if len(rows):
            more = f" Rows like this: {len(rows):,}." if len(rows) > 1 else ""
            raise self.error(int(rows[0]), cause(int(rows[0])) + more)


def validate(tables: Tables, origins: Mapping[str, Origin] | None = None) -> None:
    """Raise `InputError` for the first fault. Without `origins`, a row is named by its ids."""
    junctions, roads, pois = tables.junctions, tables.roads, tables.pois
    origins = {
        "junctions": _by_ids("junctions", junctions, "junction {}", ["id"]),
        "roads": _by_ids("roads", roads, "road from {} to {}", ["source", "target"]),
        "pois": _by_ids("pois", pois, "POI {}", ["id"]),
        **(origins or {}),
    }
    _check_junctions(junctions, origins["junctions"])
    _check_roads(tables, origins["roads"])
    check_turns(tables, origins)
    if len(pois):
        require_columns(pois, ["id", "category", "junction", "lat", "lon"], origins["pois"])
        check_known(pois, "junction", junctions, origins["pois"])
        check_pois(pois, origins["pois"])


def require_columns(frame: pd.DataFrame, columns: Sequence[str], origin: Origin) -> None:
    if missing := [column for column in columns if column not in frame]:
        found = ", ".join(map(str, frame.columns[:20])) or "none"
        raise InputError(f"{origin.name} has no column {', '.join(missing)}. It has: {found}.")


def require_values(frame: pd.DataFrame, columns: Sequence[str], origin: Origin) -> None:
    require_columns(frame, columns, origin)
    missing = np.zeros(len(frame), dtype=np.bool_)
    for column in columns:
        missing |= frame[column].isna().to_numpy()
    origin.refuse(
        missing, lambda row: f"{frame.iloc[[row]][list(columns)].isna().any().idxmax()} is missing."
    )


def check_range(
    frame: pd.DataFrame, column: str, origin: Origin, low: float, high: float, rule: str
) -> None:
    """Each value that is there must be a finite number from `low` to `high`."""
    given = plain_column(frame[column])
    values = pd.to_numeric(given, errors="coerce").to_numpy(dtype=np.float64, na_value=np.nan)
    good = np.isfinite(values) & (values >= low) & (values <= high)
    origin.refuse(
        ~good & given.notna().to_numpy(), lambda row: f"{column} is {given.iloc[row]}. {rule}"
    )


def check_coordinates(frame: pd.DataFrame, origin: Origin) -> None:
    hint = "Coordinates are degrees (WGS 84): are they projected, or swapped?"
    check_range(frame, "lat", origin, -90, 90, f"It must be from -90 to 90. {hint}")
    check_range(frame, "lon", origin, -180, 180, f"It must be from -180 to 180. {hint}")


def check_known(frame: pd.DataFrame, column: str, junctions: pd.DataFrame, origin: Origin) -> None:
    ids = frame[column]
    unknown = ids.notna() & ~ids.isin(junctions["id"])
    origin.refuse(unknown, lambda row: f"{column} {ids.iloc[row]} is not among the junctions.")


def check_pois(pois: pd.DataFrame, origin: Origin) -> None:
    """The rules that hold before POIs have their junctions, too."""
    require_values(pois, ["id", "category", "lat", "lon"], origin)
    check_coordinates(pois, origin)
    _check_unique(pois, ["id", "category"], origin)
    origin.refuse(
        pois["category"].astype(str).str.len() > limits.MAX_NAME_LENGTH,
        lambda _: f"the category is too long: the limit is {limits.MAX_NAME_LENGTH} letters.",
    )


def _check_junctions(junctions: pd.DataFrame, origin: Origin) -> None:
    if len(junctions) > limits.MAX_JUNCTIONS:
        raise InputError(
            f"{origin.name} has {len(junctions):,} rows: the limit is {limits.MAX_JUNCTIONS:,}."
        )
    require_values(junctions, ["id", "lat", "lon"], origin)
    if junctions.empty:
        raise InputError(f"{origin.name} has no rows.")
    check_coordinates(junctions, origin)
    _check_unique(junctions, ["id"], origin)


def _check_roads(tables: Tables, origin: Origin) -> None:
    roads = tables.roads
    try:
        costs = tables.slots.columns
    except InputError as error:
        raise InputError(f"{origin.name}: {error} Slots are columns such as cost_0800.") from None
    _, places = distinct_columns([roads[name].to_numpy() for name in costs])
    costs = [costs[places.index(place)] for place in sorted(set(places))]
    required = [name for name, each in ROAD_ATTRIBUTES.items() if each.required]
    require_values(roads, [*required, *costs], origin)
    if roads.empty:
        raise InputError(f"{origin.name} has no rows.")
    check_known(roads, "source", tables.junctions, origin)
    check_known(roads, "target", tables.junctions, origin)
    # A column that is not reserved is the user's own if it is out of range.
    ranges = {k: each.range for k, each in ROAD_ATTRIBUTES.items() if each.reserved and k in roads}
    for column, allowed in (ranges | dict.fromkeys(costs, COSTS)).items():
        if allowed:
            check_range(roads, column, origin, *allowed)


def check_road_ids(roads: pd.DataFrame, origin: Origin) -> None:
    """What turns need of the roads."""
    require_values(roads, ["id"], origin)
    ids = roads["id"]
    if ids.dtype.kind not in "iu":
        whole = [isinstance(road, int | float) and road % 1 == 0 for road in ids.tolist()]
        origin.refuse(~np.array(whole), lambda row: f"id {ids.iloc[row]!r} is not a whole number.")
    _check_unique(roads, ["id"], origin)


def check_turns(tables: Tables, origins: Mapping[str, Origin]) -> None:
    """`origins` has the roads' origin, and may have that of the turns."""
    turns, roads = tables.turns, tables.roads
    if turns.empty:
        return
    by_ids = Origin("turns", lambda row: f"roads {' '.join(map(str, turns['roads'].iloc[row]))}")
    origin = origins.get("turns", by_ids)
    check_road_ids(roads, origins["roads"])
    require_values(turns, ["roads", "cost_s"], origin)
    lists = lists_in(turns, "roads")
    sizes = narrowed(lists.sizes())
    origin.refuse(sizes < 2, lambda _: "a turn names two or more roads, with spaces between them.")
    origin.refuse(
        sizes > limits.MAX_TURN_ROADS,
        lambda _: f"too many roads for a turn: the limit is {limits.MAX_TURN_ROADS:,}.",
    )
    _check_sequences(lists, roads, origin)
    for column in turns.columns.intersection(["cost_s", "after_stop_s"]):
        used = cells_in_use(turns[column])
        if not used[used != np.inf].dropna().between(_DELAYS.low, _DELAYS.high).all():
            delays = plain_column(turns[column])
            check_range(delays.mask(delays == np.inf).to_frame(), column, origin, *_DELAYS)
    delayed = ~turns["cost_s"].isin([np.inf]).to_numpy()
    origin.refuse(
        delayed & (sizes > 2),
        lambda row: f"a delay is for two roads. A turn over {sizes[row]} can only be forbidden.",
    )
    if "when" in turns:
        origin.refuse(
            delayed & turns["when"].notna().to_numpy(),
            lambda _: "a delay holds at all times. Only a forbidden turn can have a when.",
        )


def _check_sequences(lists: Lists, roads: pd.DataFrame, origin: Origin) -> None:
    """Each road of a turn exists, and starts where the one before it ends."""
    index = pd.Index(roads["id"].to_numpy(np.int64), copy=False)
    sources, targets = (roads[end].to_numpy(np.int64) for end in ("source", "target"))
    unknown, apart = np.zeros((2, len(lists)), dtype=np.bool_)
    for part in chunks(len(lists)):
        turn_of = np.repeat(np.arange(part.start, part.stop), lists[part].sizes())
        rows = index.get_indexer(pd.Index(lists[part].flat()))
        unknown[turn_of[rows < 0]] = True
        gaps = (turn_of[:-1] == turn_of[1:]) & (targets[rows[:-1]] != sources[rows[1:]])
        apart[turn_of[:-1][gaps]] = True

    def on_unknown(turn: int) -> str:
        return (
            f"road {next(id_ for id_ in lists[turn] if id_ not in index)} is not among the roads."
        )

    def on_gap(turn: int) -> str:
        pairs = pairwise(index.get_indexer(pd.Index(lists[turn])).tolist())
        first, second = next((a, b) for a, b in pairs if targets[a] != sources[b])
        return (
            f"roads {index[first]} and {index[second]} do not join: the first ends at junction "
            f"{targets[first]}, and the second starts at {sources[second]}."
        )

    origin.refuse(unknown, on_unknown)
    origin.refuse(apart, on_gap)


def _check_unique(frame: pd.DataFrame, key: list[str], origin: Origin) -> None:
    def cause(row: int) -> str:
        same = np.logical_and.reduce([frame[column] == frame[column].iloc[row] for column in key])
        first = origin.locate(int(same.argmax()))
        return f"the id {frame['id'].iloc[row]} is used twice (see {first})."

    origin.refuse(frame.duplicated(key), cause)


def _by_ids(name: str, frame: pd.DataFrame, pattern: str, key: list[str]) -> Origin:
    return Origin(name, lambda row: pattern.format(*(frame[column].iloc[row] for column in key)))
