"""What can be checked of docker/ without an engine."""

import json
import os
import shutil
import subprocess
import tomllib
from fnmatch import fnmatch
from pathlib import Path

import pytest
import yaml

from stacy_neo.local_neo4j.jars import pinned_jars
from tests.support.neo4j import IMAGE

ROOT = Path(__file__).parents[2]
COMPOSE_FILE = ROOT / "docker" / "compose.yaml"
COMPOSE = yaml.safe_load(COMPOSE_FILE.read_text())
NEO4J, CLIENT = COMPOSE["services"]["neo4j"], COMPOSE["services"]["stacy"]


def test_compose_the_tests_and_the_local_server_pin_one_version():
    version = IMAGE.removeprefix("neo4j:").removesuffix("-community")
    assert NEO4J["image"] == IMAGE
    assert f"org.neo4j:neo4j:{version}" in {jar.coordinates for jar in pinned_jars()}


def test_the_server_is_private_and_keeps_its_data():
    assert {port.split(":")[0] for port in NEO4J["ports"]} == {"127.0.0.1"}
    assert NEO4J["environment"]["NEO4J_AUTH"].startswith("neo4j/${NEO4J_PASSWORD:?")
    assert NEO4J["environment"]["NEO4J_dbms_usage__report_enabled"] == "false"
    mounts = dict(reversed(volume.split(":")) for volume in NEO4J["volumes"])
    assert mounts["/data"] in COMPOSE["volumes"]


@pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell")
def test_the_health_check_logs_in_without_the_password_on_a_command_line(tmp_path):
    shell = tmp_path / "cypher-shell"
    shell.write_text('#!/bin/sh\necho "$*"\necho "$NEO4J_USERNAME:$NEO4J_PASSWORD"\n')
    shell.chmod(0o755)
    _, script = NEO4J["healthcheck"]["test"]
    assert "$" not in script.replace("$$", ""), "Compose would paste a value into the command"
    printed = subprocess.check_output(
        ["/bin/sh", "-c", script.replace("$$", "$")],
        env={"PATH": str(tmp_path), "NEO4J_AUTH": "neo4j/two $words"},
        text=True,
    )
    assert printed.splitlines() == ["RETURN 1", "neo4j:two $words"]


def test_the_build_context_holds_all_that_the_wheel_needs():
    context = (COMPOSE_FILE.parent / CLIENT["build"]["context"]).resolve()
    ignored = (context / f"{CLIENT['build']['dockerfile']}.dockerignore").read_text()
    allowed = [line[1:] for line in ignored.splitlines() if line.startswith("!")]
    pyproject = tomllib.loads((context / "pyproject.toml").read_text())
    needed = [
        "pyproject.toml",
        pyproject["project"]["readme"],
        *pyproject["project"].get("license-files", []),
        *pyproject["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"],
    ]
    assert [name for name in needed if not any(fnmatch(name, rule) for rule in allowed)] == []


def test_compose_accepts_the_file_only_with_a_password():
    def compose(*arguments, password=""):
        command = ["docker", "compose", "--file", COMPOSE_FILE, *arguments]
        environment = os.environ | {"NEO4J_PASSWORD": password}
        return subprocess.run(command, env=environment, capture_output=True, text=True)

    if not shutil.which("docker") or compose("version").returncode:
        pytest.skip("Docker Compose is not installed")
    assert "set NEO4J_PASSWORD" in compose("config").stderr
    config = json.loads(compose("config", "--format", "json", password="long-enough").stdout)
    assert config["services"]["neo4j"]["environment"]["NEO4J_AUTH"] == "neo4j/long-enough"
