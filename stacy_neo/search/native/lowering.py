# mypy: allow-subclassing-any, allow-untyped-decorators
"""Teaches Numba `Record` and `Rows`. Both are bare pointers, so the code needs no runtime."""

import ctypes
import operator
from functools import cache
from typing import Any, get_args, get_origin

from llvmlite import ir
from numba import types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    lower_builtin,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    type_callable,
)

from stacy_neo.cells.records import Record, Rows, c_type_of, dtype_of, struct_of

_STORED = {
    ctypes.c_bool: types.int8,
    ctypes.c_int32: types.int32,
    ctypes.c_int64: types.int64,
    ctypes.c_double: types.float64,
}
# Narrow fields widen when they are read, so that no function is compiled twice.
_READ_AS = {types.int8: types.boolean, types.int32: types.int64}


class RecordType(types.Type):
    def __init__(self, record: Any) -> None:
        self.record = record
        super().__init__(f"{record.__module__}.{record.__name__}")


class RowsType(types.Type):
    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(f"Rows[{_stored_type(element)}]")


register_model(RecordType)(models.OpaqueModel)
register_model(RowsType)(models.OpaqueModel)


@cache
def _stored_type(annotation: Any) -> Any:
    if get_origin(annotation) is Rows:
        return RowsType(get_args(annotation)[0])
    if isinstance(annotation, type) and issubclass(annotation, Record):
        return RecordType(annotation)
    return _STORED[c_type_of(annotation)]


def _value_type(annotation: Any) -> Any:
    stored = _stored_type(annotation)
    return _READ_AS.get(stored, stored)


def _typed(context: Any, builder: Any, address: Any, annotation: Any) -> Any:
    return builder.bitcast(address, context.get_value_type(_stored_type(annotation)).as_pointer())


def _load(context: Any, builder: Any, address: Any, annotation: Any) -> Any:
    stored = _stored_type(annotation)
    if isinstance(stored, RecordType):
        return address
    value = builder.load(_typed(context, builder, address, annotation))
    return context.cast(builder, value, stored, _value_type(annotation))


def _store(
    context: Any, builder: Any, address: Any, annotation: Any, value: Any, kind: Any
) -> None:
    value = context.cast(builder, value, kind, _stored_type(annotation))
    builder.store(value, _typed(context, builder, address, annotation))


def _field(builder: Any, kind: RecordType, record: Any, name: str) -> tuple[Any, Any]:
    offset = getattr(struct_of(kind.record), name).offset
    return builder.gep(record, [ir.IntType(64)(offset)]), kind.record.__annotations__[name]


def _row(context: Any, builder: Any, signature: Any, arguments: Any) -> tuple[Any, Any]:
    element = signature.args[0].element
    index = context.cast(builder, arguments[1], signature.args[1], types.int64)
    offset = builder.mul(index, ir.IntType(64)(dtype_of(element).itemsize))
    return builder.gep(arguments[0], [offset]), element


@infer_getattr
class _Fields(AttributeTemplate):
    key = RecordType

    def generic_resolve(self, kind: RecordType, name: str) -> Any:
        return _value_type(kind.record.__annotations__[name])


@lower_getattr_generic(RecordType)
def _get_field(context: Any, builder: Any, kind: RecordType, record: Any, name: str) -> Any:
    return _load(context, builder, *_field(builder, kind, record, name))


@lower_setattr_generic(RecordType)
def _set_field(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    address, annotation = _field(builder, signature.args[0], arguments[0], name)
    _store(context, builder, address, annotation, arguments[1], signature.args[1])


@type_callable(operator.getitem)
def _type_get_row(_: Any) -> Any:
    return lambda rows, index: _value_type(rows.element) if isinstance(rows, RowsType) else None


@type_callable(operator.setitem)
def _type_set_row(_: Any) -> Any:
    return lambda rows, index, value: types.none if isinstance(rows, RowsType) else None


@lower_builtin(operator.getitem, RowsType, types.Integer)
def _get_row(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return _load(context, builder, *_row(context, builder, signature, arguments))


@lower_builtin(operator.setitem, RowsType, types.Integer, types.Any)
def _set_row(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    address, element = _row(context, builder, signature, arguments)
    _store(context, builder, address, element, arguments[2], signature.args[2])
    return context.get_dummy_value()
