"""From a row a query to a row a setting and algorithm."""

import math

import pandas as pd

_SETTING = ["unit", "length", "density"]


def summarise(queries: pd.DataFrame) -> pd.DataFrame:
    """A query that timed out counts with the time that it took, which can make a median too low.

    `median_is_bound` says where. Its routes are left out of `kept_share` and `largest_answer`.
    `times_paper` is the median ratio to "paper" on the same trips, those that "paper" finished.
    """
    trip = [*_SETTING, "query"]
    paper = queries.loc[
        (queries["algorithm"] == "paper") & ~queries["timed_out"], [*trip, "cpu_ms"]
    ]
    rows = queries.merge(paper.rename(columns={"cpu_ms": "paper_ms"}), on=trip, how="left")
    finished = ~rows["timed_out"]
    rows = rows.assign(
        ratio=rows["cpu_ms"] / rows["paper_ms"].where(rows["paper_ms"] > 0),
        at_most_ms=rows["cpu_ms"].where(finished, math.inf),
        routes=rows["routes"].where(finished),
        generated=rows["generated"].where(finished),
    )
    summary = rows.groupby([*_SETTING, "algorithm"]).agg(
        queries=("query", "size"),
        timeouts=("timed_out", "sum"),
        differing=("differs", "sum"),
        median_junctions=("path_junctions", "median"),
        median_m=("path_m", "median"),
        median_ms=("cpu_ms", "median"),
        median_is_bound=("at_most_ms", "median"),
        mean_ms=("cpu_ms", "mean"),
        max_ms=("cpu_ms", "max"),
        times_paper=("ratio", "median"),
        median_labels=("labels", "median"),
        routes=("routes", "sum"),
        generated=("generated", "sum"),
        largest_answer=("routes", "max"),
    )
    summary["median_is_bound"] = summary["median_is_bound"] > summary["median_ms"]
    summary["kept_share"] = summary["routes"] / summary["generated"]
    counts = dict.fromkeys(["routes", "generated", "largest_answer"], "Int64")
    return summary.astype(counts).round(3).reset_index()
