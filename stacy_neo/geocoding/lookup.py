"""Places by name: lists them, and takes one only if no other fits as well."""

from collections.abc import Callable, Sequence
from numbers import Integral
from typing import Any, NamedTuple

from stacy_neo.errors import InputError
from stacy_neo.geocoding import ranking
from stacy_neo.geocoding.corners import corners
from stacy_neo.geocoding.finder import Finder
from stacy_neo.geocoding.hits import Hit, words_beside
from stacy_neo.geocoding.labels import (
    degrees,
    label_of,
    labels_of,
    named_place,
    with_town,
    without_point,
)
from stacy_neo.geocoding.readings import PART_OF_NAME
from stacy_neo.geocoding.reverse import site_at
from stacy_neo.geocoding.towns import Towns
from stacy_neo.geocoding.typed import Typed
from stacy_neo.geocoding.vocabulary import AREAS, COUNTRY_NAMES, PROMINENT
from stacy_neo.legacy.layouts import layout_of
from stacy_neo.legacy.missing import require_name_index
from stacy_neo.model.geo import Point, distance_m
from stacy_neo.model.info import NetworkInfo
from stacy_neo.model.notes import Note
from stacy_neo.model.places import NamedPlace, Pin, Site
from stacy_neo.model.routes import Remark
from stacy_neo.parsing.places import MAX_PLACE_LENGTH, grid_point, point_of
from stacy_neo.store.places import PlaceIndex
from stacy_neo.store.reading.graph import LazyGraph
from stacy_neo.store.reading.view import View

MAX_HITS = 100

_MOST_LISTED = 8
_MOST_SHIFT_M = 250.0
"""A place whose label has its point may have moved this far, as when a shop is mapped anew."""


class AmbiguousPlaceError(InputError):
    """A text fits several places equally well."""


class _Found(NamedTuple):
    labels: dict[Hit, str]
    """The best first."""
    equals: int
    """How many of the first fit the text equally well. It may be more than there are labels."""
    has_more: bool
    """Whether there are yet more that were not looked at."""
    lack: str | None
    """Why there are none, if that is known."""


def search(view: View, text: Any, limit: Any, near: Any = None) -> list[NamedPlace]:
    if not isinstance(text, str) or len(text) > MAX_PLACE_LENGTH:
        raise InputError(
            f"Search for a text of up to {MAX_PLACE_LENGTH} letters, not {text!r:.40}."
        )
    if not isinstance(limit, int | Integral) or not 1 <= int(limit) <= MAX_HITS:
        raise InputError(f"The limit is a whole number from 1 to {MAX_HITS}, not {limit!r:.40}.")
    found = _find(view, text, [] if near is None else [point_of(near)])
    return [named_place(hit.site, label) for hit, label in found.labels.items()][:limit]


def address_at(view: View, place: Any) -> NamedPlace | None:
    point = point_of(place)

    def look(graph: LazyGraph, _: object) -> Site | None:
        if not layout_of(graph.info.format_version).has_name_index:
            return site_at(None, graph, point)
        index = _index_of(view, graph.info)
        site = site_at(index, graph, point)
        return site and with_town(site, Towns(index, graph))

    site = view.run("now", look)
    return site and named_place(site, label_of(site))


def meanings_of(
    view: View, text: str, near: Sequence[Point] = ()
) -> tuple[list[NamedPlace], str | None]:
    """The places that a text fits best, and what of the text the first one does not fit.

    With no places, the second may say why.
    """
    if len(text) > MAX_PLACE_LENGTH:
        return [], None
    meant, _, _, lack = _meant(view, text, near)
    doubt = next(iter(meant)).doubt if meant else lack
    return [named_place(hit.site, label) for hit, label in meant.items()], doubt


def is_postcode(view: View, text: str) -> bool:
    hits = (
        _find(view, text, ()).labels
        if layout_of(view.current().format_version).has_name_index
        else ()
    )
    return any(hit.site.category == "postcode" for hit in hits)


def pin_at(site: Site) -> Pin:
    is_poi = site.kind == "poi"
    is_landmark = site.kind == "landmark" and site.category not in AREAS
    building = site.point if is_poi or is_landmark or site.number else None
    return Pin(site.kerb or site.point, None if is_poi else site.street or None, is_poi, building)


