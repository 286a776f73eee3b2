import pandas as pd
import pytest

from tests.support.networks import draw

# No site is a way through, and each adds 20 s to the trips that pass its junction.
PICTURE = """
   p  q  r  s
a--b--c--d--e--f
"""


@pytest.fixture(scope="module")
def street(store):
    roads = {"a-b-c-d-e-f": 100, "b-p": 10, "c-q": 10, "d-r": 10, "e-s": 10}
    pois = {"p": "kiosk", "q": "kiosk", "r": "kiosk", "s": "depot"}
    return store(draw(PICTURE, roads, pois, factors={"0000": 1}))


@pytest.fixture(scope="module")
def sites(street):
    return street.to_frames()[2].sort_values("id")[["id", "name", "lat", "lon"]]


@pytest.fixture
def trips():
    """Site q catches the most, but p and r are the best two."""
    rows = [("ab", 3), ("bc", 4), ("cd", 4), ("de", 2.5), ("ef", 1)]
    return pd.DataFrame(
        [(way, ord(way[0]), ord(way[1]), weight) for way, weight in rows],
        columns=["id", "from", "to", "weight"],
    )
