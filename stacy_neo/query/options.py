"""A query as its user states it. Python, the shell, batch rows and HTTP all fill in this one."""

import math
import operator
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import UTC
from itertools import islice
from numbers import Integral
from typing import Any

from stacy_neo.errors import InputError, unknown_name
from stacy_neo.model import limits
from stacy_neo.model.avoidance import Avoidance
from stacy_neo.model.places import At, Place
from stacy_neo.model.routes import Path
from stacy_neo.parsing.avoidance import Kinds, Size, parse_kinds, parse_vehicle
from stacy_neo.parsing.places import junction_id, place_of
from stacy_neo.parsing.times import Departure, parse_departure
from stacy_neo.query.choices import ALGORITHMS, RANKINGS, SKYLINES
from stacy_neo.query.errands import TEXTS, PerStop, errands_of
from stacy_neo.query.values import is_many, seconds_of, signed_seconds_of

OPEN_MAX_DETOUR_S = 3600.0
"""The greatest detour to an open POI, where the caller names none."""


SWEEP_TIME_LIMIT_S = 300.0
"""How long all the queries of a sweep may search, where the caller names no limit."""


@dataclass(kw_only=True)
class Trip:
    """A departure or an arrival, and the preferred path in one of three ways.

    Making one checks all that can be checked without the network, and brings each field to one
    form. To change a field, use `dataclasses.replace`, which checks again.
    """

    path: Iterable[int] | None = None
    """A `Path`, which is kept as it is, or junction ids, which become a list."""
    origin: Place | None = None
    destination: Place | None = None
    via: Iterable[Place] = ()
    stop_at: Iterable[Place | At] = ()
    """The fixed stops that a path from places runs through, and that a track keeps its loops to."""
    track: Any = None
    """What `Network.match` takes. Only a `str` or a `PathLike` can name a file."""
    depart: Departure = "now"
    arrive: Departure | None = None
    avoid: Kinds = ()
    """The kinds of road to keep off, which become a tuple in the order of `KINDS`."""
    vehicle: Size = None
    """Its size, which becomes a dict in metres and tonnes."""
    directions: bool = False
    """Whether the output is to have the steps. No search reads it."""

    def __post_init__(self) -> None:
        ends = (self.origin is not None) + (self.destination is not None)
        if ends == 1 or (self.path is not None) + (self.track is not None) + bool(ends) != 1:
            raise InputError("Give the preferred path in one way: path, from with to, or track.")
        if self.arrive is not None:
            if self.depart != "now":
                raise InputError("Give either depart or arrive, not both.")
            parse_departure(self.arrive, UTC, "arrival")
        self.via = [place_of(via) for via in _listed("via", self.via, limits.MAX_VIAS)]
        stops = _listed("stop_at", self.stop_at, limits.MAX_STOPS)
        self.stop_at = [At(place_of(at.place if isinstance(at, At) else at)) for at in stops]
        if ends:
            self.origin, self.destination = place_of(self.origin), place_of(self.destination)
        elif self.via:
            raise InputError("--via goes with --from and --to.")
        if self.path is not None and not isinstance(self.path, Path):
            self.path = junction_ids(self.path)
        self.avoid, self.vehicle = parse_kinds(self.avoid), parse_vehicle(self.vehicle)
        self.avoidance = Avoidance.of(self.avoid, self.vehicle)


