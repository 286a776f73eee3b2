"""The few routes worth choosing from when you need a stop on your usual way."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from stacy_neo.errors import DatabaseError, InputError, StacyError, StacyWarning

if TYPE_CHECKING:
    from stacy_neo.client.answer import Answer
    from stacy_neo.client.catchment import Catchment
    from stacy_neo.client.database import Database, connect
    from stacy_neo.client.network import Network
    from stacy_neo.client.sweep import Sweep
    from stacy_neo.model.places import At, NamedPlace
    from stacy_neo.model.routes import MatchedPath, Path, Route, Stop
    from stacy_neo.model.steps import Step

__version__ = "0.2.0"

__all__ = [
    "Answer",
    "At",
    "Catchment",
    "Database",
    "DatabaseError",
    "InputError",
    "MatchedPath",
    "NamedPlace",
    "Network",
    "Path",
    "Route",
    "StacyError",
    "StacyWarning",
    "Step",
    "Stop",
    "Sweep",
    "connect",
]

_HOMES = {
    "Answer": "client.answer",
    "At": "model.places",
    "Catchment": "client.catchment",
    "Database": "client.database",
    "MatchedPath": "model.routes",
    "NamedPlace": "model.places",
    "Network": "client.network",
    "Path": "model.routes",
    "Route": "model.routes",
    "Step": "model.steps",
    "Stop": "model.routes",
    "Sweep": "client.sweep",
    "connect": "client.database",
}


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `stacy --help` and `stacy db` do not wait for the driver.
    if name not in _HOMES:
        raise AttributeError(f"module 'stacy_neo' has no attribute {name!r}")
    return getattr(import_module(f"stacy_neo.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
