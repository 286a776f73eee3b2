"""Every change to a network: in place where it is small, and else as a whole new revision."""

import dataclasses
from collections.abc import Callable, Sequence
from datetime import datetime
from functools import partial
from typing import Any, NamedTuple

from stacy_neo.bounds.audit import find_faults
from stacy_neo.bounds.fingerprint import fingerprint
from stacy_neo.bounds.network import best_costs_s, prepare_network
from stacy_neo.edit import excerpts, pois
from stacy_neo.edit.in_place import write_in_place
from stacy_neo.edit.report import Report
from stacy_neo.edit.sources import as_source, profile_step
from stacy_neo.errors import DatabaseError, InputError, unknown_name
from stacy_neo.formats.pois.table import read_pois
from stacy_neo.formats.speeds import read_speeds
from stacy_neo.model.closures import Closure
from stacy_neo.model.info import NetworkInfo
from stacy_neo.model.ledger import Ledger
from stacy_neo.model.limits import MAX_NAME_LENGTH
from stacy_neo.model.prepared import PreparedNetwork
from stacy_neo.model.tables import Tables, with_road_ids
from stacy_neo.roads import closures
from stacy_neo.roads.snapping import Snap, check_snap
from stacy_neo.roads.validation import validate
from stacy_neo.store.catalog import State, find_network, require_network
from stacy_neo.store.connection import Connection, is_out_of_memory
from stacy_neo.store.reading.reader import StoredRows, read_rows, tables_from
from stacy_neo.store.reading.view import View
from stacy_neo.store.writing.bookkeeping import ledger_of
from stacy_neo.store.writing.excerpts import Excerpt, NotInPlaceError
from stacy_neo.store.writing.revisions import Change, make_change
from stacy_neo.store.writing.writer import write_network
from stacy_neo.traffic.speeds import apply_speeds

_FAVOURED = 16


class _Edit(NamedTuple):
    """One change, which can be made to a part of a network as well as to the whole."""

    gather: Callable[[Excerpt, Ledger], None]
    """Reads that part."""
    apply: Callable[[Tables, Ledger], Tables]
    favoured: Sequence[str] = ()


def create(
    connection: Connection, name: str, read: Callable[[], Tables], replace: bool, progress: bool
) -> Report:
    if not isinstance(name, str) or not 0 < len(name.strip()) <= len(name) <= MAX_NAME_LENGTH:
        raise InputError(f"A network's name is text of 1 to {MAX_NAME_LENGTH} characters.")
    if not name.isprintable():
        raise InputError(f"The name {name!r} has characters that cannot be printed.")
    # Asked before the slow part, and again under the lock.
    _state_to_replace(connection, name, replace)
    tables = with_road_ids(read())
    validate(tables)

    def write(change: Change) -> Report:
        network = prepare_network(tables, name)
        return _write_whole(
            change, network, None, _state_to_replace(connection, name, replace), progress
        )

    return make_change(connection, name, write, anew=True)


def _state_to_replace(connection: Connection, name: str, replace: bool) -> State | None:
    state = find_network(connection, name)
    if state is not None and not replace:
        raise InputError(
            f"There is already a network {name!r}. To replace it, give --replace (replace=True)."
        )
    return state


def _write_whole(
    change: Change,
    network: PreparedNetwork,
    earlier: Ledger | None,
    previous: State | None,
    progress: bool,
) -> Report:
    tables, notes = network.tables, network.tables.notes
    ledger = Ledger.of(tables, earlier)
    info = dataclasses.replace(
        network.info,
        fingerprint=fingerprint(tables),
        traffic_kind=tables.traffic_kind,
        turns=len(tables.turns),
        next_junction_id=ledger.next_junction_id,
        closures=tuple(closure.in_brief() for closure in tables.closures),
    )
    network = dataclasses.replace(network, info=info)
    revision = None if previous is None else previous.stored["revision"]
    write_network(change, network, ledger, best_costs_s(tables, info), revision, progress)
    return Report(info, notes)


def update(view: View, edit: Callable[[Tables], Tables], progress: bool) -> Report:
    """Read the whole network, change it, and write it as a new revision."""
    return _rewrite(view, lambda tables, _: edit(tables), (), progress)


