"""A query refuses numbers that were set by hand and that a search could not work with."""

import pytest

from stacy_neo import InputError
from tests.support.neo4j import connect_to
from tests.support.networks import road_ids, with_turns
from tests.support.town import DEPART, PATH, edit, town

INFINITE, NAN = "1.0 / 0.0", "0.0 / 0.0"
ON_THE_PATH, OFF_THE_PATH = "MATCH (b)-[x:ROAD]->(c)", "MATCH (b)-[x:ROAD]->(e)"
WITH_TURNS, JUNCTION, NETWORK = "MATCH (a)-[x:ROAD]->(b)", "WITH b AS x", "WITH n AS x"


def lists(owner, key, *values):
    """With each of these values throughout, and with too few."""
    texts = [*(f"[old IN x.{key} | {value}]" for value in values), f"x.{key}[..1]"]
    return [(owner, key, text) for text in texts]


EDITS = [
    *lists(ON_THE_PATH, "costs_s", INFINITE, NAN, "-1.0", "0.0", "1e300", "'slow'"),
    *lists(OFF_THE_PATH, "costs_s", INFINITE),
    *lists(WITH_TURNS, "turn_s", NAN, "-1.0", "1e300"),
    *lists(WITH_TURNS, "turn_after_stop_s", NAN, "-1.0", "1e300"),
    (WITH_TURNS, "turn_then", "['1', '2', '3']"),
    (WITH_TURNS, "turn_then", "[1, 2]"),
    *((OFF_THE_PATH, "to_rank", rank) for rank in ("-1", "40", "1000000000000")),
    (ON_THE_PATH, "to_rank", "40"),
    (ON_THE_PATH, "id", "null"),
    (ON_THE_PATH, "id", "0"),
    *((JUNCTION, "stacy_hub", value) for value in ("-5", "9000000000", NAN, "null", "[1]")),
    *lists(JUNCTION, "lb_s", "-5", "9000000000"),
    (JUNCTION, "lat", NAN),
    (JUNCTION, "rank", "null"),
    *lists(NETWORK, "slot_scales", INFINITE, NAN, "-1.0", "0.0", "1e300", "1e-320"),
    *lists(NETWORK, "easing_slots"),
    *lists(NETWORK, "district_boxes", NAN),
    *((NETWORK, "most_delay_s", value) for value in (INFINITE, NAN, "-1.0", "'long'")),
    *((NETWORK, "leeway_s", value) for value in (NAN, "-1.0")),
    *((NETWORK, "blocks", value) for value in ("0", "1000000000000")),
    *((NETWORK, "top_speed_mps", value) for value in (NAN, "0.0")),
]


def town_with_turns():
    tables = town()
    return with_turns(tables, [(road_ids(tables, "abe"), 5, 2), (road_ids(tables, "abc"), 3)])


@pytest.fixture(scope="module")
def city(store):
    return store(town_with_turns())


@pytest.mark.parametrize(("owner", "key", "value"), EDITS)
def test_a_query_asks_for_a_check_which_finds_the_edit(db, address, city, owner, key, value):
    old = edit(db, city, f"{owner} RETURN x {{.{key}}} AS old")["old"][0]
    edit(db, city, f"{owner} SET x.{key} = {value}")
    try:
        with connect_to(address) as newcomer:
            edited = newcomer.network(city.name)
            for algorithm in ("stacy", "paper"):
                with pytest.raises(InputError, match="edited by hand"):
                    edited.skyline(PATH, "cafe", depart=DEPART, algorithm=algorithm)
            assert edited.check() != []
    finally:
        edit(db, city, f"{owner} SET x.{key} = {'null' if old[key] is None else old[key]}")


@pytest.mark.parametrize(
    "change",
    [
        *(f"SET x.heads = [old IN x.heads | {head}]" for head in (0, -1, 64, 2**40)),
        *(f"SET x.ticks = [old IN x.ticks | {ticks}]" for ticks in (-1, 2**40, NAN)),
        *(f"SET x.{key} = x.{key}[1..]" for key in ("first_arcs", "heads", "ticks")),
        "SET x.first_arcs = [0, 999999] + x.first_arcs[2..]",
        "SET x.above = [7]",
        "SET x.number = 5",
    ],
)
def test_a_query_refuses_a_block_that_it_could_not_read_safely(db, address, city, change):
    block = "MATCH (x:StacyBlock {revision: n.revision})"
    old = edit(db, city, f"{block} RETURN properties(x) AS old")["old"][0]
    edit(db, city, f"{block} {change}")
    try:
        with connect_to(address) as newcomer:
            edited = newcomer.network(city.name)
            with pytest.raises(InputError, match="edited by hand"):
                edited.skyline(PATH, "cafe", depart=DEPART)
            assert "StacyBlock" in " ".join(edited.check())
    finally:
        values = ", ".join(f"{key}: {value!r}" for key, value in old.items())
        edit(db, city, f"{block} SET x = {{{values}}}")


def test_a_refresh_mends_what_the_network_says_of_its_bounds(db, store):
    city = store(town_with_turns())
    expected = city.skyline(PATH, "cafe", depart=DEPART).routes
    edit(db, city, f"SET n.slot_scales = [{NAN}], n.most_delay_s = {INFINITE}")
    city.refresh()
    assert (city.check(), city.skyline(PATH, "cafe", depart=DEPART).routes) == ([], expected)
