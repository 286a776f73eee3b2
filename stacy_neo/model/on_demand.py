"""Fields of dataclasses whose values are found on first use."""

from collections.abc import Callable
from dataclasses import field
from typing import Any, TypeVar

from stacy_neo.errors import StacyError

T = TypeVar("T")


class _OnDemand:
    """The field is given a value, or a function that finds it. If given neither, it is None.

    It is None too while the network is gone or out of reach, so that an answer can still be shown.
    """

    def __set_name__(self, _owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: object, _owner: type | None = None) -> Any:
        value = None if instance is None else vars(instance).get(self._name)
        if callable(value):
            try:
                value = vars(instance)[self._name] = value()
            except StacyError:
                return None
        return value

    def __set__(self, instance: object, value: Any) -> None:
        vars(instance)[self._name] = None if value is self else value


def on_demand() -> Any:
    """A field that takes a round trip. It is left out of comparisons and of the text."""
    return field(default=_OnDemand(), repr=False, compare=False)


def deferring(*names: str) -> Callable[[type[T]], type[T]]:
    """These fields of a dataclass stay as they are, but may be given a function for their value."""

    def with_fields_deferred(owner: type[T]) -> type[T]:
        for name in names:
            setattr(owner, name, finder := _OnDemand())
            finder.__set_name__(owner, name)
        return owner

    return with_fields_deferred
