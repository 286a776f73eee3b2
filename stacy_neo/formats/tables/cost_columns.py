"""Which of the columns that begin with `cost_` are slots."""

import re
import warnings
from collections.abc import Collection, Iterable, Mapping

import numpy as np
import pandas as pd

from stacy_neo.errors import InputError, StacyWarning
from stacy_neo.formats.delimited import fold_name
from stacy_neo.model.slots import COST_PREFIX, DAY_S, WEEKDAYS, Slots, parse_slot_start
from stacy_neo.tables.shared_names import AS_GIVEN

_YEAR = re.compile(r"(19|20)\d\d")
_MEANT_AS_START = re.compile(rf"(({'|'.join(WEEKDAYS)})[a-z]*[ _]?)?\d{{1,2}}[:.h]?\d\d", re.I)


def slot_columns(
    columns: Iterable[object], where: str, stated: Collection[str] = (), *, required: bool = True
) -> dict[str, str]:
    """The usual name of each column that is a slot: "Cost 8:00" is "cost_0800".

    `cost_eur` is none, and `cost_2024` is one only if it suits the other slots or is `stated`.
    """
    starts = {}
    for column in map(str, columns):
        start = column.strip()[len(COST_PREFIX) :]
        if fold_name(column).startswith(COST_PREFIX):
            try:
                starts[column] = parse_slot_start(start)
            except InputError as error:
                if required and _MEANT_AS_START.fullmatch(start) and not _YEAR.fullmatch(start):
                    raise _refusal(where, error) from None
    for column in _years(starts, where, stated, required):
        del starts[column]
    usual = {c: Slots.parse([c.strip()[len(COST_PREFIX) :]]).columns[0] for c in starts}
    repeated = _repeated_monday(usual.values())
    try:
        if usual or required:
            Slots.of_columns(name for name in usual.values() if name not in repeated)
    except InputError as error:
        raise _refusal(where, error) from None
    return usual


def with_slots_alone(roads: pd.DataFrame, slots: Collection[str], where: str) -> pd.DataFrame:
    """The roads with no column `cost_...` but their slots, of which a week's win over a day's."""
    others = [name for name in roads.columns if name.startswith(COST_PREFIX) and name not in slots]
    daily = _repeated_monday(slots)
    kept = roads.rename(columns={name: AS_GIVEN.format(name) for name in others})
    kept = kept.drop(columns=daily)
    for name in daily:
        week = Slots.of_columns(kept.columns)
        monday = week.columns[week.index_at(Slots.of_columns([name]).starts_s[0])]
        if not np.allclose(roads[name], roads[monday], rtol=1e-3, atol=0.01, equal_nan=True):
            warnings.warn(
                f"{where}: {name} differs from {monday}, and is ignored, since the columns of the "
                "week win. Edit those, or remove them all to give every day the same costs.",
                StacyWarning,
                stacklevel=2,
            )
            break
    return kept


def _repeated_monday(slots: Collection[str]) -> list[str]:
    """The slots of a day that stand beside those of a week, as in an export."""
    if not any(name.startswith(COST_PREFIX + WEEKDAYS[0]) for name in slots):
        return []
    return [name for name in slots if name.removeprefix(COST_PREFIX).isdigit()]


def _years(
    starts: Mapping[str, tuple[int, bool]], where: str, stated: Collection[str], required: bool
) -> list[str]:
    """The columns that name a year rather than a time. A doubtful one gets a warning either way."""
    minutes = {column: start_s % DAY_S // 60 for column, (start_s, _) in starts.items()}
    doubtful = [
        column
        for column, minute in minutes.items()
        if _YEAR.fullmatch(column.strip()[len(COST_PREFIX) :])
        and minute % 15
        and column not in stated
    ]
    others = [minute for column, minute in minutes.items() if column not in doubtful]
    if not doubtful or any(minute % 15 for minute in others if _is_daily(starts)):
        return []
    odd = any(minutes[column] % 5 for column in doubtful) or not _is_daily(starts)
    are_years = odd if others else not required
    first = doubtful[0]
    time = "{}:{:02}".format(*divmod(minutes[first], 60))
    reading = "a further column, not as a slot" if are_years else f"the slot from {time}"
    advice = f"For a slot, name it cost_{time}" if are_years else "If it is a year's, rename it"
    warnings.warn(f"{where}: {first} is read as {reading}. {advice}.", StacyWarning, stacklevel=3)
    return doubtful if are_years else []


def _is_daily(starts: Mapping[str, tuple[int, bool]]) -> bool:
    return not any(weekly for _, weekly in starts.values())


def _refusal(where: str, error: InputError) -> InputError:
    return InputError(f"{where}: {error} Slots are columns such as cost_0800.")
