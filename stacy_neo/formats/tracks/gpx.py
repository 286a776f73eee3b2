"""GPX 1.0 and 1.1, and Garmin's TCX."""

from xml.etree.ElementTree import Element

from stacy_neo.errors import InputError
from stacy_neo.formats.tracks.fixes import Segment, fix_of, time_of
from stacy_neo.formats.tracks.xml_tree import line_of


def read_gpx(root: Element, name: str) -> list[Segment]:
    """The segments of all its tracks; or, if it has none, its routes."""
    parents = [each for each in root.iter() if each.find("trkpt") is not None]
    segments = [parent.findall("trkpt") for parent in parents] or [
        # Garmin's "rpt" holds the shape of a route between its points.
        [point for point in route.iter() if point.tag in ("rtept", "rpt")]
        for route in root.iter("rte")
    ]
    if not any(segments):
        raise InputError(f"{name} has no GPX track or route. Waypoints alone have no order.")
    return [
        [
            fix_of(at.get("lat"), at.get("lon"), line_of(at, name), time_of(at.findtext("time")))
            for at in points
        ]
        for points in segments
    ]


def read_tcx(root: Element, name: str) -> list[Segment]:
    """The tracks of its laps or courses, less the points at which the watch had no position."""
    segments = [
        [
            fix_of(
                position.findtext("latitudedegrees"),
                position.findtext("longitudedegrees"),
                line_of(position, name),
                time_of(point.findtext("time")),
            )
            for point in track.findall("trackpoint")
            if (position := point.find("position")) is not None and len(position)
        ]
        for track in root.iter("track")
    ]
    if not any(segments):
        raise InputError(f"{name} is a TCX file with no positions. Was GPS off?")
    return segments
