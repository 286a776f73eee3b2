"""Which roads a closure shuts, and what becomes of it when they are cut or joined."""

import math
import re
import unicodedata
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, zip_longest

import numpy as np

from stacy_neo.errors import InputError, unknown_name
from stacy_neo.model.closures import Closure
from stacy_neo.model.geo import Point
from stacy_neo.roads.geometry import Indices, groups_in_reach, nearest_segments
from stacy_neo.roads.road_lines import RoadLines
from stacy_neo.roads.segments import rows_by_id, street_names, values_of
from stacy_neo.tables.compact import cells_in_use
from stacy_neo.tables.ledger import Ledger
from stacy_neo.tables.tables import Tables

Line = tuple[Point, ...]

REACH_M = 100.0
"""A point farther than this from every road closes none."""

_COMPASS = ("north", "northeast", "east", "southeast", "south", "southwest", "west", "northwest")
DIRECTIONS = ("both", "forward", "backward", *_COMPASS)
_LABEL = re.compile(
    r"(?:way (?P<lone_way>\d{1,18})|.* \(way (?P<way>\d{1,18})\)"
    r"|.* at (?P<lat>-?\d\d?\.\d{5}),(?P<lon>-?\d{1,3}\.\d{5})|(?P<street>.+?))"
    rf"(?:, (?P<side>{'|'.join(DIRECTIONS)}))?",
    re.DOTALL,
)


@dataclass(frozen=True)
class Selection:
    """Roads as a user names them: by one of `way`, `street` and `point`, in a direction."""

    way: int | None
    street: str | None
    point: Point | None
    direction: str

    def __post_init__(self) -> None:
        if sum(given is not None for given in (self.way, self.street, self.point)) != 1:
            raise InputError("Give one thing to close: a way, a street or a point.")
        if self.way is not None and not (type(self.way) is int and 0 < self.way < 2**63):
            raise InputError(f"A way is its OSM id, a whole number, not {self.way!r}.")
        if self.street is not None and not (isinstance(self.street, str) and self.street.strip()):
            raise InputError(f"A street is its name, not {self.street!r}.")
        if self.direction not in DIRECTIONS:
            raise unknown_name("direction", str(self.direction), DIRECTIONS)
        if self.street is not None and self.direction in ("forward", "backward"):
            raise InputError(
                f"A street has no {self.direction}: its ways may be drawn either way. "
                "Name the direction by the compass, such as north."
            )

    @classmethod
    def of_label(cls, label: str, streets: Container[str]) -> "Selection | None":
        """What was closed. A closure's label says all of it, and is all that any format stores.

        `streets` are the names of its roads. They tell a name such as "Gate, north" from a label.
        """
        street, _, side = label.rpartition(", ")
        if label in streets:
            return cls(None, label, None, "both")
        if street in streets and side in _COMPASS:
            return cls(None, street, None, side)
        found = _LABEL.fullmatch(label)
        if found is None:
            return None
        way = found["way"] or found["lone_way"]
        point = (float(found["lat"]), float(found["lon"])) if found["lat"] else None
        try:
            return cls(int(way) if way else None, found["street"], point, found["side"] or "both")
        except InputError:
            return None

    def nothing_found(self, streets: Iterable[str] = ()) -> InputError:
        if self.street is not None:
            return unknown_name("street", self.street, sorted(set(streets)))
        if self.point is not None:
            lat, lon = self.point
            return InputError(f"No road lies within {REACH_M:.0f} m of {lat},{lon} (LAT,LON).")
        return InputError(f"No road of the network is part of OSM way {self.way}.")


def street_key(name: str) -> str:
    """What is left of a name without case, accents, spaces and signs."""
    letters = unicodedata.normalize("NFKD", name.casefold())
    return "".join(letter for letter in letters if letter.isalnum()) or name


def new_closure(tables: Tables, ledger: Ledger, selection: Selection) -> Closure:
    """One with no start or end. The tables may be a part that holds the selected roads."""
    lines = RoadLines(tables)
    rows, label = selected_rows(tables, lines, selection)
    ids = tables.roads["id"].to_numpy()
    rows = rows[ids[rows].argsort()]
    drawn = tuple(line_of(lines, row) for row in rows.tolist())
    return Closure(ledger.next_closure_id, label, tuple(ids[rows].tolist()), drawn)


