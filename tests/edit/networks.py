"""What the tests of layers and of new maps share."""

from itertools import pairwise

import numpy as np
import pandas as pd

from tests.support.networks import ids

NIGHT = "2026-03-03T03:00"


def places(*points, **columns):
    return pd.DataFrame(points, columns=["lat", "lon"]).assign(**columns)


def speeds(nodes, kph):
    """Along letters of a drawing, or along node ids."""
    nodes = ids(nodes) if isinstance(nodes, str) else nodes
    return pd.DataFrame([(*pair, kph) for pair in pairwise(nodes)], columns=["from", "to", "kph"])


def stops_of(city, category, path="sabt"):
    return sorted(route.stops[0].name for route in city.nearest(ids(path), category, depart=NIGHT))


def assert_same_network(city, other):
    """The same costs, turns, POIs and closures at the same points, whatever the ids."""
    (costs, *ours), (other_costs, *theirs) = _by_place(city), _by_place(other)
    assert city.info.slots == other.info.slots
    assert ours == theirs
    np.testing.assert_allclose(costs, other_costs, rtol=1e-6)
    assert city.check() == []


def _by_place(city):
    tables = city._tables()
    junctions, roads = tables.junctions, tables.roads
    point = dict(
        zip(junctions["id"], junctions[["lat", "lon"]].round(6).values.tolist(), strict=True)
    )
    columns = (roads[name] for name in ("id", "source", "target", "length_m"))
    line = {id_: (point[a], point[b], round(m)) for id_, a, b, m in zip(*columns, strict=True)}
    order = sorted(range(len(roads)), key=list(line.values()).__getitem__)
    turns = tables.turns.fillna({"after_stop_s": -1, "when": ""}).values.tolist()
    pois = tables.pois.reindex(columns=["id", "category", "name", "junction"]).fillna("")
    return (
        tables.costs_s()[order],
        sorted(line.values()),
        sorted(([line[road] for road in own], *rest) for own, *rest in turns),
        sorted((*row[:3], point[row[3]]) for row in pois.values.tolist()),
        sorted({(str(line[road]), each.when) for each in tables.closures for road in each.roads}),
    )
