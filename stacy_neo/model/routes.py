"""What a query returns."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property, partial
from typing import Any, Literal, NamedTuple, Self, overload

from stacy_neo.model.geo import Box, Point
from stacy_neo.model.graph import FIXED_STOP, Street
from stacy_neo.model.info import NetworkInfo
from stacy_neo.model.notes import Note
from stacy_neo.model.on_demand import deferring, on_demand
from stacy_neo.model.path import Course, Waypoint
from stacy_neo.model.steps import Directions, Step
from stacy_neo.model.tags import NO_TAGS

OpenState = Literal["open", "closed", "unknown"]
Side = Literal["left", "right"]

NOTICEABLE_S = 15.0
"""A route must save more than this, in travel or in detour, to be a choice of its own."""


class Remark(Note):
    """A note that only says how words were understood, and is no cause for a warning."""


class Caveat(Remark):
    """A remark on the network and not on the query. A table has it in its small print."""


class Leg(NamedTuple):
    """One road of a route, between two junction ids. `points` are (lat, lon), ends included.

    Where a route starts or ends in mid-road, `points` and `length_m` are the part that is driven.
    """

    source: int
    target: int
    name: str | None
    length_m: float
    points: Sequence[Point]
    preferred: bool


@dataclass(frozen=True)
class Stop:
    """A stop at a POI. `open` holds from `arrive` to the end of the dwell."""

    id: str
    name: str | None
    category: str
    junction: int
    lat: float
    lon: float
    arrive: datetime
    dwell_s: float
    open: OpenState
    opening_hours: str | None
    position: int
    """Where in `Route.junctions` the stop is made."""
    brand: str | None = None
    address: str | None = None
    """Such as "Markt 3, 52062 Aachen", if the tags have one."""
    tags: Mapping[str, str] = field(default=NO_TAGS, repr=False)
    """Those of OpenStreetMap, and the further columns of a user's list. Every value is a text."""
    shuts: datetime | None = None
    """When the place shuts, if that is during the stay. `open` is then "closed"."""
    along_m: float | None = on_demand()
    """How far along the preferred path its nearest point to the place lies."""
    side: Side | None = on_demand()  # noqa: RUF009
    """As seen from the arriving car. None at the start, on the road itself or straight ahead."""

    @property
    def is_fixed(self) -> bool:
        """Whether it is a fixed stop. Its `category` is then "fixed_stop", and it has no hours."""
        return self.category == FIXED_STOP

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds no way to the database."""
        return vars(self) | {"along_m": self.along_m, "side": self.side}


@dataclass(frozen=True, repr=False)
class Path(Sequence[int]):
    """Junction ids from a start to an end, and the seconds that they take to drive."""

    junctions: list[int]
    travel_s: float
    _find_legs: Callable[[], list[Leg]] = field(repr=False, compare=False, kw_only=True)
    notes: tuple[str, ...] = field(default=(), kw_only=True)
    """What was mended, left out or taken to be meant, a sentence each."""
    moved_m: tuple[float, ...] = field(default=(), kw_only=True, compare=False)
    """How far the start, each via and the end were moved onto a road, if places were given."""
    depart: datetime | None = field(default=None, kw_only=True, compare=False)
    """When it leaves: for an arrival, the latest time at which it is there in time."""
    _course: Course | None = field(default=None, repr=False, compare=False, kw_only=True)
    _find_length_m: Callable[[], float] | None = field(
        default=None, repr=False, compare=False, kw_only=True
    )
    _find_uses: Callable[[], tuple[str, ...]] = field(
        default=tuple, repr=False, compare=False, kw_only=True
    )
    _find_climb: Callable[[], tuple[float, ...]] = field(
        default=tuple, repr=False, compare=False, kw_only=True
    )
    """The climb and the descent, or nothing."""
    _find_directions: Callable[["Path"], Directions] | None = field(
        default=None, repr=False, compare=False, kw_only=True
    )
    _destination: Point | None = field(default=None, repr=False, compare=False, kw_only=True)
    """The place at its end, which may lie to one side of the road."""

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds the legs and the directions in place of the way to the database."""
        return vars(self) | {
            "_find_legs": partial(list, self.legs),
            "_find_length_m": None,
            "_find_uses": partial(tuple, self.uses),
            "_find_climb": partial(tuple, self._climb),
            "_find_directions": partial(_given_before, self._directions),
        }

    def __copy__(self) -> Self:
        return replace(self)

    def __repr__(self) -> str:
        return f"<stacy_neo.Path of {len(self)} junctions: travel_s={self.travel_s:.1f}>"

    @property
    def _waypoints(self) -> Sequence[Waypoint]:
        return self._course.waypoints if self._course else ()

    @cached_property
    def legs(self) -> list[Leg]:
        """The roads with their names and shapes, fetched on first use."""
        return self._find_legs()

    @cached_property
    def length_m(self) -> float:
        """The length that is driven: the sum of the legs."""
        if self._find_length_m:
            return self._find_length_m()
        return sum((leg.length_m for leg in self.legs), 0.0)

    @cached_property
    def uses(self) -> tuple[str, ...]:
        """Which of "toll", "motorway", "ferry", "unpaved" and "tunnel" it drives on, in that order.

        It is fetched with the legs. Of a map that an earlier release imported, only motorways are
        known.
        """
        return self._find_uses()

    @property
    def climb_m(self) -> float | None:
        """All its rises together, fetched on first use. None if its roads have no heights."""
        return self._climb[0] if self._climb else None

    @property
    def descent_m(self) -> float | None:
        """Likewise its falls. The climb less this is how far the end lies above the start."""
        return self._climb[1] if self._climb else None

    @cached_property
    def _climb(self) -> tuple[float, ...]:
        return self._find_climb()

    @property
    def steps(self) -> list[Step]:
        """The directions, fetched on first use. A pickle of an earlier release has none."""
        return self._directions.steps

    @cached_property
    def _directions(self) -> Directions:
        return self._find_directions(self) if self._find_directions else Directions([], [])

    @overload
    def __getitem__(self, index: int) -> int: ...
    @overload
    def __getitem__(self, index: slice) -> list[int]: ...
    def __getitem__(self, index: int | slice) -> int | list[int]:
        return self.junctions[index]

    def __iter__(self) -> Iterator[int]:
        return iter(self.junctions)

    def __len__(self) -> int:
        return len(self.junctions)


