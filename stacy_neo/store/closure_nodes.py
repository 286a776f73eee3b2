"""Closures as the properties of (:StacyClosure) nodes."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from itertools import accumulate, chain, pairwise
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

from stacy_neo.model.closures import Closure

T = TypeVar("T")

CREATE_CLOSURES = "UNWIND $rows AS row CREATE (c:StacyClosure) SET c = row"
OUR_CLOSURES = "MATCH (c:StacyClosure {revision: $revision}) WHERE c.id IS NOT NULL"
ALL_CLOSURES = f"{OUR_CLOSURES} RETURN properties(c) ORDER BY c.id"


def closure_properties(closure: Closure, network: str, revision: str) -> dict[str, Any]:
    return {
        "network": network,
        "revision": revision,
        "id": closure.id,
        "label": closure.label,
        "roads": list(closure.roads),
        "start": closure.start and closure.start.astimezone(UTC),
        "end": closure.end and closure.end.astimezone(UTC),
        "hours": list(chain.from_iterable(closure.hours)) or None,
        "segments": list(chain.from_iterable(closure.segments)) or None,
        "points": [degrees for line in closure.lines for point in line for degrees in point],
        "line_sizes": list(map(len, closure.lines)),
    }


def closure_from(stored: Mapping[str, Any], timezone: str) -> Closure:
    def moment(key: str) -> datetime | None:
        at = stored.get(key)
        return None if at is None else at.to_native().astimezone(ZoneInfo(timezone))

    points = _pairs(stored.get("points"))
    ends = accumulate(stored.get("line_sizes", ()), initial=0)
    return Closure(
        stored["id"],
        stored["label"],
        tuple(stored["roads"]),
        tuple(points[first:end] for first, end in pairwise(ends)),
        moment("start"),
        moment("end"),
        _pairs(stored.get("hours")),
        _pairs(stored.get("segments")),
    )


def _pairs(flat: Sequence[T] | None) -> tuple[tuple[T, T], ...]:
    return tuple(zip(flat[::2], flat[1::2], strict=True)) if flat else ()
