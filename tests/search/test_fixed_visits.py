"""Fixed stops, at junctions and in mid-road, against brute force on a map that is really cut."""

import math
import random
from contextlib import suppress
from dataclasses import replace
from itertools import permutations

import pandas as pd
import pytest

from stacy_neo.model.clock import Clock
from stacy_neo.model.graph import Poi
from stacy_neo.search.anchors import FixedStop
from stacy_neo.search.cuts import Cuts, begins_road
from stacy_neo.search.ends import spots_within
from stacy_neo.search.fastest import fastest_way
from stacy_neo.search.preferred import prefer
from stacy_neo.search.problem import SearchProblem, Visit
from stacy_neo.search.rules import Rules
from stacy_neo.search.skyline import find_skyline
from stacy_neo.search.walks import walk_through
from tests.support.brute_force import BruteForce, hull_corners, pareto_front
from tests.support.memory import MemoryGraph
from tests.support.networks import random_rules, random_trip, with_turns
from tests.support.trials import seeds

MIDDLE, SHARE = 99, 0.4
TURN_COLUMNS = ["roads", "cost_s", "after_stop_s"]


def really_cut(tables, a, b):
    """With a junction between a and b, and the id of each cut road's second piece by its own."""
    roads, costs = tables.roads.copy(), tables.slots.columns
    rows = roads.index[roads["source"].isin([a, b]) & (roads["source"] + roads["target"] == a + b)]
    second = {row: len(roads) + at for at, row in enumerate(rows)}
    for row, new in second.items():
        share = SHARE if roads.loc[row, "source"] == a else 1 - SHARE
        roads.loc[new] = roads.loc[row]
        roads.loc[row, "target"] = roads.loc[new, "source"] = MIDDLE
        roads.loc[row, costs] *= share
        roads.loc[new, costs] *= 1 - share
    turns = []
    for (first, *inner, last), *costs_s in tables.turns[TURN_COLUMNS].to_numpy():
        pieces = [
            piece for road in inner for piece in dict.fromkeys([road, second.get(road, road)])
        ]
        turns.append(([second.get(first, first), *pieces, last], *costs_s))
    for one, other in permutations(second, 2):
        is_back = roads["source"][one] != roads["source"][other]
        turns.append(([one, second[other]], "no", 0.0 if is_back else math.nan))
    return with_turns(replace(tables, roads=roads), turns), second


class TooManyRoutesError(Exception):
    pass


class Errands(BruteForce):
    """A turn that the preferred path makes after a stop stays forbidden to other cars."""

    def __init__(self, tables, depart, start, moves):
        roads = [value for kind, value in moves if kind == "road"]
        super().__init__(tables, [start, *tables.roads["target"][roads]], depart, roads)
        rows = tables.turns[TURN_COLUMNS].to_numpy()
        self.turns = {tuple(r): (cost, cost if math.isnan(s) else s) for r, cost, s in rows}
        self.beginnings = {row[:size] for row in self.turns for size in range(1, len(row))}
        self._steps_left = 1500

    def _is_beaten(self, moves):
        self._steps_left -= 1
        if self._steps_left < 0:
            raise TooManyRoutesError
        return super()._is_beaten(moves)


