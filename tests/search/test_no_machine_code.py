"""Where there can be no machine code, a query is interpreted, and says so once."""

import ctypes
import json
import os
import subprocess
import sys

import pytest

from stacy_neo.search.native.load import load_kernel
from tests.support.town import DEPART, PATH, right_costs, town

PR_SET_MDWE, PR_GET_MDWE, REFUSE_EXEC_GAIN = 65, 66, 1
# What each child process does first, and the cause that it then names.
OBSTACLES = {
    "executable memory": f"import ctypes; ctypes.CDLL(None).prctl({PR_SET_MDWE}, "
    f"{REFUSE_EXEC_GAIN}, 0, 0, 0)",
    "NUMBA_DISABLE_JIT": "import os; os.environ['NUMBA_DISABLE_JIT'] = '1'",
    "could not be compiled": "import sys; sys.modules['numba'] = None",
}


def stacy_with(cause, cache, *arguments):
    if cause == "executable memory" and (
        sys.platform != "linux" or ctypes.CDLL(None).prctl(PR_GET_MDWE, 0, 0, 0, 0) < 0
    ):
        pytest.skip("It takes Linux 6.3 to forbid executable memory in this way")
    if cause == "could not be compiled" and sys.platform != "linux":
        pytest.skip("Only on Linux does XDG_CACHE_HOME hide the compiled kernel")
    program = f"{OBSTACLES[cause]}\nfrom stacy_neo.cli.main import main; raise SystemExit(main())"
    command = [sys.executable, "-c", program, *map(str, arguments)]
    variables = os.environ | {"XDG_CACHE_HOME": str(cache)}
    return subprocess.run(command, capture_output=True, text=True, env=variables)


@pytest.fixture(scope="module")
def city(store):
    return store(town())


@pytest.mark.parametrize("cause", OBSTACLES)
def test_queries_answer_all_the_same(city, neo4j_env, tmp_path, cause):
    trip = ["--path", ",".join(map(str, PATH)), "--visit", "cafe", "--network", city.name]
    times = ["--start", DEPART.isoformat(), "--end", "06:15", "--format", "json"]
    done = stacy_with(cause, tmp_path, "sweep", *trip, *times)
    assert done.returncode == 0, done.stderr
    (warning,) = done.stderr.splitlines()
    assert warning.startswith("stacy: warning: The search runs as plain Python")
    assert cause in warning
    for answer in json.loads(done.stdout)["answers"]:
        assert [(r["travel_s"], r["detour_s"]) for r in answer["routes"]] == right_costs(town())


@pytest.mark.parametrize("cause", ["executable memory", "NUMBA_DISABLE_JIT"])
def test_the_doctor_tells(neo4j_env, tmp_path, cause):
    lines = stacy_with(cause, tmp_path, "doctor").stdout.splitlines()
    assert [line.split()[:2] for line in lines if cause in line] == [["note", "Search"]]
    assert ["ok", "Imports"] in [line.split()[:2] for line in lines]


@pytest.mark.slow
def test_with_no_obstacle_the_kernel_is_compiled():
    """Or all other tests would pass by way of the interpreter."""
    assert load_kernel() is not None
