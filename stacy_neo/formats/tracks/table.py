"""A track as the rows of a CSV file or a data frame."""

from pathlib import Path
from typing import Any

from stacy_neo.errors import InputError
from stacy_neo.formats.delimited import LAT_LON, Aliases, NoHeaderError, name_columns, open_csv
from stacy_neo.formats.tracks.fixes import (
    Segment,
    check_count,
    fix_of,
    fixes_of_pairs,
    sorted_by_time,
    time_of,
    with_times,
)
from stacy_neo.parsing.coordinates import Axis, parse_degrees

_COLUMNS: Aliases = {
    **LAT_LON,
    "time": ("timestamp", "datetime", "date_time"),
    "date": (),
}
_ROWS_PER_FIX = 10


def read_table(text: str, name: str) -> Segment | None:
    """None if the text is no table of points."""
    try:
        table = open_csv(Path(name), _COLUMNS, headerless=("lat", "lon"), text=text)
    except NoHeaderError:
        return None
    if "lat" not in table.columns or "lon" not in table.columns:
        raise table.error(table.header_line, "the header must name both latitude and longitude.")
    fixes = []
    for number, row in enumerate(table.rows(), 1):
        check_count(number // _ROWS_PER_FIX, name)
        record, where = table.record(row), f"{name}, line {row.line}"
        if not record["lat"] and not record["lon"]:  # the logger had no position
            continue
        time = " ".join(record[column] for column in ("date", "time") if column in record)
        lat, lon = _degrees(record, "lat", where), _degrees(record, "lon", where)
        fixes.append(fix_of(lat, lon, where, time_of(time or None, None)))
        check_count(len(fixes), name)
    return sorted_by_time(fixes)


def read_frame(frame: Any, name: str) -> Segment | None:
    """None if it has no columns for the latitude and the longitude."""
    columns = name_columns([str(column) for column in frame.columns], _COLUMNS, name)
    if "lat" not in columns or "lon" not in columns:
        return None
    chosen = frame.iloc[:, [columns.index("lat"), columns.index("lon")]]
    times = list(frame.iloc[:, columns.index("time")]) if "time" in columns else None
    fixes = fixes_of_pairs(chosen.itertuples(index=False), name)
    return sorted_by_time(with_times(fixes, times, None))


def _degrees(record: dict[str, str], axis: Axis, where: str) -> float:
    try:  # no coordinate has thousands, so a comma in it is a decimal comma
        return float(record[axis].replace(",", "."))
    except ValueError:
        try:
            return parse_degrees(record[axis].removeprefix("'"), axis)
        except InputError:
            raise InputError(f"{where}: {axis} {record[axis]!r:.40} is not a number.") from None
