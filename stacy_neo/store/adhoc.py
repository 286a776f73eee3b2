"""Users' own Cypher."""

from collections.abc import Mapping
from typing import Any

from neo4j import exceptions, graph, spatial

from stacy_neo.errors import InputError
from stacy_neo.store.connection import Connection


def run_cypher(
    connection: Connection, query: str, parameters: Mapping[str, Any], write: bool
) -> tuple[list[str], list[list[Any]]]:
    """The columns, and rows of plain Python values."""
    if not query.strip():
        raise InputError("The query is empty.")
    with connection.session(write=write) as session:
        try:
            result = session.run(query, dict(parameters))
            return list(result.keys()), [[_plain(value) for value in record] for record in result]
        except exceptions.ClientError as error:
            if error.code == "Neo.ClientError.Statement.AccessMode":
                raise InputError(
                    "The query writes, which is off by default. Allow it with --write (write=True)."
                ) from None
            if (error.code or "").startswith(("Neo.ClientError.Statement", "Neo.ClientError.Proc")):
                raise InputError(f"Neo4j refused the query: {error.message}") from None
            raise
        except (OverflowError, TypeError, ValueError) as error:
            raise InputError(f"A parameter cannot be sent to Neo4j: {error}") from None


def _plain(value: Any) -> Any:
    if isinstance(value, graph.Path):
        steps = zip(value.relationships, value.nodes[1:], strict=True)
        return _plain([value.start_node, *(part for step in steps for part in step)])
    if isinstance(value, Mapping):  # nodes and relationships too
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | spatial.Point):
        return [_plain(item) for item in value]
    return value.to_native() if hasattr(value, "to_native") else value
