"""`stacy db` and the choice of a home, where no server needs to run."""

import argparse

import pytest
from platformdirs import user_data_path

from stacy_neo.cli import db
from stacy_neo.errors import DatabaseError
from stacy_neo.local_neo4j.home import Home


def stacy_db(action):
    parser = argparse.ArgumentParser()
    db.register(parser.add_subparsers())
    args = parser.parse_args(["db", action])
    args.run(args)


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("STACY_HOME", str(tmp_path / "home"))
    monkeypatch.delenv("NEO4J_URI", raising=False)
    return tmp_path / "home"


@pytest.mark.parametrize(("action", "said"), [("status", "stopped"), ("stop", "not running")])
def test_looking_at_an_unused_home_creates_nothing(home, capsys, action, said):
    stacy_db(action)
    printed = capsys.readouterr()
    assert said in printed.out
    assert not printed.err
    assert not home.exists()


@pytest.mark.parametrize("action", ["status", "stop"])
def test_another_server_is_mentioned_without_its_password(monkeypatch, capsys, action):
    monkeypatch.setenv("NEO4J_URI", "neo4j://me:sesame@graph.invalid:7687")
    stacy_db(action)
    assert "queries use neo4j://graph.invalid:7687" in capsys.readouterr().err


def test_a_home_that_cannot_be_made_is_named(home):
    home.write_text("a file")
    with pytest.raises(DatabaseError, match="STACY_HOME chooses another folder"):
        stacy_db("start")


def test_the_default_home_is_the_systems_folder_for_user_data(monkeypatch):
    monkeypatch.delenv("STACY_HOME")
    assert Home().folder == user_data_path("stacy-neo", appauthor=False).resolve()
