"""`stacy experiment`: section 5.2 of the paper."""

import argparse
import math
from pathlib import Path
from typing import Any

from stacy_neo.cli.options import Commands, add_command, duration, open_database

_HEADER = ["Path", "POIs", "Algorithm", "Queries", "Timeouts", "Median ms", "Kept", "Largest"]
_COUNTS = (
    ("--queries", 100, "for each setting"),
    ("--baseline-queries", 20, "of those, how many the baseline answers"),
    ("--long-baseline-queries", 3, "the same for the paths of 2.5 to 10 km"),
    ("--seed", 0, "for the POIs and the trips"),
)


def register(commands: Commands) -> None:
    parser = add_command(commands, "experiment", "rerun the paper's experiments", _run)
    parser.add_argument("folder", metavar="FOLDER", help="where the CSV files and the plots go")
    for flag, default, text in _COUNTS:
        parser.add_argument(
            flag, type=int, default=default, metavar="N", help=f"{text} (default: {default})"
        )
    parser.add_argument(
        "--time-limit",
        type=duration,
        default=60.0,
        metavar="DURATION",
        help="for each query (default: 60s)",
    )


def _run(args: argparse.Namespace) -> int:
    from stacy_neo.experiments.plan import Plan
    from stacy_neo.experiments.run import run_experiments
    from stacy_neo.output.columns import aligned

    plan = Plan(
        args.queries, args.baseline_queries, args.long_baseline_queries, args.time_limit, args.seed
    )
    folder = Path(args.folder).expanduser()
    with open_database() as db:
        summary = run_experiments(db, args.network, folder, plan, progress=True)
    print(aligned(_HEADER, [_cells(row) for row in summary.itertuples()], right={1, 3, 4, 5, 6, 7}))
    print(
        "Times are CPU time with the map cached. A query that timed out counts with the time it "
        "had used.\nKept is the share of the generated routes that are in the linear skyline.\n"
        f"Wrote queries.csv, summary.csv and times.png to {folder}."
    )
    if differing := summary["differing"].sum():
        print(f"{differing} answers differ from the main search's: see `differs` in queries.csv.")
    return 1 if differing else 0


def _cells(row: Any) -> list[str]:
    return [
        f"{row.length:g} {row.unit}",
        f"{row.density:.0%}",
        row.algorithm,
        str(row.queries),
        str(row.timeouts),
        f"{'>' if row.median_is_bound else ''}{row.median_ms:,.1f}",
        "" if math.isnan(row.kept_share) else f"{row.kept_share:.1%}",
        "" if row.timeouts == row.queries else str(row.largest_answer),
    ]
