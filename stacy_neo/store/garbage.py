"""Keeps down what garbage costs, in time and in memory, in work on a whole network."""

import ctypes
import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager

_OBJECTS = 100_000
"""More lists and dicts than the batches have that are on their way at one time."""


@contextmanager
def rare_collections() -> Iterator[None]:
    """Rows hold no cycles, but at the usual threshold they keep setting off full collections."""
    young, *older = gc.get_threshold()
    # The collector may be switched off, or another thread may be here already.
    if not 0 < young < _OBJECTS:
        yield
        return
    gc.set_threshold(_OBJECTS, *older)
    try:
        yield
    finally:
        gc.set_threshold(young, *older)


def release_freed_memory() -> None:
    """glibc keeps the room of freed arrays, which Python's objects and other threads cannot use."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
