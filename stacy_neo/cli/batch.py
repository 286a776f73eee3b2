"""`stacy cypher`."""

from stacy_neo.cli.options import Commands


def register(commands: Commands) -> None:
    pass
