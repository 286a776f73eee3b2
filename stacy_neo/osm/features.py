"""Nodes, ways and multipolygons that stand for a place, with their shapes."""

import marshal
import math
import re
import weakref
from array import array
from collections.abc import Iterator, Sequence
from tempfile import SpooledTemporaryFile
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from stacy_neo.model.geo import Point
from stacy_neo.osm.access import Tags
from stacy_neo.osm.opl import WayNodes

_BYTES_IN_MEMORY = 1 << 18


class Feature(NamedTuple):
    id: str
    """Such as "node/123"."""
    tags: Tags
    outlines: Sequence[WayNodes]
    """A node is an outline of itself alone."""

    def nodes(self) -> Iterator[tuple[int, Point]]:
        """Those whose place is known."""
        for outline in self.outlines:
            for at in range(0, len(outline), 3):
                if not math.isnan(outline[at + 1]):
                    yield int(outline[at]), (outline[at + 2], outline[at + 1])

    def lines(self) -> list[list[Point]]:
        """The outlines of which at least two points are known."""
        return [points for points in map(_points, self.outlines) if len(points) > 1]

    def area(self) -> BaseGeometry | None:
        """What the outlines enclose, with the latitude as x. None if they are open."""
        lines = [shapely.linestrings(points) for points in self.lines()]
        if not lines:
            return None
        area = shapely.build_area(shapely.multilinestrings(lines))
        return area if area.is_valid and not area.is_empty else None

    def whole_area(self) -> BaseGeometry | None:
        """Like `area`, but None if the extract has cut any outline open."""
        lines = shapely.MultiLineString(self.lines())
        # An island or an exclave may be whole in an extract that cuts the rest open.
        return self.area() if shapely.boundary(lines).is_empty else None

    def box(self) -> tuple[float, float, float, float] | None:
        """Its south, west, north and east. None if the extract lacks all its nodes."""
        # NaN is unequal to itself, and that is the fastest test for it.
        lats = [lat for outline in self.outlines for lat in outline[2::3] if lat == lat]
        lons = [lon for outline in self.outlines for lon in outline[1::3] if lon == lon]
        return (min(lats), min(lons), max(lats), max(lons)) if lats else None

    def centre(self) -> Point | None:
        """That of its `box`."""
        if (box := self.box()) is None:
            return None
        south, west, north, east = box
        return round((south + north) / 2, 7), round((west + east) / 2, 7)


class Features:
    """A list that is kept in a temporary file, since a country has more houses than junctions.

    All are appended before any is read.
    """

    def __init__(self) -> None:
        self._file = SpooledTemporaryFile(_BYTES_IN_MEMORY, prefix="stacy-osm-")  # noqa: SIM115
        self._offsets, self._ids = array("q", [0]), bytearray()
        weakref.finalize(self, self._file.close)

    def append(self, feature: Feature) -> None:
        fields: Any = tuple(feature)
        self._offsets.append(self._offsets[-1] + self._file.write(marshal.dumps(fields)))
        self._ids += f"{feature.id} ".encode()

    def __len__(self) -> int:
        return len(self._offsets) - 1

    def __getitem__(self, row: int) -> Feature:
        self._file.seek(self._offsets[row])
        return Feature(*marshal.loads(self._file.read(self._offsets[row + 1] - self._offsets[row])))

    def __iter__(self) -> Iterator[Feature]:
        return map(self.__getitem__, range(len(self)))

    def by_id(self) -> Iterator[Feature]:
        """In the order of their ids as texts, which does not depend on the file's."""
        ids = np.fromiter((each[0] for each in re.finditer(rb"\S+", self._ids)), "S30", len(self))
        return map(self.__getitem__, np.argsort(ids, kind="stable"))


def middle_of(shape: BaseGeometry) -> tuple[float, float]:
    """The centroid's x and y, or those of a point on the area if the centroid lies outside it."""
    middle = shape.centroid
    if shape.area > 0 and not shape.contains(middle):
        middle = shape.point_on_surface()
    return round(middle.x, 7), round(middle.y, 7)


def _points(outline: WayNodes) -> list[Point]:
    points = zip(outline[2::3], outline[1::3], strict=True)
    return [point for point in points if not math.isnan(point[0])]
