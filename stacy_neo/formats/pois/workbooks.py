"""Excel and OpenDocument workbooks."""

import io
import json
import sys
import tempfile
import time
from contextlib import suppress
from subprocess import DEVNULL, Popen

import psutil

from stacy_neo.errors import InputError
from stacy_neo.formats.delimited import NoHeaderError
from stacy_neo.formats.pois import sheet_reader
from stacy_neo.formats.pois.columns import joined, places_of_csv
from stacy_neo.formats.pois.csv_files import open_list, places_in
from stacy_neo.formats.pois.headings import NAME_THEM, Named
from stacy_neo.formats.typed_rows import TypedRows
from stacy_neo.model.limits import MAX_FILE_BYTES
from stacy_neo.parsing.guard import MAX_WORKBOOK_MEMORY_BYTES, Intake, opened_zip

_MEMORY_PER_BYTE = 30
_POLL_S = 0.01


def read_workbook(data: bytes, name: str, named: Named) -> TypedRows:
    """Every visible sheet that has places, each read as if it had been saved as CSV."""
    parts = []
    for sheet, text in _sheets(data, name).items():
        try:
            file = open_list(text, f"{name}, sheet {sheet}", named)
        except NoHeaderError:
            continue
        if places_in(file, named):
            parts.append((f"sheet {sheet}", places_of_csv(file)))
    if not parts:
        raise InputError(
            f"{name} has no sheet with the columns lat and lon, or a geometry. {NAME_THEM}"
        )
    return joined(parts, name)


def _sheets(data: bytes, name: str) -> dict[str, str]:
    """Calamine sets aside every cell between the outermost ones, and aborts if it cannot.

    So two cells can take all memory, and it runs in a process of its own, which is watched.
    """
    if data.startswith(b"PK"):
        with opened_zip(data, name) as archive:
            intake = Intake(name, MAX_FILE_BYTES)
            for member in archive.infolist():
                intake.scan(archive.open(member))
    with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as answer:
        given.write(data)
        given.seek(0)
        command = [sys.executable, "-P", sheet_reader.__file__]
        with Popen(command, stdin=given, stdout=answer, stderr=DEVNULL) as run:
            _watch(run, MAX_WORKBOOK_MEMORY_BYTES + _MEMORY_PER_BYTE * len(data))
        answer.seek(0)
        if run.returncode == sheet_reader.DAMAGED:
            cause = json.load(answer)
            raise InputError(f"{name} is a damaged or locked workbook, or none: {cause}.")
        if run.returncode:
            raise InputError(
                f"{name} is damaged, or too large: its sheets have far more cells than it has "
                "data. Save the sheet as CSV."
            )
        texts: dict[str, str] = json.load(answer)
    intake = Intake(name)
    for text in texts.values():
        intake.scan(io.BytesIO(text.encode()))
    return texts


def _watch(run: Popen[bytes], most_bytes: int) -> None:
    """Waits for its end, or kills it. On Windows, a virtual environment's Python is a launcher."""
    used = 0
    try:
        while run.poll() is None and used <= most_bytes:
            time.sleep(_POLL_S)
            with suppress(psutil.Error):  # it has just ended
                first = psutil.Process(run.pid)
                family = [first, *(first.children() if psutil.WINDOWS else ())]
                used = sum(process.memory_info().rss for process in family)
    finally:
        run.kill()
