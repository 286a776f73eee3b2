"""The (:Network) nodes: which networks there are, and which revision of each is current."""

from collections.abc import Mapping
from typing import Any

from stacy_neo.errors import DatabaseError, unknown_name
from stacy_neo.model.geo import Box
from stacy_neo.model.graph import NetworkInfo
from stacy_neo.model.slots import Slots
from stacy_neo.store.connection import Connection

FORMAT_VERSION = 1

# The second label tells our networks from other people's (:Network) nodes.
_ALL = "MATCH (n:StacyNetwork) RETURN properties(n) ORDER BY n.name"
_NAMES = "MATCH (n:StacyNetwork) RETURN n.name ORDER BY n.name"
_ONE = "MATCH (n:StacyNetwork {name: $name}) RETURN properties(n)"


def list_networks(connection: Connection) -> list[NetworkInfo]:
    return [info_from(record[0]) for record in connection.read(_ALL, {})]


def find_network(connection: Connection, name: str) -> dict[str, Any] | None:
    """The properties of a network, if there is one and this release can read it."""
    records = connection.read(_ONE, {"name": name})
    return _readable(records[0][0]) if records else None


def require_network(connection: Connection, name: str) -> dict[str, Any]:
    properties = find_network(connection, name)
    if properties is None:
        raise unknown_name("network", name, [record[0] for record in connection.read(_NAMES, {})])
    return properties


def _readable(properties: dict[str, Any]) -> dict[str, Any]:
    if properties["format_version"] > FORMAT_VERSION:
        raise DatabaseError(
            f"Network {properties['name']!r} has format version {properties['format_version']}, "
            f"newer than the {FORMAT_VERSION} that this release reads. Upgrade stacy-neo."
        )
    return properties


def info_from(properties: dict[str, Any]) -> NetworkInfo:
    stored = _readable(properties)
    return NetworkInfo(
        name=stored["name"],
        revision=stored["revision"],
        slots=Slots.parse(stored["slots"]),
        timezone=stored["timezone"],
        country=stored.get("country"),
        traffic=stored["traffic"],
        attribution=stored.get("attribution"),
        junctions=stored["junctions"],
        roads=stored["roads"],
        box=Box(*stored["box"]),
        categories=dict(zip(stored["categories"], stored["category_counts"], strict=True)),
        lb_categories=tuple(stored["lb_categories"]),
        potentials=stored["potentials"],
        top_speed_mps=stored["top_speed_mps"],
        slot_scales=tuple(stored["slot_scales"]),
        easing_slots=tuple(stored["easing_slots"]),
        fingerprint=stored["fingerprint"],
    )


def properties_of(info: NetworkInfo) -> Mapping[str, Any]:
    return vars(info) | {
        "format_version": FORMAT_VERSION,
        "slots": info.slots.names,
        "box": list(info.box),
        "categories": list(info.categories),
        "category_counts": list(info.categories.values()),
    }
