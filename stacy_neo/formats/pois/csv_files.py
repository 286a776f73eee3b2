"""A list as CSV, or a sheet that has been saved as that."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from stacy_neo.formats.delimited import CsvFile, fold_name, open_csv, with_decimal_mark
from stacy_neo.formats.pois.columns import ALIASES, POINT_COLUMNS
from stacy_neo.formats.pois.headings import POINTS, Named, count_meanings, place_columns
from stacy_neo.formats.pois.mending import mended_text


def open_list(text: str, name: str, named: Named) -> CsvFile:
    """A row with too many values stops a user's own list, but is left out of a register."""
    wanted = set(map(fold_name, named.values()))

    def likeness(cells: Sequence[str]) -> int:
        return count_meanings(cells) + len(wanted.intersection(map(fold_name, cells)))

    file = open_csv(Path(name), ALIASES, text=text, repeats=True, likeness=likeness)
    if not (places := places_in(file, named)):
        return file
    is_register = file.columns[places[0]] not in ALIASES
    mended = mended_text(file, places, leaves_out=is_register)
    return file if mended == file.text else with_decimal_mark(replace(file, text=mended))


def places_in(file: CsvFile, named: Named) -> list[int]:
    """The numbers of the columns that hold the place. Empty if there seem to be none."""
    folded = [fold_name(column) for column in file.columns]
    choices = (
        [named[key] for key in ("lat", "lon", *POINTS) if key in named],
        ["lat", "lon"],
        ["geometry"],
        place_columns(file.columns),
        *([column] for column in POINT_COLUMNS),
    )
    for columns in ([fold_name(column) for column in choice] for choice in choices):
        if columns and set(columns) <= set(folded):
            return [folded.index(column) for column in columns]
    return []
