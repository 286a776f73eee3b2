"""Fields of dataclasses whose values are found on first use."""

from dataclasses import field
from typing import Any

from stacy_neo.errors import StacyError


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


class _Deferred(_OnDemand):
    def __get__(self, instance: object, _owner: type | None = None) -> Any:
        if instance is None:
            raise AttributeError(self._name)  # This tells a dataclass that there is no default.
        return super().__get__(instance)


def deferred() -> Any:
    """A field like any other, but it may be given a function that builds its value."""
    return _Deferred()
