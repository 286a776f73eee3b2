"""Imports point one way, and a query loads nothing heavy."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import stacy_neo
from stacy_neo.search.native.load import load_kernel
from tests.support.cases import CASES

PACKAGE = Path(stacy_neo.__file__).parent
MAY_IMPORT = {
    "model": set(),
    "server": set(),
    "learning": {"model", "prepare", "search"},
    "service": {"model", "client", "output", "search"},
    "search": {"model"},
    "store": {"model"},
    "prepare": {"model"},
    "readers": {"model", "prepare"},
    "output": {"model", "prepare", "readers"},
    "batch": {"model", "readers"},
    "experiments": {"model", "search", "store", "prepare", "client"},
    "client": {"model", "search", "store", "prepare", "readers", "output", "server", "learning"},
}


def imports_of(folder):
    for file in (PACKAGE / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                yield node.module
            elif isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_imports_point_one_way(folder):
    modules = set(imports_of(folder))
    ours = {module.split(".")[1] for module in modules if module.startswith("stacy_neo.")}
    assert ours <= MAY_IMPORT[folder] | {folder, "errors", "progress", "retry"}
    if folder not in ("store", "server"):
        assert "neo4j" not in {module.split(".")[0] for module in modules}


def test_a_query_loads_no_reader_and_no_compiler(store, neo4j_env):
    load_kernel()  # so that it is compiled by now
    case = CASES[0]
    flags = ["--network", store(case.tables).name, "--path", ",".join(map(str, case.path))]
    program = "import sys; from stacy_neo.cli.main import main; main(); print(*sys.modules)"
    command = [sys.executable, "-c", program, "query", *flags, "--visit", "poi"]
    loaded = set(subprocess.run(command, capture_output=True, text=True, check=True).stdout.split())
    assert "stacy_neo.search.skyline" in loaded
    heavy = {
        "numba",
        "scipy",
        "osmnx",
        "osmium",
        "shapely",
        "matplotlib",
        "jgo",
        "stacy_neo.readers",
    }
    assert not loaded & heavy
