"""One search for many sites gives what brute force gives on a map that has each site alone."""

import math
from dataclasses import replace

import pandas as pd
import pytest

from stacy_neo.search import workspace
from stacy_neo.search.cuts import Cuts
from stacy_neo.search.sites import Kerb, Sites, find_site_routes
from tests.support.brute_force import BruteForce
from tests.support.trials import Trial, seeds, spread_over_cells

SITE = 999


def street_of(tables, road):
    """The rows of the roads between its two junctions, either way."""
    ends = [{*pair} for pair in zip(tables.roads["source"], tables.roads["target"], strict=True)]
    return [row for row, own in enumerate(ends) if own == ends[road]]


def with_junction(tables, shares):
    """The tables with the junction `SITE` on these roads, and by road the ids of its pieces."""
    rows = tables.roads.assign(id=range(len(tables.roads))).to_dict("records")
    pieces = {row["id"]: [row["id"]] for row in rows}
    for road, share in shares.items():
        whole = rows[road]
        costs = {name: whole[name] for name in whole if name.startswith("cost_")}
        rows[road] = whole | {"target": SITE} | {n: s * share for n, s in costs.items()}
        rest = {"source": SITE, "id": len(rows)} | {n: s * (1 - share) for n, s in costs.items()}
        pieces[road].append(len(rows))
        rows.append(whole | rest)
    turns = [
        ([pieces[first][-1], *(p for road in inner for p in pieces[road]), pieces[last][0]], *costs)
        for (first, *inner, last), *costs in tables.turns.iloc[:, :3].to_numpy()
    ]
    # Only a car that has stopped there may change roads at the site.
    turns += [([a, pieces[b][1]], math.inf, 0.0) for a in shares for b in shares if a != b]
    frame = pd.DataFrame(turns, columns=["roads", "cost_s", "after_stop_s"])
    return replace(tables, roads=pd.DataFrame(rows), turns=frame), pieces


def brute_force_for(trial, junction, shares):
    tables, pieces = with_junction(trial.tables, shares)
    pois = pd.DataFrame({"category": ["site"], "junction": [junction]})
    roads = [piece for road in trial.walk.roads for piece in pieces[road.id]]
    path = [trial.brute.preferred[0], *tables.roads["target"][roads]]
    return BruteForce(replace(tables, pois=pois), path, trial.clock.depart, roads)


def some_sites(trial):
    """Two at junctions and three in mid-road, each as its kerbs and its brute force."""
    roads, node_of, rng = trial.tables.roads, trial.stored.node_of, trial.rng
    for junction in rng.sample(sorted({*roads["source"]}), 2):
        yield [Kerb(node_of[junction])], brute_force_for(trial, junction, {})
    straight = roads.index[roads["source"] != roads["target"]].tolist()
    for road in rng.choices(straight, k=3):
        share, source = rng.choice([0.5, rng.uniform(0.05, 0.95)]), roads["source"][road]
        street = street_of(trial.tables, road)
        shares = {row: share if roads["source"][row] == source else 1 - share for row in street}
        kerbs = [Kerb(node_of[roads["source"][row]], row, own) for row, own in shares.items()]
        yield kerbs, brute_force_for(trial, SITE, shares)


def best_of(points, plain_s, limits, by_detour):
    most_s = plain_s + limits.get("max_extra_s", math.inf) + 1e-6
    most_detour_s = limits.get("max_detour_s", math.inf) + 1e-6
    allowed = [(t, d) for t, d in points if t <= most_s and d <= most_detour_s]
    order = -1 if by_detour else 1
    return min(allowed, key=lambda point: [round(s, 6) for s in point][::order], default=None)


def check(trial):
    kerbs, brutes = zip(*some_sites(trial), strict=True)
    rng, visits = trial.rng, [(frozenset(["site"]), trial.rng.choice([0, 45, 400]))]
    points = [brute.points(visits) for brute in brutes]
    extra = {"max_extra_s": rng.choice([0, 20, rng.uniform(-30, 600), 5000])}
    detour = {"max_detour_s": rng.choice([0, 40, rng.uniform(0, 600), 5000])}
    for limits in (extra, detour, extra | detour):
        for by_detour in (False, True):
            problem, cuts = trial.problem(visits, **limits), Cuts(trial.graph, [])
            found = find_site_routes(trial.graph, cuts, problem, Sites(kerbs), by_detour)
            best = [best_of(own, trial.brute.preferred_s, limits, by_detour) for own in points]
            assert {site: route[:2] for site, route in found.items()} == {
                site: pytest.approx(point, abs=1e-5) for site, point in enumerate(best) if point
            }


@pytest.mark.parametrize("seed", seeds(60, 300))
def test_without_turns(seed):
    check(Trial(seed, size=(4, 7), most_roads=10))


@pytest.mark.parametrize("seed", seeds(60, 300))
def test_with_turns_and_local_roads(seed):
    check(Trial(seed, size=(4, 7), most_roads=10, turns=True))


@pytest.mark.parametrize("seed", seeds(3, 25))
def test_interpreted_on_several_cells_with_a_workspace_that_must_grow(
    seed, interpreted, monkeypatch
):
    monkeypatch.setattr(workspace, "USUAL_CAPACITY", 4)
    monkeypatch.setattr(workspace, "_idle", [])
    check(Trial(seed, size=(4, 7), most_roads=10, turns=True, change=spread_over_cells))
