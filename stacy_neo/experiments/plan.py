"""What is measured: the settings of the paper's Table 3, and a few more."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from stacy_neo.errors import InputError

DENSITIES = (0.01, 0.02, 0.05)
DEFAULT_DENSITY = 0.02
DEFAULT_JUNCTIONS = 10


class Setting(NamedTuple):
    """A preferred path has `length` junctions, or is that many km long."""

    length: float
    unit: str
    density: float = DEFAULT_DENSITY


DEFAULT_SETTING = Setting(DEFAULT_JUNCTIONS, "junctions")
SETTINGS = (
    *(Setting(junctions, "junctions") for junctions in (5, 10, 15, 20)),
    *(DEFAULT_SETTING._replace(density=each) for each in DENSITIES if each != DEFAULT_DENSITY),
    *(Setting(km, "km") for km in (2.5, 5, 7.5, 10)),
)

CONTENDERS: dict[str, dict[str, Any]] = {
    "stacy": {},
    "paper": {"algorithm": "paper"},
    "baseline": {"algorithm": "baseline"},
    "paper, no local pruning": {"algorithm": "paper", "local_pruning": False},
    "paper, no global pruning": {"algorithm": "paper", "global_pruning": False},
}
"""Each with its arguments to `Network.skyline`."""


@dataclass(frozen=True)
class Plan:
    """The numbers of queries are for each setting. Who gets fewer, gets the first of them."""

    queries: int
    baseline_queries: int
    long_baseline_queries: int
    """For the lengths in km."""
    time_limit_s: float
    seed: int

    def __post_init__(self) -> None:
        if self.queries < 1 or min(self.baseline_queries, self.long_baseline_queries) < 0:
            raise InputError("There must be at least 1 query, and 0 or more for the baseline.")
        if not 0 < self.time_limit_s < math.inf:
            raise InputError("The time limit must be more than 0 seconds.")
        if self.seed < 0:
            raise InputError(f"The seed is {self.seed}. It must be 0 or more.")

    def contenders(self, setting: Setting, query: int) -> list[str]:
        """Who answers the query of this number, counted from 0. The main search comes first."""
        slow = self.long_baseline_queries if setting.unit == "km" else self.baseline_queries
        names = ["stacy", "paper"]
        if setting == DEFAULT_SETTING:
            names.append("paper, no local pruning")
        if query < slow:
            names.append("baseline")
            if setting == DEFAULT_SETTING:
                names.append("paper, no global pruning")
        return names
