"""A list of sites as the user gives it: a file, a frame, points, or a stored category."""

import os
import re
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from stacy_neo.cells.selection import PlacedPoi
from stacy_neo.errors import InputError
from stacy_neo.formats.delimited import fold_name
from stacy_neo.formats.pois.table import MADE_ID, read_pois
from stacy_neo.model.limits import MAX_SITES
from stacy_neo.parsing.places import point_of
from stacy_neo.query.errands import errands_of
from stacy_neo.query.right_place.wanted import wanted_for
from stacy_neo.store.reading.graph import LazyGraph
from stacy_neo.store.reading.view import View

_COLUMNS = ["id", "name", "lat", "lon"]
_OTHER_IDS = ("site", "fid", "objectid")
"""Headings that hold no lasting id of a POI, but tell the rows of one list apart."""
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
    source = Path(given).expanduser() if isinstance(given, str | os.PathLike) else _frame_of(given)
    how: dict[str, Any] = {"encoding": encoding, "columns": columns, "is_stored": False}
    pois = read_pois(source, category="site", notes=notes, **how)
    if pois["id"].str.startswith(MADE_ID).all():
        if heading := next((each for each in pois if fold_name(str(each)) in _OTHER_IDS), None):
            how["columns"] = {**(columns or {}), "id": heading}
        elif isinstance(source, pd.DataFrame) and source.index.is_unique:
            source = source.assign(id=source.index.to_flat_index())
        with warnings.catch_warnings(action="ignore"):  # They have been given.
            pois = read_pois(source, category="site", **how)
    pois = _with_readable_ids(pois[_COLUMNS])
    return _with_whole_ids(pois, source) if isinstance(source, pd.DataFrame) else pois


def _frame_of(given: Any) -> pd.DataFrame:
    if isinstance(given, pd.DataFrame):
        return given
    if isinstance(given, pd.Series) and hasattr(given, "crs"):
        return given.to_frame("geometry")
    if isinstance(given, list | tuple | np.ndarray):
        rows = [row if isinstance(row, Mapping) else _row_at(row) for row in given]
        return pd.DataFrame(rows, columns=None if rows else _COLUMNS)
    raise InputError(
        f"Sites are a file, a DataFrame, a list of points or a category, not {given!r:.60}."
    )


def _row_at(place: Any) -> dict[str, Any]:
    if hasattr(place, "geom_type"):
        return {"geometry": place}
    lat, lon = point_of(place)
    return {"lat": lat, "lon": lon}


def _with_readable_ids(pois: pd.DataFrame) -> pd.DataFrame:
    """A site with no id goes by its name or else its place, if no other does."""
    places = pois["lat"].map("{:.6f}".format) + "," + pois["lon"].map("{:.6f}".format)
    ids = pois["id"]
    for other in (pois["name"], places):
        is_free = other.notna() & ~other.duplicated(keep=False) & ~other.isin(ids)
        ids = ids.mask(ids.str.startswith(MADE_ID) & is_free, other)
    return pois.assign(id=ids)


def _with_whole_ids(pois: pd.DataFrame, frame: pd.DataFrame) -> pd.DataFrame:
    """Ids are read as text. Those that were integers become so again, to join the user's frame."""
    ids = set(pois["id"])
    for name, column in frame.select_dtypes("integer").items():
        could_be = "id" in (folded := fold_name(str(name))) or folded in _OTHER_IDS
        if could_be and ids <= set(map(str, column)):
            return pois.assign(id=list(map(int, pois["id"])))
    return pois
