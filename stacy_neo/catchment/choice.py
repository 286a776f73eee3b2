"""The k sites that together catch the most: the maximal covering problem, solved by HiGHS.

Each site has a variable that is 1 if it is chosen. Trips that have the same sites form a group,
whose variable is at most 1, and at most the sum of those of its sites.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from stacy_neo.errors import InputError
from stacy_neo.model.graph import Floats, Ints

_CLOSE = 1e-9
_SOLVED = 0


@dataclass(frozen=True)
class Choice:
    """The sites that together catch the most weight, a trip counting once."""

    sites: list[str | int]
    """Their ids, in the order of the ranking."""
    trips: int
    """How many trips at least one of them catches, less those of the existing sites."""
    weight: float
    """The weight of those trips."""
    most_weight: float
    """No other choice of as many sites catches more than this."""

    @property
    def gap(self) -> float:
        """By what share of `most_weight` it may fall short of the best. 0 if it is proved best."""
        return 1 - self.weight / self.most_weight if self.most_weight else 0.0


def check_choice(count: Any, time_s: Any) -> None:
    if isinstance(count, bool) or not isinstance(count, int | np.integer) or count < 1:
        raise InputError(f"The sites to choose are a whole number from 1, not {count!r:.40}.")
    if not isinstance(time_s, int | float | np.integer) or not time_s >= 0:
        raise InputError(f"The solver's time is a number of seconds, not {time_s!r:.40}.")


def best_sites(
    trips: Ints, sites: Ints, weights: Floats, count: int, time_s: float
) -> tuple[list[int], float | None]:
    """Up to `count` sites, and a bound on the best weight unless they are proved to have it.

    The arrays have an entry for each pair, by trip and then by site.
    """
    if not (groups := _groups(trips, sites, weights)):
        return [], None
    cover, group_weights = _matrix(list(groups)), np.array(list(groups.values()))
    chosen, bound = _greedy(cover, group_weights, count)
    solved, solver_bound = _solve(cover, group_weights, count, time_s)
    caught = [group_weights @ (cover[:, each].sum(axis=1) > 0) for each in (chosen, solved)]
    # The greedy choice wins a tie, so that the answer does not depend on the solver's version.
    best = solved if caught[1] > caught[0] * (1 + _CLOSE) else chosen
    bound = min(bound, caught[1] if solver_bound is None else solver_bound)
    return best, bound if bound > max(caught) * (1 + _CLOSE) else None


def _groups(trips: Ints, sites: Ints, weights: Floats) -> dict[bytes, float]:
    """By the sites of each."""
    groups: dict[bytes, float] = defaultdict(float)
    firsts, sites = np.flatnonzero(np.diff(trips, prepend=-1)), sites.astype(np.int32)
    for first, end in pairwise([*firsts.tolist(), len(trips)]):
        if weight := weights.item(first):
            groups[sites[first:end].tobytes()] += weight
    return groups


def _matrix(groups: Sequence[bytes]) -> Any:
    """[group, site]: 1 where the site catches the group."""
    from scipy.sparse import csr_array

    sites = np.frombuffer(b"".join(groups), np.int32)
    firsts = np.cumsum([0, *(len(own) // sites.itemsize for own in groups)])
    return csr_array((np.ones(len(sites)), sites, firsts)).tocsc()


def _greedy(cover: Any, weights: Floats, count: int) -> tuple[list[int], float]:
    """The site that adds the most, again and again. It stands if the solver runs out of time.

    No choice beats some sites together with the most that any `count` others each add to them.
    """
    chosen: list[int] = []
    left, bound = weights.copy(), weights.sum()
    while len(chosen) < count and (gains := cover.T @ left).any():
        bound = min(bound, weights.sum() - left.sum() + np.sort(gains)[-count:].sum())
        chosen.append(site := int(gains.argmax()))
        left[cover.indices[cover.indptr[site] : cover.indptr[site + 1]]] = 0
    return chosen, float(bound)


def _solve(
    cover: Any, weights: Floats, count: int, time_s: float
) -> tuple[list[int], float | None]:
    """The best sites that HiGHS finds in that time, and its bound unless it has proved them."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import block_array, eye_array

    groups, sites = cover.shape
    blocks: Any = [[-cover, eye_array(groups)], [np.ones((1, sites)), None]]
    rows: Any = block_array(blocks)
    unit = weights.mean()  # The solver's tolerances suit numbers near 1.
    result = milp(
        np.append(np.zeros(sites), -weights / unit),
        integrality=np.arange(sites + groups) < sites,
        bounds=Bounds(0, 1),
        constraints=LinearConstraint(rows, ub=np.append(np.zeros(groups), count)),
        options={"time_limit": float(time_s), "mip_rel_gap": 0.0},
    )
    chosen = [] if result.x is None else np.flatnonzero(result.x[:sites] > 0.5).tolist()
    if result.status == _SOLVED:
        return chosen, None
    bound = result.mip_dual_bound
    return chosen, math.inf if bound is None or math.isnan(bound) else float(-bound * unit)
