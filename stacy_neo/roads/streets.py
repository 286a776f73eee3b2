"""Which roads and addresses make up one street: those that have one name and lie together."""

from array import array
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from stacy_neo.model.geo import METRES_PER_DEGREE, Point
from stacy_neo.model.graph import Floats, Ints
from stacy_neo.parsing.place_words import place_words
from stacy_neo.parsing.spelling import joined
from stacy_neo.roads.segments import marked, street_names, values_of
from stacy_neo.tables.tables import Tables

_COLUMNS = ("source", "target", "name", "ref", "shape")
_ONE_STREET_M = 500.0
"""Roads of one name that come this near to each other are one street."""
_OWN_HOUSE_M = 1500.0
"""A house is at most this far from a junction of its street or, with no road, from a neighbour."""
_SQUARES_A_GAP = 5
_NAMES_APART = 10_000.0
"""The name is a third dimension, along which all names are far apart."""
_ROADS_AT_ONCE = 100_000


class WholeStreet(NamedTuple):
    name: str
    middle: Point
    junctions: Floats
    refs: list[str]
    rows: Ints
    """Its addresses, by their places in their table."""


def streets_of(tables: Tables, rows: Ints) -> Iterator[WholeStreet]:
    """Those of the roads, and of these rows of the addresses. A road's number is a street too."""
    roads, addresses = _named_roads(tables.roads), tables.addresses.iloc[rows]
    own_names = addresses["street"].astype(object).fillna("").astype(str).tolist()
    codes, names = pd.factorize(np.array([*roads["name"].tolist(), *own_names], dtype=object))
    road_codes, house_codes = np.split(codes, [len(roads)])
    degrees = tables.junctions[["lat", "lon"]].to_numpy(dtype=float)
    ids = pd.Index(tables.junctions["id"])
    nodes = np.stack([ids.get_indexer(roads[end]) for end in ("source", "target")])
    to_metres = METRES_PER_DEGREE * np.array([1.0, np.cos(np.radians(degrees[:, 0].mean()))])
    ends_m = degrees[nodes] * to_metres
    houses = addresses[["lat", "lon"]].to_numpy(dtype=float)
    of_road = _linked(road_codes, ends_m, _ONE_STREET_M)
    # An address may spell its street otherwise, as "Fifth Ave" for "5th Avenue".
    alike = pd.factorize(np.array([joined(place_words(name)).short for name in names], object))[0]
    spellings = [(house_codes, road_codes), (alike[house_codes], alike[road_codes])]
    of_house = _streets_of_houses(spellings, houses * to_metres, ends_m, of_road)

    count = max(of_road.max(initial=-1), of_house.max(initial=-1)) + 1
    central = most_central(houses * to_metres, of_house)
    roadless = central[of_house[central] > of_road.max(initial=-1)].tolist()
    middles = [
        *_road_middles(roads, degrees[nodes], most_central(ends_m.mean(axis=0), of_road)),
        *((own_names[at], tuple(houses[at].tolist())) for at in roadless),
    ]
    met, its_nodes = np.divmod(np.unique(of_road * len(degrees) + nodes), len(degrees))
    junctions, own_rows = _split(degrees[its_nodes], met, count), _split(rows, of_house, count)
    refs = _refs_by_street(roads, of_road)
    # Only the results outlive this call, however slowly they are taken.
    return (
        WholeStreet(name, middle, points, sorted(refs.get(street, set()) - {name}), own)
        for street, ((name, middle), points, own) in enumerate(
            zip(middles, junctions, own_rows, strict=True)
        )
    )


def most_central(points: Floats, groups: Ints) -> Ints:
    """For each group in order, the number of its point that is nearest to its centre."""
    frame = pd.DataFrame(points)
    off_centre = ((frame - frame.groupby(groups).transform("mean")) ** 2).sum(axis=1)
    return off_centre.groupby(groups).idxmin().to_numpy(np.int64)


