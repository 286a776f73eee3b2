"""Where the nodes and edges of a graph lie, in degrees, whatever its projection."""

import ast
from collections.abc import Hashable
from typing import Any

import numpy as np
import pyproj
import shapely

from stacy_neo.errors import InputError
from stacy_neo.formats.osmnx.attributes import Attributes, number
from stacy_neo.model.graph import Floats


class Coordinates:
    """Turns x and y in a graph's `crs` into rows of (lat, lon)."""

    def __init__(self, crs: Any, source: str) -> None:
        self._source = source
        try:
            if isinstance(crs, str) and crs.startswith("{"):  # as OSMnx saved it before 0.12
                crs = ast.literal_eval(crs)
            if isinstance(crs, dict) and "init" in crs:
                crs = crs["init"]
            if isinstance(crs, str) and crs.startswith("+init="):
                crs = crs.removeprefix("+init=").split()[0]
            self._to_degrees = pyproj.Transformer.from_crs(crs or 4326, 4326, always_xy=True)
        except (pyproj.exceptions.ProjError, SyntaxError, ValueError) as error:
            raise InputError(f"{source} has a crs that cannot be read: {crs!r}.") from error

    def of_nodes(self, nodes: dict[Hashable, Attributes]) -> Floats:
        points = self._degrees(np.array([self._xy(*node) for node in nodes.items()]))
        astray = np.flatnonzero(~(np.abs(points) <= (90, 180)).all(axis=1))
        if len(astray):
            raise InputError(
                f"{self._source}: node {list(nodes)[astray[0]]} is not on the globe. "
                "A projected graph must name its projection in the attribute 'crs'."
            )
        return points

    def of_lines(self, geometries: list[Any]) -> list[Floats]:
        """The points of each geometry, be it an object or WKT; none where it is missing."""
        try:
            lines = [shapely.from_wkt(line) if _is_wkt(line) else line for line in geometries]
        except shapely.errors.ShapelyError as error:
            raise InputError(
                f"{self._source} has a geometry that cannot be read: {error}"
            ) from error
        lines = [line if isinstance(line, shapely.LineString) else None for line in lines]
        points = self._degrees(shapely.get_coordinates(lines))
        if not np.isfinite(points).all():
            raise InputError(f"{self._source} has a geometry that is not on the globe.")
        return np.split(points, np.cumsum(shapely.get_num_coordinates(lines))[:-1])

    def _xy(self, node: Hashable, attributes: Attributes) -> tuple[float, float]:
        try:
            x, y = number(attributes.get("x")), number(attributes.get("y"))
        except (TypeError, ValueError):
            x = y = None
        if x is None or y is None:
            raise InputError(f"{self._source}: node {node} needs numbers for x and y.")
        return x, y

    def _degrees(self, xy: Floats) -> Floats:
        lon, lat = self._to_degrees.transform(xy[:, 0].tolist(), xy[:, 1].tolist())
        return np.column_stack([lat, lon]).round(7)


def _is_wkt(geometry: Any) -> bool:
    return isinstance(geometry, str) and geometry not in ("", "nan", "None")
