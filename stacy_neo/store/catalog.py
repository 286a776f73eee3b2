"""The (:Network) nodes: which networks there are, and which revision of each is current."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from stacy_neo.errors import DatabaseError, StacyWarning, unknown_name
from stacy_neo.model.geo import Box
from stacy_neo.model.info import FORMAT_VERSION, NetworkInfo
from stacy_neo.model.slots import Slots
from stacy_neo.model.traffic import stored_kind
from stacy_neo.store.connection import Connection
from stacy_neo.store.cost_lists import cost_keys

LEASE_S = 0.25
"""How long a client may take a revision for current, once it has seen that it is. A writer waits
as long before it returns, so the next query of every client sees the change. Part of the format."""

# The second label tells our networks from other people's (:Network) nodes.
_ALL = "MATCH (n:StacyNetwork) RETURN properties(n) ORDER BY n.name"
_NAMES = "MATCH (n:StacyNetwork) RETURN n.name ORDER BY n.name"
_ONE = "MATCH (n:StacyNetwork {name: $name}) RETURN properties(n)"


def list_networks(connection: Connection) -> list[NetworkInfo]:
    networks = []
    for record in connection.read(_ALL, {}):
        try:
            networks.append(info_from(record[0]))
        except DatabaseError as error:
            warnings.warn(str(error), StacyWarning, stacklevel=3)
    return networks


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
    version = properties.get("format_version")
    if isinstance(version, int | float) and version > FORMAT_VERSION:
        raise DatabaseError(
            f"Network {properties['name']!r} has format version {version}, "
            f"newer than the {FORMAT_VERSION} that this release reads. Upgrade stacy-neo."
        )
    return properties


def info_from(properties: dict[str, Any]) -> NetworkInfo:
    try:
        return _info_from(_readable(properties))
    except (KeyError, TypeError, ValueError) as error:
        raise DatabaseError(
            f"The (:Network) node of {properties['name']!r} is damaged ({error!r}). "
            "Undo the edit, or import the network again with --replace."
        ) from None


def _info_from(stored: dict[str, Any]) -> NetworkInfo:
    info = NetworkInfo(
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
        traffic_kind=stored_kind(stored.get("traffic_kind"), stored["traffic"]),
    )
    if stored["format_version"] == 1:  # any further property is then the user's own
        return replace(info, format_version=1)
    return replace(
        info,
        region=stored.get("region"),
        turns=stored["turns"],
        conditions=tuple(stored["conditions"]),
        most_delay_s=stored["most_delay_s"],
        cells=stored.get("cells", 0),
        next_junction_id=stored.get("next_junction_id", 0),
    )


def properties_of(info: NetworkInfo) -> Mapping[str, Any]:
    plain = {key: value for key, value in vars(info).items() if key != "closures"}
    return plain | {
        "format_version": FORMAT_VERSION,
        "slots": info.slots.names,
        "cost_keys": cost_keys(len(info.slots)),
        "box": list(info.box),
        "categories": list(info.categories),
        "category_counts": list(info.categories.values()),
    }
