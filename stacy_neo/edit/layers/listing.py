"""The layers as a user sees them. Closures are among them, though they are stored on their own."""

from collections.abc import Iterable

from stacy_neo.edit.closure_requests import read_closures
from stacy_neo.edit.layers.closures import misfits_of
from stacy_neo.model.closures import Closure
from stacy_neo.store.layer_nodes import ALL_LAYERS, layers_from
from stacy_neo.store.reading.view import View
from stacy_neo.tables.layers import MAP, Layer, LayerInfo

CLOSURE = "closure"


def list_layers(view: View) -> list[LayerInfo]:
    return view.read(lambda _: layer_infos(stored_layers(view), read_closures(view)))[1]


def stored_layers(view: View) -> tuple[Layer, ...]:
    """Without their tables."""
    records = view.read(lambda i: view.connection.read(ALL_LAYERS, {"revision": i.stored_revision}))
    return layers_from([record[0] for record in records[1]], [])


def layer_infos(layers: Iterable[Layer], closures: Iterable[Closure]) -> list[LayerInfo]:
    own = [
        LayerInfo(each.id, each.kind, each.name, each.items, tuple(each.misfits.values()))
        for each in layers
        if each.kind != MAP
    ]
    return own + [
        LayerInfo(
            f"{CLOSURE}-{each.id}",
            CLOSURE,
            f"{each.label}, {each.when}",
            len(each.roads),
            tuple(misfits_of(each)),
        )
        for each in closures
    ]
