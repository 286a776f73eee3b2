"""Users' own Cypher."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from neo4j import exceptions, graph, spatial, time

from stacy_neo.errors import InputError
from stacy_neo.store.connection import Connection

_BAD_QUERY = ("Neo.ClientError.Statement", "Neo.ClientError.Procedure", "Neo.ClientError.Schema")


class CypherResult(NamedTuple):
    columns: list[str]
    rows: list[list[Any]]
    """Of plain Python values."""
    changes: dict[str, int]
    """Such as {"properties_set": 2}."""


def run_cypher(
    connection: Connection, query: str, parameters: Mapping[str, Any], write: bool
) -> CypherResult:
    if not isinstance(query, str) or not query.strip("; \t\r\n"):
        raise InputError("The query must be text, and not empty.")
    # A user's query is never sent twice. This one may be, and so finds a restarted server.
    connection.read("RETURN 1", {})
    with connection.session(write=write) as session:
        try:
            result = session.run(query, dict(parameters))
        except (OverflowError, TypeError, ValueError) as error:
            raise InputError(f"The query or a parameter cannot be sent to Neo4j: {error}") from None
        except exceptions.ClientError as error:
            raise _explained(error) from None
        try:
            rows = [[_plain(value) for value in record] for record in result]
            counters = vars(result.consume().counters)
        except exceptions.ClientError as error:
            raise _explained(error) from None
    changes = {name: count for name, count in counters.items() if type(count) is int and count}
    return CypherResult(list(result.keys()), rows, changes)


def _explained(error: exceptions.ClientError) -> Exception:
    code = error.code or ""
    if code.endswith(".AccessMode"):
        return InputError(
            "The query writes, which is off by default. Allow it with --write (write=True)."
        )
    if code.endswith(".ParameterMissing"):
        return InputError(
            f"{error.message}. Give each with --param NAME=VALUE (parameters=...), "
            "or $network with --network."
        )
    if code.startswith(_BAD_QUERY):
        return InputError(f"Neo4j refused the query: {error.message}")
    return error


def _plain(value: Any) -> Any:
    if isinstance(value, graph.Path):
        steps = zip(value.relationships, value.nodes[1:], strict=True)
        return _plain([value.start_node, *(part for step in steps for part in step)])
    if isinstance(value, Mapping):  # nodes and relationships too
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | spatial.Point):
        return [_plain(item) for item in value]
    if isinstance(value, time.Duration):  # a timedelta has no months
        return value.iso_format()
    return value.to_native() if hasattr(value, "to_native") else value
