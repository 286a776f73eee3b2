"""One run of the experiments, from a stored network to a folder of results."""

import csv
from pathlib import Path

import pandas as pd

from stacy_neo.client.database import Database
from stacy_neo.errors import InputError
from stacy_neo.experiments.measure import Measurement, measure
from stacy_neo.experiments.plan import Plan
from stacy_neo.experiments.plots import plot_times
from stacy_neo.experiments.summary import summarise
from stacy_neo.experiments.testbed import copy_with_pois


def run_experiments(
    db: Database, network: str, folder: Path, plan: Plan, progress: bool = False
) -> pd.DataFrame:
    """Write queries.csv, summary.csv and times.png, and return the summary."""
    db.network(network)  # an unknown name leaves no folder behind
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {folder}: {error.strerror}.") from None
    measurements = []
    with (
        copy_with_pois(db, network, plan.seed, progress) as city,
        (folder / "queries.csv").open("w", buffering=1, encoding="utf-8", newline="") as file,
    ):
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(Measurement._fields)
        for measurement in measure(city, plan, progress):
            writer.writerow(measurement)  # at once: an interrupted run keeps what it has
            measurements.append(measurement)
    if not measurements:
        raise InputError(f"The network {network!r} is too small: no path of 5 junctions was found.")
    summary = summarise(pd.DataFrame(measurements))
    summary.to_csv(folder / "summary.csv", index=False, lineterminator="\n")
    plot_times(summary, network, folder / "times.png")
    return summary
