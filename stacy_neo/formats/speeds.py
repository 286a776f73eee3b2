"""Measured speeds, in the layouts of Uber Movement and of OSRM."""

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from stacy_neo.errors import InputError
from stacy_neo.formats.delimited import Aliases, fold_name, open_csv
from stacy_neo.formats.typed_rows import Column, Kind, TypedRows, rows_of_csv, rows_of_frame
from stacy_neo.locales.speed_limits import KPH_PER_MPH
from stacy_neo.model.slots import DAY_S, WEEK_S, parse_slot_start
from stacy_neo.roads.validation import Origin, check_range, require_values
from stacy_neo.traffic.speeds import Speeds

_ALIASES: Aliases = {
    "osm_start_node_id": ("from_node", "from_osm_id", "from", "source", "u"),
    "osm_end_node_id": ("to_node", "to_osm_id", "to", "target", "v"),
    "speed_kph_mean": ("speed_kph", "speed_kmh", "speed_km_h", "kmh", "kph", "km_h"),
    "speed_mph_mean": ("speed_mph", "mph"),
    "hour_of_day": ("hour",),
    "osm_way_id": ("way_id",),
    **dict.fromkeys(("year", "month", "day"), ()),
}
_KINDS: Mapping[str, Kind] = {name: "number" if "speed" in name else "integer" for name in _ALIASES}
_NODES = ["osm_start_node_id", "osm_end_node_id"]
_OSRM_COLUMNS = [*_NODES, "speed_kph_mean"]
_DATE = ["year", "month", "day"]
_KPH_PER_UNIT = {"speed_kph_mean": 1.0, "speed_mph_mean": KPH_PER_MPH}
_MIN_KPH, _MAX_KPH = 0.01, 400.0


def read_speeds(
    source: Path | pd.DataFrame, *, slot: str | None = None, encoding: str | None = None
) -> Speeds:
    """Read speeds by hour, or speeds with no hours for a `slot`.

    "08:00" or "mon 08:00" holds until the network's next slot starts; "08:00-09:30" as stated.
    """
    frame, origin = _read_sheet(source, encoding)
    require_values(frame, _NODES, origin)
    if frame.empty:
        raise InputError(f"{origin.name} has no rows.")
    rows = pd.DataFrame(
        {
            "from_node": frame[_NODES[0]].astype(np.int64),
            "to_node": frame[_NODES[1]].astype(np.int64),
            "way": frame["osm_way_id"].fillna(0).astype(np.int64) if "osm_way_id" in frame else 0,
            "speed_kph": _speeds_kph(frame, origin),
        }
    )
    if "hour_of_day" in frame:
        if slot is not None:
            raise InputError(f"{origin.name} has its own hours, so it takes no --slot.")
        starts_s, weekly = _hour_starts_s(frame, origin)
        return Speeds(rows.assign(start_s=starts_s), weekly, 3600)
    if slot is None:
        raise InputError(
            f"{origin.name} has no column hour_of_day. "
            "Say when its speeds hold, such as --slot 08:00 or --slot 08:00-09:30."
        )
    start_s, weekly, duration_s = _parse_slot(slot)
    rows = rows.drop_duplicates(["from_node", "to_node"], keep="last")  # as in OSRM
    return Speeds(rows.assign(start_s=start_s), weekly, duration_s)


def _read_sheet(source: Path | pd.DataFrame, encoding: str | None) -> TypedRows:
    if isinstance(source, Path):
        known = {**_ALIASES, "factor": ()}
        table = open_csv(source, known, encoding=encoding, headerless=_OSRM_COLUMNS)
        _refuse_profile(list(table.columns), str(source))
        return rows_of_csv(table, _KINDS, others=False)
    if isinstance(source, pd.DataFrame) and source.columns[:3].equals(pd.RangeIndex(3)):
        source = source.iloc[:, :3].set_axis(_OSRM_COLUMNS, axis="columns")
    sheet = rows_of_frame(source, "The table of speeds", _ALIASES, _KINDS)
    _refuse_profile(list(sheet.frame.columns), sheet.origin.name)
    return sheet


def _refuse_profile(columns: list[str], name: str) -> None:
    if "factor" in map(fold_name, columns) and _KPH_PER_UNIT.keys().isdisjoint(columns):
        raise InputError(
            f"{name} is a profile of factors, not measured speeds. "
            "Use `stacy traffic profile`, or `apply_profile` in Python."
        )


def _speeds_kph(frame: pd.DataFrame, origin: Origin) -> Column:
    column = next((name for name in _KPH_PER_UNIT if name in frame), None)
    if column is None:
        raise InputError(
            f"{origin.name} has no column speed_kph_mean or speed_mph_mean. "
            "The name of the column must give the unit."
        )
    require_values(frame, [column], origin)
    unit = _KPH_PER_UNIT[column]
    rule = f"A speed is from {_MIN_KPH} to {_MAX_KPH:.0f} km/h."
    checked = frame
    if "hour_of_day" not in frame:  # OSRM's layout
        checked, rule = frame[[column]].mask(frame[[column]] == 0), f"{rule} 0 closes the road."
    check_range(checked, column, origin, _MIN_KPH / unit, _MAX_KPH / unit, rule)
    return frame[column] * unit


def _hour_starts_s(frame: pd.DataFrame, origin: Origin) -> tuple[Column, bool]:
    require_values(frame, ["hour_of_day"], origin)
    check_range(frame, "hour_of_day", origin, 0, 23, "An hour is from 0 to 23.")
    starts_s = frame["hour_of_day"].astype(np.int64) * 3600
    if "day" not in frame:
        return starts_s, False
    require_values(frame, _DATE, origin)
    for column, low, high in (("year", 1900, 2200), ("month", 1, 12), ("day", 1, 31)):
        check_range(frame, column, origin, low, high, f"It must be from {low} to {high}.")
    dates = pd.to_datetime(frame[_DATE].astype(np.int64), errors="coerce")
    origin.refuse(
        dates.isna(), lambda row: "{}-{:02}-{:02} is no date.".format(*frame[_DATE].iloc[row])
    )
    return starts_s + dates.dt.day_of_week.astype(np.int64) * DAY_S, True


def _parse_slot(slot: str) -> tuple[int, bool, int | None]:
    start, *end = re.split(r"[-\u2013]", slot, maxsplit=1)
    try:
        start_s, weekly = parse_slot_start(start)
        if not end:
            return start_s, weekly, None
        end_s, end_has_day = parse_slot_start(end[0].replace("24:00", "00:00"))
    except InputError:
        raise InputError(
            f"Cannot read the slot {slot!r}. Write 08:00 or 08:00-09:30 for every day, "
            "or 'sat 10:00-14:00' for one."
        ) from None
    if end_has_day and not weekly:
        raise InputError(f"The slot {slot!r} names a day for its end, but none for its start.")
    period_s = WEEK_S if end_has_day else DAY_S
    return start_s, weekly, (end_s - start_s) % period_s or period_s
