"""The states or provinces that a map lies in, for their holidays."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from stacy_neo.locales.areas import Area, clusters_of, nearest_areas, polygons_of
from stacy_neo.locales.regions import has_one_calendar, is_region, lineage
from stacy_neo.model.graph import Floats
from stacy_neo.osm.features import Feature, Features
from stacy_neo.osm.state_lines import region_by_towns, sides_of

REGION_KEY = "ISO3166-2"
STATE_KEYS = ("is_in:iso_3166_2", "is_in:state_code", "addr:state", "addr:province")

_CODE = re.compile(r"(?:([A-Z]{2})-)?([A-Z0-9]{1,3})")
_NEARLY_ALL = 0.9
_MOST_ADDRESSES = 2000

_Claims = Iterator[tuple[str | None, Area]]


class _Boundary(NamedTuple):
    code: str
    names: list[str]
    area: Area | None
    """None if the extract has cut it open."""
    lines: shapely.MultiLineString


class MapRegions:
    """What an extract tells of its regions, as `locales.place.Regions`."""

    def __init__(self, boundaries: Features, houses: Features) -> None:
        self._outlines, self._houses = boundaries, houses

    def __call__(self, area: Area, country: str, points: Floats) -> _Claims:
        """Extracts that lie far apart tell nothing of one another, so each is taken alone."""
        own = [each for each in self._boundaries if each.code.startswith(f"{country}-")]
        if not own and not self._addresses[1]:
            return
        clusters = clusters_of(points)
        for cluster in clusters:
            near = [
                each
                for each in own
                if cluster.intersects(each.area or each.lines)
                or (each.lines.is_empty and len(clusters) == 1)
            ]
            yield from self._divide(polygons_of(area & cluster), country, near, points)

    def _divide(self, area: Area, country: str, near: list[_Boundary], points: Floats) -> _Claims:
        """Each kind of evidence in turn claims what the better kinds have left."""
        # Holidays go by province in some countries, and by state in others.
        telling = _widest([each for each in near if has_one_calendar(each.code)])
        evidence: list[Callable[[Area], _Claims]] = [
            lambda left: _by_outline(left, telling),
            lambda left: self._by_cut_boundaries(left, country, telling, points),
            lambda left: self._by_addresses(left, country),
            lambda left: _by_outline(left, _widest(near)),
            lambda left: self._by_cut_boundaries(left, country, _widest(near), points),
        ]
        for claims in evidence:
            for region, part in claims(area):
                yield region, part
                area = polygons_of(area - part)
            if not shapely.contains_xy(area, points).any():
                return
        yield None, area

    def _by_cut_boundaries(
        self, area: Area, country: str, boundaries: list[_Boundary], points: Floats
    ) -> _Claims:
        """An extract cuts most boundaries open, but holds the relation of each that it touches."""
        cut = [each for each in boundaries if each.area is None]
        names = {each.code: each.names for each in cut}
        if len(names) == 1:
            yield cut[0].code, area
        elif names:
            for side in sides_of(area, [each.lines for each in cut], points):
                votes = Counter(self._codes_in(side, country)[1]).most_common(1)
                code = votes[0][0] if votes else region_by_towns(side, points, names)
                if code in names:
                    yield code, side

    def _by_addresses(self, area: Area, country: str) -> _Claims:
        points, codes = self._codes_in(area, country)
        step = len(codes) // _MOST_ADDRESSES + 1
        parts = nearest_areas(area, points[::step], codes[::step])
        if sum(code in parts for code in codes) >= _NEARLY_ALL * len(codes):
            yield from ((code, part) for code, part in parts.items() if is_region(code))

    def _codes_in(self, area: Area, country: str) -> tuple[Floats, list[str]]:
        """The addresses in the area that name a state by a code, and those codes in full."""
        points, texts = self._addresses
        codes = {
            row: f"{country}-{code[2]}"
            for row in np.flatnonzero(shapely.contains_xy(area, points)).tolist()
            if (code := _CODE.fullmatch(texts[row])) and code[1] in (None, country)
        }
        return points[list(codes)], list(codes.values())

    @cached_property
    def _addresses(self) -> tuple[Floats, list[str]]:
        found = [
            (centre[::-1], feature.tags[key].strip().upper())
            for feature in self._houses
            for key in STATE_KEYS
            if key in feature.tags and (centre := feature.centre())
        ]
        return np.reshape([point for point, _ in found], (-1, 2)), [text for _, text in found]

    @cached_property
    def _boundaries(self) -> list[_Boundary]:
        known = (each for each in self._outlines if is_region(each.tags[REGION_KEY]))
        return sorted(map(_boundary_of, known), key=lambda boundary: boundary.code)


def _boundary_of(feature: Feature) -> _Boundary:
    courses = (np.reshape(outline, (-1, 3))[:, 1:] for outline in feature.outlines)
    known = (course[~np.isnan(course[:, 0])] for course in courses)
    lines = shapely.MultiLineString([course for course in known if len(course) > 1])
    area = feature.whole_area()
    return _Boundary(
        feature.tags[REGION_KEY],
        [name for key, name in feature.tags.items() if key in ("name", "name:en", "int_name")],
        None if area is None else shapely.transform(area, np.fliplr),
        lines,
    )


def _widest(boundaries: list[_Boundary]) -> list[_Boundary]:
    codes = {each.code for each in boundaries}
    return [each for each in boundaries if codes.isdisjoint(lineage(each.code)[1:])]


def _by_outline(area: Area, boundaries: list[_Boundary]) -> _Claims:
    """The smallest comes first, in case that a state's outline lacks the hole for a city in it."""
    whole = [(each.code, each.area) for each in boundaries if each.area is not None]
    for code, outline in sorted(whole, key=lambda pair: pair[1].area):
        yield code, polygons_of(area & outline)
        area = polygons_of(area - outline)
