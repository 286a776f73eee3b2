"""The house numbers that an `addr:interpolation` way implies between its numbered nodes."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import numpy as np

from stacy_neo.model.graph import Floats
from stacy_neo.osm.access import Tags
from stacy_neo.osm.features import Feature
from stacy_neo.roads.geometry import distances_m

INTERPOLATION = "addr:interpolation"

_STEPS = {"odd": 2, "even": 2, "all": 1}
_MOST_NUMBERS = 2000
"""Between two nodes. More are a mistake in the map."""
_NUMBER = re.compile(r"(\d{1,7}) ?([^\W\d_]?)")


def interpolated(
    lines: Iterable[Feature], features: Iterable[Feature]
) -> Iterator[tuple[Tags, list[str], Floats]]:
    """For each stretch of a line between two numbered features: its tags, numbers and points."""
    ways = [each for each in lines if INTERPOLATION in each.tags and each.id.startswith("way/")]
    wanted = {f"node/{node}" for way in ways for node, _ in way.nodes()}
    houses = {each.id: each.tags for each in features if each.id in wanted} if ways else {}
    for way in ways:
        nodes = list(way.nodes())
        points = np.array([point for _, point in nodes])
        numbered = [
            (at, tags, number)
            for at, (node, _) in enumerate(nodes)
            if (tags := houses.get(f"node/{node}"))
            and (number := _NUMBER.match(tags.get("addr:housenumber", "")))
        ]
        for (start, tags, first), (end, end_tags, last) in pairwise(numbered):
            if shares := _shares(way.tags[INTERPOLATION], first, last):
                spots = _along(points[start : end + 1], list(shares.values()))
                yield {**end_tags, **tags, **way.tags}, list(shares), spots


def _shares(rule: str, first: re.Match[str], last: re.Match[str]) -> dict[str, float]:
    """The numbers strictly between two, each with its share of the way from the first."""
    if rule == "alphabetic":
        if first[1] != last[1]:
            return {}
        # "25" comes just before "25a".
        before_a = ord("A" if (first[2] + last[2]).isupper() else "a") - 1
        start, end = (ord(number[2]) if number[2] else before_a for number in (first, last))
        low, high = sorted((start, end))
        codes = range(low + 1, high) if high - low <= 32 else ()
        return {first[1] + chr(code): (code - start) / (end - start) for code in codes}
    step = int(rule) if rule.isdecimal() and len(rule) < 5 else _STEPS.get(rule)
    start, end = int(first[1]), int(last[1])
    low, high = sorted((start, end))
    if not step or high - low > _MOST_NUMBERS * step:
        return {}
    # An end may have a number of the other side.
    is_other_side = rule == ("even" if low % 2 else "odd")
    numbers = range(low + (1 if is_other_side else step), high, step)
    return {str(number): (number - start) / (end - start) for number in numbers}


def _along(line: Floats, shares: Sequence[float]) -> Floats:
    reached_m = np.append(0.0, distances_m(line[:-1], line[1:]).cumsum())
    wanted_m = np.multiply(shares, reached_m[-1])
    return np.column_stack([np.interp(wanted_m, reached_m, axis) for axis in line.T]).round(7)
