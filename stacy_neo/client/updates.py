"""Every change to a network: read it whole, change the tables, and publish a new revision."""

import dataclasses
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from stacy_neo.client.report import Report
from stacy_neo.client.sources import as_source, profile_step
from stacy_neo.client.view import View
from stacy_neo.errors import DatabaseError, InputError
from stacy_neo.model.info import NetworkInfo
from stacy_neo.model.limits import MAX_NAME_LENGTH
from stacy_neo.model.prepared import PreparedNetwork
from stacy_neo.model.tables import Tables, with_road_ids
from stacy_neo.prepare.audit import find_faults
from stacy_neo.prepare.fingerprint import fingerprint
from stacy_neo.prepare.network import prepare_network
from stacy_neo.prepare.pois import add_pois
from stacy_neo.prepare.snapping import Snap
from stacy_neo.prepare.speeds import apply_speeds
from stacy_neo.prepare.validation import validate
from stacy_neo.readers.pois import read_pois
from stacy_neo.readers.speeds import read_speeds
from stacy_neo.store.catalog import find_network
from stacy_neo.store.connection import Connection
from stacy_neo.store.reader import StoredRows, read_rows, tables_from
from stacy_neo.store.revisions import changing
from stacy_neo.store.writer import write_network

_FAVOURED = 16
_READ_ATTEMPTS = 8


def create(
    connection: Connection, name: str, read: Callable[[], Tables], replace: bool, progress: bool
) -> Report:
    if not isinstance(name, str) or not 0 < len(name.strip()) <= len(name) <= MAX_NAME_LENGTH:
        raise InputError(f"A network's name is text of 1 to {MAX_NAME_LENGTH} characters.")
    if not name.isprintable():
        raise InputError(f"The name {name!r} has characters that cannot be printed.")
    # Asked before the slow part, and again under the lock.
    _revision_to_replace(connection, name, replace)
    tables = with_road_ids(read())
    validate(tables)
    network = _prepared(tables, name)
    with changing(connection, name, anew=True) as change:
        write_network(change, network, _revision_to_replace(connection, name, replace), progress)
    return Report(network.info, tables.notes)


def _prepared(tables: Tables, name: str, favoured: Sequence[str] = ()) -> PreparedNetwork:
    network = prepare_network(tables, name, favoured)
    info = dataclasses.replace(network.info, fingerprint=fingerprint(network.tables))
    return dataclasses.replace(network, info=info)


def _revision_to_replace(connection: Connection, name: str, replace: bool) -> str | None:
    stored = find_network(connection, name)
    if stored is not None and not replace:
        raise InputError(
            f"There is already a network {name!r}. To replace it, give --replace (replace=True)."
        )
    return None if stored is None else str(stored["revision"])


def update(
    view: View, edit: Callable[[Tables], Tables], progress: bool, favoured: Sequence[str] = ()
) -> Report:
    """`favoured` categories get a stored LB before those that have one now."""
    with changing(view.connection, view.name) as change:
        info, tables = read_tables(view)
        validate(tables)
        tables = edit(tables)
        network = _prepared(tables, view.name, [*favoured, *info.lb_categories])
        write_network(change, network, info.revision, progress)
    return Report(network.info, tables.notes)


def import_pois(
    view: View,
    source: Any,
    category: str | None,
    replace: bool,
    snap: Snap,
    encoding: str | None,
    progress: bool,
) -> Report:
    pois = read_pois(as_source(source), category=category, encoding=encoding)
    commonest = [str(name) for name in pois["category"].value_counts().index[:_FAVOURED]]
    return update(
        view, partial(add_pois, pois=pois, replace=replace, snap=snap), progress, commonest
    )


def import_traffic(
    view: View, source: Any, slot: str | None, encoding: str | None, progress: bool
) -> Report:
    speeds = read_speeds(as_source(source), slot=slot, encoding=encoding)
    return update(view, partial(apply_speeds, speeds=speeds), progress)


def set_profile(view: View, source: Any, encoding: str | None, progress: bool) -> Report:
    return update(view, profile_step(source, encoding), progress)


def read_tables(view: View) -> tuple[NetworkInfo, Tables]:
    info, rows = _read_one_revision(view)
    return info, tables_from(rows, info)


def check(view: View) -> list[str]:
    info, rows = _read_one_revision(view)
    try:
        tables = tables_from(rows, info)
        validate(tables)
    except InputError as error:
        return [f"{error} Mend this before a refresh."]
    return find_faults(info, tables, rows.derived(info))


def _read_one_revision(view: View) -> tuple[NetworkInfo, StoredRows]:
    for _ in range(_READ_ATTEMPTS):
        info = view.current()
        try:
            rows = read_rows(view.connection, info)
        except DatabaseError:
            # Neo4j fails a read of nodes that are being deleted.
            if view.current().revision == info.revision:
                raise
        else:
            if view.current().revision == info.revision:
                return info, rows
    raise DatabaseError(f"Network {view.name!r} keeps changing. Try again.", retryable=True)
