"""A temporary copy of a network, with random POIs at each density."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager

import pandas as pd

from stacy_neo.client.database import Database
from stacy_neo.client.network import Network
from stacy_neo.experiments.plan import DENSITIES
from stacy_neo.traffic.paper_setting import random_pois


def category_for(density: float) -> str:
    return f"density-{density:g}"


@contextmanager
def copy_with_pois(db: Database, name: str, seed: int, progress: bool) -> Iterator[Network]:
    """The same roads and costs, and a category for each density, with its own LB."""
    original = db.network(name)
    tables = original._tables()  # `to_frames` would show a daily copy of the costs beside a week's
    pois = [random_pois(tables, each, seed, category_for(each)).pois for each in DENSITIES]
    roads = tables.roads[["source", "target", "length_m", *tables.slots.columns]]
    frames = tables.junctions, roads, pd.concat(pois, ignore_index=True)
    copy = f"experiment-{secrets.token_hex(4)}"
    try:
        db.import_network(frames, copy, timezone=original.info.timezone, progress=progress)
        yield db.network(copy)
    finally:
        if any(info.name == copy for info in db.networks()):
            db.drop(copy)
