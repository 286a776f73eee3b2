"""The setting of the paper's experiments (section 5.2.3): sampled speeds and random POIs."""

from dataclasses import replace

import numpy as np
import pandas as pd

from stacy_neo.errors import InputError
from stacy_neo.roads.segments import marked
from stacy_neo.tables.tables import Tables
from stacy_neo.traffic.delays import without_delays
from stacy_neo.traffic.profiles import FREE_FLOW, PAPER_PROFILE, apply_profile, free_flow_s

_KPH_PER_MPS = 3.6
# Speeds and POIs draw from separate streams, so that one seed does not tie them together.
_SPEED_STREAM, _POI_STREAM = 0, 1


def paper_factors(tables: Tables) -> Tables:
    """The six factors on the speed limits. As in the paper, no turn takes any time."""
    return without_delays(apply_profile(tables, PAPER_PROFILE))


def paper_traffic(tables: Tables, seed: int) -> Tables:
    """Draw a speed for each road, and apply the six factors.

    The speed is normal. Its mean lies halfway between the road's limit and the network's lowest,
    and its deviation is a quarter of the mean. It is clamped to [mean / 4, limit]. A road with no
    stated limit takes its free-flow speed as one, and a ferry or a road of no length keeps
    its cost.
    """
    random = _generator(seed, _SPEED_STREAM)
    length_m = tables.roads["length_m"].to_numpy(dtype=np.float64)
    base_s = free_flow_s(tables)
    limit_kph = length_m / base_s * _KPH_PER_MPS
    if "speed_kph" in tables.roads:
        stated_kph = tables.roads["speed_kph"].to_numpy(dtype=np.float64, na_value=np.nan)
        limit_kph = np.where(stated_kph > 0, stated_kph, limit_kph)
    drawn = (length_m > 0) & ~marked(tables.roads, "ferry")
    mean_kph = (limit_kph[drawn] + limit_kph[drawn].min(initial=np.inf)) / 2
    speed_kph = np.clip(random.normal(mean_kph, mean_kph / 4), mean_kph / 4, limit_kph[drawn])
    base_s[drawn] = length_m[drawn] / speed_kph * _KPH_PER_MPS
    limits = np.where(limit_kph > 0, limit_kph, np.nan)
    roads = tables.roads.assign(**{FREE_FLOW: base_s, "speed_kph": limits})
    name = f"the paper's sampled speeds, seed {seed}, and its six time-of-day factors"
    profile = replace(PAPER_PROFILE, name=name)
    return without_delays(apply_profile(replace(tables, roads=roads), profile))


def random_pois(tables: Tables, density: float, seed: int, category: str = "poi") -> Tables:
    """Replace all POIs by one at each of a share of the junctions, and at least one.

    With one seed, the POIs of a lower density are among those of a higher one.
    """
    if not 0 < density <= 1:
        raise InputError(
            f"The POI density is {density}. It is a share above 0 and up to 1: 0.02 for 2%."
        )
    junctions = _public_junctions(tables).sort_values("id")
    count = max(1, round(density * len(junctions)))
    order = _generator(seed, _POI_STREAM).permutation(len(junctions))
    chosen = junctions.iloc[np.sort(order[:count])].reset_index(drop=True)
    pois = pd.DataFrame(
        {
            "id": "random/" + chosen["id"].astype(str),
            "category": category.strip().lower(),
            "junction": chosen["id"],
            "lat": chosen["lat"],
            "lon": chosen["lon"],
            "name": None,
            "opening_hours": None,
        }
    )
    note = f"Placed {count:,} POIs of the category {category!r} at random, in place of all others."
    return replace(tables, pois=pois, notes=(note,))


def _public_junctions(tables: Tables) -> pd.DataFrame:
    """All but those that only private roads and scraps lead to: no passing trip gets there."""
    roads, junctions = tables.roads, tables.junctions
    is_apart = marked(roads, "private") | marked(roads, "scrap")
    apart = set(roads["target"][is_apart]) - set(roads["target"][~is_apart])
    public = junctions[~junctions["id"].isin(apart)]
    return public if len(public) else junctions


def _generator(seed: int, stream: int) -> np.random.Generator:
    if seed < 0:
        raise InputError(f"The seed is {seed}. It must be 0 or more.")
    return np.random.default_rng([stream, seed])
