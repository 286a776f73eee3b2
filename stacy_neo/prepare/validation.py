"""What a network's tables must hold, whatever their source."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import numpy.typing as npt
import pandas as pd

from stacy_neo.errors import InputError
from stacy_neo.model import limits
from stacy_neo.model.tables import Tables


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
    missing = frame[list(columns)].isna().to_numpy()
    origin.refuse(missing.any(axis=1), lambda row: f"{columns[missing[row].argmax()]} is missing.")


def check_range(
    frame: pd.DataFrame, column: str, origin: Origin, low: float, high: float, rule: str
) -> None:
    """Each value that is there must be a finite number from `low` to `high`."""
    given = frame[column]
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
    require_values(roads, ["source", "target", "length_m", *costs], origin)
    if roads.empty:
        raise InputError(f"{origin.name} has no rows.")
    check_known(roads, "source", tables.junctions, origin)
    check_known(roads, "target", tables.junctions, origin)
    check_range(roads, "length_m", origin, 0, np.inf, "A length is 0 metres or more.")
    rule = f"A cost is above 0 and at most {limits.MAX_COST_S:,.0f} seconds."
    for column in roads.columns.intersection([*costs, "free_flow_s"]):
        check_range(roads, column, origin, np.finfo(np.float64).tiny, limits.MAX_COST_S, rule)


def _check_unique(frame: pd.DataFrame, key: list[str], origin: Origin) -> None:
    def cause(row: int) -> str:
        same = np.logical_and.reduce([frame[column] == frame[column].iloc[row] for column in key])
        first = origin.locate(int(same.argmax()))
        return f"the id {frame['id'].iloc[row]} is used twice (see {first})."

    origin.refuse(frame.duplicated(key), cause)


def _by_ids(name: str, frame: pd.DataFrame, pattern: str, key: list[str]) -> Origin:
    return Origin(name, lambda row: pattern.format(*(frame[column].iloc[row] for column in key)))
