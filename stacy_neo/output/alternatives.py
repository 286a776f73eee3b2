"""Which of an answer's further routes are shown, and beside which of its own."""

from typing import NamedTuple

from stacy_neo.model.routes import BaseAnswer, Route, Stop
from stacy_neo.output import doors, words
from stacy_neo.output.folding import precedence

_MOST_BESIDE_ONE = 5


class Alternative(NamedTuple):
    route: Route
    beside: int | None
    """The index of the shown route that it is as good as. None for the open door."""
    new_stops: list[Stop]
    """The stops that that route does not make."""

    @property
    def name(self) -> str:
        return " and ".join(map(words.place, self.new_stops))


def alternatives_of(answer: BaseAnswer) -> list[Alternative]:
    """The open door first. Of the places that are as good, those that are open come first."""
    further = answer._further
    found = [Alternative(route, None, route.stops) for route in [further.open_route] if route]
    for rivals, route in sorted(further.as_good, key=lambda pair: precedence(pair[1])):
        # A shut door is not as good as one that may be open.
        shown = [n for n in rivals if doors.closed_stops(route) <= doors.closed_stops(answer[n])]
        is_new = all(_places(route) != _places(each.route) for each in found)
        if shown and is_new and sum(each.beside == shown[0] for each in found) < _MOST_BESIDE_ONE:
            known = {stop.id for stop in answer[shown[0]].stops}
            found.append(
                Alternative(route, shown[0], [s for s in route.stops if s.id not in known])
            )
    return found


def _places(route: Route) -> set[str]:
    return {stop.id for stop in route.stops}
