"""The one place that a link to a map site stands for."""

import re
from collections.abc import Iterator
from urllib.parse import unquote, unquote_plus

from stacy_neo.errors import InputError

_MAP_SITE = re.compile(r"geo:|[^?#]*\b(google|apple|waze|bing|openstreetmap|osm)\.", re.IGNORECASE)
_NUMBER = r"[+-]?\d+(?:\.\d+)?"
_PAIR = re.compile(
    rf"(?:loc: ?|ll\.|pos\.|point\.|[^@]*@)?\(?({_NUMBER})(?:[,~_] *| +)({_NUMBER})(?![\d.]| *\w)"
    rf"|(?:pos\.|point\.)?({_NUMBER})_({_NUMBER})_"
)
_SEXAGESIMAL = re.compile(r"""([\d°'".]+[NS]) ([\d°'".]+[EW])""")

# The parameters that name a route's end, those that name its other places, and those that list all.
_DESTINATIONS = ("daddr", "destination", "to")
_DEPARTURES = ("saddr", "origin", "from", "waypoint", "waypoints")
_ITINERARIES = ("route", "rtp", "rtext", "loc", "point")
_WHEREVER_THE_READER_IS = ("", "current location", "my location")

_MARKERS = ("q", "query", "coordinate", "marker", "markers", "sp", "ppois", "where1")
_MIDDLES = ("ll", "latlng", "cbll", "viewpoint", "center", "cp")

Spelled = tuple[str, str]
"""A latitude and a longitude, as text."""


def place_in_link(link: str) -> Spelled:
    """The end of a route that has no other place; else the marker; else the middle of the view."""
    *before, destination = _route(link)
    if any(place.lower() not in _WHEREVER_THE_READER_IS for place in before):
        raise InputError(
            f"The link {link!r:.60} is of a route, not of one point. "
            "Open it, and copy one place from the map."
        )
    # Other sites may put the longitude first.
    if _MAP_SITE.match(link):
        for places in [_pairs([destination])] if destination else _marked_then_shown(link):
            if len(set(places)) > 1:
                raise InputError(
                    f"The link {link!r:.60} marks several places, not one point. "
                    "Open it, and copy one place from the map."
                )
            if places:
                return places[0]
    raise InputError(
        f"Found no coordinates in the link {link!r:.60}. Open it, and copy them from the map."
    )


def _route(link: str) -> list[str]:
    """The places of a route, with its destination last. That is empty if it has none."""
    # Google's "source" only says where the link was made.
    places = _values(link, *_DEPARTURES, *["source"] * ("/directions" in link))
    places += [query for query in _values(link, "q") if re.search(r"^from:| to:", query)]
    lists = [re.split("[;~]", each) for each in _values(link, *_ITINERARIES)]
    if path := re.search(r"/dir/([^?#]*?)(?:/?@|/?data=|/am=|/?[?#]|/?$)", link):
        lists.append([unquote_plus(part).strip("'") for part in path[1].split("/")])
    places += [place for each in lists for place in (each if each[1:] else [*each, ""])]
    ends = [end for each in _values(link, *_DESTINATIONS) for end in each.split(" to:") if end]
    return places + ends if ends or lists else [*places, ""]


def _marked_then_shown(link: str) -> Iterator[list[Spelled]]:
    plain = unquote(link)
    # Google's data also holds the places that were looked at before.
    yield re.findall(rf"!3d({_NUMBER})!4d({_NUMBER})", plain)[-1:]
    yield list(zip(_values(link, "mlat"), _values(link, "mlon"), strict=False))
    yield _pairs([part for each in _values(link, *_MARKERS) for part in re.split("[|~]", each)])
    yield _pairs([unquote_plus(each) for each in re.findall("/(?:place|search)/([^/?#]+)", link)])
    yield list(zip(_values(link, "lat"), _values(link, "lon"), strict=False))
    for name in _MIDDLES:
        yield _pairs(_values(link, name))
    yield _pairs(re.findall(r"(?i:^geo:(?!0,0\?)|/@)([^/?;]+)", plain))
    yield re.findall(rf"[#&]map=[\d.]+/({_NUMBER})/({_NUMBER})", plain)


def _values(link: str, *names: str) -> list[str]:
    found = re.findall(r"[?&#](?:amp;)?(\w+)=([^&#]*)", link)
    return [unquote_plus(value).strip() for name, value in found if name in names]


def _pairs(texts: list[str]) -> list[Spelled]:
    found = (_PAIR.match(text) or _SEXAGESIMAL.match(text) for text in texts)
    return [(each[1] or each[3], each[2] or each[4]) for each in found if each]
