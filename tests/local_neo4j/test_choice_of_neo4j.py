"""Which Neo4j the tests get."""

from stacy_neo.local_neo4j.address import Address
from tests.support.neo4j import neo4j_for_tests


def test_a_named_test_server_borrows_nothing_from_the_users_own(monkeypatch):
    for part in ("URI", "USERNAME", "PASSWORD", "DATABASE"):
        monkeypatch.setenv(f"NEO4J_{part}", "production")
        monkeypatch.delenv(f"STACY_TEST_NEO4J_{part}", raising=False)
    monkeypatch.setenv("STACY_TEST_NEO4J_URI", "bolt://tests.invalid")
    monkeypatch.setenv("STACY_TEST_NEO4J_PASSWORD", "for tests")
    with neo4j_for_tests() as address:
        assert address == Address("bolt://tests.invalid", "neo4j", "for tests", None)
