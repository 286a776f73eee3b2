"""What writers keep on the (:Network) node, for each other and for the clients' caches."""

from typing import TYPE_CHECKING, Any

from stacy_neo.legacy.layouts import layout_of
from stacy_neo.model.info import NetworkInfo
from stacy_neo.store.catalog import State, properties_of
from stacy_neo.tables.ledger import Ledger

if TYPE_CHECKING:
    from stacy_neo.store.writing.placing import Cells

_LEDGER_KEYS = ("next_junction_id", "next_road_id", "next_closure_id", "length_m", "longest_turn")
_LOGGED_CELLS = 2000


def ledger_of(state: State, info: NetworkInfo) -> Ledger | None:
    """None if the network keeps none, so that it cannot be changed in place."""
    may_have_one = layout_of(info.format_version).changes_in_place
    if not (may_have_one and state.stored.keys() >= set(_LEDGER_KEYS)):
        return None
    kept = {key: state.stored[key] for key in _LEDGER_KEYS}
    return Ledger(**kept, box=info.box, categories=info.categories)


def fresh_properties(
    info: NetworkInfo, ledger: Ledger, district_boxes: list[float]
) -> dict[str, Any]:
    """For a revision that was written whole."""
    return {
        **properties_of(info),
        **{key: getattr(ledger, key) for key in _LEDGER_KEYS},
        "district_boxes": district_boxes,
        "empty_cells": [],
        "changed_cells": [],
        "changed_in": [],
        "changed_since": 0,
    }


def patched_properties(
    state: State, info: NetworkInfo, ledger: Ledger, cells: "Cells"
) -> dict[str, Any]:
    """For a change in place. The log says in which change each cell was last touched."""
    stored, since = state.stored, state.stored["changed_since"]
    log = dict(zip(stored["changed_cells"], stored["changed_in"], strict=True))
    log |= dict.fromkeys(cells.changed, info.changes)
    if len(log) > _LOGGED_CELLS:
        since = sorted(log.values())[-_LOGGED_CELLS - 1]
        log = {cell: change for cell, change in log.items() if change > since}
    return fresh_properties(info, ledger, cells.district_boxes) | {
        "empty_cells": cells.empty,
        "changed_cells": list(log),
        "changed_in": list(log.values()),
        "changed_since": since,
    }
