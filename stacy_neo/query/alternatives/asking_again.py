"""Asks the query of an answer again, with a narrower problem for the search."""

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from stacy_neo.cells.graph import Graph
from stacy_neo.errors import InputError
from stacy_neo.model.routes import BaseAnswer, Route
from stacy_neo.query.options import Query
from stacy_neo.search.problem import SearchProblem, SearchResult, Solver, Visit
from stacy_neo.search.skyline import find_skyline

Ask = Callable[[Query, Solver], BaseAnswer]
"""Answers a query on the path of the first answer."""


class OutOfTimeError(Exception):
    """A search has reached the deadline with no route."""


class Asker:
    """Raises `InputError` once the map is no longer that of the answer."""

    def __init__(self, ask: Ask, query: Query, answer: BaseAnswer) -> None:
        self.answer = answer
        # A departure such as "now" would be another by now.
        pinned: dict[str, Any] = (
            {"arrive": answer.arrive} if answer.arrive else {"depart": answer.depart}
        )
        self.query = replace(query, **pinned)
        self.deadline = 0.0
        visits = zip(query.errands, answer.visits, strict=True)
        self.kinds = list(
            dict.fromkeys(frozenset(text.split(",")) for errand, text in visits if errand.category)
        )
        """The categories of each stop that is not fixed."""
        self.visits: Sequence[Visit] = ()
        """As the last search saw them."""
        self._ask = ask

    def routes(self, narrowed: Callable[[SearchProblem], SearchProblem]) -> list[Route]:
        """The skyline of the narrowed problem, least detour first."""
        if time.monotonic() >= self.deadline:
            raise OutOfTimeError

        def solve(graph: Graph, problem: SearchProblem) -> SearchResult:
            if graph.info.revision != self.answer.network.revision:
                raise InputError("The map has changed.")
            self.visits = problem.visits
            return find_skyline(graph, replace(narrowed(problem), deadline=self.deadline))

        found = self._ask(replace(self.query, k=None), solve)
        if not found and time.monotonic() >= self.deadline:
            raise OutOfTimeError
        return found.routes