class Trial:
    """A trip that may end where it starts, with a fixed stop or two. The first may be mid-road."""

    def __init__(self, seed, stops):
        self.rng = rng = random.Random(seed)
        tables, path, self.depart = random_trip(seed, (3, 4), 4)
        back = tables.roads.sample(frac=0.5, random_state=seed)
        back = back.rename(columns={"source": "target", "target": "source"})
        tables = replace(tables, roads=pd.concat([tables.roads, back], ignore_index=True))
        tables = random_rules(tables, seed, rng.choice([0.1, 0.5]))
        self.stored = stored = MemoryGraph(tables)
        self.clock = Clock(stored.info.slots, self.depart)
        self.ends = [path[0], rng.choice([path[0], path[-1]])]
        places = rng.sample(list(tables.junctions["id"]), stops)
        self.spots, self.second = [stored.node_of[place] for place in places], {}
        if rng.random() < 0.5:
            self.spots[0], places[0] = self._spot(tables, *path[:2]), MIDDLE
            tables, self.second = really_cut(tables, *path[:2])
        pois = pd.DataFrame({"category": [str(n) for n in range(stops)], "junction": places})
        self.tables = replace(tables, pois=pd.concat([tables.pois, pois]))
        self.dwells_s = [rng.choice([0, 45, 400]) for _ in places]

    def _spot(self, tables, a, b):
        points = tables.junctions.set_index("id")
        point = tuple(points.loc[a] * (1 - SHARE) + points.loc[b] * SHARE)
        return spots_within(self.stored, point, 0.001)[0]

    def fastest(self):
        """The fastest way through the stops, which is checked against all ways."""
        cuts, (start, end) = Cuts(self.stored, self.spots), map(self.stored.node_of.get, self.ends)
        places = [[node] for node in (start, *cuts.nodes, end)]
        way = fastest_way(cuts.graph, self.clock, Rules(), places, len(self.spots))
        brute = Errands(self.tables, self.depart, self.ends[0], [])
        brute.preferred = self.ends
        points = brute.points([(str(n), 0) for n in range(len(self.spots))], shortcuts=True)
        least_s = min(points, default=[math.inf])[0]
        assert (way.travel_s if way else math.inf) == pytest.approx(least_s)
        return way

    def moves(self, nodes, roads, stops):
        """As brute force has them. A stop is (position, dwell)."""
        moves = []
        for at, node in enumerate(nodes):
            moves += [("stop", dwell_s) for position, dwell_s in stops if position == at]
            moves += [("road", self.second[road] if node < 0 else road) for road in roads[at:][:1]]
        return moves

    def problem(self, way):
        """P* is made of the way's whole roads, as if a user had given them."""
        begins = begins_road(way.nodes, way.roads)
        nodes = way.nodes[:1]
        roads = [road for road, is_new in zip(way.roads, begins, strict=True) if is_new]
        for road in roads:
            nodes.append(
                self.stored.node_of[self.tables.roads["target"][self.second.get(road, road)]]
            )
        given = walk_through(self.stored, self.clock, Rules(), nodes, roads)
        stops = [FixedStop([spot], s) for spot, s in zip(self.spots, self.dwells_s, strict=True)]
        notes = []
        graph, cuts, walk = prefer(self.stored, self.clock, Rules(), given, notes, (), stops)
        visits = [
            Visit(frozenset(), s, nodes=(cuts.node_at(spot),), place=Poi("", str(n), "", "", 0, 0))
            for n, ([spot], s) in enumerate(stops)
        ]
        return graph, SearchProblem(walk, self.clock, visits), notes

    def check(self, graph, problem, any_order):
        """Returns whether the answers were said to be exact."""
        walk = problem.preferred
        moves = self.moves(walk.nodes, [road.id for road in walk.roads], walk.dwells_s.items())
        brute = Errands(self.tables, self.depart, self.ends[0], moves)
        assert problem.along_s[-1] == pytest.approx(brute.cost(moves)[0])
        visits = list(problem.visits)
        if self.rng.random() < 0.85:
            visit = Visit(frozenset(self.rng.choice("abc")), self.rng.choice([0, 300]))
            visits.insert(self.rng.randint(0, len(visits)), visit)
        wanted = [(each.categories or each.place.category, each.dwell_s) for each in visits]
        points, exact = brute.points(wanted, any_order), True
        for pareto, skyline in ((False, hull_corners), (True, pareto_front)):
            found = find_skyline(
                graph, replace(problem, visits=visits, any_order=any_order, pareto=pareto)
            )
            costs = [(route.travel_s, route.detour_s) for route in found.routes]
            if found.exact:
                assert costs == [pytest.approx(point, abs=1e-5) for point in skyline(points)]
            for route, cost in zip(found.routes, costs, strict=True):
                stops = [(halt.position, halt.dwell_s) for halt in route.halts]
                assert brute.cost(self.moves(route.nodes, route.roads, stops)) == pytest.approx(
                    cost
                )
            assert bool(costs) == bool(points)
            exact &= found.exact
        return exact


@pytest.mark.slow
@pytest.mark.parametrize(("stops", "any_order"), [(1, False), (1, True), (2, False)])
@pytest.mark.parametrize("batch", seeds(1, 3))
def test_the_way_and_the_skyline_are_those_of_brute_force(batch, stops, any_order):
    exact = []
    for seed in range(25 * batch, 25 * batch + 25):
        trial = Trial(seed, stops)
        with suppress(TooManyRoutesError):
            if way := trial.fastest():
                graph, problem, notes = trial.problem(way)
                assert len(problem.preferred.anchors) == stops
                if not any("forbids" in note for note in notes):
                    exact.append(trial.check(graph, problem, any_order))
    assert sum(exact) >= 12
