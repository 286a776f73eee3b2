"""Paths that osmium can open: on Windows, only those in ASCII."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import osmium


@contextmanager
def scratch_folder() -> Iterator[Path]:
    """A temporary folder. Windows keeps those under the user's name, which may not be ASCII."""
    places = [tempfile.gettempdir(), *map(os.environ.get, ("PUBLIC", "PROGRAMDATA"))]
    usable = (place for place in places if place and place.isascii() and os.access(place, os.W_OK))
    with tempfile.TemporaryDirectory(prefix="stacy-osm-", dir=next(usable, None)) as folder:
        yield Path(folder)


def osmium_file(path: Path, file_format: str, folder: Path) -> osmium.io.File:
    """The file, or a link to it or a copy of it in the scratch folder."""
    path = path.absolute()  # osmium takes "-" for standard input and "http:..." for a URL
    if not str(path).isascii():
        original, path = path, folder / "map"
        try:
            path.symlink_to(original)
        except OSError:  # on Windows, links take a privilege
            shutil.copyfile(original, path)
    return osmium.io.File(str(path), file_format)
