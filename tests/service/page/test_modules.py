"""Runs the tests of the page's modules, which Node has a runner for."""

import shutil
import subprocess
from pathlib import Path

import pytest


@pytest.mark.parametrize(
    "file", sorted(Path(__file__).parent.glob("*.test.mjs")), ids=lambda file: file.name
)
def test_in_node(file):
    if not (node := shutil.which("node")):
        pytest.skip("there is no Node on PATH")
    run = subprocess.run([node, "--test", file], capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stdout + run.stderr
