"""A DataFrame of queries, answered as a DataFrame of routes."""

import warnings
from collections.abc import Mapping
from contextlib import closing
from dataclasses import fields
from typing import Any
from zoneinfo import ZoneInfo

import pandas as pd

from stacy_neo.batch.answers import Answering, Outcome, Reply
from stacy_neo.batch.frames import QueryFrame, frame_of
from stacy_neo.batch.lines import names_beside
from stacy_neo.batch.rows import RANKING, Source
from stacy_neo.batch.running import Workers, run_job
from stacy_neo.batch.worker import Networks
from stacy_neo.errors import StacyWarning, unknown_name
from stacy_neo.output.frame import route_rows, route_types, typed_frame
from stacy_neo.progress import progress_bar
from stacy_neo.query.options import Query
from stacy_neo.store.reading.view import View

_Records = list[dict[str, Any]]
_NAMED_ROWS = 3


def batch_frame(
    view: View, given: Any, defaults: Mapping[str, Any], workers: Workers, progress: bool
) -> pd.DataFrame:
    """A row a route, under the index label of its query."""
    known = [field.name for field in fields(Query) if field.init]
    if unknown := sorted(defaults.keys() - known):
        raise unknown_name("option", unknown[0], known)
    queries = frame_of(given)
    source = QueryFrame(queries, RANKING if "k" in defaults else {})
    job = Answering(view.name, dict(defaults), source.folders, _records)
    networks, total = Networks(view.connection, view.cache), source.count()
    replies: list[Reply[_Records]] = []
    with (
        progress_bar("Queries", total, " queries", progress) as bar,
        closing(run_job(job, source, total, networks, workers)) as results,
    ):
        for some in results:
            replies += some
            bar.update(len(some))
    replies.sort(key=lambda reply: reply.line)
    warn_of_rows(source, "failed", {each.line: each.error for each in replies if each.error}, 4)
    return _frame(queries, source.further, replies, ZoneInfo(view.current().timezone))


def warn_of_rows(source: Source, what: str, said: Mapping[int, str], stacklevel: int = 3) -> None:
    """One warning for all that is `said` of rows, by their lines."""
    if said:
        first = "".join(f"\n{source.locate(at)}: {said[at]}" for at in sorted(said)[:_NAMED_ROWS])
        count = f"{len(said):,} of {source.count():,} rows {what}"
        message = count + (", the first of them:" if len(said) > _NAMED_ROWS else ":") + first
        warnings.warn(message, StacyWarning, stacklevel=stacklevel)


def _records(outcome: Outcome) -> _Records:
    shared = {"id": outcome.row.values.get("id"), "error": outcome.error}
    if (answer := outcome.answer) is None:
        return [shared]
    # The notes of an empty answer say why it is empty.
    said = " ".join(outcome.warnings if answer else answer.notes) or None
    shared |= {"exact": answer.exact, "warnings": said, "stops": len(answer.visits)}
    return [
        shared
        | row
        | {"junctions": list(route.junctions), "steps": route.steps if outcome.directions else None}
        for route, row in zip(answer, route_rows(answer), strict=True)
    ] or [shared]


def _frame(
    queries: pd.DataFrame, further: list[Any], replies: list[Reply[_Records]], zone: ZoneInfo
) -> pd.DataFrame:
    records = [record for reply in replies for record in reply.result]
    stops = max((record.get("stops", 1) for record in records), default=1)
    types = {"id": object} | route_types(stops) | {"exact": "boolean"}
    types |= dict.fromkeys(("junctions", "steps", "warnings", "error"), object)
    routes = typed_frame(records, types, zone)
    routes["id"] = routes["id"].infer_objects()
    own = queries.iloc[[reply.line for reply in replies for _ in reply.result]]
    for name, copy in zip(further, names_beside(types, further), strict=True):
        routes[copy] = own[name].array
    return routes.set_axis(own.index)