def selected_rows(tables: Tables, lines: RoadLines, selection: Selection) -> tuple[Indices, str]:
    """The rows of the roads that it names, and the label of a closure of those."""
    rows = _selected(tables, lines, selection)
    if not len(rows):
        raise selection.nothing_found(
            str(name) for name in street_names(tables.roads) if name is not None
        )
    names = (name for name in street_names(tables.roads, rows) if name is not None)
    label = _label(selection, next(names, None))
    if selection.direction == "both":
        return rows, label
    rows = rows[_run_that_way(tables, lines, rows, selection.direction)]
    if not len(rows):
        raise InputError(f"No road of {label} runs {selection.direction}.")
    return rows, f"{label}, {selection.direction}"


def remove_closure(tables: Tables, id_: int) -> Tables:
    kept = tuple(closure for closure in tables.closures if closure.id != id_)
    if len(kept) == len(tables.closures):
        raise InputError(f"There is no closure {id_}. `stacy closures list` shows their ids.")
    return replace(tables, closures=kept)


def _selected(tables: Tables, lines: RoadLines, selection: Selection) -> Indices:
    roads = tables.roads.reindex(columns=["osm_way_id", "name", "ref"])
    if selection.way is not None:
        return np.flatnonzero(roads["osm_way_id"].isin([selection.way]))
    if selection.street is not None:
        names = {name for each in ("name", "ref") for name in cells_in_use(roads[each]).dropna()}
        key = street_key(selection.street)
        same = [name for name in names if street_key(str(name)) == key]
        by_ref = roads["name"].isna() & roads["ref"].isin(same)
        return np.flatnonzero(roads["name"].isin(same) | by_ref)
    point = np.array([selection.point], dtype=np.float64)
    boxes = lines.boxes(np.arange(len(roads)))
    for _, near in groups_in_reach(point, boxes[0], boxes[1], REACH_M):
        arcs, starts, ends = lines.arcs_of(near)
        (found,), _ = nearest_segments(point, starts, ends, REACH_M)
        streets = lines.streets(near)
        own = streets[near == lines.road_at(arcs[found])]
        return np.asarray(near[(streets == own) & (found >= 0)])
    return np.zeros(0, dtype=np.int64)


def _label(selection: Selection, name: object) -> str:
    if selection.way is not None:
        return f"way {selection.way}" if name is None else f"{name} (way {selection.way})"
    if selection.point is not None:
        lat, lon = selection.point
        return f"{name or 'the road'} at {lat:.5f},{lon:.5f}"
    return str(name)


def _run_that_way(tables: Tables, lines: RoadLines, rows: Indices, direction: str) -> list[bool]:
    if direction not in _COMPASS:
        against = [each is True for each in values_of(tables.roads, "against_way", rows)]
        (way,) = values_of(tables.roads, "osm_way_id", rows[:1])
        forward = rows[~np.array(against)]
        # Without that column, both directions of a street would pass for forward.
        if way is None or len(set(lines.streets(forward))) < len(forward):
            raise InputError(
                "This network does not know which way its OSM ways are drawn. "
                "Name the direction by the compass, such as north."
            )
        return [each == (direction == "backward") for each in against]
    angle = math.radians(45 * _COMPASS.index(direction))
    starts, ends = lines.points_at(lines.first[rows]), lines.points_at(lines.last[rows])
    north, east = (ends - starts).T
    ahead = north * math.cos(angle) + east * np.cos(np.radians(starts[:, 0])) * math.sin(angle)
    return list((ahead > 1e-9).tolist())


def line_of(lines: RoadLines, row: int) -> Line:
    return tuple(lines.line(row))


def lines_by_road(closure: Closure) -> dict[int, Line]:
    return dict(zip_longest(closure.roads, closure.lines[: len(closure.roads)], fillvalue=()))  # type: ignore[arg-type]


def with_closures_moved(tables: Tables, successors: Mapping[int, Sequence[int]]) -> Tables:
    """The closures of roads that were cut or joined pass to the roads that took their place."""
    if all(successors.keys().isdisjoint(closure.roads) for closure in tables.closures):
        return tables
    lines = RoadLines(tables)
    rows = rows_by_id(tables.roads, chain.from_iterable(successors.values()))

    def moved(closure: Closure) -> Closure:
        drawn = lines_by_road(closure)
        entries = {
            (road, segment): line_of(lines, rows[road]) if old in successors else drawn[old]
            for old, segment in zip(
                closure.roads, closure.segments or [(0, 0)] * len(closure.roads), strict=True
            )
            for road in successors.get(old, [old])
        }
        keys = sorted(entries)
        return replace(
            closure,
            roads=tuple(road for road, _ in keys),
            lines=(*(entries[key] for key in keys), *closure.lines[len(closure.roads) :]),
            segments=tuple(segment for _, segment in keys if closure.hours),
        )

    closures = [c if successors.keys().isdisjoint(c.roads) else moved(c) for c in tables.closures]
    return replace(tables, closures=tuple(closures))
