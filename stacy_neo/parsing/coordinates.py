"""Coordinates as people copy them from a map or a phone."""

import re
from typing import Literal, NamedTuple

from stacy_neo.errors import InputError
from stacy_neo.model.geo import Point

Axis = Literal["lat", "lon"]

SWAPPED = "Are latitude and longitude swapped?"

_EXAMPLE = "Write LAT,LON, such as 50.77,6.08."
_MOST_CHARACTERS = 100
_PLAIN_SIGNS = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-")
    | dict.fromkeys("\u2032\u2018\u2019\u00b4`", "'")
    | dict.fromkeys("\u2033\u201c\u201d", '"')
    | dict.fromkeys("\u00ba\u02da", "°")
    | dict.fromkeys("\u200b\u200e\u200f\u202a\u202c\u2066\u2069\ufeff", "")
    | {"\uff0c": ","}
)
_NUMBER = r"(?:\d+(?:[.,]\d+|\.)?|\.\d+)"
_ANGLE = re.compile(
    rf"""(?P<before>[NSEWO])?\ ?(?P<sign>[+-])?(?P<degrees>{_NUMBER}(?:(?-i:e)[+-]\d+)?)
    (?:(?P<mark>\ ?[°:]\ ?|\ )(?P<minutes>{_NUMBER})
        (?:(?:\ ?[':]\ ?|\ )(?P<seconds>{_NUMBER})(?:\ ?(?:"|''))?|\ ?')?
    |\ ?°)?\ ?(?P<after>[NSEWO])?""",
    re.VERBOSE | re.IGNORECASE,
)
_CUT = re.compile(r" ?[,;|] ?| |(?<=[NSEWO\"'°])|(?=[NSEWO])", re.IGNORECASE)
_LABEL = re.compile(r"""["']?\b(lat|lon|lng)(?:itude|g|gitude)?\b["']? ?[:=]? ?""", re.IGNORECASE)
_WKT = re.compile(r"POINT ?Z? ?\( ?(\S+) (\S+?)(?: \S+)? ?\)", re.IGNORECASE)
_LINK = re.compile(r"\b(?:https?://|geo:|(?:www|maps)\.[\w.]{1,40}/)\S{1,4000}", re.IGNORECASE)
_OTHER_SYSTEMS = {
    "a plus code": r"[2-9CFGHJMPQRVWX]{4,8}\+[2-9CFGHJMPQRVWX]{2,3}\b.*",
    "a UTM or MGRS reference": r"\d\d? ?[C-X] ?(?:[A-Z]{2} ?\d{3,5} ?\d{3,5}|\d{6}\D.*\d{7}.*)",
    "a what3words address": r"///\w+\.\w+\.\w+",
}
_ONLY_NUMBERS = re.compile(r"(?:[\d\s.,;:|+'\"°-]|(?<![a-z])(?:[NSEWO]|nan|inf)(?![a-z]))+", re.I)


class _Angle(NamedTuple):
    degrees: float
    hemisphere: str


def parse_point(text: str) -> Point | None:
    """The point that a text spells, or None if it is something else, such as a name or an id.

    Raises:
        InputError: It is meant as coordinates, but is ambiguous, unreadable or off the globe.
    """
    plain = " ".join(text.translate(_PLAIN_SIGNS).split())
    point = _in_links(links) if (links := _LINK.findall(plain)) else _in_text(plain)
    if point is not None and not is_on_globe(point):
        hint = SWAPPED if is_on_globe(point[::-1]) else "Give degrees, in WGS 84."
        raise InputError(f"The point {point[0]},{point[1]} is not on the globe. {hint}")
    return point


def parse_degrees(text: str, axis: Axis) -> float:
    """One latitude or longitude, such as `-50,77` or `50°46'12"S`."""
    angle = _angle(" ".join(text.translate(_PLAIN_SIGNS).split()))
    if angle is None or angle.hemisphere not in ("NS" if axis == "lat" else "EW"):
        kind = "latitude" if axis == "lat" else "longitude"
        raise InputError(f"{text!r:.40} is not a {kind}.")
    return angle.degrees


