"""Keeps Python's collector of cycles away from the rows that pass to and from the driver."""

import gc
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
