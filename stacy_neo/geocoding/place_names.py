"""Judges how well stored places fit what someone has typed.

A text is read as a name with words before and after it, which the place must account for: its
house number, its street, its postcode, its town or its category. Each liberty has a cost.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from stacy_neo.model.geo import METRES_PER_DEGREE, Point, distance_m
from stacy_neo.model.places import Site
from stacy_neo.parsing.spelling import Word, begins, joined, slips_between, words_of

_NUMBER_AMONG_OTHERS = 1  # 14 for 14-16
_OTHER_NUMBER = 2
_PART_OF_NAME = 4
_SLIP = 8
_UNFINISHED = 7
_IGNORED = 24

_ONE_PLACE_M = 150.0
_ONE_SITE_M = 500.0
_BEFORE_A_NUMBER = frozenset({"n", "no", "nr", "num", "numero"})
_AFTER_A_NUMBER = frozenset({"bis", "ter"})
_WELL_KNOWN = {
    *("hospital", "university", "townhall", "theatre", "place_of_worship"),
    *("mall", "bus_station", "marketplace"),
}
"""Categories that other things are named after."""
_NAMED_AFTER_OTHERS = {
    *("parking", "parking_entrance", "bicycle_parking", "car_sharing", "bicycle_rental"),
    *("taxi", "charging_station"),
}


class Typed:
    """The words of a text."""

    def __init__(self, text: str) -> None:
        self.words: list[Word] = []
        self.commas = set()
        """The numbers of the words that have a comma or a bracket before them."""
        for part in re.split(r"[,;()]", text):
            self.commas.add(len(self.words))
            self.words += words_of(part)
        size = len(self.words)
        spans = ((first, end) for first in range(size) for end in range(first + 1, size + 1))
        self.runs = {(first, end): joined(self.words[first:end]) for first, end in spans}


class Reading(NamedTuple):
    """The words from `first` up to `end`, taken as a name."""

    cost: int
    first: int
    end: int
    is_whole: bool = False


class Hit(NamedTuple):
    cost: int
    site: Site
    is_whole: bool
    """Whether all of its name was typed."""
    doubt: str | None
    """What of the text it does not fit."""


def readings(typed: Typed, spelling: str) -> list[Reading]:
    """The ways in which a part of the text may mean this name."""
    words = words_of(spelling)
    whole = joined(words)
    found = [
        Reading(slips * _SLIP, first, end, is_whole=True)
        for (first, end), run in typed.runs.items()
        if (slips := slips_between(run, whole)) is not None
    ]
    for first in range(len(typed.words)):
        if first in typed.commas or typed.words[first - 1].plain.isdecimal():
            found += _parts(typed, first, words)
    if len(typed.words) > 1 and begins(whole, typed.runs[0, len(typed.words)]):
        found.append(Reading(_PART_OF_NAME + _UNFINISHED, 0, len(typed.words)))
    return found


def _parts(typed: Typed, first: int, name: Sequence[Word]) -> Iterator[Reading]:
    """Runs of words that are all in the name, with one slip at most."""
    cost, left, has_letters = _PART_OF_NAME, list(name), False
    for at, word in enumerate(typed.words[first:], first):
        costs = [(_word_cost(word, own, at + 1 == len(typed.words)), own) for own in left]
        word_cost, own = min(costs, default=(_IGNORED, word))
        cost += word_cost
        if cost >= _PART_OF_NAME + 2 * _SLIP:
            return
        left.remove(own)
        has_letters |= word.plain.isalpha()
        if has_letters:
            yield Reading(cost, first, at + 1)


def _word_cost(typed: Word, own: Word, is_last: bool) -> int:
    slips = slips_between(typed, own)
    if slips != 0 and is_last and begins(own, typed):
        return _UNFINISHED
    return _IGNORED if slips is None else slips * _SLIP


class Promise(NamedTuple):
    """Which names to look at first: the least. Many have a town's name in them, as texts do."""

    leaves_words: bool
    is_part: bool
    letters_before: int
    letters_after: int
    cost: int


def promise(typed: Typed, reading: Reading) -> Promise:
    before, after = (
        sum(len(word.plain) for word in words if word.plain.isalpha() and len(word.plain) > 1)
        for words in (typed.words[: reading.first], typed.words[reading.end :])
    )
    return Promise(before + after > 0, not reading.is_whole, before, after, reading.cost)


