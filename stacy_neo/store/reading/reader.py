"""Reads a whole revision back, hand edits included, and makes tables of stored rows."""

import math
from collections import Counter
from dataclasses import replace
from itertools import count
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from stacy_neo.errors import InputError
from stacy_neo.hours.local_conditions import without_marks
from stacy_neo.legacy.columns import format_1_roads, set_aside
from stacy_neo.legacy.layouts import has_checksums, later_road_columns, layout_of
from stacy_neo.legacy.regions import without_wrong_region
from stacy_neo.model.closures import Closure
from stacy_neo.model.graph import CELL_SIZE, CELLS_PER_DISTRICT, UNREACHABLE, Floats
from stacy_neo.model.info import NetworkInfo
from stacy_neo.model.slots import COST_PREFIX
from stacy_neo.store.checksums import JUNCTION_CHECKSUMS, POI_CHECKSUMS, ROAD_CHECKSUMS
from stacy_neo.store.closure_nodes import ALL_CLOSURES, closure_from
from stacy_neo.store.connection import Connection
from stacy_neo.store.cost_lists import cost_pieces
from stacy_neo.store.hierarchy_nodes import has_place
from stacy_neo.store.layer_nodes import ALL_LAYER_ROWS, ALL_LAYERS, layers_from
from stacy_neo.store.ownership import OUR_JUNCTIONS, PLACED_POIS, STAMPED_POIS
from stacy_neo.store.place_index import read_addresses
from stacy_neo.store.properties import as_frame, poi_frame
from stacy_neo.store.property_names import HUB_KEY, JUNCTION_KEYS, ROAD_KEYS
from stacy_neo.store.turn_lists import turns_from
from stacy_neo.tables.attributes import POI_COLUMNS
from stacy_neo.tables.hand_edits import DELETED_BY_HAND
from stacy_neo.tables.layers import Layer
from stacy_neo.tables.prepared import Derived
from stacy_neo.tables.tables import Tables, no_turns

Row = dict[str, Any]

_JUNCTIONS = f"{OUR_JUNCTIONS} RETURN properties(j)"
_ROADS = f"""{OUR_JUNCTIONS}
MATCH (j)-[r:ROAD]->(to:Junction) WHERE to.revision = $revision
RETURN r {{.*, source: j.id, target: to.id}}"""
_POIS = f"""{PLACED_POIS}
RETURN p {{.*, junction: j.id, lat: coalesce(p.lat, j.lat), lon: coalesce(p.lon, j.lon)}} AS poi
UNION ALL {STAMPED_POIS} AND NOT EXISTS {{ (p)-[:AT]->(:Junction {{revision: $revision}}) }}
RETURN p {{.*, junction: null}} AS poi"""
_DISTRICTS = """MATCH (d:StacyDistrict {revision: $revision}) WHERE d.number IS NOT NULL
RETURN d.number"""

_NUMBER = frozenset({int, float})
_ROAD_COLUMNS = ["source", "target", "length_m"]


class StoredRows(NamedTuple):
    """Every property of every junction, road and POI, in the order in which they were written."""

    junctions: list[Row]
    roads: list[Row]
    pois: list[Row]
    districts: list[int]
    addresses: pd.DataFrame
    closures: list[Closure]
    layers: tuple[Layer, ...] = ()

    def derived(self, info: NetworkInfo) -> Derived | None:
        """The stored bounds; None if they, or the numbers that queries go by, are incomplete."""
        ranks = {junction["id"]: junction.get("rank") for junction in self.junctions}
        intact = (
            set(self.districts) == set(range(math.ceil(info.cells / CELLS_PER_DISTRICT)))
            and all(is_in_order(junction, "junction", info) for junction in self.junctions)
            and _fill_their_cells(list(ranks.values()), info)  # type: ignore[arg-type]
            and len(self.roads) == info.roads
            and all(
                is_in_order(road, "road", info) and road["to_rank"] == ranks[road["target"]]
                for road in self.roads
            )
            and all(
                is_in_order(poi, "poi", info) and poi["cell"] == ranks[poi["junction"]] // CELL_SIZE  # type: ignore[operator]
                for poi in self.pois
            )
        )
        if not intact:
            return None
        hubs = [junction[HUB_KEY] for junction in self.junctions if HUB_KEY in junction]
        if len(set(hubs)) < len(hubs):
            return None
        has_bounds = layout_of(info.format_version).has_turns
        bounds_s = np.array([road["bound_s"] if has_bounds else 0.0 for road in self.roads])
        return Derived(bounds_s, np.array([each["lb_s"] for each in self.junctions], np.int64))


