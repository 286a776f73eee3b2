"""The service's page: the saved page's map, chart and list, with a form that asks for answers."""

from functools import cache
from importlib.resources import files

from stacy_neo.output.map.background import SQUARE_DEGREES
from stacy_neo.output.map.page import Additions, assemble

_SCRIPTS = ("api.js", "trip.js", "roads.js", "places.js", "handles.js", "form.js", "planner.js")


@cache
def live_page(tile_url: str | None) -> bytes:
    script = "\n".join(map(_own, _SCRIPTS))
    additions = Additions(script, _own("form.css"), _own("form.html"), calls_home=True)
    given = {"squareDegrees": SQUARE_DEGREES}
    return assemble("stacy-neo: a stop on your way", given, tile_url, additions).encode()


def _own(name: str) -> str:
    return (files("stacy_neo.service") / "page" / name).read_text(encoding="utf-8")