def hits_among(typed: Typed, reading: Reading, sites: Sequence[Site]) -> Iterator[Hit]:
    """`sites` are those of one node whose name has this reading."""
    if not any(site.kind in ("street", "address") for site in sites):
        yield from filter(None, (_named_hit(typed, reading, site) for site in sites))
        return
    for street, houses in _streets(sites):
        towns = {text for house in houses for text in (house.city, house.postcode)}
        if (rest := _rest(typed, reading, sorted(towns))) is None:
            continue
        for cost, site, doubt in _houses(street, houses, rest):
            yield Hit(reading.cost + rest.cost + cost, site, reading.is_whole, doubt or rest.doubt)


def _named_hit(typed: Typed, reading: Reading, site: Site) -> Hit | None:
    """Of a POI or a landmark. A house number is passed over if it comes with the right street."""
    rest = _rest(typed, reading, (site.street, site.category, site.city, site.postcode))
    if rest is None or (rest.number and site.street not in rest.explained):
        return None
    cost, is_whole = reading.cost + rest.cost + _OTHER_NUMBER * bool(rest.number), reading.is_whole
    if is_whole and site.category in _NAMED_AFTER_OTHERS:  # the car park "Hauptbahnhof"
        cost, is_whole = cost + _PART_OF_NAME, False
    elif reading.cost == _PART_OF_NAME and site.city:  # "Hauptbahnhof" for "Aachen Hauptbahnhof"
        town = words_of(site.city)
        words = [word for word in words_of(site.name) if word not in town]
        if is_whole := joined(words).short == typed.runs[reading.first, reading.end].short:
            cost -= _PART_OF_NAME - 1
    return Hit(cost, site, is_whole, rest.doubt)


class _Rest(NamedTuple):
    """What the words around a name say."""

    cost: int
    number: str
    explained: frozenset[str]
    doubt: str | None


def _rest(typed: Typed, reading: Reading, known: Sequence[str]) -> _Rest | None:
    """None if they cannot be about this place."""
    left = set(range(len(typed.words))) - set(range(reading.first, reading.end))
    cost, explained = 0, set()
    for text in filter(None, known) if left else ():
        own = joined(words_of(text))
        fits = [
            (slips, span)
            for span, run in typed.runs.items()
            if left.issuperset(range(*span)) and (slips := slips_between(run, own)) is not None
        ]
        if fits:
            slips, span = min(fits)
            cost += slips * _SLIP
            left -= set(range(*span))
            explained.add(text)
    number = _take_number(typed, left)
    if not left:
        return _Rest(cost, number, frozenset(explained), None)
    # Only what follows can be ignored, such as a town or a country that the map does not state.
    is_set_off = number or typed.commas & {*range(reading.end, min(left) + 1)}
    has_letters = not typed.runs[reading.first, reading.end].plain.isdecimal()
    if min(left) < reading.end or not (is_set_off and has_letters):
        return None
    ignored = " ".join(typed.words[at].plain for at in sorted(left))
    return _Rest(cost + _IGNORED + len(left), number, frozenset(explained), f"ignoring {ignored!r}")


def _take_number(typed: Typed, left: set[int]) -> str:
    """The first house number among the words that are `left`, which loses them."""
    texts = [word.plain for word in typed.words]
    first = min((at for at in left if texts[at].isdecimal() and len(texts[at]) < 7), default=None)
    if first is None:
        return ""
    end = first + 1
    while end in left and _is_suffix(texts[end], texts[first]):
        end += 1
    if first - 1 in left and texts[first - 1] in _BEFORE_A_NUMBER:
        left.remove(first - 1)
    left -= set(range(first, end))
    return " ".join(texts[first:end])


def _is_suffix(text: str, number: str) -> bool:
    if text.isdecimal():  # as in "9-11", but no postcode
        return len(text) <= max(3, len(number))
    return len(text) == 1 or text in _AFTER_A_NUMBER


def _number(text: str) -> str:
    return text if text.isdecimal() else " ".join(word.plain for word in words_of(text))


