"""Lower bounds for routes that leave the region, from the landmarks and the LB that are stored."""

import numpy as np

from stacy_neo.model.graph import NO_WAY_S, TICKS_PER_S, Floats, Graph, Ints, least_between_s
from stacy_neo.search.region import Region
from stacy_neo.search.stages import Stage

_FEW_POIS = 100


class OutsideBounds:
    """The least weighted cost from a junction to the end, whatever the rest of the map is like."""

    def __init__(self, graph: Graph, region: Region, path: Ints, path_best_s: Floats) -> None:
        self._graph = graph
        self._region = region
        self._end = region.landmarks[:, path[-1], None]
        self._path = path
        self._path_best_s = path_best_s

    def direct_s(self) -> Floats:
        """The least time to the end from every row. No road takes less than it lowers this."""
        return least_between_s(self._region.landmarks, self._end)

    def at(self, rows: Ints, stage: Stage, weight: float) -> Floats:
        potentials = self._above_end_s(self._region.landmarks[:, rows])
        credit_s = self._credit_s(stage, weight)
        bounds_s = _to_end_s(potentials, credit_s, weight)
        share = 1.0 if stage.last_stretch else weight  # else the way to a stop may be on P*
        for visit in stage.pending:
            via_s = np.full(len(rows), np.inf)
            for category in visit.categories:
                to_stop_s = share * self._lb_s(rows, category)
                # A rare category's nearest POI may lie the wrong way, or have no stored LB at all.
                if self._graph.info.categories[category] <= _FEW_POIS:
                    pois = self._above_end_s(self._graph.poi_landmarks(category))
                    to_pois_s = (potentials[:, None] - pois[:, :, None]).max(axis=0, initial=0.0)
                    onward_s = _to_end_s(pois, credit_s, weight)[:, None]
                    to_stop_s = np.maximum(to_stop_s, (share * to_pois_s + onward_s).min(axis=0))
                via_s = np.minimum(via_s, to_stop_s)
            bounds_s = np.maximum(bounds_s, via_s)
        return np.where(bounds_s < NO_WAY_S, bounds_s, np.inf)

    def _above_end_s(self, landmarks: Ints) -> Floats:
        return np.asarray((landmarks - self._end) / TICKS_PER_S)

    def _lb_s(self, rows: Ints, category: str) -> Floats:
        if category not in self._graph.info.lb_categories:
            return np.zeros(len(rows))
        return self._region.lb_s(category)[rows]

    def _credit_s(self, stage: Stage, weight: float) -> Floats:
        """For each landmark, the most by which P* can lower its potential beyond what P* costs."""
        on_path = self._above_end_s(self._region.landmarks[:, self._path])
        gains_s = on_path[:, :-1] - on_path[:, 1:] - weight * self._path_best_s
        if stage.last_stretch:  # only some last part of P* is left to drive
            return np.asarray(gains_s[:, ::-1].cumsum(axis=1).max(axis=1, initial=0.0))
        return np.asarray(np.maximum(gains_s, 0.0).sum(axis=1))


def _to_end_s(potentials: Floats, credit_s: Floats, weight: float) -> Floats:
    direct_s = potentials.max(axis=0, initial=0.0)
    return np.asarray(np.maximum((potentials - credit_s[:, None]).max(axis=0), weight * direct_s))
