import pytest

from tests.support.neo4j import connect_to
from tests.support.osm_maps import DrawnMap

PICTURE = """
      c-----d
      |     |
      |     |
      |     |
    s-a-1-2-b-t
"""
WAYS = {"sa": {}, "bt": {}, "acdb": {"name": "Ring Road"}, "a12b": {"name": "Höhenweg"}}


@pytest.fixture(scope="session")
def drawn():
    """From s to t it is 1,000 m straight on, and 1,800 m by the ring road."""
    return DrawnMap(PICTURE, WAYS, {"t": {"amenity": "cafe", "name": "Blue Door"}})


@pytest.fixture
def city(store, drawn, tmp_path):
    return store(drawn.write(tmp_path))


@pytest.fixture
def other(address):
    """A second client, with a cache of its own."""
    with connect_to(address) as client:
        yield client