def _rewrite(
    view: View, apply: Callable[[Tables, Ledger], Tables], favoured: Sequence[str], progress: bool
) -> Report:
    """`favoured` categories get a stored LB before those that have one now."""

    def write(change: Change) -> Report:
        state = require_network(view.connection, view.name)
        info = state.info()
        tables = tables_from(read_rows(view.connection, info), info)
        validate(tables)
        ledger = Ledger.of(tables, ledger_of(state, info))
        network = prepare_network(
            apply(tables, ledger), view.name, [*favoured, *info.lb_categories]
        )
        return _write_whole(change, network, ledger, state, progress)

    return make_change(view.connection, view.name, write)


def _change(view: View, edit: _Edit, progress: bool = False) -> Report:
    def write(change: Change) -> Report:
        change.announce()
        state = require_network(view.connection, view.name)
        info = state.info()
        if (ledger := ledger_of(state, info)) is None:
            raise NotInPlaceError
        excerpt = Excerpt(change, state, info)
        edit.gather(excerpt, ledger)
        return write_in_place(excerpt, ledger, edit.apply(excerpt.tables(), ledger))

    try:
        return make_change(view.connection, view.name, write)
    except NotInPlaceError:
        pass
    except DatabaseError as error:
        if not is_out_of_memory(error):
            raise
    return _rewrite(view, edit.apply, edit.favoured, progress)


def import_pois(
    view: View,
    source: Any,
    category: str | None,
    replace: bool,
    snap: Snap,
    encoding: str | None,
    progress: bool,
) -> Report:
    check_snap(snap)
    rows = read_pois(as_source(source), category=category, encoding=encoding)
    edit = _Edit(
        partial(excerpts.around_new_pois, pois=rows, replace=replace, snap=snap),
        lambda tables, ledger: pois.add_pois(tables, rows, ledger, replace=replace, snap=snap),
        [str(name) for name in rows["category"].value_counts().index[:_FAVOURED]],
    )
    return _change(view, edit, progress)


def remove_pois(view: View, ids: list[str] | None, category: str | None) -> Report:
    def remove(tables: Tables, ledger: Ledger) -> Tables:
        if category is not None and category not in ledger.categories:
            raise unknown_name("category", category, ledger.categories)
        return pois.remove_pois(tables, ids, category)

    return _change(
        view, _Edit(partial(excerpts.around_old_pois, ids=ids, category=category), remove)
    )


def import_traffic(
    view: View, source: Any, slot: str | None, encoding: str | None, progress: bool
) -> Report:
    speeds = read_speeds(as_source(source), slot=slot, encoding=encoding)
    edit = _Edit(
        partial(excerpts.around_speeds, speeds=speeds),
        lambda tables, ledger: apply_speeds(tables, speeds, ledger),
    )
    return _change(view, edit, progress)


def set_profile(view: View, source: Any, encoding: str | None, progress: bool) -> Report:
    return update(view, profile_step(source, encoding), progress)


def add_closure(
    view: View, selection: closures.Selection, times: tuple[datetime | None, datetime | None]
) -> Closure:
    made: list[Closure] = []

    def close(tables: Tables, ledger: Ledger) -> Tables:
        tables = closures.add_closure(tables, ledger, selection, times)
        made.append(tables.closures[-1])
        return tables

    _change(view, _Edit(partial(excerpts.around_closure, selection=selection), close))
    return made[-1]


def remove_closure(view: View, id_: int) -> None:
    _change(view, _Edit(lambda *_: None, lambda tables, _: closures.remove_closure(tables, id_)))


def _all_rows(view: View) -> tuple[NetworkInfo, StoredRows]:
    connection = view.connection
    return view.read(lambda info: connection.keep_trying(partial(read_rows, connection, info)))


def read_tables(view: View) -> tuple[NetworkInfo, Tables]:
    info, rows = _all_rows(view)
    return info, tables_from(rows, info)


def check(view: View) -> list[str]:
    info, rows = _all_rows(view)
    try:
        tables = tables_from(rows, info)
        validate(tables)
    except InputError as error:
        return [f"{error} Mend this before a refresh."]
    if not require_network(view.connection, view.name).has_sound_bounds():
        return ["What the (:Network) node says of the bounds makes no sense."]
    return find_faults(info, tables, rows.derived(info))