def _streets(sites: Sequence[Site]) -> Iterator[tuple[Site, list[Site]]]:
    """Each street of one name, with the houses that are nearest to it."""
    houses = [site for site in sites if site.kind == "address"]
    streets = [site for site in sites if site.kind == "street"]
    if not streets:  # it has no road for cars, or the roads spell it otherwise
        towns = {house.city: house for house in reversed(houses) if house.city} or {"": houses[0]}
        streets = [house._replace(kind="street", number="") for house in towns.values()]
    own: list[list[Site]] = [[] for _ in streets]
    for house in houses:
        apart_m = [distance_m(house.point, s.point) for s in streets] if len(own) > 1 else [0.0]
        own[apart_m.index(min(apart_m))].append(house)
    for street, its_houses in zip(streets, own, strict=True):
        cities = Counter(house.city for house in its_houses if house.city).most_common(1)
        yield street._replace(city=cities[0][0] if cities else "", postcode=""), its_houses


def _houses(
    street: Site, houses: Sequence[Site], rest: _Rest
) -> Iterator[tuple[int, Site, str | None]]:
    """The houses with the number, or else the next best thing, each with its cost and doubt."""
    if not rest.number:
        yield 0, street, None
        return
    numbered = [(_number(house.number), house) for house in houses]
    same = [(0, house) for number, house in numbered if number == rest.number] or [
        (_NUMBER_AMONG_OTHERS, house)
        for number, house in numbered
        if rest.number in re.findall(r"\d+(?: [^\d ]+)?", number)
    ]
    for cost, house in same:
        elsewhere = rest.explained and not rest.explained & {house.city, house.postcode}
        yield cost + bool(elsewhere), house, None
    if not same:
        wanted = int(rest.number.split()[0])
        apart = [
            (abs(own - wanted) + 20 * ((own - wanted) % 2), len(number), at)  # odd on one side
            for at, (number, _) in enumerate(numbered)
            if (digits := re.match(r"\d{1,9}", number)) and (own := int(digits[0]))
        ]
        nearest = numbered[min(apart)[2]][1] if apart else street
        yield _OTHER_NUMBER, nearest, f"as the map has no number {rest.number}"


def ranked(hits: Sequence[Hit], near: Point | None = None) -> list[Hit]:
    """The best first, and each place once."""

    def order(hit: Hit) -> tuple[object, ...]:
        apart_m = 0.0 if near is None else distance_m(near, hit.site.point)
        site = hit.site
        return apart_m, *_merit(hit), len(site.name), not site.city, site[:7], site.category

    kept: list[Hit] = []
    by_name: dict[str, list[Site]] = defaultdict(list)
    for hit in sorted(hits, key=order):
        namesakes = by_name[hit.site.name.casefold()]
        if not any(_is_same(hit.site, other) for other in namesakes):
            namesakes.append(hit.site)
            kept.append(hit)
    return kept


def rivals(hits: Sequence[Hit]) -> list[Hit]:
    """Of ranked hits, those that the text may as well mean as the first, which is among them."""
    best = hits[0]

    def is_rival(hit: Hit) -> bool:
        site = hit.site
        if site.category in _WELL_KNOWN and _is_annex(site, best.site):
            return False
        if site.category and site.category == best.site.category:  # "Aldi" beside "Aldi Süd"
            return hit.cost <= best.cost + _PART_OF_NAME * best.is_whole
        is_part = site.kind != "address" and distance_m(site.point, best.site.point) < _ONE_PLACE_M
        return _merit(hit) == _merit(best) and not (is_part and site.kind != "street")

    return [best, *filter(is_rival, hits[1:])]


def _is_annex(site: Site, main: Site) -> bool:
    """As "City Hospital: Day Clinic" is of "City Hospital"."""
    own, other = words_of(site.name), words_of(main.name)
    return len(own) > len(other) and own[: len(other)] == other


def _merit(hit: Hit) -> tuple[int, bool]:
    """Lower is better. By its whole name, a landmark is as well known as a street."""
    site = hit.site
    is_known = site.kind in ("address", "street") or site.category in _WELL_KNOWN
    return hit.cost, not (is_known or (site.kind == "landmark" and hit.is_whole))


def _is_same(site: Site, other: Site) -> bool:
    """Of two with one name."""
    if abs(site.point[0] - other.point[0]) * METRES_PER_DEGREE > _ONE_SITE_M:
        return False
    if "address" in (site.kind, other.kind) and _number(site.number) != _number(other.number):
        return False
    is_branch = site.kind == "address" or (site.category and site.category == other.category)
    return distance_m(site.point, other.point) < (_ONE_PLACE_M if is_branch else _ONE_SITE_M)
