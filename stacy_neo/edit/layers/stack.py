"""Puts layers over a map. The same code does so the first time and on every later map."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from datetime import UTC, datetime

import pandas as pd

from stacy_neo.edit.layers import costs, pois, properties, roads, traffic
from stacy_neo.edit.layers.base_map import with_covered, with_map_layer
from stacy_neo.errors import InputError
from stacy_neo.tables.layers import MAP, Layer, parts_of
from stacy_neo.tables.ledger import Ledger
from stacy_neo.tables.tables import Tables

Apply = Callable[[Tables, Layer, Ledger], tuple[Tables, Layer]]
"""Gives the changed tables, and the layer with its misfits. Only a new one is refused for them."""

KINDS: Mapping[str, Apply] = {
    pois.OWN: pois.apply_own,
    pois.HIDDEN: pois.apply_hidden,
    traffic.SPEEDS: traffic.apply_measured,
    traffic.PROFILE: traffic.apply_factors,
    traffic.LEARNED: traffic.apply_learned,
    costs.COSTS: costs.apply_costs,
    roads.ROADS: roads.apply_roads,
    properties.PROPERTIES: properties.apply_properties,
}

UNNAMED = "a DataFrame"

_KEYS = {pois.OWN: ["id", "category"], traffic.SPEEDS: ["from_node", "to_node", "way", "start_s"]}
"""A row with the same values in these columns takes the place of another."""


def add_layer(tables: Tables, layer: Layer, ledger: Ledger) -> Tables:
    """The tables with a new layer on top. They may be a part of the network."""
    tables = with_map_layer(tables)
    layers, earlier = tables.layers, namesake(tables.layers, layer)
    is_repeat = earlier is not None and _is_repeat(earlier, layer)
    if earlier is not None and traffic.has_moved_rows(earlier):
        is_repeat, earlier = False, None
    if earlier is not None and (is_repeat or _is_outdated(earlier, layer)):
        number, layers = earlier.number, tuple(each for each in layers if each is not earlier)
    else:
        number = _next_number(tables.layers)
    layer = replace(layer, number=number, position=tables.layers[-1].position + 1)
    after = _put(replace(tables, layers=layers), layer, ledger)
    if is_repeat and earlier is tables.layers[-1]:
        return replace(after, layers=(*after.layers[:-1], earlier))
    return after


def namesake(layers: Iterable[Layer], new: Layer) -> Layer | None:
    """The last layer that came from a file of the same name, with the same options."""
    same = [e for e in layers if (e.kind, e.name, e.options) == (new.kind, new.name, new.options)]
    return same[-1] if same else None


def with_layers(base: Tables, layers: Iterable[Layer], ledger: Ledger) -> Tables:
    """A whole map under these layers, in their order. Those with no number get one."""
    tables, layers = with_map_layer(base), [each for each in layers if each.kind != MAP]
    number = _next_number(layers)
    for position, layer in enumerate(layers, 1):
        if not layer.number:
            layer, number = replace(layer, number=number), number + 1
        layer = replace(layer, position=position, added=layer.added or _now())
        ledger = Ledger.of(tables, ledger)
        try:
            tables = _put(tables, layer, ledger)
        except (InputError, AttributeError, LookupError, TypeError, ValueError) as error:
            cause = error if isinstance(error, InputError) else f"It is damaged ({error!r})."
            raise InputError(
                f"The layer {layer.id} ({layer.name}) cannot be applied, so nothing was changed. "
                f"{cause} `stacy layers remove {layer.id}` takes it away."
            ) from error
    return replace(tables, notes=())


def _put(tables: Tables, layer: Layer, ledger: Ledger) -> Tables:
    after, layer = KINDS[layer.kind](replace(tables, notes=()), layer, ledger)
    base, *others = tables.layers
    layer = replace(layer, items=len(layer.table()), added=layer.added or _now())
    return replace(after, layers=(with_covered(base, tables, after), *others, layer))


def _next_number(layers: Iterable[Layer]) -> int:
    return max((each.number for each in layers), default=0) + 1


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


def _is_repeat(earlier: Layer, new: Layer) -> bool:
    rows = new.table()
    if len(rows) != earlier.items or new.kind == traffic.LEARNED:
        return False
    stored = earlier.table().drop(columns=pois.FITTED, errors="ignore")
    return list(parts_of(rows)) == list(parts_of(stored))


def _is_outdated(earlier: Layer, new: Layer) -> bool:
    """A newer copy of a file takes the older one's place, so that a feed does not pile up."""
    if new.name == UNNAMED or new.kind not in _KEYS:
        return False
    if new.options.get("replaces"):
        return True
    old, now = (pd.MultiIndex.from_frame(each.table()[_KEYS[new.kind]]) for each in (earlier, new))
    return bool(old.isin(now).all())
