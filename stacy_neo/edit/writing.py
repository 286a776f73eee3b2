"""Makes a change to a network: in place where it is small, and else as a whole new revision."""

import dataclasses
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

from stacy_neo.bounds.audit import find_faults
from stacy_neo.bounds.network import prepare_network
from stacy_neo.edit.estimate import REWRITE, planned, size_of
from stacy_neo.edit.in_place import write_in_place
from stacy_neo.edit.report import Report
from stacy_neo.errors import DatabaseError, InputError
from stacy_neo.model.info import NetworkInfo
from stacy_neo.model.limits import MAX_NAME_LENGTH
from stacy_neo.progress import Stage, stage
from stacy_neo.roads.validation import validate
from stacy_neo.store.catalog import State, find_network, require_network
from stacy_neo.store.connection import Connection, is_out_of_memory
from stacy_neo.store.hierarchy_nodes import has_whole_hierarchy
from stacy_neo.store.reading.reader import Reading, read_network
from stacy_neo.store.reading.view import View
from stacy_neo.store.writing.bookkeeping import ledger_of
from stacy_neo.store.writing.excerpts import Excerpt, NotInPlaceError
from stacy_neo.store.writing.revisions import Change, make_change
from stacy_neo.store.writing.schema import ensure_schema
from stacy_neo.store.writing.writer import RevisionWriter
from stacy_neo.tables.layers import MAP
from stacy_neo.tables.ledger import Ledger
from stacy_neo.tables.tables import Tables, with_road_ids

Gather = Callable[[Excerpt, Ledger], None]


class Edit(NamedTuple):
    """One change, which can be made to a part of a network as well as to the whole."""

    gather: Gather
    """Reads that part."""
    apply: Callable[[Tables, Ledger], Tables]
    favoured: Sequence[str] = ()


def create(connection: Connection, name: str, read: Callable[[], Tables], replace: bool) -> Report:
    if not isinstance(name, str) or not 0 < len(name.strip()) <= len(name) <= MAX_NAME_LENGTH:
        raise InputError(f"A network's name is text of 1 to {MAX_NAME_LENGTH} characters.")
    if not name.isprintable():
        raise InputError(f"The name {name!r} has characters that cannot be printed.")
    # Asked before the slow part, and again under the lock.
    _state_to_replace(connection, name, replace)
    with ThreadPoolExecutor(1) as pool:
        # If this fails, `make_change` tries again and says why.
        pool.submit(ensure_schema, connection)
        tables = with_road_ids(read())
        validate(tables)

    def write(change: Change) -> Report:
        return _write_whole(change, tables, (), None, _state_to_replace(connection, name, replace))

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
    tables: Tables,
    favoured: Sequence[str],
    earlier: Ledger | None,
    previous: State | None,
) -> Report:
    stage(Stage.BOUNDS)
    with RevisionWriter(change, tables) as writer:
        network = prepare_network(tables, change.name, favoured)
        tables = network.tables
        ledger = Ledger.of(tables, earlier)
        info = dataclasses.replace(
            network.info,
            revision=writer.revision,
            next_junction_id=ledger.next_junction_id,
            closures=tuple(closure.in_brief() for closure in tables.closures),
        )
        network = dataclasses.replace(network, info=info)
        revision = None if previous is None else previous.stored["revision"]
        writer.finish(network, ledger, revision)
    return Report(info, tables.notes)


def rewrite(
    view: View,
    apply: Callable[[Tables, Ledger], Tables],
    favoured: Sequence[str],
    progress: bool,
    keep: Callable[[Tables], Tables] = lambda tables: tables,
) -> Report:
    """Read the whole network, change it, and write it as a new revision.

    `favoured` categories get a stored LB before those that have one now. `keep` gives the part of
    the stored tables that `apply` needs, so that the rest leaves memory first.
    """

    def write(change: Change) -> Report:
        state = require_network(view.connection, view.name)
        info = state.info()
        tables = read_network(view.connection, info).tables()
        validate(tables)
        ledger = Ledger.of(tables, ledger_of(state, info))
        tables = keep(tables)
        tables = apply(tables, ledger)
        return _write_whole(change, tables, [*favoured, *info.lb_categories], ledger, state)

    with planned(REWRITE, view.connection, view.name, size_of(view), progress):
        return make_change(view.connection, view.name, write)


def make_edit(view: View, edit: Edit, progress: bool = False) -> Report:
    def write(change: Change) -> Report:
        change.announce()
        state = require_network(view.connection, view.name)
        info = state.info()
        if (ledger := ledger_of(state, info)) is None:
            raise NotInPlaceError
        excerpt = Excerpt(change, state, info)
        edit.gather(excerpt, ledger)
        # The map's own costs of a road are set aside only once.
        excerpt.layers.add_rows(MAP, "roads", "id", excerpt.roads.keys(), ids_only=True)
        return write_in_place(excerpt, ledger, edit.apply(excerpt.tables(), ledger))

    try:
        return make_change(view.connection, view.name, write)
    except NotInPlaceError:
        pass
    except DatabaseError as error:
        if not is_out_of_memory(error):
            raise
    return rewrite(view, edit.apply, edit.favoured, progress)


def _read(view: View, with_derived: bool) -> tuple[NetworkInfo, Reading]:
    read = partial(read_network, view.connection, with_derived=with_derived)
    return view.read(lambda info: view.connection.keep_trying(partial(read, info)))


def read_tables(view: View) -> tuple[NetworkInfo, Tables]:
    info, reading = _read(view, with_derived=False)
    return info, reading.tables()


def read_stored(view: View) -> tuple[Tables, Ledger]:
    """What `rewrite` would give to its change."""
    info, tables = read_tables(view)
    validate(tables)
    state = require_network(view.connection, view.name)
    return tables, Ledger.of(tables, ledger_of(state, info))


def check(view: View) -> list[str]:
    info, reading = _read(view, with_derived=True)
    try:
        tables = reading.tables()
        validate(tables)
    except InputError as error:
        return [f"{error} Mend this before a refresh."]
    if not require_network(view.connection, view.name).has_sound_bounds():
        return ["What the (:Network) node says of the bounds makes no sense."]
    faults = find_faults(info, tables, reading.derived)
    if not has_whole_hierarchy(view.connection, info):
        faults.append("Some (:StacyBlock) nodes of the bounds are missing, or have been changed.")
    return faults
