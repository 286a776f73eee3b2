"""What earlier releases said of a network's costs, and how they modelled them."""

import re
from typing import Literal, NamedTuple, cast, get_args

import numpy as np

from stacy_neo.legacy.columns import is_from_osm
from stacy_neo.model.graph import Floats
from stacy_neo.model.info import TrafficKind
from stacy_neo.model.slots import WEEKDAYS, Slots
from stacy_neo.tables.tables import Tables

_DEFAULT = "usual speeds, waits at junctions and weekday rush hours"
_SIX_FACTORS = "the paper's six time-of-day factors"

# The default model of release 0.2. These stay as they are when the current one changes.
_SPEEDS = {
    **{"motorway": (0.9, 120), "trunk": (0.9, 100), "primary": (0.9, 80), "secondary": (0.9, 70)},
    **{"tertiary": (0.9, 60), "unclassified": (0.9, 50), "residential": (1, 35)},
    **{"service": (1, 20), "track": (1, 20), "living_street": (1, 15), "pedestrian": (1, 10)},
}
_WEEK = [
    *[{"07:00": 1.2, "08:00": 1.6, "10:00": 1.4, "16:00": 1.6, "19:00": 1.2, "23:00": 1.0}] * 5,
    {"08:00": 1.1, "10:00": 1.3, "16:00": 1.3, "19:00": 1.2, "23:00": 1.0},
    {"08:00": 1.0, "10:00": 1.15, "16:00": 1.15, "19:00": 1.15, "23:00": 1.0},
]
_WAIT_STEP_S, _MOST_WAIT_S = 0.5, 15.0
_DELAY_STEP_S = 0.1


class Model(NamedTuple):
    """What lies under the measured speeds and the learned traffic."""

    kind: Literal["default", "six factors", "paper", "profile", "given"]
    name: str = ""
    seed: int = 0


def stored_kind(kind: object, words: str) -> TrafficKind:
    """The kind that was stored or exported. The first release kept only the words for the user."""
    if kind not in get_args(TrafficKind):
        first_word = words.partition(" ")[0]
        kind = first_word if first_word in ("modelled", "measured") else "given"
    return cast("TrafficKind", kind)


def model_of(tables: Tables) -> Model:
    """Only the words for the user tell. Where they do not, the turns' delays give a hint."""
    words = tables.traffic.removeprefix("measured where there is data, elsewhere ")
    if words == "measured" or words.startswith("learned from"):
        if not is_from_osm(tables):
            return Model("given")
        return Model("default" if np.isfinite(tables.turns["cost_s"]).any() else "six factors")
    if (named := re.fullmatch(r"modelled \((.*)\)", words)) is None:
        return Model("given")
    if seed := re.match(r"the paper's sampled speeds, seed (\d+)", named[1]):
        return Model("paper", seed=int(seed[1]))
    if named[1] in (_DEFAULT, _SIX_FACTORS):
        return Model("default" if named[1] == _DEFAULT else "six factors")
    return Model("profile", named[1])


def was_the_default(model: Model, map_format: int) -> bool:
    """Whether an import with no `traffic` gave this model."""
    return model.kind == ("six factors" if map_format == 1 else "default")


def default_costs(tables: Tables, at_limit_s: Floats) -> tuple[Slots, Floats, Floats]:
    """The slots of the default model of release 0.2, their factors, and the seconds of driving."""
    roads = tables.roads.reindex(columns=["highway", "length_m", "surface_kph"])
    classes = [str(name).strip().lower().removesuffix("_link") for name in roads["highway"]]
    known = [_SPEEDS.get(name, _SPEEDS["primary"]) for name in classes]
    shares, most_kph = np.reshape(known, (-1, 2)).T
    most_kph = np.fmin(most_kph, roads["surface_kph"].to_numpy(np.float64, na_value=np.nan))
    driving_s = np.maximum(at_limit_s / shares, roads["length_m"].to_numpy() * 3.6 / most_kph)
    days = zip(WEEKDAYS, _WEEK, strict=True)
    week = {f"{day} {start}": factor for day, own in days for start, factor in own.items()}
    return Slots.parse(week), np.array(list(week.values())), driving_s


def default_waits_s(extra_s: Floats, factors: Floats, inner_points: Floats) -> Floats:
    """What lights and signs have added to the driving, for each road and slot.

    They were not stored. But their waits came in fixed steps and grew with the slot's factor,
    while a delay that speeds had moved into the road did not grow. So the line through most of a
    road's `extra_s` gives them, if it has such steps.
    """
    is_step = _is_multiple(extra_s, _WAIT_STEP_S * 0.05)  # the factors come in steps of 0.05
    extra_s, is_night = np.where(is_step, extra_s, np.nan), factors == 1
    night_s = _middle(extra_s[:, is_night])
    waits_s = _middle((extra_s[:, ~is_night] - night_s[:, None]) / (factors[~is_night] - 1))
    fits = _is_multiple(waits_s, _WAIT_STEP_S) & (waits_s <= _MOST_WAIT_S * inner_points + 1e-4)
    return np.outer(np.where(fits, waits_s, 0.0), factors)


def folded_delays_s(extra_s: Floats) -> Floats:
    """As a column: the delay that measured speeds have added to all the other slots of a road."""
    delays_s = _middle(np.where(_is_multiple(extra_s, _DELAY_STEP_S), extra_s, np.nan))
    is_most = np.isclose(extra_s, delays_s[:, None], rtol=0, atol=1e-4).mean(axis=1) > 0.5
    return np.where(is_most, delays_s, 0.0)[:, None]


def _is_multiple(seconds: Floats, step_s: float) -> "np.typing.NDArray[np.bool_]":
    return np.asarray(
        (seconds > -1e-6) & (abs(seconds - (seconds / step_s).round() * step_s) < 1e-6)
    )


def _middle(values: Floats) -> Floats:
    """Each row's lower median, without its NaNs."""
    middles = np.maximum(np.isfinite(values).sum(axis=1) - 1, 0) // 2
    return np.asarray(np.sort(values, axis=1)[np.arange(len(values)), middles])