def _road_middles(roads: pd.DataFrame, ends: Floats, central: Ints) -> Iterator[tuple[str, Point]]:
    roads = roads.iloc[central]
    halfway = ends[:, central].mean(axis=0).round(7).tolist()
    for name, shape, point in zip(roads["name"], values_of(roads, "shape"), halfway, strict=True):
        if isinstance(shape, list | tuple | np.ndarray) and len(shape) >= 2:
            point = shape[len(shape) // 4 * 2 :]
        yield name, (float(point[0]), float(point[1]))


def _refs_by_street(roads: pd.DataFrame, of_road: Ints) -> dict[int, set[str]]:
    refs = defaultdict(set)
    for street, ref in set(zip(of_road.tolist(), values_of(roads, "ref"), strict=True)):
        if ref:
            refs[street].update(_refs(ref))
    return refs


def _named_roads(roads: pd.DataFrame) -> pd.DataFrame:
    """A row for each road under its name, and one under each of its numbers."""
    # The middle of a ferry's line is no place to drive to.
    roads = roads.loc[~marked(roads, "ferry"), roads.columns.isin(_COLUMNS)]
    rows, texts = array("q"), []
    for row, (name, ref) in enumerate(
        zip(street_names(roads), values_of(roads, "ref"), strict=True)
    ):
        for text in dict.fromkeys((name, *_refs(ref))) if ref else (name,):
            if isinstance(text, str):
                rows.append(row)
                texts.append(text)
    return roads.iloc[np.array(rows)].assign(name=texts)


def _refs(ref: Any) -> list[str]:
    return [each for part in ref.split(";") if (each := part.strip())] if type(ref) is str else []


def _linked(codes: Ints, ends_m: Floats, gap_m: float) -> Ints:
    """A number for each line, the same for those of one code whose ends come within the gap."""
    numbers, parts = np.empty(len(codes), np.int64), _parts_for(codes)
    for part in range(parts):
        if (own := codes % parts == part).any():
            numbers[own] = _components(codes[own], ends_m[:, own], gap_m) * parts + part
    return pd.factorize(numbers)[0].astype(np.int64)


def _parts_for(codes: Ints) -> int:
    """Roads of different names never meet, so a large map is done some names at a time."""
    return 1 + len(codes) // _ROADS_AT_ONCE


def _components(codes: Ints, ends_m: Floats, gap_m: float) -> Ints:
    squares = np.round(np.vstack(list(ends_m)) * _SQUARES_A_GAP / gap_m)
    spots = pd.DataFrame(np.column_stack([squares, np.tile(codes, 2) * _NAMES_APART]))
    numbers = spots.groupby([0, 1, 2], sort=False).ngroup().to_numpy()
    distinct = spots.drop_duplicates().to_numpy()
    near = KDTree(distinct).query_pairs(_SQUARES_A_GAP, output_type="ndarray")
    links = np.vstack([near, numbers.reshape(2, -1).T])
    graph = coo_array((np.ones(len(links)), (links[:, 0], links[:, 1])), (len(distinct),) * 2)
    return connected_components(graph, directed=False)[1][numbers[: len(codes)]].astype(np.int64)


def _streets_of_houses(
    spellings: Sequence[tuple[Ints, Ints]], houses_m: Floats, ends_m: Floats, of_road: Ints
) -> Ints:
    """The street of the nearest road of its name, or else a new number.

    `spellings` are the codes of the houses' and the roads' names, the strictest first.
    """
    streets, parts = np.full(len(houses_m), -1), _parts_for(of_road)
    for (codes, road_codes), part in product(spellings, range(parts)):
        own, alone = road_codes % parts == part, (streets < 0) & (codes % parts == part)
        if own.any() and alone.any():
            spots = np.vstack([*ends_m[:, own], ends_m[:, own].mean(axis=0)])
            tree = KDTree(np.column_stack([spots, np.tile(road_codes[own], 3) * _NAMES_APART]))
            asked = np.column_stack([houses_m[alone], codes[alone] * _NAMES_APART])
            _, nearest = tree.query(asked, distance_upper_bound=_OWN_HOUSE_M)
            streets[alone] = np.append(np.tile(of_road[own], 3), -1)[nearest]
    alone = streets < 0
    among_themselves = _linked(codes[alone], np.stack([houses_m[alone]] * 2), _OWN_HOUSE_M)
    streets[alone] = of_road.max(initial=-1) + 1 + among_themselves
    return streets


def _split(values: Any, groups: Ints, count: int) -> Iterator[Any]:
    """An array for each group."""
    order = np.argsort(groups, kind="stable")
    values, starts = values[order], np.searchsorted(groups[order], np.arange(count + 1))
    return (values[start:end] for start, end in pairwise(starts))
