"""A newer map goes under the layers, and gives what a fresh import with the same layers gives."""

import random
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from itertools import count, groupby, pairwise

import pandas as pd
import pytest

import stacy_neo
from tests.edit.conftest import PICTURE, WAYS
from tests.edit.networks import NIGHT, assert_same_network, places, speeds, stops_of
from tests.support.interruptions import killed_client
from tests.support.networks import ids
from tests.support.osm_maps import DrawnMap, xml_of

pytestmark = pytest.mark.filterwarnings("ignore::stacy_neo.StacyWarning")

CAFE = {"t": {"amenity": "cafe", "name": "Blue Door"}}
NEW_CAFE = {"s": {"amenity": "cafe", "name": "New"}}
WITHOUT_THE_RING = {way: tags for way, tags in WAYS.items() if way != "acdb"}


class Town:
    """Five streets by five, with two more nodes a block. Its edits leave the world as it is."""

    def __init__(self, rng):
        self.rng, self._unused = rng, count(10_000)
        spots = [(row, column) for row in range(13) for column in range(13)]
        self.node_ids = {
            spot: id_ for id_, spot in enumerate(spots, 1) if 0 in (spot[0] % 3, spot[1] % 3)
        }
        self.points = {
            (row, column): (
                round(50 + row * 0.0009 + rng.uniform(0, 1e-4), 7),
                round(9 + column * 0.0014 + rng.uniform(0, 1e-4), 7),
            )
            for row, column in self.node_ids
        }
        self.ways = {}
        for line in range(0, 13, 3):
            for first, last in ((0, 6), (6, 12)):
                along = range(first, last + 1)
                self.ways[next(self._unused)] = (f"Row {line}", [(line, at) for at in along])
                self.ways[next(self._unused)] = (f"Column {line}", [(at, line) for at in along])

    def edit(self):
        way = self.rng.choice(list(self.ways))
        name, spots = self.ways[way]
        kind = self.rng.choice(["split", "merge", "reverse", "renumber", "renumber a node"])
        if kind == "split" and len(spots) > 2:
            at = self.rng.randrange(1, len(spots) - 1)
            self.ways[way], self.ways[next(self._unused)] = (
                (name, spots[at:]),
                (name, spots[: at + 1]),
            )
        elif kind == "merge":
            for other, (other_name, more) in list(self.ways.items()):
                if other != way and other_name == name and set(spots) & set(more):
                    self.ways[way] = name, sorted({*spots, *self.ways.pop(other)[1]})
                    break
        elif kind == "reverse":
            self.ways[way] = name, spots[::-1]
        elif kind == "renumber":
            self.ways[next(self._unused)] = self.ways.pop(way)
        else:
            self.node_ids[self.rng.choice(spots)] = next(self._unused)

    def write(self, path):
        elements = [
            {"type": "node", "id": self.node_ids[spot], "lat": lat, "lon": lon}
            for spot, (lat, lon) in self.points.items()
        ]
        for way, (name, spots) in self.ways.items():
            tags = {"highway": "residential", "name": name}
            elements.append({"type": "way", "id": way, "nodes": self.nodes(spots), "tags": tags})
        path.write_text(f'<osm version="0.6">{"".join(map(xml_of, elements))}</osm>', "utf-8")
        return path

    def nodes(self, spots):
        return [self.node_ids[spot] for spot in spots]

    def middle(self, pair):
        return tuple(sum(degrees) / 2 for degrees in zip(*map(self.points.get, pair), strict=True))


def heading(pair):
    (row, column), (next_row, next_column) = pair
    steps = {(1, 0): "north", (-1, 0): "south", (0, 1): "east", (0, -1): "west"}
    return steps[next_row - row, next_column - column]


