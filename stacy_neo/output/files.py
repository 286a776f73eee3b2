"""Files that hold a result."""

import os
from os import PathLike
from pathlib import Path

from stacy_neo.errors import InputError

GEOJSON_ENDINGS = (".geojson", ".json")


def writable(path: str | PathLike[str]) -> Path:
    """The path, if a file can be written there. Ask before the work that the file is to hold."""
    file = Path(path).expanduser()
    try:
        if file.is_dir():
            cause = "it is a folder"
        elif not file.parent.is_dir():
            cause = f"there is no folder {file.parent}"
        elif not os.access(file if file.exists() else file.parent, os.W_OK):
            cause = "permission denied"
        else:
            return file
    except OSError as error:
        cause = str(error.strerror)
    raise InputError(f"Cannot write {file}: {cause}.")


def chart_file(path: str | PathLike[str]) -> Path:
    """Like `writable`, for a file whose name also says what kind of image it is."""
    file = writable(path)
    if file.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"Cannot write a chart to {file}: end its name in .png, .svg or .pdf.")
    return file


def map_file(path: str | PathLike[str]) -> Path:
    """Like `writable`, but not for a name that promises something other than a web page."""
    file = writable(path)
    if file.suffix.lower() not in (".html", ".htm", ""):
        raise InputError(f"Cannot write the map to {file}: it is a web page, so end it in .html.")
    return file


def table_file(path: str | PathLike[str]) -> Path:
    """Like `writable`, for a file whose name says whether it is CSV or GeoJSON."""
    file = writable(path)
    if file.suffix.lower() not in (".csv", ".txt", "", *GEOJSON_ENDINGS):
        raise InputError(f"Cannot write {file}: end its name in .csv or .geojson.")
    return file


def write_file(path: str | PathLike[str], content: bytes) -> Path:
    file = writable(path)
    try:
        file.write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write {file}: {error.strerror}.") from None
    return file
