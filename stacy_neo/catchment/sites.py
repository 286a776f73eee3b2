"""A list of sites as the user gives it: a file, a frame, points, or a stored category."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from stacy_neo.cells.selection import PlacedPoi
from stacy_neo.errors import InputError
from stacy_neo.formats.pois.table import MADE_ID, read_pois
from stacy_neo.model.limits import MAX_SITES
from stacy_neo.parsing.places import point_of
from stacy_neo.query.errands import errands_of
from stacy_neo.query.right_place.wanted import wanted_for
from stacy_neo.store.reading.graph import LazyGraph
from stacy_neo.store.reading.view import View

_COLUMNS = ["id", "name", "lat", "lon"]
_LIKE_A_FILE = re.compile(r".*(\.[a-z][a-z0-9]{1,6}|[/\\].*)", re.IGNORECASE | re.DOTALL)


class SiteList(NamedTuple):
    table: pd.DataFrame
    """`id`, `name`, `lat` and `lon`, with a plain index."""
    category: str | None = None
    """The words that they were found by, if they are stored POIs."""


def read_sites(
    view: View,
    given: Any,
    encoding: str | None,
    columns: Mapping[str, str] | None,
    notes: list[str],
) -> SiteList:
    """A text is a file if there is one or it looks like a file's name, and else a category."""
    if isinstance(given, str) and not (os.path.isfile(given) or _LIKE_A_FILE.fullmatch(given)):  # noqa: PTH113
        stored = view.run("now", lambda graph, _: stored_sites(graph, given, notes))
        table = pd.DataFrame([each.poi._asdict() for each in stored.values()], columns=_COLUMNS)
        sites = SiteList(table.sort_values("id", ignore_index=True), given)
    else:
        sites = SiteList(_listed(given, encoding, columns, notes))
    if not 0 < len(sites.table) <= MAX_SITES:
        raise InputError(f"There are {len(sites.table):,} sites: give 1 to {MAX_SITES:,}.")
    return sites


def stored_sites(graph: LazyGraph, category: str, notes: list[str]) -> dict[str, PlacedPoi]:
    """By id, the POIs that these words mean as a query's visit."""
    (errand,) = errands_of(category, 0, {})
    if not errand.category.strip() or not graph.info.categories:
        raise InputError(f"{category!r} is no file, and no category of {graph.info.name!r}.")
    wanted = wanted_for(graph, errand)
    notes += wanted.notes
    found = graph.select(wanted.categories, wanted if wanted.test else None)
    pairs = zip(found.nodes.tolist(), found.pois, strict=True)
    return {poi.id: PlacedPoi(node, poi, ()) for node, poi in pairs}


def _listed(
    given: Any, encoding: str | None, columns: Mapping[str, str] | None, notes: list[str]
) -> pd.DataFrame:
    if isinstance(given, str | os.PathLike):
        given = Path(given).expanduser()
    elif isinstance(given, pd.Series) and hasattr(given, "crs"):
        given = given.to_frame("geometry")
    elif isinstance(given, list | tuple):
        rows = [row if isinstance(row, Mapping) else _row_at(row) for row in given]
        given = pd.DataFrame(rows, columns=None if rows else _COLUMNS)
    elif not isinstance(given, pd.DataFrame):
        raise InputError(
            f"Sites are a file, a DataFrame, a list of points or a category, not {given!r:.60}."
        )
    how: dict[str, Any] = {"encoding": encoding, "columns": columns, "needs_names": False}
    pois = read_pois(given, category="site", notes=notes, **how)
    has_no_ids = isinstance(given, pd.DataFrame) and pois["id"].str.startswith(MADE_ID).all()
    if has_no_ids and given.index.is_unique:  # Its labels join the ranking to the frame.
        pois = read_pois(given.assign(id=list(map(str, given.index))), category="site", **how)
    return pois[_COLUMNS]


def _row_at(place: Any) -> dict[str, float]:
    lat, lon = point_of(place)
    return {"lat": lat, "lon": lon}