@pytest.mark.parametrize(
    "seed", [0, 1, *(pytest.param(seed, marks=pytest.mark.extended) for seed in range(2, 12))]
)
def test_ways_that_are_split_merged_reversed_and_renumbered(store, tmp_path, seed):
    rng = random.Random(seed)
    town = Town(rng)
    city = store(town.write(tmp_path / "old.osm"))
    closed_way, *others = rng.sample(list(town.ways), 6)
    closed, measured = town.ways[closed_way][1], [town.ways[way][1] for way in others]
    pois = places(*(town.middle(spots[1:3]) for spots in measured[:2]), id=["a", "b"])

    def add_layers(network):
        network.import_pois(pois, category="atm")
        for spots, kph in zip(measured, (5, 60, 12, 25, 0), strict=True):
            network.import_traffic(speeds(town.nodes(spots[1:]), kph), slot="tue 08:00")
        network.add_closure(street="Row 12", direction="west")

    add_layers(city)
    city.add_closure(way=closed_way, direction="forward")
    for _ in range(60):
        town.edit()
    new_map = town.write(tmp_path / "new.osm")
    assert city.update_map(new_map).misfits == ()
    fresh = store(new_map)
    add_layers(fresh)
    for pair in pairwise(closed):
        nearly_at_the_start = [
            (3 * a + b) / 4 for a, b in zip(*map(town.points.get, pair), strict=True)
        ]
        nearly_at_the_end = [
            (a + 3 * b) / 4 for a, b in zip(*map(town.points.get, pair), strict=True)
        ]
        for point in (nearly_at_the_start, nearly_at_the_end):
            fresh.add_closure(point=point, direction=heading(pair))
    assert_same_network(city, fresh)


def test_learned_traffic_stays_on_its_roads_and_can_be_removed(store, tmp_path):
    town = Town(random.Random(0))
    city = store(town.write(tmp_path / "old.osm"))
    start = datetime(2026, 3, 3, 9, tzinfo=UTC)
    fixes = [
        (f"{row} {week}", start + timedelta(weeks=week, seconds=at * pace_s), *town.points[row, at])
        for week in range(12)
        for row, pace_s in ((0, 60), (6, 12), (12, 12))
        for at in range(13)
    ]

    def times_s():
        ends = [(town.points[row, 1], town.points[row, 2]) for row in (0, 6)]
        trips = [*ends, ends[0][::-1]]
        return [city.fastest_path(*trip, depart="2026-03-03T10:05").travel_s for trip in trips]

    bare_s = times_s()
    assert city.learn_traffic(pd.DataFrame(fixes, columns=["trip", "time", "lat", "lon"])).changed
    learned_s = times_s()
    assert learned_s[0] > 1.5 * learned_s[1]
    for _ in range(60):
        town.edit()
    new_map = town.write(tmp_path / "new.osm")
    assert city.update_map(new_map).misfits == ()
    assert times_s() == pytest.approx(learned_s, rel=0.02)
    city.remove_layer("learned-1")
    assert times_s() == pytest.approx(bare_s, rel=0.02)
    assert_same_network(city, store(new_map))


def update_in(db, name, source):
    db.network(name).update_map(source)


@pytest.mark.parametrize(
    ("moment", "cafes"),
    [
        (r"CREATE \(l:StacyLayer\)", ["Blue Door", "Mine"]),
        ((r"MERGE \(n:StacyNetwork", "RETURN DISTINCT mark.network"), ["Mine", "New"]),
    ],
)
def test_a_killed_update_leaves_the_old_state_or_the_new(
    city, address, drawn, tmp_path, moment, cafes
):
    city.import_pois(places(drawn.points["a"], name="Mine"), category="cafe")
    layers, new_map = city.layers(), DrawnMap(PICTURE, WAYS, NEW_CAFE).write(tmp_path)
    killed_client(address, moment, update_in, city.name, new_map)
    assert (stops_of(city, "cafe"), city.layers(), city.check()) == (cafes, layers, [])
    assert city.update_map(new_map).map_changed == ("New" not in cafes)
    assert stops_of(city, "cafe") == ["Mine", "New"]


def test_a_reader_sees_no_gap_and_never_the_map_without_its_layers(city, other, drawn, tmp_path):
    city.import_pois(places(drawn.points["a"], name="Mine"), category="cafe")
    reader = other.network(city.name)
    seen = [stops_of(reader, "cafe")]
    with ThreadPoolExecutor(1) as pool:
        updating = pool.submit(city.update_map, DrawnMap(PICTURE, WAYS, NEW_CAFE).write(tmp_path))
        while not updating.done():
            seen.append(stops_of(reader, "cafe"))
        updating.result()
    seen.append(stops_of(reader, "cafe"))
    assert [cafes for cafes, _ in groupby(seen)] == [["Blue Door", "Mine"], ["Mine", "New"]]