@dataclass(kw_only=True)
class Query(Trip):
    """A trip, its stops, and which routes are wanted. `Network.skyline` explains the fields."""

    visit: str | At | Sequence[str | At]
    stop_at: Iterable[Place | At] = field(default=(), init=False)
    name: PerStop = None
    where: PerStop = None
    between: PerStop = None
    near: PerStop = None
    dwell_s: float | Sequence[float] = 0
    any_order: bool = False
    shortcuts: bool = False
    skyline: str = SKYLINES[0]
    max_detour_s: float | None = None
    max_extra_s: float | None = None
    open_only: bool = False
    known_hours: bool = False
    time_limit_s: float | None = None
    algorithm: str = ALGORITHMS[0]
    local_pruning: bool = True
    global_pruning: bool = True
    k: int | None = None
    """Ask for this many different POIs, ranked `by` detour or extra time, and not the skyline."""
    by: str = RANKINGS[0]

    def __post_init__(self) -> None:
        super().__post_init__()
        texts = {key: getattr(self, key) for key in TEXTS}
        self.errands = errands_of(self.visit, self.dwell_s, texts)
        self.visit = [errand.visit for errand in self.errands]
        self.stop_at = [visit for visit in self.visit if isinstance(visit, At)]
        self.dwell_s = [errand.dwell_s for errand in self.errands]
        for key in TEXTS:
            setattr(self, key, [getattr(errand, key) for errand in self.errands])
        if self.max_detour_s is not None and (self.minds_hours or self.max_detour_s != math.inf):
            most_s = limits.MAX_DETOUR_S
            self.max_detour_s = seconds_of("The greatest detour", self.max_detour_s, most_s)
        if self.max_extra_s is not None and self.max_extra_s != math.inf:
            most_s = limits.MAX_DETOUR_S
            self.max_extra_s = signed_seconds_of("The most added time", self.max_extra_s, most_s)
        if self.time_limit_s is not None:
            self.time_limit_s = seconds_of("The time limit", self.time_limit_s)
        _check_choice("skyline", self.skyline, SKYLINES)
        _check_choice("algorithm", self.algorithm, ALGORITHMS)
        _check_choice("ranking", self.by, RANKINGS)
        if self.algorithm != "paper" and not (self.local_pruning and self.global_pruning):
            raise InputError("Only the algorithm 'paper' has prunings that can be switched off.")
        if self.k is not None:
            self._check_nearest()

    @property
    def minds_hours(self) -> bool:
        return self.open_only or self.known_hours

    @property
    def detour_limit_s(self) -> float:
        if self.max_detour_s is not None:
            return self.max_detour_s
        return OPEN_MAX_DETOUR_S if self.minds_hours else math.inf

    def _check_nearest(self) -> None:
        if not isinstance(self.k, int | Integral) or not 1 <= self.k <= limits.MAX_NEAREST:
            raise InputError(
                f"k must be a whole number from 1 to {limits.MAX_NEAREST}, not {self.k!r:.40}."
            )
        self.k = int(self.k)
        categories = sum(isinstance(errand.visit, str) for errand in self.errands)
        if categories > 1:
            raise InputError("`nearest` takes one visit. For either of two, write cafe,bar.")
        if not categories:
            raise InputError("`nearest` needs one category to rank, beside any fixed stops.")
        if self.shortcuts or (self.skyline, self.algorithm) != (SKYLINES[0], ALGORITHMS[0]):
            raise InputError("`nearest` takes neither shortcuts, nor a skyline, nor an algorithm.")


def _check_choice(name: str, value: str, choices: Sequence[str]) -> None:
    if value not in choices:
        raise unknown_name(name, str(value)[:40], choices)


def _listed(name: str, given: Any, most: int) -> list[Any]:
    places = list(islice(given, most + 1)) if is_many(given) else None
    if places is None or any(isinstance(place, float) for place in places):
        raise InputError(
            f"`{name}` is a list of places, such as [(50.77, 6.08)], not {given!r:.60}."
        )
    if len(places) > most:
        what = "vias" if name == "via" else "stops"
        raise InputError(f"There are too many {what}: the limit is {most:,}.")
    return places


def junction_ids(path: Any) -> list[int]:
    if not is_many(path):
        raise InputError(f"A path is a list of junction ids, not {path!r:.60}.")
    given = list(islice(path, limits.MAX_PATH_JUNCTIONS + 1))
    if not given:
        raise InputError("The path is empty.")
    if len(given) > limits.MAX_PATH_JUNCTIONS:
        raise InputError(
            f"The path is too long: the limit is {limits.MAX_PATH_JUNCTIONS:,} junctions."
        )
    try:  # all at once, which takes a fifth of the time
        ids = list(map(operator.index, given))
        junction_id(min(ids))
        junction_id(max(ids))
    except TypeError:
        return [junction_id(each) for each in given]
    return ids
