"""What a fit says of classes of road and times, in a form that holds on any map."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from stacy_neo.errors import InputError
from stacy_neo.model.graph import Floats
from stacy_neo.model.limits import MAX_COST_S, MAX_SLOTS
from stacy_neo.model.slots import Slots
from stacy_neo.roads.segments import marked
from stacy_neo.tables.tables import Tables
from stacy_neo.traffic.profiles import classes_of, with_new_costs

FACTORS = (0.25, 6.0)
"""The least and the most that learning multiplies a cost by."""


@dataclass(frozen=True)
class Factors:
    """A *period* is a set of times that share their factors. Each list of factors has one each."""

    starts: list[str]
    """When a period begins, as slots are named."""
    periods: list[int]
    """The period that begins at each of `starts`."""
    by_class: dict[str, list[float]]
    usual: list[float]
    """For a class of road that the map did not have."""

    def applied_to(self, tables: Tables, own: Floats) -> Tables:
        """The tables with their costs scaled, and a slot more wherever a period starts.

        `own` has the further factor of each road in each period.
        """
        times, earlier = Slots.parse(self.starts), tables.slots
        slots = earlier.refined(times) if len(times) > 1 else earlier
        if len(slots) > MAX_SLOTS:
            raise InputError(f"Learning would make {len(slots)} slots: the limit is {MAX_SLOTS}.")
        class_of_road, classes = classes_of(tables.roads)
        broad = np.array([self.by_class.get(name, self.usual) for name in classes])
        ferries = marked(tables.roads, "ferry")  # they keep to their timetable
        columns, places = tables.distinct_costs_s()

        @cache
        def costs_s(place: int, period: int) -> Floats:
            factors = (broad[class_of_road, period] * own[:, period]).clip(*FACTORS)
            return np.minimum(columns[place] * np.where(ferries, 1.0, factors), MAX_COST_S)

        by_slot = [
            costs_s(places[earlier.index_at(at_s)], self.periods[times.index_at(at_s)])
            for at_s in slots.starts_s
        ]
        return replace(tables, roads=with_new_costs(tables, slots, by_slot))
