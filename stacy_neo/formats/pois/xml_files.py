"""The waypoints of GPX, the placemarks of KML, the XML of Overpass, and France's fuel prices."""

import re
from collections.abc import Iterable
from typing import Any
from xml.etree.ElementTree import Element

import pandas as pd
import shapely

from stacy_neo.errors import InputError
from stacy_neo.formats.pois.columns import Feature, places_of_features, places_of_frame
from stacy_neo.formats.pois.overpass import places_of_elements
from stacy_neo.formats.tracks.xml_tree import line_number, line_of, parse_xml
from stacy_neo.formats.typed_rows import TypedRows
from stacy_neo.formats.values import parse_number


class NoPlacesError(InputError):
    """The file is sound, but holds something else."""


def read_xml(text: str, name: str) -> TypedRows | None:
    """None for XML of another kind."""
    if re.match(r"\s*<(!doctype +)?html", text, re.IGNORECASE):
        return None
    root, _ = parse_xml(text, name, is_track=False)
    if root.tag == "osm":
        elements = [_osm_element(each) for each in root if each.tag in ("node", "way", "relation")]
        return places_of_elements(elements, root.findtext("remark"), name)
    if root.tag == "pdv_liste":
        stations = pd.DataFrame(list(map(_french_station, root)), pd.RangeIndex(1, len(root) + 1))
        return places_of_frame(stations, name)
    if root.tag == "gpx":
        marks = root.findall("wpt")
        features = [_waypoint(mark, name) for mark in marks]
    elif root.tag in ("kml", "document"):
        marks = [mark for mark in root.iter("placemark") if not _is_route(mark)]
        features = [_placemark(mark, name) for mark in marks]
    else:
        return None
    if not marks and root.find(".//networklink") is not None:
        raise NoPlacesError(f"{name} only links to a map on the web. Export the map's own data.")
    if not marks and any(each.tag in ("trk", "rte", "placemark") for each in root.iter()):
        raise NoPlacesError(f"{name} has a track or a route, but no places. Give it to --track.")
    return places_of_features(features, name, lambda row: f"line {line_number(marks[row])}")


def _waypoint(mark: Element, name: str) -> Feature:
    properties = _gathered((each.tag, _text(each)) for each in mark.iterfind("extensions//*"))
    properties |= _gathered((each.tag, each.get("href") or _text(each)) for each in mark)
    properties |= {tag: _text(mark.find(tag)) for tag in ("name", "type")}
    properties["name"] = properties["name"] or _text(mark.find("desc"))
    try:
        lon, lat = (parse_number(mark.get(axis, "").replace(",", ".")) for axis in ("lon", "lat"))
    except ValueError:
        raise InputError(f"{line_of(mark, name)}: lat and lon must be numbers.") from None
    return Feature(properties, shapely.Point(lon, lat))


def _is_route(mark: Element) -> bool:
    tags = {each.tag for each in mark.iter()}
    return tags.isdisjoint(("point", "polygon")) and not tags.isdisjoint(("linestring", "track"))


def _placemark(mark: Element, name: str) -> Feature:
    properties = _gathered((data.get("name", ""), _text(data)) for data in mark.iter("simpledata"))
    properties |= _gathered(
        (data.get("name", ""), _text(data.find("value"))) for data in mark.iter("data")
    )
    # My Maps repeats all the data in the description, so a field of that name comes first.
    said = _gathered(
        (tag, _text(mark.find(tag))) for tag in ("description", "address", "phonenumber")
    )
    properties = said | properties | _gathered([("name", _text(mark.find("name")))])
    point = mark.find(".//point/coordinates")
    outline = point if point is not None else mark.find(".//outerboundaryis//coordinates")
    if outline is None or not (text := _text(outline)):
        return Feature(properties, None)
    try:
        positions = (each.split(",") for each in re.sub(r"\s*,\s*", ",", text).split())
        points = [(float(lon), float(lat)) for lon, lat, *_ in positions]
        # Decimal commas would be misread as further values.
        if len(points) == 1 and text.count(",") > 2:
            raise ValueError(text)
        return Feature(properties, shapely.Polygon(points) if points[1:] else shapely.Point(points))
    except ValueError:
        raise InputError(
            f"{line_of(outline, name)}: the coordinates {text!r:.40} are not longitude,latitude."
        ) from None


def _french_station(station: Element) -> dict[str, Any]:
    """One of France's fuel prices. Of several prices of a fuel, the last is the newest."""
    prices = {each.get("nom"): each.get("valeur") for each in station.iter("prix")}
    return {
        **{key: station.get(key) for key in ("id", "latitude", "longitude", "cp", "pop")},
        **{key: _text(station.find(key)) for key in ("adresse", "ville")},
        **_gathered(("services", _text(each)) for each in station.iter("service")),
        **{fuel: prices.get(fuel) for fuel in ("Gazole", "SP95", "SP98", "E10", "E85", "GPLc")},
    }


def _osm_element(element: Element) -> dict[str, Any]:
    """As Overpass has it in JSON."""
    parts = {part.tag: part.attrib for part in element if part.tag in ("center", "bounds")}
    nodes = element.findall("nd")
    return {
        **element.attrib,
        **parts,
        "type": element.tag,
        "tags": {tag.get("k", ""): tag.get("v") for tag in element.iter("tag")},
        "nodes": [node.get("ref") for node in nodes],
        "geometry": [node.attrib for node in nodes if "lat" in node.attrib],
    }


def _gathered(pairs: Iterable[tuple[str, str | None]]) -> dict[str, str | None]:
    """The texts by their keys. Those of a key that is repeated are joined as OSM does, "a;b"."""
    texts: dict[str, dict[str, None]] = {}
    for key, text in pairs:
        if text:
            texts.setdefault(key, {})[text] = None
    return {key: ";".join(each) for key, each in texts.items()}


def _text(element: Element | None) -> str | None:
    return None if element is None else (element.text or "").strip() or None
