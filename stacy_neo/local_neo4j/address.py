"""Where a Neo4j server is, and how to log in to it."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Address:
    """A Bolt URI with its credentials. With no `database`, the server's default one is meant."""

    uri: str
    username: str
    password: str = field(repr=False)
    database: str | None = None
