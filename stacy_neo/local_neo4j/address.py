"""Where a Neo4j server is, and how to log in to it."""

import os
from dataclasses import dataclass, field

from stacy_neo.errors import InputError


@dataclass(frozen=True)
class Address:
    """A Bolt URI with its credentials. With no `database`, the server's default one is meant."""

    uri: str
    username: str
    password: str = field(repr=False)
    database: str | None = None


def given_address(
    uri: str | None, username: str | None, password: str | None, database: str | None
) -> Address | None:
    """The address that these and the NEO4J_* variables give. None stands for the local server."""
    if not (uri := uri or os.environ.get("NEO4J_URI")):
        return None
    if uri.strip().lower().startswith(("http:", "https:")):
        raise InputError(
            "An http address is not a Neo4j address for clients, but that of Neo4j Browser. "
            "Write bolt://HOST:7687 or neo4j://HOST:7687."
        )
    return Address(
        uri.strip(),
        username or os.environ.get("NEO4J_USERNAME") or "neo4j",
        os.environ.get("NEO4J_PASSWORD", "") if password is None else password,
        database or os.environ.get("NEO4J_DATABASE") or None,
    )
