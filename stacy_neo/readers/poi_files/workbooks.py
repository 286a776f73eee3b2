"""Excel and OpenDocument workbooks."""

import csv
import io
from pathlib import Path

import python_calamine as calamine

from stacy_neo.errors import InputError
from stacy_neo.readers.delimited import NoHeaderError, open_csv
from stacy_neo.readers.poi_files.columns import ALIASES, has_places, joined, places_of_csv
from stacy_neo.readers.typed_rows import TypedRows


def read_workbook(data: bytes, name: str) -> TypedRows:
    """Every visible sheet that has places, each read as if it had been saved as CSV."""
    parts = []
    for sheet, text in _sheets(data, name).items():
        try:
            file = open_csv(Path(f"{name}, sheet {sheet}"), ALIASES, text=text)
        except NoHeaderError:
            continue
        if has_places(file.columns):
            parts.append((f"sheet {sheet}", places_of_csv(file)))
    if not parts:
        raise InputError(f"{name} has no sheet with the columns lat and lon, or a geometry.")
    return joined(parts, name)


def _sheets(data: bytes, name: str) -> dict[str, str]:
    texts = {}
    try:
        workbook = calamine.load_workbook(io.BytesIO(data))
        for sheet in workbook.sheets_metadata:
            if sheet.visible == calamine.SheetVisibleEnum.Visible:
                rows = workbook.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
                text = io.StringIO()
                csv.writer(text, delimiter="\t").writerows(map(_cell, row) for row in rows)
                texts[sheet.name] = text.getvalue()
    except calamine.CalamineError as error:
        raise InputError(f"{name} is a damaged or locked workbook, or none: {error}.") from None
    return texts


def _cell(value: object) -> str:
    """On one line, so that a message's line is the sheet's row."""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else repr(value)
    return " ".join(str(value).splitlines())
