"""Opens the connection to the Neo4j that the arguments or the environment name."""

from stacy_neo.local_neo4j.address import given_address
from stacy_neo.store.connection import Connection


def open_connection(
    uri: str | None = None,
    username: str | None = None,
    password: str | None = None,
    database: str | None = None,
) -> Connection:
    """With no `uri` and no NEO4J_URI it is to the local server, which is started if need be."""
    if address := given_address(uri, username, password, database):
        connection = Connection(lambda: address)
    else:
        from stacy_neo.local_neo4j.local import LocalServer

        connection = Connection(LocalServer().start)
    try:
        connection.verify()
    except BaseException:
        connection.close()
        raise
    return connection
