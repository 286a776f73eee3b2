"""The layers of an export, as JSON Lines: a line for each layer, then one for each part of it."""

import json
import os
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from stacy_neo.errors import InputError
from stacy_neo.formats.json_text import parse_json
from stacy_neo.formats.text import read_text
from stacy_neo.model.info import FORMAT_VERSION
from stacy_neo.tables.layers import MAP, Columns, Layer, parts_of, table_of

LAYERS_FILE = "layers.jsonl"


def write_layers(layers: Sequence[Layer], folder: Path) -> None:
    """The file is written even with no layers, or an earlier export's would pass for ours."""
    with (folder / LAYERS_FILE).open("w", encoding="utf-8") as file:
        file.writelines(json.dumps(line) + "\n" for line in _lines_of(layers))
        file.flush()
        os.fsync(file.fileno())


def _lines_of(layers: Sequence[Layer]) -> Iterator[dict[str, Any]]:
    yield {"format_version": FORMAT_VERSION}
    for layer in layers:
        yield {"layer": layer.header()}
        for name, table in layer.tables.items():
            yield from ({"table": name, "columns": part} for part in parts_of(table))
    yield {"layers": len(layers)}  # so that a file that was cut off is noticed


def read_layers(folder: Path) -> tuple[Layer, ...]:
    """The file is optional."""
    path = folder / LAYERS_FILE
    if not path.exists():
        return ()
    texts, place = re.split(r"\r\n?|\n", read_text(path)), ""

    def lines() -> Iterator[Any]:
        nonlocal place
        for number, text in enumerate(texts, 1):
            if text.strip():
                place = f", line {number}"
                yield parse_json(text, str(path), grows=True)
        place = ""

    try:
        return _layers_from(lines())
    except (InputError, AttributeError, LookupError, TypeError, ValueError) as error:
        # The parser sees one line at a time, so the number that it gives is always 1.
        cause = str(error).removeprefix(f"{path}, line 1: ").rstrip(".")
        if not isinstance(error, InputError | ValueError):
            cause = "it is not as an export writes it"
        raise InputError(
            f"Cannot read {path}{place}: {cause}. Export again, or move that file away: the tables "
            "then import to the same answers, but their layers can no longer be taken off."
        ) from None


def _layers_from(lines: Iterator[Any]) -> tuple[Layer, ...]:
    if (first := next(lines, None)) is None:
        raise ValueError("it is empty")
    if first["format_version"] > FORMAT_VERSION:
        raise ValueError("a later release of stacy-neo wrote it")
    found: list[tuple[Layer, dict[str, list[Columns]]]] = []
    count = None
    for line in lines:
        if "layer" in line:
            found.append((_checked(Layer(**line["layer"])), defaultdict(list)))
        elif "table" in line:
            if len({len(list(values)) for values in line["columns"].values()}) != 1:
                raise ValueError("the columns of a table differ in length")
            found[-1][1][str(line["table"])].append(line["columns"])
        else:
            count = line["layers"]
    if count != len(found):
        raise ValueError("it is cut off")
    if [layer.kind == MAP for layer, _ in found] != [not at for at in range(len(found))]:
        raise ValueError("its first layer, and no other, must be the map")
    if len({layer.number for layer, _ in found}) < len(found):
        raise ValueError("two layers have the same number")
    return tuple(
        replace(layer, tables={name: table_of(parts) for name, parts in tables.items()})
        for layer, tables in found
    )


def _checked(layer: Layer) -> Layer:
    for key, usual in Layer("", "").header().items():
        value = getattr(layer, key)
        if type(value) is not type(usual) or (isinstance(value, int) and not 0 <= value < 2**62):
            raise ValueError(f"a layer has {key} = {value!r:.40}")
    return layer