def test_an_item_that_no_longer_fits_is_named_kept_and_counts_again_later(store, tmp_path):
    old, new = DrawnMap(PICTURE, WAYS, CAFE), DrawnMap(PICTURE, WITHOUT_THE_RING)
    city, twin = store(old.write(tmp_path)), store(old.write(tmp_path))
    for each in (city, twin):
        far = (0.0, 0.0)  # it never had a place, so it is no news
        each.import_pois(places(old.points["c"], far, name=["Top", "Far"]), category="atm")
        each.import_traffic(speeds("cd", 10), slot="tue 08:00")
        each.remove_pois("node/116")
        each.add_closure(way=old.way_ids["acdb"], direction="forward")
    report = city.update_map(new.write(tmp_path))
    named = {words.partition("-")[0]: words for words in report.misfits}
    assert "'Top'" in named["pois"]
    assert "node 99 to node 100, on Ring Road" in named["speeds"]
    assert "'Blue Door'" in named["hidden"]
    assert "Ring Road" in named["closure"]
    assert "Far" not in str(report)
    assert all(words in str(report) for words in report.misfits)
    assert "Ways: 0 new, 1 gone" in str(report)
    assert all(layer.misfits for layer in city.layers())
    city.export(tmp_path / "backup")
    restored = store(tmp_path / "backup")
    assert restored.update_map(old.write(tmp_path)).misfits == ()
    assert_same_network(restored, twin)


def test_a_deleted_road_does_not_pass_its_closure_to_the_one_beside_it(store, tmp_path):
    picture = """
        a---------b
        c---------d
    """
    ways = {"ac": {}, "bd": {}, "cd": {"name": "Quay"}, "ab": {"name": "Quay Side"}}
    old = DrawnMap(picture, ways, cell_m=12)
    city = store(old.write(tmp_path))
    city.add_closure(way=old.way_ids["ab"])
    del ways["ab"]
    assert len(city.update_map(DrawnMap(picture, ways, cell_m=12).write(tmp_path)).misfits) == 1
    assert city.closures()[0].roads == ()


def test_a_hidden_poi_stays_hidden_when_it_is_mapped_anew(city, tmp_path):
    city.remove_pois("node/116")
    nodes = {"u": CAFE["t"], "s": {"amenity": "cafe", "name": "New"}}
    picture = PICTURE.replace("b-t", "b-u")
    ways = {way.replace("t", "u"): tags for way, tags in WAYS.items()}
    assert city.update_map(DrawnMap(picture, ways, nodes).write(tmp_path)).misfits == ()
    assert stops_of(city, "cafe", "sabu") == ["New"]


def test_the_options_of_the_first_import_hold_also_after_a_backup(store, tmp_path):
    options = {"poi_tags": ["tourism"], "traffic": {"00:00": 1, "06:00": 3}, "timezone": "UTC"}
    store(DrawnMap(PICTURE, WAYS, CAFE).write(tmp_path), **options).export(tmp_path / "backup")
    city = store(tmp_path / "backup")
    new_map = DrawnMap(PICTURE, WAYS, {"c": {"tourism": "hotel"}}).write(tmp_path)
    city.update_map(new_map)
    assert (city.info.categories, city.info.timezone) == ({"hotel": 1}, "UTC")
    assert_same_network(city, store(new_map, **options))


def test_a_closed_way_that_is_drawn_along_another_line_stays_closed(city, drawn, tmp_path):
    city.add_closure(way=drawn.way_ids["acdb"])
    new = DrawnMap(
        PICTURE.replace("c-----d", "  e-f  "),
        {way.replace("cd", "ef"): tags for way, tags in WAYS.items()},
    )
    assert city.update_map(new.write(tmp_path)).misfits == ()
    _, roads, _ = city.to_frames()
    assert set(city.closures()[0].roads) == set(roads["id"][roads["name"] == "Ring Road"])


