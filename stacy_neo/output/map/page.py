"""Puts a page together from the template, its scripts and Leaflet's."""

import base64
import hashlib
import html
import json
import re
from importlib.resources import files
from string import Template
from typing import Any, NamedTuple

from stacy_neo.model.routes import BaseAnswer
from stacy_neo.output import words
from stacy_neo.output.folding import folded_into
from stacy_neo.output.lines import line_of
from stacy_neo.output.map.background import (
    UNITS_PER_DEGREE,
    background,
    streets_within,
    surroundings,
)
from stacy_neo.output.map.bundle import bundle
from stacy_neo.output.map.closures import drawn_on
from stacy_neo.output.map.content import page_content, points_of
from stacy_neo.output.map.tiles import OSM_TILES, OSM_TILES_CREDIT, tile_origin, tile_url

_SCRIPTS = ("elements.js", "streets.js", "chart.js")
"""Plain scripts, whose functions the modules find as globals."""


class Additions(NamedTuple):
    """What one kind of page adds to the map, the chart and the list."""

    module: str
    """The one that starts the page, by its path in the package."""
    style: str = ""
    markup: str = ""
    calls_home: bool = False
    """Whether the script may send requests to the page's own origin."""


def map_page(answer: BaseAnswer, tiles: bool | str = False) -> str:
    """One answer, with the roads around it."""
    points = points_of(answer)
    way = line_of(answer.preferred.legs) or points
    halts = [*way[:1], *way[-1:], *((stop.lat, stop.lon) for each in answer for stop in each.stops)]
    streets = streets_within(surroundings(points, halts), answer.streets_in) if points else []
    given = {
        "answer": page_content(answer, drawn_on(streets, answer.network)),
        "streets": background(streets),
    }
    title = words.shown_headline(answer, len(answer) - folded_into(answer).count(None))
    return assemble(title, given, tile_url(tiles), Additions("output/map/saved.mjs"))


def assemble(title: str, given: dict[str, Any], tiles: str | None, additions: Additions) -> str:
    """The scripts find `given` as the constant `GIVEN`."""
    leaflet = re.sub(r"//# sourceMappingURL=.*", "", _leaflet("leaflet.js"))
    script = "\n".join([*map(_own, _SCRIPTS), bundle(additions.module)])
    # The browser then runs no other script, and fetches nothing but tiles that were asked for.
    policy = (
        f"default-src 'none'; script-src {_digest(leaflet)} {_digest(script)}; "
        + ("connect-src 'self'; " if additions.calls_home else "")
        + f"style-src 'unsafe-inline'; img-src data: {tile_origin(tiles)}"
    )
    given = given | {
        "tileUrl": tiles,
        "tileCredit": OSM_TILES_CREDIT if tiles == OSM_TILES else None,
        "unitsPerDegree": UNITS_PER_DEGREE,
    }
    return Template(_own("page.html")).substitute(
        policy=policy.strip(),
        title=html.escape(title),
        leaflet_style=_leaflet("leaflet.css"),
        style=_own("page.css") + additions.style,
        markup=additions.markup,
        # With no "<" in it, no name can end the script element.
        given=json.dumps(given, separators=(",", ":")).replace("<", "\\u003c"),
        leaflet=leaflet,
        script=script,
    )


def notebook_frame(page: str) -> str:
    """A page in a frame of its own, so that it and the notebook leave each other alone."""
    return (
        f'<iframe srcdoc="{html.escape(page)}" title="Map of the routes" '
        'sandbox="allow-scripts allow-downloads allow-popups allow-popups-to-escape-sandbox" '
        'style="width: 100%; height: 640px; border: 1px solid #d8dde3"></iframe>'
    )


def _own(name: str) -> str:
    return files("stacy_neo.output.map").joinpath(name).read_text(encoding="utf-8")


def _leaflet(name: str) -> str:
    return (files("xstatic.pkg.leaflet") / "data" / name).read_text(encoding="utf-8")


def _digest(script: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"
