"""Runs the kernel as the Python that it is written in, where machine code cannot be had.

It works in the same memory as the compiled kernel, and gives the same answers. It also checks every
index, which the compiled kernel does not: one that is out of range is an `IndexError`.
"""

import ctypes
from collections.abc import Callable
from functools import cache
from types import SimpleNamespace
from typing import Any, get_args, get_origin

from stacy_neo.cells.cell import Cell
from stacy_neo.cells.records import Array, Record, Rows, address_of, c_type_of, dtype_of, struct_of
from stacy_neo.cells.table import Table
from stacy_neo.search.kernel import entry
from stacy_neo.search.kernel.layout import Search
from stacy_neo.search.workspace import Workspace


class _CheckedRows:
    """An array as the kernel sees it: flat, and with records that are written in place."""

    __slots__ = ("_array", "_rows", "_size")

    def __init__(self, array: Array, element: Any) -> None:
        if array.dtype != dtype_of(element) or not array.flags.c_contiguous:
            raise TypeError(f"The kernel would misread an array of {array.dtype} as {element}.")
        is_record = isinstance(element, type) and issubclass(element, Record)
        kind = struct_of(element) if is_record else c_type_of(element)
        self._array, self._size = array, array.size
        self._rows: Any = ctypes.cast(address_of(array), ctypes.POINTER(kind))

    def __getitem__(self, index: int) -> Any:
        if not 0 <= index < self._size:
            raise IndexError(f"The kernel reads row {index} of {self._size}.")
        return self._rows[index]

    def __setitem__(self, index: int, value: Any) -> None:
        if not 0 <= index < self._size:
            raise IndexError(f"The kernel writes row {index} of {self._size}.")
        self._rows[index] = value


class _Parts(dict[int, Any]):
    """The rows of a `Table` by place, each made when it is first read."""

    def __init__(self, table: Table[Any]) -> None:
        self._table = table

    def __missing__(self, place: int) -> Any:
        if place < 0 or (part := self._table.get(int(self._table.numbers[place]))) is None:
            raise IndexError(f"The kernel reads {self._table.record.__name__} {place}.")
        arrays = _tables_of(self._table.record)
        rows = {name: _CheckedRows(getattr(part, name), kind) for name, kind in arrays}
        self[place] = SimpleNamespace(size=isinstance(part, Cell) and len(part.junctions), **rows)
        return self[place]


class Interpreter:
    """Stands in for the `Search` of a workspace during one query."""

    def __init__(self, space: Workspace, check_deadline: Callable[[], None]) -> None:
        self._space, self._check_deadline = space, check_deadline
        self._work = 0

    @property
    def work(self) -> int:
        return self._work

    @work.setter
    def work(self, work: int) -> None:
        """A step that takes the compiled kernel a moment can take minutes here."""
        self._work = work
        self._check_deadline()

    def run(self, step: int, weighting: int, weight: float, limit_s: float) -> int:
        """As `kernel.entry.run`."""
        space, numbers = self._space, _numbers_of(Search)
        for name, kind in _tables_of(Search):
            if name in space.tables and name not in ("cells", "blocks"):
                setattr(self, name, _CheckedRows(space.tables[name], kind))
        self.cells, self.blocks = _Parts(space.cells), _Parts(space.blocks)
        for name in numbers:
            setattr(self, name, getattr(space.search, name))
        search: Any = self
        try:
            return entry.run(search, step, weighting, weight, limit_s)
        finally:
            for name in numbers:
                setattr(space.search, name, getattr(self, name))


def _is_rows(annotation: Any) -> bool:
    return get_origin(annotation) is Rows


@cache
def _tables_of(record: type[Record]) -> list[tuple[str, Any]]:
    """The fields that are `Rows`, each with the type of its elements."""
    fields = record.__annotations__.items()
    return [(name, get_args(kind)[0]) for name, kind in fields if _is_rows(kind)]


@cache
def _numbers_of(record: type[Record]) -> list[str]:
    return [name for name, kind in record.__annotations__.items() if not _is_rows(kind)]
