"""Work on a whole network goes a part at a time, and the size of the parts changes nothing."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from stacy_neo.roads import geometry
from stacy_neo.roads.geometry import distances_m, nearest_segments
from stacy_neo.roads.snapping import snap_pois
from stacy_neo.roads.validation import validate
from stacy_neo.tables import packed
from stacy_neo.tables.compact import plain
from stacy_neo.tables.shelf import Shelf
from stacy_neo.traffic.default_model import default_traffic
from tests.support.networks import grid


def town():
    """A grid whose roads bend, under the default traffic, with a POI beside every tenth bend."""
    tables, random = grid(8), np.random.default_rng(3)
    places = tables.junctions.set_index("id")[["lat", "lon"]]
    middles = sum(places.loc[tables.roads[end]].to_numpy() for end in ("source", "target")) / 2
    bends = middles + random.normal(0, 1e-4, middles.shape)
    tables = replace(tables, roads=tables.roads.assign(shape=bends.tolist()))
    pois = pd.DataFrame(bends[::10] + 5e-5, columns=["lat", "lon"])
    pois = pois.assign(id=pois.index.map("new {}".format), category="cafe")
    return default_traffic(snap_pois(default_traffic(tables), pois))


def assert_same(one, other):
    for name in ("junctions", "roads", "turns", "pois"):
        assert_frame_equal(*(plain(getattr(each, name)) for each in (one, other)), check_exact=True)


def test_snapping_and_traffic_give_the_same_in_small_chunks(monkeypatch):
    whole = town()
    assert len(whole.junctions) > 64
    monkeypatch.setattr(packed, "ROWS_A_CHUNK", 37)
    monkeypatch.setattr(geometry, "_MOST_BOXES", 20)
    assert_same(parts := town(), whole)
    validate(parts)


@pytest.mark.parametrize("lat", [0.0, -55.0, 78.0])
def test_the_nearest_segment_is_found_across_groups(monkeypatch, lat):
    monkeypatch.setattr(geometry, "_MOST_BOXES", 10)
    random = np.random.default_rng(5)
    points, posts = ([lat, 7.0] + random.random((count, 2)) * 0.04 for count in (200, 300))
    found, _ = nearest_segments(points, posts, posts, 80.0)
    gaps_m = np.array([distances_m(np.tile(point, (len(posts), 1)), posts) for point in points])
    assert found.tolist() == np.where(gaps_m.min(axis=1) > 80, -1, gaps_m.argmin(axis=1)).tolist()
    assert 0 < (found >= 0).sum() < len(points)


def test_tables_come_back_from_a_shelf_as_they_were():
    tables = town()
    with Shelf() as shelf:
        left = shelf.put(tables)
        assert (len(left.roads), len(left.turns), left.slots) == (0, 0, tables.slots)
        assert_same(shelf.take(), tables)
        assert_same(shelf.take(), tables)
