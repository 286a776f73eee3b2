"""An answer as a table for a terminal."""

import textwrap

from stacy_neo.model.routes import BaseAnswer, Route
from stacy_neo.output import words
from stacy_neo.output.columns import aligned, printable, shortened
from stacy_neo.output.folding import folded_into

WIDTH = 80
"""Sentences are wrapped to this. A row with a long name may take up to 100 columns."""

NAME_WIDTH = 26
_HEADER = ("#", "Stop", "There at", "Hours", "Added", "Off route", "")
_HOW_TO_UNFOLD = "To see all, add --all, or call to_table(all_routes=True)."


def answer_table(answer: BaseAnswer, all_routes: bool = False) -> str:
    """A route keeps its number in the whole answer, so folded ones leave gaps."""
    shown = [index for index, into in enumerate(folded_into(answer)) if all_routes or into is None]
    folded = len(answer) - len(shown)
    opening = [words.headline(answer, folded) + ".", words.setting(answer)]
    closing = [f"{words.folding(folded)} {_HOW_TO_UNFOLD}"] if folded else []
    closing += words.caveats(answer) + words.credit(answer.network)
    parts = [wrapped(opening), _routes(answer, shown), wrapped(closing)]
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
    merits = words.merits(routes)
    rows = []
    for index, route, merit in zip(shown, routes, merits, strict=True):
        first, *later = _stop_cells(answer, route)
        added = words.minutes(route.extra_s, decimals, signed=True)
        off = words.minutes(route.detour_s, decimals)
        rows.append([str(index + 1), *first, added, off, merit])
        rows += [["", *cells, "", "", ""] for cells in later]
    header, *lines = aligned(_HEADER, rows, right={0, 4, 5}).split("\n")
    indent = " " * header.index("Stop")
    blocks = []
    for route in routes:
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
