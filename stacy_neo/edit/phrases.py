"""Words for what a user has put into a network, for reports and warnings."""

import shlex
from collections.abc import Iterable

import pandas as pd

from stacy_neo.roads.segments import values_of
from stacy_neo.tables.layers import Layer


def counted(count: int, thing: str, examples: Iterable[object] = (), most: int = 3) -> str:
    """Such as "5 closures (A, B, C, ...)"."""
    names = list(dict.fromkeys(map(str, examples)))
    shown = ", ".join(names[:most] + ["..."] * (len(names) > most))
    return f"{count:,} {thing}{'' if count == 1 else 's'}" + (f" ({shown})" if shown else "")


def counted_pois(pois: pd.DataFrame, thing: str, most: int = 3) -> str:
    rows = zip(pois["category"], values_of(pois, "name"), pois["id"], strict=True)
    examples = (f"{category} {name or id_!r}" for category, name, id_ in rows)
    return counted(len(pois), thing, examples, most)


def layer_in_words(layer: Layer) -> str:
    rows, options = layer.table(), layer.options
    count = len(rows)
    if layer.kind == "pois" and count:
        return counted_pois(rows, "own POI")
    if layer.kind in ("pois", "hidden"):
        categories = ", ".join(options.get("replaces", ()))
        return f"the removal of {counted_pois(rows, 'POI') if count else f'every {categories}'}"
    if layer.kind == "properties":
        names = (key for own in rows["values"] for key, value in own.items() if value is not None)
        thing = {"junctions": "junction", "roads": "road", "pois": "POI"}[options["table"]]
        return f"the properties of {counted(count, thing, names)}, set by hand"
    how = "measured or learned" if options.get("traffic") else "changed by hand"
    return {
        "speeds": f"the measured speeds ({layer.name})",
        "profile": f"the traffic profile ({layer.name})",
        "learned": f"the traffic that was learned from {layer.name}",
        "costs": f"the costs of {counted(count, 'road')}, {how}",
        "roads": f"{counted(count, 'road')}, added by hand",
    }.get(layer.kind, f"the layer {layer.id}")


def advice_to_export(name: str) -> str:
    export = f"stacy export FOLDER --network {shlex.quote(name)}"
    return f"To keep a copy, stop now (Ctrl-C) and run `{export}` first."
