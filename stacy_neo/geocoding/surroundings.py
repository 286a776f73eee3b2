"""The words around a name, which a place must account for: its street, postcode or town."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

from stacy_neo.geocoding.readings import IGNORED, SLIP, TRIFLE, Reading, readings
from stacy_neo.geocoding.towns import Towns
from stacy_neo.geocoding.typed import Span, Typed
from stacy_neo.geocoding.vocabulary import PARTICLES
from stacy_neo.model.geo import Point, distance_m
from stacy_neo.model.places import Site, StoredStreet, Town
from stacy_neo.parsing.other_names import halves_of
from stacy_neo.parsing.place_words import is_unspaced, whole_name

_OFF_STREET_M = 120.0
_OF_POSTCODE_M = 1500.0
"""A place whose address has no postcode may have any whose centre is this near."""
_NEARBY = 2
# On top of `IGNORED`: a wrong postcode is preferred to a wrong town, and that to a wrong street.
_OTHER_TOWN = 4
_OTHER_STREET = 8


class Account(NamedTuple):
    cost: int
    left: frozenset[int]
    """The words that the place does not account for."""
    explained: frozenset[str]


class Verdict(NamedTuple):
    cost: int
    doubt: str | None = None
    """What of the text the place does not fit."""
    astray_m: float = 0.0
    """How far it is from the town or the street that the text names, if it lies in another."""


class Surroundings:
    """Judges them for one text."""

    def __init__(self, typed: Typed, towns: Towns) -> None:
        self.typed = typed
        self.named: Mapping[Span, list[Site]] = {}
        """The towns and postcodes that the text is known to name."""
        self.streets: Mapping[Span, list[StoredStreet]] = {}
        """Likewise, the streets."""
        self._town_readings: dict[Town, list[Reading]] = {}
        self._towns = towns
        self._readings: dict[str, list[Reading]] = {}

    def account(
        self, left: Collection[int], point: Point, names: Iterable[str], postcodes: Iterable[str]
    ) -> Account:
        """What a place at this point, with these names and postcodes, makes of the words."""
        rest, cost, explained = set(left), 0, set()
        if not rest <= self.typed.asides:
            codes = list(filter(None, postcodes))
            fits = [*self._fits(names), *self._postcodes(codes), *self._towns_at(point)]
            fits += [] if codes else self._postcodes_near(point)
            for fit in sorted(fits, key=lambda own: (own.cost >= SLIP, own.first - own.end, own)):
                if rest.issuperset(words := range(*fit.span)):
                    rest -= set(words)
                    cost += fit.cost
                    explained.add(fit.name)
                    # As in "Aldi on High Street".
                    while words[0] - 1 in rest and self._is_particle(words[0] - 1):
                        rest.remove((words := range(words[0] - 1, fit.end))[0])
        return Account(cost, frozenset(rest - self.typed.asides), frozenset(explained))

    def with_street_nearby(self, account: Account, point: Point) -> Account:
        """A shop is also asked for by a street that it is close to."""
        for span, streets in self.streets.items():
            if account.left.issuperset(words := range(*span)):
                points = (each for own in streets for each in (own.middle.point, *own.junctions))
                if any(distance_m(point, each) <= _OFF_STREET_M for each in points):
                    left = {at for at in account.left - set(words) if not self._is_particle(at)}
                    return Account(account.cost + _NEARBY, frozenset(left), account.explained)
        return account

    def _postcodes_near(self, point: Point) -> Iterator[Reading]:
        for span, sites in self.named.items():
            for site in sites:
                if site.category == "postcode" and distance_m(point, site.point) <= _OF_POSTCODE_M:
                    yield Reading(_NEARBY, *span, name=site.name)

    def _is_particle(self, at: int) -> bool:
        return self.typed.words[at].plain in PARTICLES

    def _fits(self, names: Iterable[str]) -> Iterator[Reading]:
        for name in filter(None, names):
            if name not in self._readings:
                self._readings[name] = [
                    each._replace(name=name)
                    for text in (name, *halves_of(name))
                    for each in readings(self.typed, text, anywhere=True)
                ]
            # "Norwell" is no part of "North Norwell" where the map has both.
            for each in self._readings[name]:
                if each.cost <= TRIFLE or each.span not in self.named:
                    yield each

    def _postcodes(self, codes: Iterable[str]) -> Iterator[Reading]:
        """A postcode allows no slip, but its first part will do."""
        for code in codes:
            for cost, text in ((0, code), (TRIFLE, code.replace("-", " ").partition(" ")[0])):
                for span in spans_of_postcode(self.typed, text):
                    yield Reading(cost, *span, name=code)

    def _towns_at(self, point: Point) -> Iterator[Reading]:
        for cost, town in self._towns.at(point):
            if town.category == "postcode":
                yield from self._postcodes([town.name])
                continue
            if town not in self._town_readings:
                self._town_readings[town] = [
                    Reading(0, *span, name=name)
                    for name in town.other_names
                    for span in self.typed.spans_of(whole_name(name))
                ]
            for each in (*self._fits([town.name]), *self._town_readings[town]):
                yield each._replace(cost=each.cost + cost)

    def verdict(
        self, reading: Reading, account: Account, point: Point, has_number: bool, is_house: bool
    ) -> Verdict | None:
        """None if the words that are left cannot be passed over, and so are about another place."""
        if not account.left:
            return Verdict(account.cost)
        towns = {span: self.named[span] for span in self.named if account.left >= set(range(*span))}
        unknown = account.left - {at for span in towns for at in range(*span)}
        if unknown and not self._may_ignore(reading, unknown, has_number, is_house):
            return None
        streets = {
            span: [street.middle for street in own]
            for span, own in self.streets.items()
            if unknown >= set(range(*span))
        }
        unknown -= {at for span in streets for at in range(*span)}
        ignoring = f"ignoring {self.typed.quoted(unknown)!r}"
        cost = account.cost + IGNORED + len(unknown)
        if not (missed := streets or towns):
            return Verdict(cost, ignoring)
        is_elsewhere = any(sites[0].category != "postcode" for sites in towns.values())
        cost += _OTHER_TOWN * is_elsewhere + _OTHER_STREET * bool(streets)
        sites = missed[min(missed, key=lambda span: (span[0] - span[1], span))]
        astray_m, name = min((distance_m(point, site.point), site.name) for site in sites)
        doubt = f"which is not in {name} but {astray_m / 1000:.1f} km from its centre"
        return Verdict(cost, f"{doubt}, and {ignoring}" if unknown else doubt, astray_m)

    def _may_ignore(
        self, reading: Reading, words: Collection[int], has_number: bool, is_house: bool
    ) -> bool:
        """What is set off may be a town that the map lacks, or the name of a firm or a house."""
        typed = self.typed
        if typed.runs[reading.span].plain.isdecimal():
            return False
        if before := [at for at in words if at < reading.first]:
            # In East Asia an address begins with its city, and has no commas.
            is_eastern = reading.is_whole and is_unspaced(typed.words[reading.first])
            is_set_off = typed.commas & {*range(max(before) + 1, reading.first + 1)}
            if not ((is_house and is_set_off) or (is_eastern and reading.end - reading.first > 2)):
                return False
        after = [at for at in words if at >= reading.end]
        return not after or has_number or bool(typed.commas & {*range(reading.end, min(after) + 1)})


def spans_of_postcode(typed: Typed, code: str) -> list[Span]:
    """With or without its space."""
    own = whole_name(code)
    return [span for span in typed.spans_of(own) if typed.runs[span].plain == own.plain]
