"""Plots like the paper's Figures 4 and 5."""

from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from stacy_neo.experiments.plan import DEFAULT_DENSITY, DEFAULT_JUNCTIONS

_STYLES = {"baseline": ("#d55e00", "s"), "paper": ("#0072b2", "o"), "stacy": ("#333333", "D")}
_NEAR_REAL_TIME_S = 2.0


def plot_times(summary: pd.DataFrame, network: str, path: Path) -> None:
    by_junctions = summary[summary["unit"] == "junctions"]
    by_length = by_junctions[by_junctions["density"] == DEFAULT_DENSITY]
    by_density = by_junctions[by_junctions["length"] == DEFAULT_JUNCTIONS]
    by_km = summary[summary["unit"] == "km"]
    figure = Figure(figsize=(11, 4.4), layout="constrained")
    left, middle, right = figure.subplots(1, 3, sharey=True)
    _panel(left, by_length.assign(x=by_length["length"]))
    _panel(middle, by_density.assign(x=by_density["density"] * 100))
    _panel(right, by_km.assign(x=by_km["length"]))
    left.set(title="As Figure 4", xlabel="Preferred path (junctions)", yscale="log")
    left.set_ylabel("Median CPU time of a query (s)")
    middle.set(title="As Figure 5", xlabel="Junctions with a POI (%)")
    right.set(title="At the paper's distances", xlabel="Preferred path (km)")
    keys = [
        Line2D([], [], color=color, marker=marker, label=name)
        for name, (color, marker) in _STYLES.items()
    ]
    keys += [
        Line2D([], [], color="green", linestyle=":", label="the paper's 2 s"),
        Line2D([], [], linestyle="", label="1/3: one of three queries timed out"),
        Line2D([], [], color="grey", marker="s", mfc="white", ls="", label="a lower bound"),
    ]
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys), frameon=False)
    figure.suptitle(network, parse_math=False)
    figure.savefig(path, dpi=90)


def _panel(axes: Axes, rows: pd.DataFrame) -> None:
    axes.axhline(_NEAR_REAL_TIME_S, color="green", linestyle=":")
    axes.set_xticks(sorted(set(rows["x"])))
    axes.margins(0.1)
    axes.grid(axis="y", alpha=0.3)
    for name, (color, marker) in _STYLES.items():
        own = rows[rows["algorithm"] == name].sort_values("x")
        axes.plot(own["x"], own["median_ms"] / 1000, color=color, marker=marker)
        for row in own[own["timeouts"] > 0].to_dict("records"):
            point = row["x"], row["median_ms"] / 1000
            if row["median_is_bound"]:
                axes.plot(*point, color=color, marker=marker, markerfacecolor="white")
            text = f"{row['timeouts']}/{row['queries']}"
            axes.annotate(text, point, (0, 7), textcoords="offset points", ha="center", color=color)
