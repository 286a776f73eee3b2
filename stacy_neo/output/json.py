"""An answer as plain values, under the Python names."""

from dataclasses import asdict
from datetime import datetime
from typing import Any

from stacy_neo.model.routes import Choices, Route, Stop


def answer_dict(choices: Choices) -> dict[str, Any]:
    """What `--format json` prints. It asks nothing more of the database."""
    network, preferred = choices.network, choices.preferred
    return {
        "network": network.name,
        "depart": iso_time(choices.depart),
        "visits": list(choices.visits),
        "preferred": {"junctions": list(preferred.junctions), "travel_s": preferred.travel_s},
        "routes": [_route_dict(route) for route in choices],
        "exact": choices.exact,
        "stats": asdict(choices.stats),
        "traffic": network.traffic,
        "attribution": network.attribution,
    }


def stop_dict(stop: Stop) -> dict[str, Any]:
    return asdict(stop) | {"arrive": iso_time(stop.arrive)}


def iso_time(moment: datetime) -> str:
    """To the nearest second, with its offset."""
    return to_the_second(moment).isoformat()


def to_the_second(moment: datetime) -> datetime:
    # By way of the timestamp, since sums of local times ignore a change of the clocks.
    return datetime.fromtimestamp(round(moment.timestamp()), moment.tzinfo)


def _route_dict(route: Route) -> dict[str, Any]:
    return {
        "travel_s": route.travel_s,
        "detour_s": route.detour_s,
        "extra_s": route.extra_s,
        "arrive": iso_time(route.arrive),
        "stops": [stop_dict(stop) for stop in route.stops],
        "junctions": list(route.junctions),
    }
