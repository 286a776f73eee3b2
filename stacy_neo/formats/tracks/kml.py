"""KML: recorded tracks, drawn lines, or points with times."""

import re
from xml.etree.ElementTree import Element

from stacy_neo.errors import InputError
from stacy_neo.formats.tracks.fixes import (
    Segment,
    check_count,
    fix_of,
    sorted_by_time,
    time_of,
    with_times,
    without_shared_ends,
)
from stacy_neo.formats.tracks.xml_tree import line_of
from stacy_neo.model.limits import MAX_TRACK_FIXES

_MOST_WORDS = 5 * MAX_TRACK_FIXES


def read_kml(root: Element, name: str) -> list[Segment]:
    """Loggers write one drive in several of the three ways, so only the best one counts."""
    if any(tracks := [_track(track, name) for track in root.iter("track")]):
        return tracks
    marks = list(root.iter("placemark"))
    # A position has one comma or two, and a logger may write its drive as lines and as points.
    check_count(sum((each.text or "").count(",") for each in root.iter("coordinates")) // 6, name)
    # A day out of Google's Timeline has the walks too.
    drives = [mark for mark in marks if mark.findtext(".//*[@name='Category']/value") == "Driving"]
    if any(lines := [line for mark in drives or marks for line in _lines(mark, name)]):
        return without_shared_ends(lines)
    points = [
        fix._replace(time=time)
        for mark in marks
        if (time := time_of(mark.findtext("timestamp/when")))
        for fix in _coordinates(mark.find("point/coordinates"), name)
    ]
    if points:
        return [sorted_by_time(points)]
    if root.find(".//networklink") is not None:
        raise InputError(f"{name} only links to a map on the web. Export the map's own data.")
    raise InputError(f"{name} has no KML line or track. Places alone have no order.")


def _track(track: Element, name: str) -> Segment:
    coords, whens = track.findall("coord"), [when.text for when in track.findall("when")]
    known = [place for place, coord in enumerate(coords) if (coord.text or "").strip()]
    fixes = []
    for place in known:
        words = (coords[place].text or "").replace(",", " ", 2).split(maxsplit=2)
        lon, lat, *_ = *words, None, None
        fixes.append(fix_of(lat, lon, line_of(coords[place], name)))
    return with_times(fixes, len(whens) == len(coords) and [whens[place] for place in known])


def _lines(mark: Element, name: str) -> list[Segment]:
    lines = [_coordinates(line.find("coordinates"), name) for line in mark.iter("linestring")]
    if lines and lines[0]:
        lines[0][0] = lines[0][0]._replace(time=time_of(mark.findtext("timespan/begin")))
    return lines


def _coordinates(element: Element | None, name: str) -> Segment:
    if element is None:
        return []
    words = (element.text or "").split(maxsplit=_MOST_WORDS)
    tuples = re.sub(" ?, ?", ",", " ".join(words)).split(maxsplit=_MOST_WORDS)
    check_count(len(tuples), name)
    positions = ([*each.split(","), None] for each in tuples)
    return [fix_of(lat, lon, line_of(element, name)) for lon, lat, *_ in positions]
