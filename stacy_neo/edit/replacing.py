"""Says what goes with a network that an import is about to replace."""

import warnings
from collections.abc import Callable
from dataclasses import replace

from stacy_neo.edit.losses import Successor, losses
from stacy_neo.edit.phrases import advice_to_export, counted
from stacy_neo.errors import DatabaseError, StacyWarning
from stacy_neo.roads.validation import validate
from stacy_neo.store.catalog import State, find_network
from stacy_neo.store.connection import Connection
from stacy_neo.store.reading.additions import lost_links, own_network_keys
from stacy_neo.store.reading.reader import read_network
from stacy_neo.tables.shelf import Shelf
from stacy_neo.tables.tables import Tables


def with_losses_named(connection: Connection, name: str, read: Callable[[], Tables]) -> Tables:
    """Warns while the stored network is still there, and adds the same to the notes."""
    new = read()
    if (state := find_network(connection, name)) is None:
        return new
    validate(new)  # nothing is lost to an import that fails
    with Shelf() as shelf:
        successor = Successor.of(new, shelf)
        del new  # the stored network needs the room
        notes = _warn_of_losses(connection, name, state, successor)
        new = shelf.take()
    return replace(new, notes=(*new.notes, *notes))


def _warn_of_losses(connection: Connection, name: str, state: State, new: Successor) -> list[str]:
    advice = advice_to_export(name)
    try:
        lost = _losses(connection, state, new)
    except (DatabaseError, TypeError, ValueError) as error:
        if isinstance(error, DatabaseError) and error.retryable:
            raise
        # Replacing is the way out for a damaged network, so that must not stand in its way.
        lost = ["any POIs, closures, traffic and edits of your own, which cannot be listed"]
        advice = f"{error} To keep it, stop now (Ctrl-C) and import under another name."
    if not lost:
        return []
    listed = "; ".join(lost)
    warnings.warn(f"Replacing {name!r} loses {listed}. {advice}", StacyWarning, stacklevel=6)
    return [f"Lost with the network that it replaces: {listed}."]


def _losses(connection: Connection, state: State, new: Successor) -> list[str]:
    info = state.info()
    old = connection.keep_trying(lambda: read_network(connection, info)).tables()
    validate(old)
    lost = losses(old, info, new)
    if keys := own_network_keys(state):
        lost.append(f"{counted(len(keys), 'own value', keys)} on its (:Network) node")
    if linked := lost_links(connection, info, new.tables):
        lost.append(f"your labels and relationships on {counted(len(linked), 'node')}")
    return lost