def site_of(view: View, text: str, notes: list[str], near: Sequence[Point] = ()) -> Site:
    """The one place that a text means, given the rest of the trip. Which is added to `notes`."""
    found = _meant(view, text, near)
    name, point = without_point(text)
    if not found.labels:
        if found.lack and not point:
            raise InputError(f"{text!r} is no corner of {view.name!r}: {found.lack}.")
        return _as_point(view, text, notes)
    hit, *others = found.labels
    if others and not ranking.is_clearly_nearest(list(found.labels), near):
        raise AmbiguousPlaceError(_choice(text, found))
    site = hit.site
    why = ", the nearest to the trip of those that fit" if others else ""
    why += ", which is between two numbers on the map" if site.category == "interpolated" else ""
    took = f"Took {text!r} as {label_of(site)} at {degrees(site.point)}{why}"
    plain = f"“{name}” was taken as {label_of(site)}{why}"
    if hit.doubt:
        notes.append(Note(f"{took}, {hit.doubt}.", f"{plain}, {hit.doubt}."))
    else:
        # Whoever gives the point with the name has already chosen the place.
        notes.append(Remark(f"{took}.", "" if point else f"{plain}."))
    return site


def _choice(text: str, found: _Found) -> str:
    """Asks for one of several places."""
    first, label = next(iter(found.labels.items()))
    listed = "; ".join(map(repr, list(found.labels.values())[:_MOST_LISTED]))
    more = "; ..." if len(found.labels) > _MOST_LISTED else "."
    fit = f"{text!r} fits {found.equals}{' or more' * found.has_more} places"
    if first.doubt:
        fit += f", but none in full. The best is {label!r}, {first.doubt}"
    return f"{fit}. Name one of them: {listed}{more}"


def _as_point(view: View, text: str, notes: list[str]) -> Site:
    """What a text stands for that names no place of the map."""
    name, point = without_point(text)
    if point:
        # To a driver the name is only a label for the point, such as "Work".
        notes.append(Note(f"The map has no place {text!r}, so its point was taken.", ""))
    elif not (point := grid_point(text)):
        raise InputError(
            f"{text!r} is neither LAT,LON nor an address, a street or a POI of {view.name!r}. "
            "Try another spelling, a junction id or a point."
        )
    return Site("point", name, point)


def _meant(view: View, text: str, near: Sequence[Point]) -> _Found:
    """The hits that fit the text equally well."""
    labels, equals, has_more, lack = _find(view, text, near)
    hits = list(labels)
    if point := without_point(text)[1]:
        hits = [hit for hit in hits[:1] if distance_m(point, hit.site.point) <= _MOST_SHIFT_M]
    elif hits:
        # A label that says more than a name comes from someone who has already chosen.
        chosen = [hit for hit in hits if hit.site.name != text == labels[hit] and not hit.doubt]
        hits = chosen or hits[:equals]
    return _Found({hit: labels[hit] for hit in hits}, equals, has_more, lack)


def _find(view: View, text: str, near: Sequence[Point]) -> _Found:
    name, point = without_point(text)
    near = [point] if point else near

    def look(graph: LazyGraph, _: object) -> _Found:
        require_name_index(graph.info)
        index = _index_of(view, graph.info)
        towns = Towns(index, graph)

        def finder_for(words: str) -> Finder:
            return Finder(index, towns, Typed(words, _lands(graph.info)), near)

        finder = finder_for(name)
        hits, lack = _hits(finder, finder_for)
        hits, equals = ranking.ranked(hits, near)
        if point:
            hits.sort(key=lambda hit: distance_m(point, hit.site.point))
        shown = [hit._replace(site=with_town(hit.site, towns)) for hit in hits[:MAX_HITS]]
        labels = labels_of([hit.site for hit in shown])
        return _Found(dict(zip(shown, labels, strict=True)), equals, finder.is_cut_short, lack)

    return view.run("now", look)


def _hits(finder: Finder, finder_for: Callable[[str], Finder]) -> tuple[list[Hit], str | None]:
    """Of the text as one name, and where that leaves a doubt, as a corner or as a compound."""
    typed = finder.typed
    hits = finder.hits() if typed.words else []
    sure = [hit for hit in hits if hit.is_sure and hit.cost < PART_OF_NAME]
    if not sure and (apart := typed.with_kind_apart()):
        hits += [hit for hit in finder_for(apart).hits() if hit.site.category in PROMINENT]
    if any(hit.site.kind == "address" or not words_beside(typed, hit.reading) for hit in sure):
        return hits, None
    # "Broadway & 23rd St" is not the station "23rd Street" that lies on Broadway.
    found, lack = corners(typed, finder_for)
    if lack:  # no guess is made at one of the two streets
        hits = [hit for hit in hits if not hit.doubt]
    elif any(not hit.doubt for hit in found):
        hits = [hit for hit in hits if not words_beside(typed, hit.reading)]
    return hits + found, lack


def _index_of(view: View, info: NetworkInfo) -> PlaceIndex:
    return PlaceIndex(view.connection, info.name, info.stored_revision)


def _lands(info: NetworkInfo) -> list[str]:
    """How an address may name the country and the state of the map."""
    codes = (info.region or info.country or "").split("-")
    return [*filter(str.isalpha, codes), *COUNTRY_NAMES.get(codes[0], "").split(",")]