@dataclass(frozen=True, repr=False)
class Route(Path):
    """A path with its stops. Dwell counts in none of the three costs.

    `detour_s` is the part of `travel_s` spent off the preferred path. `extra_s` is `travel_s` less
    that of the preferred path, and can be negative.
    """

    detour_s: float
    extra_s: float
    stops: list[Stop]
    arrive: datetime

    def __repr__(self) -> str:
        names = [stop.name or stop.id for stop in self.stops]
        costs = f"travel_s={self.travel_s:.1f}, detour_s={self.detour_s:.1f}"
        return f"<stacy_neo.Route by {names}: {costs}, extra_s={self.extra_s:z.1f}>"


@dataclass(frozen=True, kw_only=True)
class MatchedPath(Path):
    """The path that a track follows, and how the match went. Fixes are counted from 0."""

    length_m: float
    fixes: int
    """How many the track has."""
    fixes_used: int
    """How many were put on a road. Of fixes less than 30 m apart, one stands for all."""
    standing: int
    """How many repeat the one before, or nearly."""
    outliers: list[int]
    """The fixes in mid-track that were left out, as off the map or far out of the way."""
    gaps_m: list[float]
    """The straight length of each gap of over 600 m that the shortest way bridges."""
    ways_round_m: float
    """The length of the drives that go far round between two fixes, for want of a direct road."""
    loops_m: float
    """The length of the loops that were cut out."""
    cut_start_m: float
    """The length of track that was left out before the path starts."""
    cut_end_m: float
    notes: tuple[str, ...] = ()
    """What was bridged, left out or cut, a sentence each. Empty for a clean track."""


@dataclass(frozen=True)
class Stats:
    """The work behind an answer."""

    round_trips: int
    junctions_fetched: int
    labels: int
    candidates: int
    elapsed_s: float


@dataclass
class Further:
    """What a table or a page shows beside an answer's own routes."""

    open_route: Route | None = None
    """The best to places that are known to be open, if the answer has none."""
    as_good: list[tuple[list[int], Route]] = field(default_factory=list)
    """Routes to other places, each after the indices of the routes that it is as good as."""
    notes: list[str] = field(default_factory=list)
    """Why there is no open route."""
    first_openings: dict[str, str] = field(default_factory=dict)
    """For a note that no place is open, the sentence that says when the first opens."""

    @property
    def full_notes(self) -> list[str]:
        return [f"{note} {self.first_openings.get(note, '')}".strip() for note in self.notes]


@deferring("routes", "preferred")
@dataclass(frozen=True)
class BaseAnswer(Sequence[Route]):
    """The data of an `Answer`, without the forms that it can take. It acts as a list of routes."""

    routes: list[Route]
    preferred: Path
    exact: bool
    """True if it is proved that no route is missing."""
    stats: Stats
    depart: datetime
    visits: list[str]
    """Each stop that was asked for, such as "cafe,restaurant"."""
    network: NetworkInfo = field(repr=False)
    _find_streets: Callable[[Box], list[Street]] = field(repr=False, compare=False, kw_only=True)
    notes: tuple[str, ...] = field(default=(), kw_only=True)
    """What was mended, left out or taken to be meant, a sentence each. The path's come first."""
    ranked: bool = field(default=False, kw_only=True)
    """True if the routes are the ranking of `nearest`, and no skyline."""
    arrive: datetime | None = field(default=None, kw_only=True)
    """The arrival that was asked for, if any. `depart` is then that of the first route."""
    _find_further: Callable[["BaseAnswer", bool], Further] | None = field(
        default=None, repr=False, compare=False, kw_only=True
    )
    """With False, it leaves out what the row of a sweep has no room for."""
    _avoided: tuple[str, ...] = field(default=(), repr=False, compare=False, kw_only=True)
    """The kinds of road that the query kept off."""

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds the further routes, and no way to the database."""
        found = partial(_found_before, self._further)
        built = {"routes": self.routes, "preferred": self.preferred}
        return vars(self) | built | {"_find_streets": _no_streets, "_find_further": found}

    def _shown(self) -> list[int]:
        """The indices of the routes that a table shows at first. Only an `Answer` folds any."""
        return list(range(len(self)))

    @cached_property
    def _further(self) -> Further:
        return self._find_further(self, True) if self._find_further else Further()

    def __copy__(self) -> Self:
        return replace(self)

    def streets_in(self, box: Box) -> list[Street]:
        """The roads in and near a box: the background of a map. An unpickled answer has none.

        Args:
            box: South, west, north and east, in degrees.
        """
        return self._find_streets(box)

    @overload
    def __getitem__(self, index: int) -> Route: ...
    @overload
    def __getitem__(self, index: slice) -> list[Route]: ...
    def __getitem__(self, index: int | slice) -> Route | list[Route]:
        return self.routes[index]

    def __len__(self) -> int:
        return len(self.routes)


def _found_before(further: Further, _answer: BaseAnswer, _in_full: bool) -> Further:
    return further


def _given_before(directions: Directions, _path: Path) -> Directions:
    return directions


def _no_streets(_: Box) -> list[Street]:
    return []
