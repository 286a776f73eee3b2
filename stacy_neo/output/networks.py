"""A stored network as plain values."""

from typing import Any

from stacy_neo.model.info import NetworkInfo

_FIELDS = ("name", "junctions", "roads", "timezone", "traffic", "categories")


def network_dict(info: NetworkInfo) -> dict[str, Any]:
    """An entry of `stacy networks --format json`."""
    return {field: getattr(info, field) for field in _FIELDS} | {"slots": info.slots.names}