def test_a_saved_path_holds_over_junctions_that_were_made_for_pois(store, drawn, tmp_path):
    shops = {"x": {"shop": "bakery"}, "y": {"shop": "books"}}
    picture = PICTURE.replace("|     |", "|  y  |", 1).rstrip() + "\n     x\n"
    city = store(DrawnMap(picture, WAYS, {"y": shops["y"]}).write(tmp_path))
    city.import_pois(places((drawn.points["c"][0] - 0.002, drawn.points["c"][1])), category="atm")
    city.add_closure(street="Höhenweg")
    path = city.fastest_path(*ids("ab"), depart=NIGHT)
    assert sum(junction >= 10**12 for junction in path) == 2
    city.update_map(DrawnMap(picture, WAYS, shops).write(tmp_path))
    assert city.fastest_path(*ids("ab"), depart=NIGHT).junctions == path.junctions


def test_a_dry_run_and_a_refused_update_change_nothing(city, db, stacy, tmp_path):
    def update(path, *flags):
        return stacy("update", path, "--network", city.name, *flags)

    label = "MATCH (j:Junction {network: $name, id: 116}) SET j:Home"
    db.cypher(label, {"name": city.name}, write=True)
    revision = city.info.revision
    smaller = DrawnMap(PICTURE, {way: tags for way, tags in WAYS.items() if way != "bt"})
    status, shown, _ = update(smaller.write(tmp_path), "--dry-run")
    assert (status, "1 gone" in shown, "junction 116" in shown) == (0, True, True)
    status, _, error = update(smaller.write(tmp_path))
    assert (status, "junction 116" in error, "--force" in error) == (2, True, True)
    status, _, error = update(Town(random.Random(0)).write(tmp_path / "elsewhere.osm"))
    assert (status, "wholly outside" in error) == (2, True)
    assert update(tmp_path / "missing.osm")[0] == 2
    assert city.info.revision == revision
    assert update(smaller.write(tmp_path), "--force")[0] == 0
    assert city.info.categories == {}


def answers(city, trips):
    def one(start, end, visit, depart):
        try:
            path = city.fastest_path(start, end, depart=depart)
            routes = city.skyline(path, visit, depart=depart)
        except stacy_neo.InputError:
            return None
        return [(round(r.travel_s, 3), round(r.detour_s, 3), r.stops[0].id) for r in routes]

    return [one(*trip) for trip in trips]


@pytest.mark.extended
def test_four_months_of_andorra(store, data_dir):
    rng = random.Random(0)
    city, fresh = store(data_dir / "andorra-2021-06.osm.pbf"), store(data_dir / "andorra.osm.pbf")
    (junctions, roads, pois), (_, new_roads, new_pois) = city.to_frames(), fresh.to_frames()
    pairs = [
        {pair for nodes in each["osm_nodes"] for pair in pairwise(nodes) if min(pair) > 0}
        for each in (roads, new_roads)
    ]
    lasting = rng.sample(sorted(pairs[0] & pairs[1]), 3000)
    cafes = pois[(pois["category"] == "cafe") & pois["id"].isin(new_pois["id"])].dropna(
        subset="name"
    )
    own = junctions[["lat", "lon"]].sample(40, random_state=0) + 0.0003
    twins = cafes[["lat", "lon", "name"]].head(5).assign(price=2.5)
    street = roads["name"].value_counts().index[8]
    for each in (city, fresh):
        each.import_pois(own, category="fuel")
        each.import_pois(twins, category="cafe")
        each.remove_pois(cafes["id"].tail(5).tolist())
        rows = [(*pair, 5 + pair[0] % 60) for pair in lasting]
        each.import_traffic(pd.DataFrame(rows, columns=["from", "to", "kph"]), slot="tue 08:00")
        each.add_closure(street=street)
    report = city.update_map(data_dir / "andorra.osm.pbf")
    assert report.misfits == ()
    assert_same_network(city, fresh)
    points = junctions[["lat", "lon"]].to_numpy().tolist()
    trips = [
        (*rng.sample(points, 2), rng.choice(["cafe", "fuel"]), "2026-03-03T08:05")
        for _ in range(60)
    ]
    expected = answers(fresh, trips)
    assert answers(city, trips) == expected
    assert sum(map(bool, expected)) > 30
