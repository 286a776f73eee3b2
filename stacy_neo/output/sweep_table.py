"""Answers for a range of departures as a table for a terminal."""

from collections.abc import Sequence

from stacy_neo.model.routes import BaseAnswer, Route
from stacy_neo.output import words
from stacy_neo.output.columns import aligned, shortened
from stacy_neo.output.table import NAME_WIDTH, wrapped

_HEADER = ("Leave", "No stop", "Stop", "Hours", "Added", "Off route", "")
_SAME_S = 0.5


def sweep_table(answers: Sequence[BaseAnswer]) -> str:
    """For each departure its fastest route and, if that is another, the one of least detour."""
    labels = departure_labels(answers)
    rows = []
    for label, answer in zip(labels, answers, strict=True):
        first, *later = _route_cells(answer)
        marked = label if answer.exact else label + "*"
        rows.append([marked, words.minutes(answer.preferred.travel_s), *first])
        rows += [["", "", *cells] for cells in later]
    notes = _advice(answers, labels)
    if not all(answer.exact for answer in answers):
        notes.append("* " + words.NOT_EXACT)
    network = answers[0].network
    closing = [*notes, words.traffic(network), *words.credit(network)]
    table = aligned(_HEADER, rows, right={1, 4, 5})
    return "\n\n".join([wrapped([sweep_title(answers) + "."]), table, wrapped(closing)])


def sweep_title(answers: Sequence[BaseAnswer]) -> str:
    days = dict.fromkeys(words.day(answers[end].depart) for end in (0, -1))
    return f"When to leave ({words.errand(answers[0])}), {' to '.join(days)}"


def departure_labels(answers: Sequence[BaseAnswer]) -> list[str]:
    """Times of day, with the day, the seconds and the zone only where those differ."""
    moments = [answer.depart for answer in answers]
    days = (moments[-1].date() - moments[0].date()).days
    day = "" if not days else "%a " if days < 7 else "%d %b "
    seconds = ":%S" if len({moment.second for moment in moments}) > 1 else ""
    zone = " %Z" if len({moment.utcoffset() for moment in moments}) > 1 else ""
    return [moment.strftime(f"{day}%H:%M{seconds}{zone}") for moment in moments]


def fastest(answer: BaseAnswer) -> Route:
    return min(answer, key=lambda route: (route.travel_s, route.detour_s))


def least_detour(answer: BaseAnswer) -> Route:
    return min(answer, key=lambda route: (route.detour_s, route.travel_s))


def _route_cells(answer: BaseAnswer) -> list[list[str]]:
    if not answer:
        return [["no route", "", "", "", ""]]
    titled = [(fastest(answer), "fastest"), (least_detour(answer), "least detour")]
    if titled[0][0] is titled[1][0]:
        titled = [(titled[0][0], "")]
    return [
        [
            shortened(words.places(route), NAME_WIDTH),
            min((stop.open for stop in route.stops), key=("closed", "unknown", "open").index),
            words.minutes(route.extra_s, signed=True),
            words.minutes(route.detour_s),
            title,
        ]
        for route, title in titled
    ]


def _advice(answers: Sequence[BaseAnswer], labels: Sequence[str]) -> list[str]:
    found = [(label, fastest(a)) for label, a in zip(labels, answers, strict=True) if a]
    if not found:
        return ["No departure has a route."]
    least_s = min(route.travel_s for _, route in found)
    (label, route), *ties = (pair for pair in found if pair[1].travel_s <= least_s + _SAME_S)
    others = {0: "", 1: " One later departure is as good."}.get(
        len(ties), f" {len(ties)} later departures are as good."
    )
    closed = ", which is closed then" if any(s.open == "closed" for s in route.stops) else ""
    drive = f"{words.minutes(route.travel_s)} by way of {words.places(route)}{closed}"
    return [f"Least driving: leave at {label}, for {drive}.{others}"]
