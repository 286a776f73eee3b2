"""A field of a dataclass whose value takes a round trip, and so is found on first use."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class OnDemand(Generic[T]):
    """The field is given a value, or a function that finds it. If given neither, it is None."""

    def __set_name__(self, _owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: object, _owner: type | None = None) -> T | None:
        if instance is None:  # A dataclass asks for the default.
            return None
        value: Any = vars(instance).get(self._name)
        if callable(value):
            value = vars(instance)[self._name] = value()
        return value  # type: ignore[no-any-return]

    def __set__(self, instance: object, value: T | Callable[[], T | None] | None) -> None:
        vars(instance)[self._name] = None if value is self else value
