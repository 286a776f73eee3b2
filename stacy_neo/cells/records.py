"""Records that Python, NumPy and the compiled search all lay out alike."""

import ctypes
from collections.abc import Iterable
from functools import cache
from typing import TYPE_CHECKING, Annotated, Any, Generic, TypeVar, get_args, get_origin

import numpy as np
import numpy.typing as npt

T = TypeVar("T")

Int32 = Annotated[int, ctypes.c_int32]
Array = npt.NDArray[Any]
"""An array of records or of numbers."""

_SCALARS = {int: ctypes.c_int64, float: ctypes.c_double, bool: ctypes.c_bool}


class Rows(Generic[T]):
    """The type of a field that holds the address of an `Array`. Only compiled code indexes it."""

    if TYPE_CHECKING:

        def __getitem__(self, index: int) -> T: ...
        def __setitem__(self, index: int, value: T) -> None: ...


class Record:
    """Its annotations are its fields. It has no instances: see `dtype_of` and `struct_of`."""


def c_type_of(annotation: Any) -> Any:
    if get_origin(annotation) is Rows:
        return ctypes.c_size_t
    return get_args(annotation)[1] if get_origin(annotation) else _SCALARS[annotation]


@cache
def struct_of(record: type[Record]) -> Any:
    """A ctypes class, for a single record whose fields are set one by one."""
    fields = [(name, c_type_of(kind)) for name, kind in record.__annotations__.items()]
    return type(record.__name__, (ctypes.Structure,), {"_fields_": fields})


@cache
def dtype_of(element: Any) -> np.dtype[Any]:
    is_record = isinstance(element, type) and issubclass(element, Record)
    kind: np.dtype[Any] = np.dtype(struct_of(element) if is_record else c_type_of(element))
    return kind


def array_of(element: Any, rows: Iterable[Any]) -> Array:
    """From tuples in the order of the fields, or from numbers."""
    return np.array(list(rows), dtype=dtype_of(element))


def address_of(array: Array) -> int:
    """The array must be contiguous, and be kept for as long as its address is in use."""
    return int(array.ctypes.data)
