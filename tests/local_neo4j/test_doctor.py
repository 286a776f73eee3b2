"""`stacy doctor` names what is wrong, and `stacy --version` what is installed."""

import socket

import psutil
import pytest

import stacy_neo
from stacy_neo.cli import checks
from stacy_neo.cli.main import main
from stacy_neo.local_neo4j import process
from stacy_neo.local_neo4j.home import Home


@pytest.fixture
def doctor(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("STACY_HOME", str(tmp_path / "home"))
    monkeypatch.setattr(checks, "_COMPILED", ("math",))
    monkeypatch.setattr(checks.metadata, "requires", lambda _: ["psutil", "x; extra == 'test'"])
    return lambda: (main(["doctor"]), capsys.readouterr().out)


@pytest.fixture
def local(monkeypatch):
    monkeypatch.delenv("NEO4J_URI", raising=False)


def test_a_new_set_up_is_sound_and_stays_untouched(doctor, local, tmp_path):
    status, said = doctor()
    assert (status, said.splitlines()[-1]) == (0, "Found no problem.")
    assert "The local server is stopped" in said
    assert not (tmp_path / "home").exists()


def test_each_fault_is_named(doctor, local, tmp_path, monkeypatch):
    (tmp_path / "home").mkdir()
    (tmp_path / "home" / "settings.conf").write_text("server.memory.heap.max_size=lots")
    monkeypatch.setattr(checks, "_COMPILED", ("not_a_library",))
    monkeypatch.setattr(checks.metadata, "requires", lambda _: ["psutil<1", "not-a-package"])
    status, said = doctor()
    assert (status, said.splitlines()[-1]) == (1, "Found 3 problem(s).")
    for cause in ("'lots' is not a size", "not_a_library", "psutil is", "not-a-package is missing"):
        assert cause in said


def test_a_server_that_does_not_answer_is_named_without_the_password(doctor, monkeypatch):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{unused.getsockname()[1]}"
        monkeypatch.setenv("NEO4J_URI", f"bolt://{address}")
        monkeypatch.setenv("NEO4J_PASSWORD", "sesame")
        status, said = doctor()
    assert status == 1
    assert address in said
    assert "sesame" not in said


def test_a_server_that_answers_is_sound(neo4j_env, doctor):
    assert "ok      Neo4j" in doctor()[1]


def test_the_version(capsys):
    with pytest.raises(SystemExit):
        main(["--version"])
    assert capsys.readouterr().out == f"stacy-neo {stacy_neo.__version__}\n"


@pytest.mark.parametrize("error", [SystemError, PermissionError, RuntimeError, psutil.AccessDenied])
def test_a_process_that_macos_will_not_show_is_not_our_server(error, monkeypatch, tmp_path):
    def refuse(pid):
        raise error

    monkeypatch.setattr(process.sys, "platform", "darwin")
    monkeypatch.setattr(psutil, "Process", refuse)
    monkeypatch.setattr(psutil, "pid_exists", lambda pid: True)
    assert process.find(Home(tmp_path)) is None
    assert process.listening_ports(1234) == set()
    assert not process.has_ended(1234)
    with pytest.raises(stacy_neo.DatabaseError, match="Cannot stop"):
        process.terminate(1234)
