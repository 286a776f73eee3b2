"""A database that also holds other people's data, and users' own names and columns."""

import datetime

import numpy as np
import pandas as pd
import pytest

from tests.support.town import costs, edit, import_slower, nodes_left, put, right_costs, town

HOSTILE = "x'}) DETACH DELETE n // `\"$name\\u0027 {0} ü"


@pytest.fixture
def owner(db, new_name):
    """A value for the property `owner`. The nodes that have it go when the test ends."""
    name = new_name()
    yield name
    db.cypher("MATCH (x {owner: $owner}) DETACH DELETE x", {"owner": name}, write=True)


def test_other_peoples_namesakes_are_untouched(db, new_name, owner):
    names = {"name": new_name(), "owner": owner}
    db.cypher(
        """CREATE (:Network {name: $name, owner: $owner}),
           (a:Junction {network: $name, id: 97, cell: 0, rank: 0, owner: $owner}),
           (b:Junction {network: $name, id: 98, revision: 1, owner: $owner}),
           (a)-[:ROAD {costs_s: [1, 1]}]->(b),
           (:Poi {network: $name, id: 'f', category: 'cafe', cell: 0, owner: $owner})-[:AT]->(a)""",
        names,
        write=True,
    )
    theirs = """MATCH (x {owner: $owner})
                RETURN elementId(x) AS id, labels(x), x, [(x)-[r]-() | r] ORDER BY id"""
    before = db.cypher(theirs, names).to_dict("records")
    assert len(before) == 4
    city = put(db, names["name"], town())
    assert costs(city) == right_costs(town())
    city.refresh()
    import_slower(db, city.name)
    assert city.check() == []
    db.drop(city.name)
    assert db.cypher(theirs, names).to_dict("records") == before
    assert nodes_left(db, city.name) == 3


def test_other_peoples_links_and_labels_follow_our_nodes(db, new_name, owner):
    city = put(db, new_name(), town())
    edit(
        db,
        city,
        f"""MATCH (cafe:Poi)-[:AT]->(f)
        CREATE (fan:Person {{owner: '{owner}'}})-[:`LIKES IT` {{stars: 5}}]->(cafe),
               (fan)-[:FOLLOWS]->(n), (a)-[:TWIN]->(g),
               (fan)-[:OWNS]->(:Poi {{id: 7, category: 'Kiosk'}})-[:AT]->(e),
               (:Poi {{owner: '{owner}'}})-[:AT]->(b),
               (c)-[:ROAD {{toll: 2}}]->(:Junction {{owner: '{owner}', id: 1}})-[:ROAD]->(d)
        SET a:Home, cafe:Favourite, n.note = 'mine'""",
    )
    links = """MATCH (x {owner: $owner})-[r]-(y)
               RETURN type(r) AS type, startNode(r) = x, r, coalesce(y.id, y.name), y.revision"""

    def found():
        rows = db.cypher(links, {"owner": owner}).to_numpy().tolist()
        assert {row.pop() for row in rows} == {city.info.revision}
        return sorted(rows, key=str)

    lasting = [
        ["AT", True, {}, ord("b")],
        ["FOLLOWS", True, {}, city.name],
        ["LIKES IT", True, {"stars": 5}, "f"],
        ["ROAD", False, {"toll": 2}, ord("c")],
        ["ROAD", True, {}, ord("d")],
    ]
    assert costs(city) == right_costs(town())
    city.refresh()
    assert found() == sorted([*lasting, ["OWNS", True, {}, "7"]], key=str)
    ours = "MATCH (a:Home)-[:TWIN]->(g), (:Favourite)-[:AT]->(f) RETURN n.note"
    assert edit(db, city, ours).to_numpy().tolist() == [["mine"]]
    import_slower(db, city.name)
    assert found() == lasting
    assert edit(db, city, ours).to_numpy().tolist() == [[None]]
    db.drop(city.name)
    assert len(db.cypher("MATCH (x {owner: $owner}) RETURN x", {"owner": owner})) == 3


def test_hostile_names_stay_text(db, new_name):
    category = HOSTILE.lower()
    tables = town(pois={"f": category})
    city = put(db, new_name() + HOSTILE, tables)
    city.refresh()
    assert city.name in [info.name for info in db.networks()]
    assert costs(city, category) == right_costs(tables, category)
    db.drop(city.name)
    assert nodes_left(db, city.name) == 0


def test_further_columns_survive_a_refresh_and_an_export(db, new_name, tmp_path):
    tables = town()
    further = {
        "junctions": {
            "rank": list("abcdefg"),
            "table_rank": range(7),
            "revision": "mine",
            "big": pd.array([2**60 + 1, *[None] * 6], dtype="Int64"),
        },
        "roads": {"number": "A 4", "costs_s": 2.5, "to_rank": True, "odd `key`": "007"},
        "pois": {"network": ["Visa", None, "=1+1"], "cell": [3, 2, 1]},
    }
    for table, columns in further.items():
        for name, values in columns.items():
            getattr(tables, table)[name] = values
    city = put(db, new_name(), tables)
    city.refresh()
    city.export(tmp_path)
    db.import_network(tmp_path, city.name, replace=True)
    assert costs(city) == right_costs(town())
    for (table, columns), stored in zip(further.items(), city.to_frames(), strict=True):
        key = ["source", "target"] if table == "roads" else ["id"]
        given, found = (
            frame.set_index(key).sort_index()[list(columns)].astype(object).fillna("none")
            for frame in (getattr(tables, table), stored)
        )
        assert found.to_dict() == given.to_dict()


def test_a_column_of_mixed_types_keeps_each_or_its_text(db, new_name, tmp_path):
    tables, day = town(), datetime.date(2026, 1, 2)
    given = [np.int64(2**60 + 1), 1.5, [1, "a"], {"k": 1}, 2**70, day, ("x", "y")]
    tables.junctions["mixed"] = pd.Series(given, dtype=object)
    tables.junctions["seen"] = pd.to_datetime([day, *[None] * 6])
    city = put(db, new_name(), tables)
    city.refresh()
    stored = city.to_frames()[0].sort_values("id")
    kept = [2**60 + 1, 1.5, '[1, "a"]', '{"k": 1}', str(2**70), day, ["x", "y"]]
    assert stored["mixed"].tolist() == kept
    city.export(tmp_path)
    written = pd.read_csv(tmp_path / "junctions.csv", dtype=str).set_index("id")
    assert written.loc["97", "mixed"] == str(2**60 + 1)
    assert written["seen"].dropna().str[:10].tolist() == ["2026-01-02"]
