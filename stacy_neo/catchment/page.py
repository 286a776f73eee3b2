"""The map of a catchment: each site as large as its catch, with the roads that feed it."""

from collections import defaultdict
from functools import partial
from importlib.resources import files
from typing import Any

import numpy as np

from stacy_neo.catchment import forms
from stacy_neo.catchment.result import Result
from stacy_neo.cells.records import Array
from stacy_neo.model.clock import Clock
from stacy_neo.model.geo import Box, distance_m
from stacy_neo.model.graph import Street
from stacy_neo.model.notes import for_driver
from stacy_neo.output.lines import corners, rounded
from stacy_neo.output.map.background import background, steps_of, streets_within
from stacy_neo.output.map.page import Additions, assemble
from stacy_neo.output.map.tiles import tile_url
from stacy_neo.output.words import traffic
from stacy_neo.query.route_builder import streets_in
from stacy_neo.store.reading.graph import LazyGraph
from stacy_neo.store.reading.overview import main_streets
from stacy_neo.store.reading.view import View

_MOST_SITES = 2000
_MOST_FEEDS = 200_000
"""The sites share so many roads out among them. Each keeps its busiest."""
_MOST_STREETS = 100_000
"""Enough for the side streets of a whole city."""
_CELLS_A_RUN = 256
_MARGIN_M = 1500.0
_CITY_M = 40_000.0
"""A wider map has only the main roads under it."""


def catchment_page(view: View, result: Result, tiles: bool | str = False) -> str:
    address, ranking = tile_url(tiles), result.ranking.assign(rank=range(1, len(result.sites) + 1))
    ranking = ranking[ranking["on_map"]]
    shown = ranking[(ranking["rank"] <= _MOST_SITES) | ranking.get("chosen", False)]
    notes = [f"Only the best {_MOST_SITES:,} sites are shown."] * (len(shown) < len(ranking))
    feeds = _busiest(result.totals.feeds, shown.index.tolist())
    if view.current().stored_revision != result.network.stored_revision:
        feeds = {}
        notes.append("The map has been replaced since, so the roads to the sites are not shown.")
    lines, places = _lines(view, list(feeds.values()))
    points = shown[["lat", "lon"]].to_numpy().tolist()
    content = {
        "headline": forms.headline(result),
        "summary": forms.summary(result),
        "warnings": notes,
        "caveats": [*filter(None, map(for_driver, result.notes)), traffic(result.network)],
        "attribution": result.network.attribution,
        "bounds": corners(box := Box.of(points)),
        "sites": [
            _site(result, row, feeds.get(number), places)
            for number, row in zip(shown.index, shown.to_dict("records"), strict=True)
        ],
        "existing": _existing(result),
        "lines": lines,
    }
    streets = background(_streets(view, box.widened(_MARGIN_M)), _MOST_STREETS)
    given = {"catchment": content, "streets": streets}
    style = files("stacy_neo.catchment").joinpath("page.css").read_text(encoding="utf-8")
    return assemble(forms.headline(result), given, address, Additions("catchment/page.mjs", style))


def _site(
    result: Result, row: dict[Any, Any], feeds: Array | None, places: dict[int, int]
) -> dict[str, Any]:
    flows = [] if feeds is None else feeds[["road", "weight"]].tolist()
    return {
        "rank": row["rank"],
        "id": str(row["id"]),
        "name": row["name"] if isinstance(row["name"], str) else None,
        "point": rounded([(row["lat"], row["lon"])], 6)[0],
        "weight": row["weight"],
        "catches": forms.catch_in_words(result, row["trips"], row["weight"]),
        "chosen": row.get("chosen", False),
        # Per cent of the site's weight.
        "feeds": [
            [places[road], min(round(100 * weight / row["weight"]), 100)]
            for road, weight in flows
            if weight and road in places
        ],
    }


def _existing(result: Result) -> list[dict[str, Any]]:
    if result.existing is None:
        return []
    sites = result.existing[result.existing["on_map"]].head(_MOST_SITES)
    names, points = (
        sites["name"].fillna(sites["id"].map(str)),
        sites[["lat", "lon"]].to_numpy().tolist(),
    )
    return [{"name": name, "point": at} for name, at in zip(names, rounded(points, 6), strict=True)]


def _busiest(feeds: Array, sites: list[int]) -> dict[int, Array]:
    """By site. The feeds are in the order of their sites."""
    firsts, ends = (feeds["site"].searchsorted(sites, side) for side in ("left", "right"))
    fed = [(site, feeds[a:b]) for site, a, b in zip(sites, firsts, ends, strict=True) if a < b]
    most = _MOST_FEEDS // max(len(fed), 1)
    return {site: own[np.argsort(-own["weight"], kind="stable")[:most]] for site, own in fed}


def _lines(view: View, feeds: list[Array]) -> tuple[list[list[int]], dict[int, int]]:
    """The shapes of the roads, and by id the place of each among them."""
    roads: dict[int, set[int]] = defaultdict(set)
    for own in feeds:
        for cell, road in own[["cell", "road"]].tolist():
            roads[cell].add(road)

    def shapes(cells: list[int], graph: LazyGraph, _: Clock) -> dict[int, list[int]]:
        pairs = zip(cells, graph.drawings(cells), strict=True)
        wanted = (each for cell, own in pairs for each in own.streets if each.road in roads[cell])
        return {street.road: steps_of(street.points) for street in wanted}

    found: dict[int, list[int]] = {}
    cells = sorted(roads)
    for first in range(0, len(cells), _CELLS_A_RUN):
        found |= view.run("now", partial(shapes, cells[first : first + _CELLS_A_RUN]))
    return list(found.values()), {road: place for place, road in enumerate(found)}


def _streets(view: View, box: Box) -> list[Street]:
    if distance_m(*corners(box)) <= _CITY_M:
        return streets_within([box], partial(streets_in, view))
    return view.run("now", lambda graph, _: main_streets(view.connection, graph, box))
