"""Whether a stop finds the door open, in words."""

from stacy_neo.hours.opening_times import OpeningTimes
from stacy_neo.model.clock import Clock
from stacy_neo.model.info import NetworkInfo
from stacy_neo.model.routes import BaseAnswer, Stop
from stacy_neo.model.slots import DAY_S
from stacy_neo.output import words

MERIT = "known to be open"
_HOLIDAY = "holiday"
_HOLIDAY_NOTE = "On a public holiday, opening hours that say nothing of holidays count as unknown."
_LOOK_AHEAD_S = 6 * DAY_S


def state(stop: Stop, unknown: str = "unknown") -> str:
    """Such as "open" or "shuts 18:30"."""
    if stop.shuts:
        return f"shuts {words.clock(stop.shuts)}"
    return unknown if stop.open == "unknown" else stop.open


def detail(stop: Stop, network: NetworkInfo) -> str:
    """When a shut place opens, as "opens Mon 08:00", or "holiday" if that is why it is unknown."""
    if stop.open == "open" or stop.shuts or not stop.opening_hours:
        return ""
    clock = Clock(network.slots, stop.arrive)
    usual = OpeningTimes(network, clock, known_only=True, doubts_holidays=False)
    if stop.open == "unknown":
        return _HOLIDAY if usual.state(stop, 0.0, stop.dwell_s) == "open" else ""
    spans = OpeningTimes(network, clock, known_only=True).open_spans(stop, _LOOK_AHEAD_S)
    # It may open earlier, on a holiday, and then the time that is known would mislead.
    if not spans or spans[0][0] != usual.open_spans(stop, _LOOK_AHEAD_S)[0][0]:
        return ""
    return f"opens {words.clock(clock.local_time(spans[0][0]), stop.arrive)}"


def caveats(*answers: BaseAnswer) -> list[str]:
    in_doubt = (
        detail(stop, answer.network) == _HOLIDAY
        for answer in answers
        for route in answer
        for stop in route.stops
        if stop.open == "unknown"
    )
    return [_HOLIDAY_NOTE] if any(in_doubt) else []
