"""Puts the page together from its template, its scripts and Leaflet's."""

import base64
import hashlib
import html
import json
import re
from importlib.resources import files
from string import Template

from stacy_neo.model.routes import BaseAnswer
from stacy_neo.output.map.content import page_content
from stacy_neo.output.map.tiles import tile_origin, tile_url

_SCRIPTS = ("elements.js", "map.js", "chart.js", "page.js")


def map_page(answer: BaseAnswer, tiles: bool | str = False) -> str:
    url = tile_url(tiles)
    content = page_content(answer, url)
    leaflet = re.sub(r"//# sourceMappingURL=.*", "", _leaflet("leaflet.js"))
    script = "\n".join(map(_own, _SCRIPTS))
    # The browser then runs no other script, and fetches nothing but tiles that were asked for.
    policy = (
        f"default-src 'none'; script-src {_digest(leaflet)} {_digest(script)}; "
        f"style-src 'unsafe-inline'; img-src data: {tile_origin(url)}"
    )
    return Template(_own("page.html")).substitute(
        policy=policy.strip(),
        title=html.escape(content["headline"]),
        leaflet_style=_leaflet("leaflet.css"),
        style=_own("page.css"),
        # With no "<" in it, no name can end the script element.
        content=json.dumps(content, separators=(",", ":")).replace("<", "\\u003c"),
        leaflet=leaflet,
        script=script,
    )


def notebook_frame(answer: BaseAnswer) -> str:
    """The page in a frame of its own, so that it and the notebook leave each other alone."""
    return (
        f'<iframe srcdoc="{html.escape(map_page(answer))}" title="Map of the routes" '
        'sandbox="allow-scripts allow-popups allow-popups-to-escape-sandbox" '
        'style="width: 100%; height: 640px; border: 1px solid #d8dde3"></iframe>'
    )


def _own(name: str) -> str:
    return files("stacy_neo.output.map").joinpath(name).read_text(encoding="utf-8")


def _leaflet(name: str) -> str:
    return (files("xstatic.pkg.leaflet") / "data" / name).read_text(encoding="utf-8")


def _digest(script: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"
