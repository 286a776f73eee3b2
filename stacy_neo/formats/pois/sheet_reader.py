"""A program that turns the workbook on its input into JSON: each visible sheet's text, by name.

It runs by itself, so it imports nothing of the package.
"""

import csv
import io
import json
import sys

import python_calamine as calamine

DAMAGED = 3


def main() -> int:
    texts = {}
    try:
        workbook = calamine.load_workbook(io.BytesIO(sys.stdin.buffer.read()))
        for sheet in workbook.sheets_metadata:
            if sheet.visible == calamine.SheetVisibleEnum.Visible:
                rows = workbook.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
                text = io.StringIO()
                csv.writer(text, delimiter="\t").writerows(map(_cell, row) for row in rows)
                texts[sheet.name] = text.getvalue()
    except calamine.CalamineError as error:
        json.dump(str(error), sys.stdout)
        return DAMAGED
    json.dump(texts, sys.stdout)
    return 0


def _cell(value: object) -> str:
    """On one line, so that a message's line is the sheet's row."""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else repr(value)
    return " ".join(str(value).splitlines())


if __name__ == "__main__":
    sys.exit(main())
