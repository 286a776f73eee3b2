"""Imports point one way, and a query loads nothing heavy."""

import ast
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import stacy_neo
from stacy_neo.search.native.load import load_kernel
from tests.support.cases import CASES

PACKAGE = Path(stacy_neo.__file__).parent
# Each folder may import those after it. The table in docs/development.md has the same order.
FOLDERS = [
    *("cli", "service", "experiments", "client", "catchment", "batch"),
    *("output", "query", "guidance", "geocoding", "edit", "formats", "osm", "terrain", "traffic"),
    *("paper", "matching", "search", "store", "local_neo4j"),
    *("bounds", "roads", "cells", "hours", "legacy", "locales", "parsing", "tables"),
    *("profiles", "model"),
]
SEARCHES = ("paper", "matching", "search")


def imports_of(folder):
    for file in (PACKAGE / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                yield node.module
            elif isinstance(node, ast.Import):
                yield from (alias.name for alias in node.names)


@pytest.mark.parametrize("folder", FOLDERS)
def test_imports_point_one_way(folder):
    modules = set(imports_of(folder))
    ours = {module.split(".")[1] for module in modules if module.startswith("stacy_neo.")}
    assert ours <= {
        *FOLDERS[FOLDERS.index(folder) :],
        "errors",
        "machine_code",
        "progress",
        "retry",
    }
    if folder in SEARCHES:
        assert ours.isdisjoint({"store", "local_neo4j", "bounds", "roads"})
    if folder not in ("store", "local_neo4j"):
        assert "neo4j" not in {module.split(".")[0] for module in modules}


def test_no_modules_import_each_other_even_inside_functions():
    imports = {}
    for file in PACKAGE.rglob("*.py"):
        nodes = ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        imports[".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts)] = {
            name
            for node in nodes
            if isinstance(node, ast.ImportFrom)
            for name in (node.module, *(f"{node.module}.{alias.name}" for alias in node.names))
        }
    order = list(TopologicalSorter(imports).static_order())  # A cycle raises, and is named.
    assert order.index("stacy_neo.model.graph") < order.index("stacy_neo.client.network")


def test_the_folders_of_the_tests_are_named_like_those_of_the_source():
    tests = Path(__file__).parent
    folders = {file.relative_to(tests).parts[0] for file in tests.glob("*/**/test_*.py")}
    assert folders <= {*FOLDERS, "loaders"}


def test_every_folder_has_its_place_in_the_order_and_in_the_manual():
    assert {file.parent.name for file in PACKAGE.glob("*/__init__.py")} == set(FOLDERS)
    manual = (PACKAGE.parent / "docs" / "development.md").read_text("utf-8")
    assert re.findall(r"^\| `(\w+)/` \|", manual, re.MULTILINE) == FOLDERS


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
        "rasterio",
        "matplotlib",
        "jgo",
        "stacy_neo.formats",
        "stacy_neo.osm",
    }
    assert not loaded & heavy
