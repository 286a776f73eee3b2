"""An answer as a table for a terminal."""

import textwrap

from stacy_neo.model.routes import BaseAnswer, Route
from stacy_neo.output import words
from stacy_neo.output.columns import aligned, printable, shortened

WIDTH = 80
"""Sentences are wrapped to this. A row with a long name may take up to 100 columns."""

NAME_WIDTH = 26
_HEADER = ("#", "Stop", "There at", "Hours", "Added", "Off route", "")


def answer_table(answer: BaseAnswer) -> str:
    opening = [words.headline(answer) + ".", words.setting(answer)]
    closing = words.caveats(answer) + words.credit(answer.network)
    parts = [wrapped(opening), _routes(answer), wrapped(closing)]
    return "\n\n".join(filter(None, parts))


def wrapped(sentences: list[str], indent: str = "") -> str:
    """Each sentence on lines of its own."""
    wrapper = textwrap.TextWrapper(WIDTH, indent, indent, break_on_hyphens=False)
    return "\n".join(wrapper.fill(printable(sentence)) for sentence in sentences)


def _routes(answer: BaseAnswer) -> str:
    if not answer:
        return ""
    decimals = words.decimals_for(answer)
    rows = []
    for number, (route, merit) in enumerate(zip(answer, words.merits(answer), strict=True), 1):
        first, *later = _stop_cells(answer, route)
        added = words.minutes(route.extra_s, decimals, signed=True)
        rows.append([str(number), *first, added, words.minutes(route.detour_s, decimals), merit])
        rows += [["", *cells, "", "", ""] for cells in later]
    header, *lines = aligned(_HEADER, rows, right={0, 4, 5}).split("\n")
    indent = " " * header.index("Stop")
    blocks = []
    for route in answer:
        own, lines = lines[: len(route.stops)], lines[len(route.stops) :]
        blocks.append("\n".join([*own, wrapped(words.directions(route), indent + "  ")]))
    return "\n".join([header, *blocks])


def _stop_cells(answer: BaseAnswer, route: Route) -> list[list[str]]:
    return [
        [
            shortened(("then " if earlier else "") + words.place(stop), NAME_WIDTH),
            words.clock(stop.arrive, answer.depart),
            stop.open,
        ]
        for earlier, stop in enumerate(route.stops)
    ]
