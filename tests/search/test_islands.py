"""The stored bounds of a map with several parts that no road joins."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pandas as pd

from stacy_neo.bounds.network import prepare_network
from stacy_neo.model.graph import NO_WAY_S, least_between_s
from tests.support.networks import grid

SIZES = (9, 6, 4, 3)


def island(number):
    tables, shift = grid(SIZES[number], seed=number, uneven=0.5), 1000 * number
    junctions, roads, pois = tables.junctions, tables.roads, tables.pois
    return replace(
        tables,
        junctions=junctions.assign(id=junctions["id"] + shift),
        roads=roads.assign(source=roads["source"] + shift, target=roads["target"] + shift),
        pois=pois.iloc[:0],
    )


def bounds_s(tables):
    """Between all junctions, by their ids."""
    network = prepare_network(tables, "islands")
    ids, landmarks = network.tables.junctions["id"].to_numpy(), network.landmarks
    return pd.DataFrame(least_between_s(landmarks[:, None], landmarks[None]), ids, ids)


def test_each_island_has_bounds_of_its_own_and_none_leads_to_another():
    islands = [island(number) for number in range(len(SIZES))]
    frames = {
        name: pd.concat([getattr(each, name) for each in islands], ignore_index=True)
        for name in ("junctions", "roads")
    }
    together = bounds_s(replace(islands[0], **frames))
    ids = [each.junctions["id"] for each in islands]
    for here, there in permutations(ids, 2):
        assert (together.loc[here, there] >= NO_WAY_S).all(axis=None)
    for own, tables in zip(ids, islands, strict=True):
        alone = bounds_s(tables).loc[own, own].to_numpy()
        assert np.isclose(together.loc[own, own].to_numpy().sum(), alone.sum(), rtol=0.1)
