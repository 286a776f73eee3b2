"""Small networks for tests: drawn, listed road by road, or random."""

import math
import random
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import pairwise

import pandas as pd

from stacy_neo.model.geo import METRES_PER_DEGREE, distance_m
from stacy_neo.tables.tables import Tables

PAPER_FACTORS = {"0000": 1, "0800": 1.7, "1000": 1.4, "1600": 1.9, "1900": 1.3, "2300": 1.1}
STEP_M = 100


def ids(letters):
    """A junction is named by a letter, and its id is that letter's code."""
    return [ord(letter) for letter in letters]


def letters(junctions):
    return "".join(map(chr, junctions))


def tables_of(points, roads, pois, slots, timezone="UTC"):
    """`points` maps id to (lat, lon). A road is (source, target, costs); a POI is a dict."""
    rows = [
        {"source": a, "target": b, "length_m": distance_m(points[a], points[b])}
        | {f"cost_{slot}": float(cost) for slot, cost in zip(slots, costs, strict=True)}
        for a, b, costs in roads
    ]
    places = [
        {"lat": points[poi["junction"]][0], "lon": points[poi["junction"]][1]} | poi for poi in pois
    ]
    columns = ["id", "category", "junction", "lat", "lon", "name", "opening_hours"]
    return Tables(
        pd.DataFrame(
            [(id_, *point) for id_, point in points.items()], columns=["id", "lat", "lon"]
        ),
        pd.DataFrame(rows),
        pd.DataFrame(places, columns=columns).astype({"junction": "int64", "id": "str"}),
        timezone=timezone,
    )


def draw(picture, roads, pois=None, factors=PAPER_FACTORS, timezone="UTC"):
    """A network from a picture in which each letter is a junction, and a character is 100 m.

    `roads` maps chains of letters to the seconds that each link takes at factor 1: "a-b-c" is
    two-way, "a>b>c" one-way. `pois` maps a letter to a category, or to a dict of POI columns.
    """
    step = STEP_M / METRES_PER_DEGREE
    points = {
        ord(letter): (-row * step, column * step)
        for row, line in enumerate(picture.splitlines())
        for column, letter in enumerate(line)
        if letter.isalpha()
    }
    links = []
    for chain, seconds in roads.items() if isinstance(roads, dict) else roads:
        costs = [seconds * factor for factor in factors.values()]
        for (a, b), kind in zip(pairwise(ids(chain[::2])), chain[1::2], strict=True):
            links += [(a, b, costs), (b, a, costs)] if kind == "-" else [(a, b, costs)]
    places = [
        {"id": letter, "junction": ord(letter), "name": letter.upper()}
        | (poi if isinstance(poi, dict) else {"category": poi})
        for letter, poi in (pois or {}).items()
    ]
    return tables_of(points, links, places, list(factors), timezone)


def random_trip(seed, size=(4, 9), most_roads=None):
    """(tables, preferred ids, departure): uneven slot costs, parallel roads, loops, dead ends.

    The departure lies shortly before or after the start of a slot, often midnight's. The POIs are
    of the categories a, b and c.
    """
    rng = random.Random(seed)
    count = rng.randint(*size)
    points = {10 + n: (50 + rng.random() / 100, 6 + rng.random() / 100) for n in range(count)}
    starts = sorted(
        rng.sample([0, 5, 8 * 60, 8 * 60 + 4, 19 * 60, 23 * 60 + 55], rng.randint(1, 4))
    )
    whole = rng.random() < 0.3  # round numbers make ties

    def costs():
        if whole:
            return [10 * rng.randint(1, 6) for _ in starts]
        base = rng.uniform(10, 120)
        return [base * rng.uniform(1, 3) for _ in starts]

    preferred = rng.sample(list(points), rng.randint(2, min(5, count)))
    links = [*pairwise(preferred)]
    links += [
        tuple(rng.choices(list(points), k=2))
        for _ in range(rng.randint(count, most_roads or 3 * count))
    ]
    links += rng.sample(links, 2)
    pois = [
        {"id": f"{category}{junction}", "category": category, "junction": junction}
        for category in "abc"
        for junction in rng.sample(list(points), rng.randint(1, 3))
    ]
    slots = [f"{minute // 60:02}{minute % 60:02}" for minute in starts]
    tables = tables_of(points, [(a, b, costs()) for a, b in links], pois, slots)
    offset = timedelta(minutes=rng.choice(starts), seconds=rng.randint(-500, 60))
    return tables, preferred, datetime(2026, 3, 3, tzinfo=UTC) + offset


def with_turns(tables, rows):
    """A row is (road ids, seconds or "no"), and optionally the seconds after a stop."""
    turns = pd.DataFrame(
        [
            (list(roads), math.inf if cost == "no" else cost, *after, math.nan)[:3]
            for roads, cost, *after in rows
        ],
        columns=["roads", "cost_s", "after_stop_s"],
    )
    roads = tables.roads.assign(id=range(len(tables.roads)))
    turns = turns.astype({"cost_s": float, "after_stop_s": float}).assign(when=None)
    return replace(tables, roads=roads, turns=turns)


def road_ids(tables, chain):
    """The rows of the roads along these letters."""
    ends = list(zip(tables.roads["source"], tables.roads["target"], strict=True))
    return [ends.index(step) for step in pairwise(ids(chain))]


def random_rules(tables, seed, share=0.5):
    """With delays, forbidden turns of two to four roads, and some local roads."""
    rng = random.Random(seed)
    onward = tables.roads.groupby("source").groups
    after = [list(onward.get(target, ())) for target in tables.roads["target"]]
    rows = {}
    for first, seconds in enumerate(after):
        every = rng.random() < 0.5  # only then do the stored bounds count a delay
        for second in seconds:
            if every or rng.random() < share:
                cost = "no" if rng.random() < 0.35 else rng.choice([5.0, rng.uniform(0, 40)])
                rows[first, second] = (cost, *rng.choice([(), (), (0.0,), (12.0,)]))
            long = [first, second]
            while after[long[-1]] and len(long) < 4 and rng.random() < 0.25 * share * len(long):
                long.append(rng.choice(after[long[-1]]))
            if len(long) > 2:
                rows[tuple(long)] = ("no",)
    ruled = with_turns(tables, [(roads, *costs) for roads, costs in rows.items()])
    local = [rng.random() < share / 2 for _ in after]
    return replace(ruled, roads=ruled.roads.assign(local=local))


def grid(side, seed=0, poi_share=0.02, factors=PAPER_FACTORS, uneven=0.0):
    """A square town. Junction ids are `row * side + column`; the categories are a and b."""
    rng = random.Random(seed)
    step = STEP_M / METRES_PER_DEGREE
    points = {n: (n // side * step, n % side * step) for n in range(side * side)}
    pairs = [(n, n + 1) for n in points if (n + 1) % side] + [
        (n - side, n) for n in points if n >= side
    ]
    roads = []
    for a, b in pairs + [(b, a) for a, b in pairs]:
        base = rng.uniform(6, 20)
        roads.append((a, b, [base * f * (1 + uneven * rng.random()) for f in factors.values()]))
    pois = [
        {"id": f"{category}{junction}", "category": category, "junction": junction}
        for category in "ab"
        for junction in rng.sample(list(points), max(1, round(poi_share * len(points))))
    ]
    return tables_of(points, roads, pois, list(factors))
