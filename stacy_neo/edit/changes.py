"""The changes that a user asks for, each as an edit of the network."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from datetime import datetime
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from stacy_neo.edit import excerpts
from stacy_neo.edit.layers import pois, traffic
from stacy_neo.edit.layers.base_map import with_map_layer
from stacy_neo.edit.layers.stack import UNNAMED, add_layer, namesake
from stacy_neo.edit.pois import layers_of, no_such_poi
from stacy_neo.edit.report import Report
from stacy_neo.edit.sources import as_source
from stacy_neo.edit.writing import Edit, Gather, make_edit, rewrite
from stacy_neo.errors import InputError, unknown_name
from stacy_neo.formats.pois.table import read_pois
from stacy_neo.formats.speeds import read_speeds
from stacy_neo.model.closures import Closure
from stacy_neo.model.geo import Point
from stacy_neo.roads import closures
from stacy_neo.roads.snapping import Snap, check_snap
from stacy_neo.store.reading.view import View
from stacy_neo.store.writing.excerpts import Excerpt
from stacy_neo.tables.layers import Layer
from stacy_neo.tables.ledger import Ledger
from stacy_neo.tables.tables import Tables

_FAVOURED = 16


def import_pois(
    view: View,
    source: Any,
    category: str | None,
    replaces: bool,
    snap: Snap,
    encoding: str | None,
    columns: Mapping[str, str] | None,
    progress: bool,
) -> Report:
    check_snap(snap)
    notes: list[str] = []
    rows = read_pois(
        as_source(source), category=category, encoding=encoding, columns=columns, notes=notes
    )
    gather = partial(excerpts.around_new_pois, pois=rows, replace=replaces, snap=snap)
    favoured = [str(name) for name in rows["category"].value_counts().index[:_FAVOURED]]
    edit = _new_layer(pois.own_layer(_name_of(source), rows, replaces, snap), gather)
    report = make_edit(view, edit._replace(favoured=favoured), progress)
    return replace(report, notes=(*report.notes, *notes))


def remove_pois(view: View, given: str | Iterable[str] | None, category: str | None) -> Report:
    """The user's own POIs leave their lists. Those of the map, and whole categories, are hidden."""
    ids = None if given is None else _as_ids(given)
    if ids == [] or (ids is None and category is None):
        raise InputError("Say which POIs to remove: their ids, a category, or both.")
    category = None if category is None else str(category).strip().lower()
    gather = partial(excerpts.around_old_pois, ids=ids, category=category)
    if ids is not None:
        return make_edit(view, Edit(gather, partial(_without_pois, ids, category)))

    def hide(tables: Tables, ledger: Ledger) -> Tables:
        if category is None or category not in ledger.categories:
            raise unknown_name("category", str(category), ledger.categories)
        return add_layer(tables, pois.hidden_category(category), ledger)

    return make_edit(view, Edit(gather, hide))


def _as_ids(given: str | Iterable[str]) -> list[str]:
    many = isinstance(given, Iterable) and not isinstance(given, str)
    return [str(id_) for id_ in given] if many else [str(given)]


def _without_pois(ids: list[str], category: str | None, tables: Tables, ledger: Ledger) -> Tables:
    tables = with_map_layer(tables)
    lists = [layer.table() for layer in tables.layers if layer.kind == pois.OWN]
    found = [
        rows["id"][pois.chosen(rows, ids, category)] for rows in (tables.pois, *lists) if len(rows)
    ]
    if unknown := sorted(set(ids).difference(*found)):
        if category is not None and category not in ledger.categories:
            raise unknown_name("category", category, ledger.categories)
        raise no_such_poi(unknown[0], category)
    of_map = tables.pois[pois.chosen(tables.pois, ids, category) & (layers_of(tables.pois) == "")]
    if len(of_map):
        tables = add_layer(tables, pois.hidden_layer(of_map, category), ledger)
    after = pois.without_own(tables, ids, category, ledger)
    return replace(after, notes=(*tables.notes, *after.notes) or ("Removed it from your lists.",))


def import_traffic(
    view: View, source: Any, slot: str | None, encoding: str | None, progress: bool
) -> Report:
    speeds = read_speeds(as_source(source), slot=slot, encoding=encoding)
    layer = traffic.speeds_layer(_name_of(source), speeds)
    return make_edit(
        view, _new_layer(layer, partial(excerpts.around_speeds, speeds=speeds)), progress
    )


def set_profile(view: View, source: Any, encoding: str | None, progress: bool) -> Report:
    name = _name_of(source) if isinstance(source, str | PathLike) else "own factors"
    layer = traffic.profile_layer(name, source, encoding)
    return rewrite(view, lambda tables, ledger: add_layer(tables, layer, ledger), (), progress)


def add_closure(
    view: View,
    selection: closures.Selection,
    times_at: Callable[[Point], tuple[datetime | None, datetime | None]],
) -> Closure:
    """`times_at` gives its start and its end by the clocks at a point."""
    made: list[Closure] = []

    def close(tables: Tables, ledger: Ledger) -> Tables:
        new = closures.new_closure(tables, ledger, selection)
        start, end = times_at(new.lines[0][0])
        made.append(replace(new, start=start, end=end))
        return replace(tables, closures=(*tables.closures, made[-1]))

    make_edit(view, Edit(partial(excerpts.around_closure, selection=selection), close))
    return made[-1]


def remove_closure(view: View, id_: int) -> Report:
    """One that speeds of 0 have made takes those rows with it, or the next map would have it."""

    def segments_of(tables: Tables) -> set[tuple[int, int]]:
        return {pair for each in tables.closures if each.id == id_ for pair in each.segments}

    def gather(excerpt: Excerpt, _: Ledger) -> None:
        firsts = {first for first, _ in segments_of(excerpt.tables())}
        excerpt.layers.add_rows(traffic.SPEEDS, "rows", "from_node", firsts)

    def remove(tables: Tables, _: Ledger) -> Tables:
        layers = tables.layers
        if segments := segments_of(tables):
            shrunk = (traffic.without_standstills(layer, segments) for layer in layers)
            layers = tuple(each for each in shrunk if each.items or each.kind != traffic.SPEEDS)
        tables = closures.remove_closure(tables, id_)
        return replace(tables, layers=layers, notes=(f"Removed closure {id_}.",))

    return make_edit(view, Edit(gather, remove))


def _new_layer(layer: Layer, gather_roads: Gather) -> Edit:
    def gather(excerpt: Excerpt, ledger: Ledger) -> None:
        gather_roads(excerpt, ledger)
        if earlier := namesake(excerpt.layers.layers(), layer):
            excerpt.layers.add_layer(earlier)

    return Edit(gather, lambda tables, ledger: add_layer(tables, layer, ledger))


def _name_of(source: Any) -> str:
    if not isinstance(source, str | PathLike):
        return UNNAMED
    return Path(source).name.encode(errors="replace").decode()