def is_on_globe(point: Point) -> bool:
    return abs(point[0]) <= 90 and abs(point[1]) <= 180


def _in_links(links: list[str]) -> Point:
    from stacy_neo.parsing.links import place_in_link

    point, *others = {_pair(*place_in_link(link)) for link in links}
    if others:
        raise InputError("These are links to several places. Give one of them.")
    if point is None:
        raise InputError(f"Cannot read the coordinates in the link {links[0]!r:.60}.")
    return point


def _in_text(text: str) -> Point | None:
    if len(text) > _MOST_CHARACTERS:
        return None
    for system, pattern in _OTHER_SYSTEMS.items():
        if "." not in text[:3] and re.fullmatch(pattern, text, re.IGNORECASE):
            raise InputError(f"{text!r} is {system}, which is not read. {_EXAMPLE}")
    bare = text.strip("()[]{}<>@ ")
    if "." in bare:  # but "24/7" is a name
        bare = bare.replace("/", ";")
    if bare[:1] in "\"'" and bare[-1:] == bare[:1]:
        bare = bare[1:-1].strip()
    points = _readings(text, bare)
    if len(points) == 1:
        return points.pop()
    if points:
        either = " or ".join(f"{lat},{lon}" for lat, lon in sorted(points))
        raise InputError(f"{text!r} can be read as {either}. Write the one that you mean.")
    numbers = re.findall(r"\d+|nan|inf", bare, re.IGNORECASE)
    if len(numbers) > 1 and _ONLY_NUMBERS.fullmatch(_LABEL.sub("", bare)):
        raise InputError(f"Cannot read {text!r} as a latitude and a longitude. {_EXAMPLE}")
    return None


def _readings(text: str, bare: str) -> set[Point]:
    if wkt := _WKT.fullmatch(text):
        halves = [(wkt[2], wkt[1])]
    elif len(parts := [part.strip(" ,;&") for part in _LABEL.split(bare)]) == 5 and not parts[0]:
        by_axis = {parts[1].lower() == "lat": parts[2], parts[3].lower() == "lat": parts[4]}
        halves = [(by_axis.get(True, ""), by_axis.get(False, ""))]
    elif "." in bare and bare.count(",") > 1:  # a third number, not a decimal comma
        halves = []
    else:
        halves = [(bare[: cut.start()], bare[cut.end() :]) for cut in _CUT.finditer(bare)]
    return {point for first, second in halves if (point := _pair(first, second))}


def _pair(first_text: str, second_text: str) -> Point | None:
    first, second = _angle(first_text.strip()), _angle(second_text.strip())
    if first is None or second is None:
        return None
    letters = first.hemisphere + second.hemisphere
    if re.fullmatch("[NS]O|O[NS]", letters):
        raise InputError("In coordinates, O is east in German and west in Spanish. Write E or W.")
    if re.fullmatch("[EW][NS]", letters):
        return second.degrees, first.degrees
    return (first.degrees, second.degrees) if re.fullmatch("|[NS][EW]", letters) else None


def _angle(text: str) -> _Angle | None:
    found = _ANGLE.fullmatch(text)
    if found is None:
        return None
    letter = ((found["before"] or "") + (found["after"] or "")).upper()
    spelled = [part for part in found.group("degrees", "minutes", "seconds") if part]
    parts = [float(part.replace(",", ".")) for part in spelled]
    if (
        len(letter) + bool(found["sign"]) > 1
        or (found["mark"] in (" ", ":") and not letter)
        or not all(part.isdecimal() for part in spelled[:-1])
        or any(part >= 60 for part in parts[1:])
    ):
        return None
    degrees = sum(part / 60**place for place, part in enumerate(parts))
    return _Angle(-degrees if found["sign"] == "-" or letter in ("S", "W") else degrees, letter)
