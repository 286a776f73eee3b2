"""The service's page: the saved page's map, chart and list, with a form that asks for answers."""

from functools import cache
from importlib.resources import files

from stacy_neo.model.limits import MAX_STOPS
from stacy_neo.output.map.background import OVERVIEW_DEGREES, SQUARE_DEGREES
from stacy_neo.output.map.page import Additions, assemble


@cache
def live_page(tile_url: str | None) -> bytes:
    style, markup = _own("form.css"), _own("form.html")
    additions = Additions("service/page/main.mjs", style, markup, calls_home=True)
    degrees = {"roads": SQUARE_DEGREES, "overview": OVERVIEW_DEGREES}
    given = {"squareDegrees": degrees, "mostStops": MAX_STOPS}
    return assemble("stacy-neo: a stop on your way", given, tile_url, additions).encode()


def _own(name: str) -> str:
    return (files("stacy_neo.service") / "page" / name).read_text(encoding="utf-8")
