"""The layers during a change in place: all their headers, and only the rows that it needs."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from typing import Any, LiteralString

from stacy_neo.store.layer_nodes import (
    ALL_LAYERS,
    COLUMN,
    CREATE_LAYER_ROWS,
    CREATE_LAYERS,
    OUR_LAYERS,
    Node,
    layer_properties,
    layers_from,
    part_properties,
)
from stacy_neo.tables.layers import Layer

_PARTS = """
UNWIND $layers AS layer
MATCH (t:StacyLayerRows {revision: $revision, layer: layer})
WHERE ($table IS NULL OR t.table = $table)
  AND ($key IS NULL OR any(value IN t[$key] WHERE value IN $values))
RETURN elementId(t), CASE WHEN $ids_only
    THEN t {.layer, .table, .part, .column_id, .json_columns, columns: ['id']}
    ELSE properties(t) END"""
_DELETE_PARTS = "UNWIND $rows AS id MATCH (t) WHERE elementId(t) = id DETACH DELETE t"
_DELETE_TABLES = """UNWIND $rows AS layer
MATCH (t:StacyLayerRows {revision: $revision, layer: layer}) DETACH DELETE t"""
_DELETE_LAYERS = f"WITH $rows AS numbers {OUR_LAYERS} WHERE l.number IN numbers DETACH DELETE l"

_Write = Callable[[LiteralString, Sequence[Any]], object]


class LayerExcerpt:
    def __init__(self, run: Callable[..., list[Any]], owner: Node) -> None:
        self._run, self._owner = run, owner
        self._headers = [record[0] for record in run(ALL_LAYERS)]
        self._parts: dict[str, Node] = {}
        self._layers: tuple[Layer, ...] | None = None

    def layers(self) -> tuple[Layer, ...]:
        """With the rows that have been read so far."""
        if self._layers is None:
            self._parts = dict(sorted(self._parts.items(), key=lambda pair: pair[1]["part"]))
            self._layers = layers_from(self._headers, list(self._parts.values()))
        return self._layers

    def add_layer(self, layer: Layer) -> None:
        """All its rows."""
        self._add([layer.number], None, None, [], False)

    def add_rows(
        self, kind: str, table: str, column: str, values: Collection[Any], *, ids_only: bool = False
    ) -> None:
        """At least the rows with one of these values in a column, in all layers of a kind."""
        numbers = [header["number"] for header in self._headers if header["kind"] == kind]
        if numbers and values:
            self._add(numbers, table, COLUMN + column, list(values), ids_only)

    def write(self, after: Sequence[Layer], write: _Write) -> None:
        """Make the layers into these. In a layer that stays, rows only come and go."""
        before = {layer.number: layer for layer in self.layers()}
        stays = {new.number for new in after if _is_the_same_layer(before.get(new.number), new)}
        write(_DELETE_TABLES, sorted(before.keys() - stays))
        same = {
            new.number
            for new in after
            if new.number in stays and new.header() == before[new.number].header()
        }
        write(_DELETE_LAYERS, sorted(before.keys() - same))
        headers = [layer_properties(new, self._owner) for new in after if new.number not in same]
        write(CREATE_LAYERS, headers)
        for new in after:
            for name, table in new.tables.items():
                if new.number not in stays:
                    write(CREATE_LAYER_ROWS, list(part_properties(new, name, table, self._owner)))
                elif table is not before[new.number].tables.get(name):
                    self._write_rows(new, name, write)

    def _write_rows(self, layer: Layer, name: str, write: _Write) -> None:
        table = layer.table(name)
        created = list(part_properties(layer, name, table[table.index < 0], self._owner))
        shrunk, ends = [], Counter[tuple[int, str]]()
        for element, part in self._parts.items():
            key, size = (part["layer"], part["table"]), len(part[COLUMN + part["columns"][0]])
            ends[key] += size
            if key == (layer.number, name):
                kept = table[(table.index >= ends[key] - size) & (table.index < ends[key])]
                if len(kept) < size:
                    shrunk.append(element)
                    created += part_properties(layer, name, kept, self._owner, part["part"])
        write(_DELETE_PARTS, shrunk)
        write(CREATE_LAYER_ROWS, created)

    def _add(
        self, layers: list[int], table: str | None, key: str | None, values: list[Any], ids: bool
    ) -> None:
        found = self._run(_PARTS, layers=layers, table=table, key=key, values=values, ids_only=ids)
        if new := {element: part for element, part in found if element not in self._parts}:
            self._parts |= new
            self._layers = None


def _is_the_same_layer(old: Layer | None, new: Layer) -> bool:
    """A layer that takes the place of another has its number, and a later position."""
    return old is not None and old.position == new.position