def is_in_order(row: Row, kind: Literal["junction", "road", "poi"], info: NetworkInfo) -> bool:
    """Whether a row has all that a writer derives, as one that was added by hand has not."""
    if kind == "road":
        layout = layout_of(info.format_version)
        has_bound = not layout.has_turns or type(row.get("bound_s")) is float
        return has_bound and all(type(row.get(key)) is int for key in layout.road_numbers)
    if kind == "poi":
        return (
            row["junction"] is not None
            and row.get("revision") == info.stored_revision
            and type(row.get("cell")) is int
            and isinstance(row.get("id"), str)
            and row.get("category") == _tidy_poi(row)["category"]
        )
    return (
        type(row.get("rank")) is type(row.get("id")) is int
        and row.get("cell") == row["rank"] // CELL_SIZE
        and has_place(info, row)
        and _is_bounds(row.get("lb_s"), len(info.lb_categories))
    )


def _fill_their_cells(ranks: list[int], info: NetworkInfo) -> bool:
    """Each cell's junctions take its first ranks."""
    taken = set(ranks)
    return (
        len(taken) == len(ranks) == info.junctions
        and all(0 <= rank < info.cells * CELL_SIZE for rank in ranks)
        and all(rank % CELL_SIZE == 0 or rank - 1 in taken for rank in ranks)
    )


def read_rows(connection: Connection, info: NetworkInfo) -> StoredRows:
    with connection.session(fetch_size=-1) as session:
        junctions, roads, pois, districts, closures = (
            session.run(query, name=info.name, revision=info.stored_revision).value()
            for query in (_JUNCTIONS, _ROADS, _POIS, _DISTRICTS, ALL_CLOSURES)
        )
        layers = layers_from(
            *(
                session.run(query, revision=info.stored_revision).value()
                for query in (ALL_LAYERS, ALL_LAYER_ROWS)
            )
        )
    junctions.sort(key=lambda junction: _place(junction.get("rank")))
    roads.sort(key=lambda road: (_place(road.get("number")), _place(road.get("id"))))
    pois.sort(key=lambda poi: (str(poi.get("category")), str(poi.get("id"))))
    addresses = read_addresses(connection, info.stored_revision)
    closures = [closure_from(closure, info.timezone) for closure in closures]
    return StoredRows(junctions, roads, pois, districts, addresses, closures, layers)


def _place(number: Any) -> float:
    """What was added by hand has no number, and comes last."""
    return number if type(number) is int else math.inf


def tables_from(rows: StoredRows, info: NetworkInfo, *, whole: bool = True) -> Tables:
    """`InputError` names a hand edit that cannot be made sense of."""
    _require(rows.junctions, "id", {int}, "A junction")
    for key in ("lat", "lon"):
        _require(rows.junctions, key, _NUMBER, "Junction {id}")
        _require(rows.pois, key, _NUMBER, "A POI")
    _require(rows.roads, "length_m", _NUMBER, "The road from {source} to {target}")
    costs_s = pd.DataFrame(_costs_s(rows.roads, info), columns=info.slots.columns)
    rows = _with_edits_marked(rows, info, whole)
    junctions = as_frame(rows.junctions, JUNCTION_KEYS, ["id", "lat", "lon"])
    roads, turns = _roads_and_turns(rows.roads, info, whole)
    if stray := [key for key in roads.columns if key.startswith(COST_PREFIX)]:
        raise InputError(f"A road has a property {stray[0]}. Its costs belong in the list costs_s.")
    pois = poi_frame([_tidy_poi(poi) for poi in rows.pois], POI_COLUMNS)
    if whole and junctions.empty:
        raise InputError("The network has no junctions left. Import it again, with --replace.")
    pois = _all_placed(pois.astype({"lat": "float64", "lon": "float64"}), junctions)
    tables = Tables(
        junctions,
        pd.concat([roads.iloc[:, :3], costs_s, roads.iloc[:, 3:]], axis=1),
        pois,
        timezone=info.timezone,
        country=info.country,
        traffic=info.traffic,
        attribution=info.attribution,
        traffic_kind=info.traffic_kind,
        turns=turns,
        closures=tuple(rows.closures),
        layers=rows.layers,
        addresses=rows.addresses,
        region=info.region,
        territories=info.territories,
        map_format=info.map_format,
    )
    return without_marks(without_wrong_region(tables)) if whole else tables


