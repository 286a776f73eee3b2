"""Runs the queries of a plan, and times each one."""

import time
import warnings
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from stacy_neo.client.answer import Answer
from stacy_neo.client.network import Network
from stacy_neo.errors import StacyWarning
from stacy_neo.experiments.plan import CONTENDERS, SETTINGS, Plan, Setting
from stacy_neo.experiments.testbed import category_for
from stacy_neo.experiments.trips import Commute, Commutes
from stacy_neo.model.clock import Clock
from stacy_neo.progress import progress_bar
from stacy_neo.search.nearby import cells_near
from stacy_neo.store.reading.graph import LazyGraph

_WARM_RADIUS_M = 30_000.0


class Measurement(NamedTuple):
    """One row of queries.csv."""

    length: float
    unit: str
    density: float
    algorithm: str
    query: int
    path_junctions: int
    path_m: int
    cpu_ms: float
    timed_out: bool
    labels: int
    junctions_fetched: int
    generated: int
    routes: int
    differs: bool
    """Whether it and the main search both finished, and with different skylines."""


def measure(city: Network, plan: Plan, progress: bool) -> Iterator[Measurement]:
    commutes = Commutes(city, city.to_frames()[0]["id"].tolist(), plan.seed)
    with progress_bar("Queries", len(SETTINGS) * plan.queries, "trip", progress) as bar:
        for setting in SETTINGS:
            trips = commutes.of(setting, plan.queries)
            if len(trips) < plan.queries:
                message = (
                    f"Found {len(trips)} of {plan.queries} paths of {setting.length:g} "
                    f"{setting.unit}: the network has few or none that long."
                )
                warnings.warn(message, StacyWarning, stacklevel=2)
            for query, commute in enumerate(trips):
                yield from _measure_trip(city, plan, setting, query, commute)
                bar.update()
            bar.update(plan.queries - len(trips))


def _measure_trip(
    city: Network, plan: Plan, setting: Setting, query: int, commute: Commute
) -> Iterator[Measurement]:
    def ask(name: str) -> Answer:
        return city.skyline(
            commute.junctions,
            category_for(setting.density),
            depart=commute.depart,
            time_limit_s=plan.time_limit_s,
            **CONTENDERS[name],
        )

    _warm_up(city, commute)
    expected = ask("stacy")  # untimed, so it also pays for the imports
    for name in plan.contenders(setting, query):
        started_s = time.process_time()
        answer = ask(name)
        cpu_s = time.process_time() - started_s
        yield Measurement(
            *setting,
            algorithm=name,
            query=query,
            path_junctions=len(commute.junctions),
            path_m=round(commute.along_m[-1]),
            cpu_ms=round(cpu_s * 1000, 2),
            timed_out=not answer.exact,
            labels=answer.stats.labels,
            junctions_fetched=answer.stats.junctions_fetched,
            generated=answer.stats.candidates,
            routes=len(answer),
            differs=answer.exact and expected.exact and not _same_skyline(answer, expected),
        )


def _warm_up(city: Network, commute: Commute) -> None:
    """Bring the map into the cache, or the first algorithm would fetch it for the others."""

    def fetch(graph: LazyGraph, _: Clock) -> None:
        start = graph.junction(graph.nodes(commute.junctions[:1])[0])
        graph.cells(cells_near(graph, [(start.lat, start.lon)], _WARM_RADIUS_M))

    city._view.run(commute.depart, fetch)


def _same_skyline(one: Answer, other: Answer) -> bool:
    own, others = ([(r.travel_s, r.detour_s) for r in answer] for answer in (one, other))
    return len(own) == len(others) and np.allclose(own, others, rtol=0, atol=1e-4)
