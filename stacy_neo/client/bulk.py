"""The methods of `Network` that take many trips at once."""

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from typing import TYPE_CHECKING, Any, Literal

from stacy_neo.parsing.times import Departure
from stacy_neo.query.choices import SOLVER_TIME_S
from stacy_neo.store.reading.view import View

if TYPE_CHECKING:
    import pandas as pd

    from stacy_neo.catchment.tally import Said
    from stacy_neo.client.catchment import Catchment


class Bulk:
    """A base of `Network`."""

    _view: View

    def batch(
        self,
        queries: "pd.DataFrame",
        *,
        executor: Executor | None = None,
        workers: int | None = None,
        progress: bool = False,
        **options: Any,
    ) -> "pd.DataFrame":
        """Answer each row of a DataFrame. The result has a row a route, under its query's label.

        A query with no route gets one row of blanks, with the cause in `warnings` or, if it is
        bad, in `error`. One warning names the first bad rows.

        Args:
            queries: With the columns of `stacy batch`. Further ones are copied to the result.
            executor: Any `concurrent.futures.Executor`, such as a Dask client's `get_executor()`.
                With neither this nor `workers`, the calling thread does the work.
            workers: Start so many processes. With an `executor`, how many tasks that runs at
                once, which is worth saying past 100.
            progress: Show a bar on standard error.
            options: Arguments of `skyline` or `nearest`, such as `visit` and `dwell_s`, for the
                rows that leave them blank.
        """
        from stacy_neo.batch.running import Workers
        from stacy_neo.batch.table import batch_frame

        return batch_frame(self._view, queries, options, Workers(executor, workers), progress)

    def catchment(
        self,
        trips: Any,
        sites: Any,
        *,
        max_extra_s: float | None = None,
        max_detour_s: float | None = None,
        by: Literal["extra", "detour"] | None = None,
        existing: Any = None,
        choose: int | None = None,
        solver_time_s: float = SOLVER_TIME_S,
        depart: Departure = "now",
        arrive: Departure | None = None,
        dwell_s: float = 0,
        avoid: str | Iterable[str] = (),
        vehicle: str | Mapping[str, float | str] | None = None,
        time_limit_s: float | None = None,
        encoding: str | None = None,
        columns: Mapping[str, str] | None = None,
        roads: bool = True,
        executor: Executor | None = None,
        workers: int | None = None,
        progress: bool = False,
    ) -> "Catchment":
        """Every pair of a trip and a site within a limit, and the sites ranked by their catch.

        Nothing is stored. A bad row is left out: it is in the result's `errors`, and one warning
        names the first. The arguments of a query hold for the rows that have none of their own.

        Args:
            trips: A DataFrame or a file with the columns of `stacy batch`, and a `weight` if they
                do not all count as 1.
            sites: A file or a (Geo)DataFrame as for `import_pois`, a list of (lat, lon), or a
                stored category.
            max_extra_s: A site catches a trip if a stop there adds at most this.
            max_detour_s: Or if it takes at most this much detour. With both, one route meets both.
            by: Which route gives a pair its costs: the one with the least "extra" time, or the
                least "detour". By default "extra", unless only the detour is limited.
            existing: Sites that there are already, like `sites`. Their trips count for no other.
            choose: Also choose so many sites that together catch the most.
            solver_time_s: Take the best choice that is found by then.
            depart: When the trips start.
            arrive: When they must end. Each then leaves when its usual way is just in time.
            dwell_s: The time spent at the site.
            avoid: As for `fastest_path`.
            vehicle: Likewise.
            time_limit_s: A trip that takes longer to search is left out. By default 30 seconds.
            encoding: That of the files, where it is not Unicode.
            columns: Which column of `sites` has what, as for `import_pois`.
            roads: Sum up the roads that feed each site, for the map. False saves that memory.
            executor: As for `batch`.
            workers: Likewise.
            progress: Show a bar on standard error.
        """
        from stacy_neo.batch.frames import source_of
        from stacy_neo.batch.running import Workers
        from stacy_neo.batch.table import warn_of_rows
        from stacy_neo.catchment.choice import check_choice
        from stacy_neo.catchment.run import OWN_COLUMNS, Question, find_catchment
        from stacy_neo.client.catchment import Catchment

        if choose is not None:
            check_choice(choose, solver_time_s)
        given: dict[str, Any] = {"max_extra_s": max_extra_s, "max_detour_s": max_detour_s, "by": by}
        given |= {"dwell_s": dwell_s, "time_limit_s": time_limit_s}
        fields = given | {"depart": depart, "arrive": arrive, "avoid": avoid, "vehicle": vehicle}
        options = {name: value for name, value in fields.items() if value is not None}
        source = source_of(trips, encoding, OWN_COLUMNS)
        asked = Question(source, sites, existing, options, encoding, columns, roads)
        said: list[Said] = []
        result = find_catchment(
            self._view, asked, Workers(executor, workers), progress, said.append
        )
        said.sort(key=lambda each: each.line)
        for is_error, what in ((True, "were left out"), (False, "have warnings")):
            warn_of_rows(source, what, {it.line: it.text for it in said if it.is_error == is_error})
        found = Catchment(self._view, result, [each for each in said if each.is_error])
        return found if choose is None else found.choose(choose, solver_time_s=solver_time_s)
