"""Whether a stop finds the door open, in words."""

from collections.abc import Iterable

from stacy_neo.hours.opening_times import OpeningTimes
from stacy_neo.model.clock import Clock
from stacy_neo.model.info import NetworkInfo
from stacy_neo.model.routes import Route, Stop
from stacy_neo.model.slots import DAY_S
from stacy_neo.output import words

MERIT = "known to be open"
_HOLIDAY_NOTE = "It is a public holiday, so hours that say nothing of holidays are unknown."
_LOOK_AHEAD_S = 6 * DAY_S


def state(stop: Stop, unknown: str = "unknown") -> str:
    """Such as "open" or "shuts 18:30". Hours do not apply to a fixed stop."""
    if stop.is_fixed:
        return ""
    if stop.shuts:
        return f"shuts {words.clock(stop.shuts)}"
    return unknown if stop.open == "unknown" else stop.open


def closed_stops(route: Route) -> int:
    return sum(stop.open == "closed" for stop in route.stops)


def worst_state(route: Route) -> str:
    worst_first = ("closed", "unknown", "open")
    return state(min(route.stops, key=lambda stop: (stop.is_fixed, worst_first.index(stop.open))))


def opening(stop: Stop, network: NetworkInfo) -> str | None:
    """When a place that is shut on arrival opens, as "opens Mon 08:00", if that is known."""
    if stop.open != "closed" or stop.shuts:
        return None
    clock = Clock(network.slots, stop.arrive)
    maybe, surely = (
        OpeningTimes(network, clock, known_only).open_spans(stop, _LOOK_AHEAD_S)
        for known_only in (False, True)
    )
    # If it may open earlier, as on a holiday, the time that is known would mislead.
    if not surely or surely[0][0] != maybe[0][0]:
        return None
    return f"opens {words.clock(clock.local_time(surely[0][0]), stop.arrive)}"


def is_holiday_doubt(stop: Stop, network: NetworkInfo) -> bool:
    """Whether it would be open, were the day no public holiday."""
    if stop.open != "unknown":
        return False
    usual = OpeningTimes(network, Clock(network.slots, stop.arrive), doubts_holidays=False)
    return usual.state(stop, 0.0, stop.dwell_s) == "open"


def caveats(network: NetworkInfo, routes: Iterable[Route]) -> list[str]:
    stops = (stop for route in routes for stop in route.stops)
    return [_HOLIDAY_NOTE] if any(is_holiday_doubt(stop, network) for stop in stops) else []