def _with_edits_marked(rows: StoredRows, info: NetworkInfo, whole: bool) -> StoredRows:
    """A row that was deleted cannot be marked, so the map's layer keeps count of those."""
    if not has_checksums(info.map_format):
        return rows
    junctions, _ = JUNCTION_CHECKSUMS.marked(rows.junctions)
    roads, our_roads = ROAD_CHECKSUMS.marked(rows.roads)
    pois, our_pois = POI_CHECKSUMS.marked(rows.pois)
    deleted = +Counter(road=info.roads - our_roads, POI=sum(info.categories.values()) - our_pois)
    layers = rows.layers
    if whole and deleted and layers:
        deleted.update(layers[0].options.get(DELETED_BY_HAND, {}))
        options = {**layers[0].options, DELETED_BY_HAND: dict(deleted)}
        layers = (replace(layers[0], options=options), *layers[1:])
    return rows._replace(junctions=junctions, roads=roads, pois=pois, layers=layers)


def _roads_and_turns(
    rows: list[Row], info: NetworkInfo, whole: bool
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The roads without their costs. One that was added by hand gets its id here."""
    layout = layout_of(info.format_version)
    rows = set_aside(rows, later_road_columns(info.map_format))
    if not layout.has_turns:
        own_keys = set(ROAD_KEYS) - layout.unreserved_road_keys
        return format_1_roads(as_frame(rows, own_keys, _ROAD_COLUMNS)), no_turns()
    known = [row for row in rows if "id" in row]
    _require(known, "id", {int}, "The road from {source} to {target}")
    unused = count(max((row["id"] for row in known), default=-1) + 1)
    rows = [row if "id" in row else {**row, "id": next(unused)} for row in rows]
    ids = {row["id"] for row in rows}
    turns = turns_from(rows)
    if whole and len(turns):  # a road that was deleted by hand takes its turns with it
        turns = turns[[ids.issuperset(roads) for roads in turns["roads"]]]
    return as_frame(rows, ROAD_KEYS, [*_ROAD_COLUMNS, "id"]), turns.reset_index(drop=True)


def _require(rows: list[Row], key: str, kinds: frozenset[type] | set[type], owner: str) -> None:
    for row in rows:
        if type(row.get(key)) not in kinds:
            found = f"{key} = {row[key]!r}" if row.get(key) is not None else f"no {key}"
            needed = "a number" if float in kinds else "a whole number"
            raise InputError(f"{owner.format_map(row)} has {found}. It needs {needed}.")


def _costs_s(roads: list[Row], info: NetworkInfo) -> Floats:
    lists = []
    for key, _, size in cost_pieces(range(len(info.slots))):
        for road in roads:
            costs_s = road.get(key)
            # Neo4j keeps a list to one type.
            if type(costs_s) is not list or len(costs_s) != size or type(costs_s[0]) not in _NUMBER:
                raise InputError(
                    f"The road from {road['source']} to {road['target']} has {key} = {costs_s!r}. "
                    f"It needs a list of {size} numbers, one a slot."
                )
        lists.append(np.array([road[key] for road in roads], dtype=np.float64).reshape(-1, size))
    return np.hstack(lists)


def _is_bounds(values: Any, size: int) -> bool:
    if type(values) is not list or len(values) != size:
        return False
    return not size or (type(values[0]) is int and 0 <= min(values) <= max(values) <= UNREACHABLE)


def _tidy_poi(poi: Row) -> Row:
    """A POI that was made by hand, as an import would have stored it."""
    keys = ("id", "category", "name", "opening_hours")
    texts = {key: str(poi[key]) for key in keys if key in poi}
    category = texts.get("category", "").strip().lower() or None
    return {"id": f"junction/{poi['junction']}", **poi, **texts, "category": category}


def _all_placed(pois: pd.DataFrame, junctions: pd.DataFrame) -> pd.DataFrame:
    """A POI that has lost its junction gets the nearest one."""
    placed = pois["junction"].astype("Int64")
    if (adrift := placed.isna()).any():
        scale = [1.0, math.cos(math.radians(junctions["lat"].mean()))]
        tree = KDTree(np.nan_to_num(junctions[["lat", "lon"]].to_numpy() * scale))
        _, nearest = tree.query(np.nan_to_num(pois[["lat", "lon"]][adrift].to_numpy() * scale))
        placed[adrift] = junctions["id"].to_numpy()[nearest]
    return pois.assign(junction=placed.astype("int64"))
