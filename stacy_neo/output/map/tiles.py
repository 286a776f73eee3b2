"""Where a page may fetch map tiles."""

import re

from stacy_neo.errors import InputError

OSM_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
OSM_TILES_CREDIT = "© OpenStreetMap contributors"

_ORIGIN = re.compile(r"https?://(\{s\}\.)?[a-z0-9.-]+(:\d+)?(?=/)", re.IGNORECASE)


def tile_url(tiles: bool | str) -> str | None:
    """The template that Leaflet fills in: OpenStreetMap's for True, and none for False."""
    if not isinstance(tiles, str):
        return OSM_TILES if tiles else None
    fields = set(re.findall(r"\{(.*?)\}", tiles))
    if not _ORIGIN.match(tiles) or fields - {"s", "r"} not in ({"z", "x", "y"}, {"z", "x", "-y"}):
        raise InputError(f"The tiles {tiles!r} are not an address such as {OSM_TILES}.")
    return tiles


def tile_origin(url: str | None) -> str:
    """The tile server, as a content security policy names it."""
    origin = _ORIGIN.match(url or "")
    return origin[0].replace("{s}", "*") if origin else ""
