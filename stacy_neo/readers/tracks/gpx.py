"""GPX 1.0 and 1.1."""

from typing import Any
from xml.parsers import expat

from stacy_neo.errors import InputError
from stacy_neo.model.geo import Point
from stacy_neo.readers.tracks.fixes import check_count, fix_of


def read_gpx(text: str, name: str) -> list[Point]:
    """The points of all its tracks, in order; or, if it has none, those of its routes."""
    track: list[Point] = []
    route: list[Point] = []
    # Garmin's "rpt" holds the shape of a route between its points.
    lists = {"trkpt": track, "rtept": route, "rpt": route}
    parser = expat.ParserCreate()
    blank_lines = text.count("\n", 0, len(text) - len(text.lstrip()))

    def start_element(tag: str, attributes: dict[str, str]) -> None:
        if (fixes := lists.get(tag.rpartition(":")[2].lower())) is not None:
            where = f"{name}, line {parser.CurrentLineNumber + blank_lines}"
            fixes.append(fix_of(attributes.get("lat"), attributes.get("lon"), where))
            check_count(len(fixes), name)

    def refuse_entity(*_: Any) -> None:
        # Entities can swell without bound, or name other files.
        raise InputError(f"{name} declares an XML entity, which GPX has no use for. Remove it.")

    parser.StartElementHandler = start_element
    parser.EntityDeclHandler = refuse_entity
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        raise InputError(
            f"{name}, line {error.lineno + blank_lines}: not XML "
            f"({expat.ErrorString(error.code)}). Is the file truncated?"
        ) from None
    if not track and not route:
        raise InputError(f"{name} has no GPX track or route. Waypoints alone have no order.")
    return track or route
