"""An answer as a table for a terminal."""

import textwrap

from stacy_neo.model.routes import BaseAnswer, Route, Stop
from stacy_neo.output import doors, words
from stacy_neo.output.alternatives import Alternative, alternatives_of
from stacy_neo.output.columns import fitted, printable, shortened
from stacy_neo.output.folding import folded_into

WIDTH = 80
"""Sentences are wrapped to this. A row with a long name may take up to 100 columns."""

NAME_WIDTH = 26
_HEADER = ("#", "Stop", "There at", "Hours", "Added", "Off route")
_HOW_TO_UNFOLD = "To see all, add --all, or call to_table(all_routes=True)."


def answer_table(answer: BaseAnswer, all_routes: bool = False) -> str:
    """A route keeps its number in the whole answer, so folded ones leave gaps."""
    shown = [index for index, into in enumerate(folded_into(answer)) if all_routes or into is None]
    folded = len(answer) - len(shown)
    opening = [words.shown_headline(answer, folded) + ".", words.setting(answer)]
    closing = [f"{words.folding(folded)} {_HOW_TO_UNFOLD}"] if folded else []
    closing += doors.caveats(
        answer.network, [*answer, *(each.route for each in alternatives_of(answer))]
    )
    closing += words.caveats(answer) + words.credit(answer.network)
    parts = [
        wrapped(opening),
        _routes(answer, shown),
        wrapped(answer._further.full_notes),
        wrapped(closing),
    ]
    return "\n\n".join(filter(None, parts))


def wrapped(sentences: list[str], indent: str = "") -> str:
    """Each sentence on lines of its own."""
    wrapper = textwrap.TextWrapper(WIDTH, indent, indent, break_on_hyphens=False)
    return "\n".join(wrapper.fill(printable(sentence)) for sentence in sentences)


def _routes(answer: BaseAnswer, shown: list[int]) -> str:
    if not answer:
        return wrapped(list(answer.notes))  # which say why
    routes = [answer[index] for index in shown]
    decimals = words.decimals_for(routes)
    listed = list(zip(shown, routes, words.merits(routes), strict=True))
    alternatives = alternatives_of(answer)
    listed += [
        (len(answer), each.route, doors.MERIT) for each in alternatives if each.beside is None
    ]
    rows = []
    for index, route, merit in listed:
        first, *later = _stop_cells(answer, route)
        added = words.minutes(route.extra_s, decimals, signed=True)
        off = words.minutes(route.detour_s, decimals)
        rows.append([str(index + 1), *first, added, off, words.other_end(route, answer), merit])
        rows += [["", *cells, "", "", "", ""] for cells in later]
    titles = (*_HEADER, "Leave" if answer.arrive else "Arrive", "")
    header, *lines = fitted(titles, rows, right={0, 4, 5}, names=1).split("\n")
    indent = " " * header.index("Stop")
    blocks = []
    for index, route, _ in listed:
        own, lines = lines[: len(route.stops)], lines[len(route.stops) :]
        equals = [each for each in alternatives if each.beside == index]
        sentences = [*words.directions(route), *_openings(answer, route)]
        sentences += _as_good(answer, equals, decimals)
        blocks.append("\n".join([*own, wrapped(sentences, indent + "  ")]))
    return "\n".join([header, *blocks])


def _as_good(answer: BaseAnswer, equals: list[Alternative], decimals: int) -> list[str]:
    def mention(each: Alternative) -> str:
        added = words.minutes(each.route.extra_s, decimals, signed=True)
        told = [_door(answer, stop) for stop in each.new_stops if stop.opening_hours]
        there = words.clock(each.new_stops[0].arrive, words.asked_time(answer))
        return f"{shortened(each.name, 2 * NAME_WIDTH)} at {there} ({', '.join([added, *told])})"

    return [f"As good: {'; '.join(map(mention, equals))}."] if equals else []


def _door(answer: BaseAnswer, stop: Stop) -> str:
    return doors.opening(stop, answer.network) or doors.state(stop, words.STATES["unknown"])


def _openings(answer: BaseAnswer, route: Route) -> list[str]:
    return [
        f"{shortened(words.place(stop), NAME_WIDTH) if len(route.stops) > 1 else 'It'} {opening}."
        for stop in route.stops
        if (opening := doors.opening(stop, answer.network))
    ]


def _stop_cells(answer: BaseAnswer, route: Route) -> list[list[str]]:
    return [
        [
            shortened(("then " if earlier else "") + words.place(stop), NAME_WIDTH),
            words.clock(stop.arrive, words.asked_time(answer)),
            doors.state(stop),
        ]
        for earlier, stop in enumerate(route.stops)
    ]
