"""What work on a whole network needs of the machine, which is checked before the work starts."""

import os
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

from stacy_neo.errors import InputError
from stacy_neo.local_neo4j.home import Home, bytes_in
from stacy_neo.local_neo4j.machine import address_space_left, memory
from stacy_neo.local_neo4j.settings import LOG_BYTES, page_cache_bytes
from stacy_neo.model.limits import MAX_JUNCTIONS
from stacy_neo.progress import Stage, task
from stacy_neo.store.catalog import list_networks, require_network
from stacy_neo.store.connection import Connection
from stacy_neo.store.reading.view import View


class Work(NamedTuple):
    verb: str
    stages: Sequence[Stage]
    memory_bytes: int
    """For each junction. `python -m benchmarks large_import large_rewrites` measures it."""


_FROM_MAP = (Stage.READING, Stage.BUILDING, Stage.TRAFFIC)
_TO_STORE = (Stage.BOUNDS, Stage.WRITING)
IMPORT = Work("Importing", (*_FROM_MAP, *_TO_STORE), 1300)
UPDATE = Work("Updating", (*_FROM_MAP, Stage.FETCHING, *_TO_STORE), 1500)
REPLACE = UPDATE._replace(verb="Replacing")
DRY_RUN = UPDATE._replace(stages=(*_FROM_MAP, Stage.FETCHING))
REWRITE = Work("Rewriting", (Stage.FETCHING, *_TO_STORE), 1500)
EXPORT = Work("Exporting", (Stage.FETCHING, Stage.EXPORTING), 1000)
_BASE_MEMORY_BYTES = 350_000_000
_MEMORY_A_PBF_BYTE = 2
_STORED_BYTES = 3600
_EXPORTED_BYTES = 2800

_MARGIN = 0.8
"""Work is refused only if this share of its estimate does not fit."""
_SMALL_JUNCTIONS = 10_000
_GO_ON = "STACY_IGNORE_ESTIMATE"
_is_checked = ContextVar("is_checked", default=False)


class Size(NamedTuple):
    """A network's junctions. A source that has not been read may make fewer than are likely."""

    likely: float
    least: float
    pbf_bytes: float = 0
    reading_s: float = 0
    """The usual time to read its OSM files, which hold much more than roads."""

    def at_least(self, junctions: float) -> "Size":
        return self._replace(likely=max(self.likely, junctions), least=max(self.least, junctions))


def size_of(view: View) -> Size:
    junctions = require_network(view.connection, view.name).info().junctions
    return Size(junctions, junctions)


class _Need(NamedTuple):
    what: str
    bytes_: float
    free_bytes: int


@contextmanager
def planned(
    work: Work,
    connection: Connection,
    name: str,
    size: Size,
    progress: bool,
    folder: Path | None = None,
) -> Iterator[None]:
    """Refuse work that will not fit, and show its progress. An export has a `folder`.

    Within other work, it is a part of that and is not checked again.
    """
    title = f"{work.verb} {name}"
    if size.likely >= _SMALL_JUNCTIONS and not _is_checked.get():
        needs = _needs(work, connection, size.likely, size.pbf_bytes, folder)
        amounts = " and ".join(f"{_in_units(need.bytes_)} of {need.what}" for need in needs)
        estimate = f"{title}, with about {_rounded(size.likely)} junctions, needs about {amounts}."
        if os.environ.get(_GO_ON, "0") in ("", "0"):
            _check(
                work, estimate, size, _needs(work, connection, size.least, size.pbf_bytes, folder)
            )
        if progress:
            print(estimate, file=sys.stderr)
    usual_s = {each: each.usual_s * max(size.likely, 1) / 1e6 for each in work.stages}
    if size.reading_s:
        usual_s[Stage.READING] = size.reading_s
    token = _is_checked.set(True)
    try:
        with task(title, usual_s, progress):
            yield
    finally:
        _is_checked.reset(token)


def _check(work: Work, estimate: str, size: Size, least_needs: Sequence[_Need]) -> None:
    lacking = [need for need in least_needs if _MARGIN * need.bytes_ > need.free_bytes]
    faults = [f"Only {_in_units(need.free_bytes)} of {need.what} is free." for need in lacking]
    reads_a_map = Stage.READING in work.stages
    if reads_a_map and _MARGIN * size.least > MAX_JUNCTIONS:
        faults.append(f"The limit is {MAX_JUNCTIONS:,} junctions.")
    if faults:
        advice = "Take a part of an OSM file with --clip (clip=). " if reads_a_map else ""
        raise InputError(
            f"{estimate} {' '.join(faults)} Nothing was changed. {advice}"
            f"To try all the same, set {_GO_ON}=1."
        )


def _needs(
    work: Work, connection: Connection, junctions: float, pbf_bytes: float, folder: Path | None
) -> list[_Need]:
    """Of a server's disk and memory, only those of the local one are known."""
    memory_bytes, disks = _BASE_MEMORY_BYTES + work.memory_bytes * junctions, []
    memory_bytes += _MEMORY_A_PBF_BYTE * pbf_bytes
    home, server_bytes = Home(), 0.0
    if folder is not None:
        disks.append(_disk(folder, _EXPORTED_BYTES * junctions))
    elif (
        Stage.WRITING in work.stages
        and (record := home.read_record())
        and record.uri == connection.login.uri
    ):
        # A new revision is written beside the old one, but first into the gaps that others left.
        held_bytes = bytes_in(home.store)
        stored = sum(info.junctions for info in list_networks(connection))
        new_bytes = _STORED_BYTES * junctions
        growth_bytes = min(new_bytes, max(0, _STORED_BYTES * stored + new_bytes - held_bytes))
        disks.append(_disk(home.store, growth_bytes + LOG_BYTES))
        server_bytes = min(growth_bytes, max(0, page_cache_bytes(home) - held_bytes))
    free_bytes = min(memory().free_bytes, max(0, address_space_left()) + int(server_bytes))
    return [_Need("memory", memory_bytes + server_bytes, free_bytes), *disks]


def _disk(folder: Path, needed_bytes: float) -> _Need:
    nearest = next(each for each in (folder, *folder.absolute().parents) if each.exists())
    return _Need(f"disk in {folder}", needed_bytes, shutil.disk_usage(nearest).free)


def _in_units(size_bytes: float) -> str:
    return f"{size_bytes / 1e9:,.1f} GB" if size_bytes >= 1e9 else f"{size_bytes / 1e6:.0f} MB"


def _rounded(count: float) -> str:
    """To two digits."""
    return f"{float(f'{count:.2g}'):,.0f}"
