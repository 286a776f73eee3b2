"""Readers and writers at the same time, and clients that live long."""

import threading
from concurrent.futures import ThreadPoolExecutor

import neo4j
import pytest

from stacy_neo import DatabaseError, InputError, StacyWarning
from tests.support.interruptions import after_statement, wait_until
from tests.support.neo4j import connect_to
from tests.support.networks import grid, tables_of
from tests.support.town import (
    CAFES,
    costs,
    edit,
    frames,
    import_slower,
    nodes_left,
    nodes_named,
    poi_at,
    put,
    right_costs,
    town,
    writers_of,
)

pytestmark = pytest.mark.filterwarnings("ignore:Waiting for another writer")

MARKS = "MATCH (mark:StacyLeftover {network: $name}) RETURN mark"


@pytest.fixture
def other(address):
    """A second client, with a cache of its own."""
    with connect_to(address) as client:
        yield client


def test_replacing_takes_replace(db, stacy, new_name, tmp_path):
    city = put(db, new_name(), town())
    put(db, new_name(), town(pace=2)).export(tmp_path)
    status, _, errors = stacy("import", tmp_path, "--network", city.name)
    assert (status, "--replace" in errors) == (2, True)
    assert costs(city) == right_costs(town())
    before = nodes_named(db, city.name)
    assert stacy("import", tmp_path, "--network", city.name, "--replace")[0] == 0
    assert costs(city) == right_costs(town(pace=2))
    assert nodes_left(db, city.name) == before


def test_a_long_lived_client_sees_each_change_at_its_next_query(db, other, new_name):
    name = new_name()
    changed = put(db, name, town())
    city = other.network(name)
    assert costs(city) == right_costs(town())
    changed.import_pois(poi_at("e", "fuel"), snap="junction")
    assert costs(city, "fuel") == right_costs(town(pois={"e": "fuel"}), "fuel")
    import_slower(db, name)
    assert costs(city) == right_costs(town(pace=2))
    db.drop(name)
    with pytest.raises(InputError, match="Unknown network"):
        costs(city)
    put(db, name, town(pace=3))
    assert costs(city) == right_costs(town(pace=3))


def test_a_replacement_between_two_fetches_gives_the_new_answer(db, other, new_name):
    """The old and the new town have the same junctions, so a mixture would go unnoticed."""
    name, path = new_name(), list(range(20))
    put(db, name, grid(20, seed=1))
    old = costs(db.network(name), "a", path)
    city = other.network(name)
    with after_statement(":ROAD", lambda: put(db, name, grid(20, seed=2), replace=True)):
        answer = costs(city, "a", path)
    assert answer == costs(db.network(name), "a", path) != old


def test_a_replacement_in_mid_export_gives_the_new_tables(db, other, new_name):
    name = new_name()
    put(db, name, town())
    with after_statement(":ROAD", lambda: import_slower(db, name)):
        _, roads, pois = other.network(name).to_frames()
    assert roads["cost_0000"].tolist() == town(pace=2).roads["cost_0000"].tolist()
    assert len(pois) == len(CAFES)


def test_a_reader_with_no_cache_gets_only_whole_answers_during_changes(db, address, new_name):
    name, stop = new_name(), threading.Event()
    put(db, name, town())
    answers = []

    def read():
        with connect_to(address, cache_mb=0) as reader:
            city = reader.network(name)
            while not stop.is_set():
                answers.append(costs(city))

    with ThreadPoolExecutor() as pool:
        reading = pool.submit(read)
        try:
            for pace in (2, 3, 4):
                put(db, name, town(pace), replace=True)
                wait_until(lambda p=pace: reading.done() or right_costs(town(p)) in answers[-1:])
        finally:
            stop.set()
        reading.result()
    right = [right_costs(town(pace)) for pace in (1, 2, 3, 4)]
    revisions = [right.index(answer) for answer in answers]
    assert revisions == sorted(revisions)


def overlapping(db, name, first, second):
    """Start `second` in the middle of `first`, and go on once it waits. Gives its future."""
    futures = []
    with ThreadPoolExecutor() as pool:

        def start_second():
            futures.append(pool.submit(second))
            wait_until(lambda: writers_of(db, name) == 2)

        with (
            pytest.warns(StacyWarning, match="Waiting for another writer"),
            after_statement("CREATE .*:Poi", start_second),
        ):
            first()
    return futures[0]


def test_a_second_update_waits_and_builds_on_the_first(db, other, new_name):
    city = put(db, new_name(), town())
    overlapping(
        db,
        city.name,
        lambda: city.import_pois(poi_at("e", "fuel")),
        lambda: other.network(city.name).import_pois(poi_at("d", "bank")),
    ).result()
    assert city.info.categories == {"cafe": 2, "atm": 1, "fuel": 1, "bank": 1}
    assert city.check() == []


def test_of_two_first_imports_the_second_is_refused(db, other, new_name):
    name = new_name()
    second = overlapping(db, name, lambda: put(db, name, town()), lambda: put(other, name, town(2)))
    with pytest.raises(InputError, match="already a network"):
        second.result()
    assert costs(db.network(name)) == right_costs(town())


def test_a_writer_that_loses_its_lock_neither_publishes_nor_litters(db, other, new_name):
    """A second writer clears its revision while its first batch is still open."""
    name = new_name()
    city = put(db, name, town())
    whole = nodes_named(db, name)

    def overtake():
        db.cypher(
            """SHOW TRANSACTIONS YIELD transactionId AS id, metaData
            WHERE metaData.stacy_lock = $name
            TERMINATE TRANSACTIONS id YIELD message RETURN message""",
            {"name": name},
            write=True,
        )
        put(db, name, town(pace=3), replace=True)

    with after_statement("CREATE .*:Junction", overtake), pytest.raises(DatabaseError):
        import_slower(other, name)
    assert costs(city) == right_costs(town(pace=3))
    city.refresh()
    wait_until(lambda: db.cypher(MARKS, {"name": name}).empty)
    assert nodes_named(db, name) == whole


def test_deletes_are_committed_in_batches(db, address, new_name):
    """With its last junction locked, a drop has deleted some of the others but not all."""
    size, name = 5100, new_name()
    put(db, name, tables_of({n: (0, n / 1e4) for n in range(size)}, [(0, 1, [9])], [], ["0000"]))
    last = "MATCH (j:Junction {network: $name, id: $id}) SET j.held = true"
    driver = neo4j.GraphDatabase.driver(address.uri, auth=(address.username, address.password))
    with ThreadPoolExecutor() as pool, driver, driver.session(database=address.database) as session:
        with session.begin_transaction() as hold:
            hold.run(last, name=name, id=size - 1).consume()
            dropping = pool.submit(db.drop, name)
            wait_until(lambda: 0 < nodes_named(db, name) < size)
        dropping.result()
    wait_until(lambda: nodes_named(db, name) == 0)


def test_a_newer_format_is_refused_and_left_as_it_is(db, stacy, new_name):
    city = put(db, new_name(), town())
    revision = city.info.revision
    edit(db, city, "SET n.format_version = 4")
    try:
        for use in (
            lambda: db.network(city.name),
            city.to_frames,
            city.refresh,
            lambda: db.import_network(frames(town()), city.name, replace=True),
            lambda: db.drop(city.name),
        ):
            with pytest.raises(DatabaseError, match=r"format version 4.*Upgrade"):
                use()
        status, listing, errors = stacy("networks")
        assert (status, city.name in listing, "format version 4" in errors) == (0, False, True)
    finally:
        edit(db, city, "SET n.format_version = 3")
    assert city.info.revision == revision
    assert costs(city) == right_costs(town())
