"""The factors by which one set of bounds serves every slot."""

from collections.abc import Sequence

import numpy as np

from stacy_neo.model.graph import Floats
from stacy_neo.model.slots import Slots

_QUANTILES = (0.3, 0.1, 0.02)
_SAMPLE = 20_000


def slot_scales(
    columns: Sequence[Floats], places: Sequence[int], slots: Slots
) -> tuple[float, ...]:
    """How much slower than at its best a typical road is in each slot.

    Not the least such factor: then one road that flows in the rush would loosen the bounds in that
    slot everywhere. But a road that is slowed less than the factor has a looser bound in all other
    slots. Of a few quantiles, this takes the one that gives the tightest bounds through the week.
    """
    if not len(columns[0]):
        return (1.0,) * len(places)
    costs_s = np.array([column[:: len(column) // _SAMPLE + 1] for column in columns])
    lengths_s = np.diff(slots.starts_s, append=slots.starts_s[0] + slots.period_s)
    shares = np.bincount(places, lengths_s) / costs_s.sum(axis=1)
    choices = np.quantile(costs_s / costs_s.min(axis=0), _QUANTILES, axis=1)
    tightness = [(costs_s / each[:, None]).min(axis=0).sum() * (each @ shares) for each in choices]
    return tuple(choices[np.argmax(tightness)][places].tolist())


def least_costs_s(
    columns: Sequence[Floats], places: Sequence[int], scales: Sequence[float]
) -> Floats:
    """Each road's least cost in any slot, with the slot's factor divided out."""
    least_s = np.full(len(columns[0]), np.inf)
    for place, scale in set(zip(places, scales, strict=True)):
        np.minimum(least_s, columns[place] / scale, out=least_s)
    return least_s
