"""The ways that a vehicle may use, as a table with a column for each thing known of them."""

from array import array

import numpy as np
import pandas as pd

from stacy_neo.osm import access
from stacy_neo.osm.access import DIRECTIONS, Passage, Tags
from stacy_neo.osm.opl import WayNodes
from stacy_neo.osm.road_attributes import SOURCES, dropped_of_way, source_keys
from stacy_neo.osm.seasons import is_southern, with_months
from stacy_neo.osm.speeds import speed_kph
from stacy_neo.osm.vehicle import FERRIES, MINOR_HIGHWAYS, Vehicle

_CLOSED = -1


class Ways:
    """A map has far fewer mixes of tags than ways, so each mix is judged and kept once."""

    def __init__(self, vehicle: Vehicle) -> None:
        self._vehicle = vehicle
        self._keys = source_keys(vehicle)
        self._ids, self._node_counts, self._mixes = array("q"), array("q"), array("q")
        self._names: list[str | None] = []
        self._judged: dict[tuple[object, ...], tuple[int, int]] = {}
        """For a mix of tags: its row in `_columns`, and how many conditions were dropped."""
        self._columns: dict[str, list[object]] = {
            name: [] for name in _columns_of({"highway": "road"}, vehicle)
        }
        self.dropped = 0
        """How many conditions were ignored, since they cannot be read or judged."""

    def __len__(self) -> int:
        return len(self._ids)

    def add(self, way_id: int, tags: Tags, nodes: WayNodes) -> bool:
        """Keep the way, unless it is always closed. Says whether it was kept."""
        keys, southern = self._keys, is_southern(nodes)
        items = [item for item in tags.items() if item[0] in keys]
        if (judged := self._judged.get(key := (southern, *items))) is None:
            judged = self._judged[key] = self._judge(with_months(dict(items), southern))
        mix, dropped = judged
        self.dropped += dropped
        if mix == _CLOSED:
            return False
        self._ids.append(way_id)
        self._node_counts.append(len(nodes) // 3)
        self._mixes.append(mix)
        self._names.append(tags.get("name") or None)
        return True

    def table(self) -> pd.DataFrame:
        """A row a way: `osm_way_id`, `name`, `node_count`, and the columns of `_columns_of`.

        `name` is what the way is called, which may be its number. `own_name` never is.

        Behind `forward_` and `backward_` come `kph` (0 in a direction that is always closed), the
        fields of a `Passage`, and the `SOURCES`.
        """
        own = {
            "osm_way_id": np.array(self._ids),
            "own_name": self._names,
            "node_count": np.array(self._node_counts),
        }
        shared = pd.DataFrame(self._columns).iloc[np.array(self._mixes)].reset_index(drop=True)
        ways = pd.concat([pd.DataFrame(own), shared], axis="columns")
        return ways.assign(name=ways["own_name"].astype(object).fillna(ways["forward_ref"]))

    def _judge(self, tags: Tags) -> tuple[int, int]:
        columns = _columns_of(tags, self._vehicle)
        for name, value in columns.items():
            self._columns[name].append(value)
        mix = len(self._columns["highway"]) - 1 if columns else _CLOSED
        return mix, dropped_of_way(tags, self._vehicle)


def _columns_of(tags: Tags, vehicle: Vehicle) -> dict[str, object]:
    """What the tags say, by column. Nothing if the way is always closed."""
    passages = {direction: access.passage(tags, direction, vehicle) for direction in DIRECTIONS}
    if all(terms is None for terms in passages.values()):
        return {}
    columns: dict[str, object] = {
        "highway": tags["highway"],
        "minor": tags["highway"] in MINOR_HIGHWAYS,
        "ferry": tags["highway"] in FERRIES,
        "no_stopping": access.forbids_stopping(tags),
    }
    for direction, terms in passages.items():
        own = {
            "kph": 0.0 if terms is None else speed_kph(tags, direction),
            **(terms or Passage())._asdict(),
            **{name: source.read(tags, direction, vehicle) for name, source in SOURCES.items()},
        }
        columns |= {f"{direction}_{name}": value for name, value in own.items()}
    return columns
