"""`stacy batch` gives what `stacy query` gives, row by row, and ends cleanly."""

import csv
import io
import json
import signal
import subprocess
import sys

import pandas as pd
import psutil
import pytest

from tests.support.networks import grid

DEPART = "2026-03-02T08:15"


@pytest.fixture(scope="module")
def town(store):
    return store(grid(12, poi_share=0.05))


@pytest.fixture
def batch(stacy, town, tmp_path):
    def run(text, *flags):
        path = tmp_path / "queries"
        path.write_text(text, encoding="utf-8")
        common = ("--network", town.name, "--depart", DEPART, "--workers", 2)
        return stacy("batch", path, *common, *flags)

    return run


def results(out):
    return [json.loads(line) for line in out.splitlines()]


def costs(routes):
    return [(route["travel_s"], route["detour_s"], route["junctions"]) for route in routes]


def expected(town, path, visit, depart=DEPART, **options):
    if isinstance(path, tuple):
        path = town.fastest_path(path[0], path[-1], via=path[1:-1], depart=depart)
    return costs(map(vars, town.skyline(path, visit, depart=depart, **options)))


def test_results_come_in_order_and_match_single_queries(batch, town):
    ends = [(n, 143 - 2 * n) for n in range(40)]
    status, out, err = batch("from,to\n" + "".join(f"{a},{b}\n" for a, b in ends), "--visit", "a")
    assert status == 0
    assert "40/40" in err
    assert [row["line"] for row in results(out)] == list(range(2, 42))
    assert [costs(row["routes"]) for row in results(out)] == [expected(town, e, "a") for e in ends]


@pytest.mark.filterwarnings("ignore:The path has a loop")
def test_a_row_overrides_the_command_line_and_blanks_do_not(batch, town):
    text = (
        "My errands\n"
        "ID;Path;To;Via;Visit;Max detour;Shortcuts;Skyline;Depart;colour\n"
        "plain;;;;;;;;;red\n"
        "own path;0,1,2,14;;;b;;no;Pareto;2026-03-02T03:00;\n"
        "own end;;11;5|20;a|b;9,5min;;;;\n"
    )
    status, out, err = batch(text, "--from", 0, "--to", 143, "--visit", "a", "--shortcuts")
    assert status == 0
    assert [row["colour"] for row in results(out)] == ["red", "", ""]
    assert "colour" not in err
    assert {row["id"]: costs(row["routes"]) for row in results(out)} == {
        "plain": expected(town, (0, 143), "a", shortcuts=True),
        "own path": expected(town, [0, 1, 2, 14], "b", "2026-03-02T03:00", skyline="pareto"),
        "own end": expected(town, (0, 5, 20, 11), ["a", "b"], shortcuts=True, max_detour_s=570),
    }


def test_json_lines_hold_lists_points_and_tracks(batch, town, store, tmp_path):
    other = store(grid(4))
    (tmp_path / "beside.csv").write_text("lat,lon\n0,0\n0,0.0027\n")
    rows = [
        {"id": 7, "from": [0, 0], "to": [0.0, 0.0027], "via": [0.0, 0.0009], "dwell": 60},
        {"from_lat": 0, "from_lon": 0, "to": 3.0, "dwell_s": [60], "max_detour": None},
        {"track": [[0, 0], [0, 0.0027]], "dwell": "1min", "open": True},
        {"track": "beside.csv", "dwell": "1min"},
        {"path": [0, 1, 0, 1, 2, 3], "network": other.name, "visit": ["b", "a"]},
    ]
    status, out, err = batch("\n".join(map(json.dumps, rows)), "--visit", "a")
    *same, last = results(out)
    assert (status, same[0]["id"]) == (0, 7)
    assert [costs(row["routes"]) for row in same] == [
        expected(town, [0, 1, 2, 3], "a", dwell_s=60)
    ] * 4
    assert costs(last["routes"]) == expected(other, [0, 1, 2, 3], ["b", "a"])
    assert "loop" in last["warnings"][0]
    assert "line 5: The path has a loop" in err


def test_bad_rows_are_reported_and_the_rest_answered(batch):
    bad = {
        '{"path": [0, 1': "not JSON",
        "[0, 1]": "not a JSON object",
        '{"path": [0, 5]}': "gap",
        '{"path": [0, 1], "dwell": "soon"}': "dwell: Cannot read",
        '{"path": [0, 1], "open": "perhaps"}': "true or false",
        '{"path": [0, 1], "network": "nowhere"}': "Unknown network",
        '{"from": 0}': "in one way",
        '{"track": "lost.gpx"}': "no file lost.gpx",
    }
    good = '{"path": [0, 1]}'
    status, out, err = batch("\n".join([good, "", *bad, good]), "--visit", "a")
    first, *failed, last = results(out)
    assert status == 2
    assert first["routes"] == last["routes"] != []
    for line, (row, cause) in enumerate(zip(failed, bad.values(), strict=True), 3):
        assert cause in row["error"]
        assert f"line {line}: {row['error']}" in err
    assert err.endswith("stacy: 8 of 10 rows failed.\n")


def test_a_dot_among_decimal_commas_is_not_guessed_at(batch):
    _, out, _ = batch("path;dwell;max_detour\n0 1;90,0;300,5\n0 1;90,0;1.200\n", "--visit", "a")
    good, bad = results(out)
    assert good["routes"][0]["stops"][0]["dwell_s"] == 90
    assert "1.200 is ambiguous" in bad["error"]


def test_csv_has_a_line_a_route_and_no_formulas(batch, town):
    text = "id,from,to,max_detour\n=1+1,0,143,\nnone,0,1,0\nbad,0,1,2,3\n"
    status, out, _ = batch(text, "--visit", "a", "--format", "csv", "--skyline", "pareto")
    *routes, none, bad = csv.DictReader(io.StringIO(out))
    travels_s = [travel_s for travel_s, *_ in expected(town, (0, 143), "a", skyline="pareto")]
    assert status == 2
    assert [float(row["travel_s"]) for row in routes] == pytest.approx(travels_s, abs=1e-3)
    assert routes[0]["id"] == "'=1+1"
    assert (none["route"], none["error"]) == ("", "")
    assert "5 values for 4 columns" in bad["error"]


def test_csv_keeps_the_released_columns_in_place_and_adds_the_stop(batch, town):
    _, out, _ = batch("from,to,visit\n0,143,a;b\n", "--format", "csv")
    assert out.startswith(
        "id,line,route,travel_s,detour_s,extra_s,arrive,stop_id,stop_name,stop_arrive,stop_open,"
        "exact,junctions,warnings,error,"
    )
    answer = town.skyline(town.fastest_path(0, 143, depart=DEPART), ["a", "b"], depart=DEPART)
    for row, route in zip(csv.DictReader(io.StringIO(out)), answer, strict=True):
        assert row["depart"].startswith(DEPART)
        assert float(row["length_m"]) == pytest.approx(route.length_m, abs=0.1)
        assert row["stop_side"] == ";".join(stop.side or "" for stop in route.stops)
        for key, error in (("lat", 1e-7), ("lon", 1e-7), ("along_m", 0.1)):
            numbers = [getattr(stop, key) for stop in route.stops]
            assert list(map(float, row[f"stop_{key}"].split(";"))) == pytest.approx(
                numbers, abs=error
            )


def test_a_row_or_the_flag_asks_for_directions(batch, town):
    steps = town.skyline([0, 1, 2], "a", depart=DEPART)[0].steps
    text = "path,visit,directions\n0 1 2,a,\n0 1 2,a,no\n"
    asked, declined = results(batch(text, "--directions")[1])
    assert [step["text"] for step in asked["routes"][0]["steps"]] == [step.text for step in steps]
    assert "steps" in asked["preferred"] and "steps" not in declined["routes"][0]
    lines = csv.DictReader(io.StringIO(batch(text.replace("no", "yes"), "--format", "csv")[1]))
    plain, told = (line["steps"] for line in lines if line["route"] == "1")
    assert plain == "" and all(step.text in told for step in steps)


def test_further_columns_are_copied_as_text_and_a_slip_is_pointed_out(batch):
    text = (
        "path,branch,=sum,route,balance,max_detuor,by,notes\n"
        '0 1,007,=1+1,"A, B",-5.5,5min,Sales,x\n'
        "0 5,1.50,@x,,-2+3,,,\n"
    )
    _, out, err = batch(text, "--visit", "a", "--format", "csv")
    header, first, *_, bad = (row[26:] for row in csv.reader(io.StringIO(out)))
    assert header == ["branch", "'=sum", "input_route", "balance", "max_detuor", "by", "notes"]
    assert first == ["007", "'=1+1", "A, B", "-5.5", "5min", "Sales", "x"]
    assert bad == ["1.50", "'@x", "", "'-2+3", "", "", ""]
    assert err.count("Unknown column") == err.count("'max_detuor'. Did you mean 'max_detour'") == 1
    good, failed = results(batch(text, "--visit", "a")[1])
    assert (good["branch"], good["=sum"], good["route"]) == ("007", "=1+1", "A, B")
    assert (good["input_notes"], failed["input_notes"], good["notes"]) == ("x", "", [])


def test_a_column_named_after_a_flag_that_is_no_key_is_pointed_out(batch):
    _, _, err = batch("path,Stop at,nearest\n0 1,1,true\n", "--visit", "a")
    assert "'Stop at'. A fixed stop is a visit with @" in err
    assert "'nearest'. For the best places" in err


@pytest.mark.extended
def test_csv_has_the_further_keys_of_all_json_lines(batch):
    rows = [{"path": [0, 1], "seats": 2}, {"path": [0, 1], "load": {"kg": 5}, "seats": None}]
    _, out, _ = batch("\n".join(map(json.dumps, rows)), "--visit", "a", "--format", "csv")
    copied = {(row["seats"], row["load"]) for row in csv.DictReader(io.StringIO(out))}
    assert copied == {("2", ""), ("", '{"kg": 5}')}


@pytest.mark.extended
def test_rows_take_the_options_of_an_errand_from_csv_and_json_lines(batch, store):
    town = store(grid(6))
    shops = {"lat": [0.0009, 0.0018, 0.0036], "lon": [0.0, 0.0027, 0.0045], "price": [3, 1, 2]}
    shops |= {"name": ["P", "Q", "R"], "sells": ["tea;jam", "tea", "oil"]}
    town.import_pois(pd.DataFrame(shops), category="shop")
    cases = [
        ({"where": "sells=jam|oil and price<3"}, [["R"]]),
        ({"where": 'sells="tea;jam"'}, [["P"]]),
        ({"visit": "shop;shop", "where": "sells=jam|ham;price=1"}, [["P", "Q"]]),
        ({"visit": "shop|shop", "name": "Q;", "where": ";sells=oil"}, [["Q", "R"]]),
        ({"between": "50%..70%"}, [["Q"]]),
        ({"near": "end"}, [["R"]]),
        ({"name": "Q", "max_extra": "1s"}, []),
        ({"name": "P", "arrive": "2026-03-02T09:00"}, [["P"]]),
    ]
    rows = [{"path": "0 1 2 3 4 5", "network": town.name} | row for row, _ in cases]
    for text in (pd.DataFrame(rows).to_csv(sep=";", index=False), "\n".join(map(json.dumps, rows))):
        answers = results(batch(text, "--visit", "shop")[1])
        for answer, (_, stops) in zip(answers, cases, strict=True):
            names = {tuple(stop["name"] for stop in route["stops"]) for route in answer["routes"]}
            assert names == set(map(tuple, stops))
        assert "08:59:58" <= answers[-1]["routes"][0]["arrive"][11:19] <= "09:00:00"


@pytest.mark.extended
def test_rows_and_flags_ask_for_the_nearest_places(batch, town):
    path = town.fastest_path(0, 143, depart=DEPART)

    def nearest(**options):
        return costs(map(vars, town.nearest(path, "a", depart=DEPART, **options)))

    text = "from;to;K;by\n0;143;3.0;Extra\n0;143;;\n0;143;few;\n"
    own, blank, bad = results(batch(text, "--visit", "a")[1])
    assert costs(own["routes"]) == nearest(k=3, by="extra")
    assert costs(blank["routes"]) == expected(town, (0, 143), "a")
    assert "k must be a whole number" in bad["error"]
    rows = results(batch("from,to,by\n0,143,\n0,143,extra\n", "--visit", "a", "--nearest")[1])
    assert [costs(row["routes"]) for row in rows] == [nearest(k=5), nearest(k=5, by="extra")]


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("path,visit\n", [], "holds no query"),
        ('[{"path": [0, 1]}]', [], "not JSON Lines"),
        ("path,visit\n0 1,a\n", ["--workers", 0], "--workers"),
        ("path,visit\n0 1,a\n0 1,a\n", ["--network", "nowhere"], "Unknown network"),
        ("path,visit\n0 1,a\n0 1,a\n", ["--avoid", "tol"], "'tol'"),
        ("path,visit\n0 1,a\n0 1,a\n", ["--depart", "bogus"], "'bogus'"),
        ("path,visit\n0 1,a\n0 1,a\n", ["--vehicle", "hight=2"], "'hight'"),
        ("path,visit\n0 1,a\n0 1,a\n", ["--near", "middle"], "'middle'"),
        ("path,visit\n0 1,a\n0 1,a\n", ["-k", 0], "k must be"),
    ],
)
def test_a_fault_of_the_whole_run_is_one_message(batch, text, flags, message):
    status, out, err = batch(text, *flags)
    assert (status, out, err.count(message)) == (2, "", 1)


def test_flags_may_need_what_only_the_rows_bring(batch, town):
    flags = ("--from", 0, "--via", 5, "--dwell", "1min", "--dwell", "2min")
    status, out, _ = batch("to,visit\n143,a|b\n", *flags)
    wanted = expected(town, (0, 5, 143), ["a", "b"], dwell_s=[60, 120])
    assert (status, costs(results(out)[0]["routes"])) == (0, wanted)


@pytest.fixture
def running(neo4j_env, town, tmp_path, request):
    """A long batch from standard input that has given its first result, and its workers."""
    # Tests that run in the background ignore Ctrl-C, and their children would too.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    queries = tmp_path / "queries"
    queries.write_text('{"from": 0, "to": 143, "visit": "a"}\n' * 20_000)
    command = [sys.executable, "-m", "stacy_neo", "batch", "-", "--network", town.name]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "bufsize": 0}
    with (
        queries.open() as stdin,
        subprocess.Popen([*command, "--workers", "2"], stdin=stdin, **pipes) as process,
    ):
        try:
            assert json.loads(process.stdout.readline())["line"] == 1
            children = psutil.Process(process.pid).children()
            workers = [child for child in children if "spawn_main" in " ".join(child.cmdline())]
            assert len(workers) == 2
            yield process, workers
        finally:
            process.kill()


def ending(process, workers):
    out, err = process.communicate(timeout=60)
    assert not any(worker.is_running() for worker in workers)
    assert b"Traceback" not in err
    return process.returncode, out, err.decode()


@pytest.mark.skipif(sys.platform == "win32", reason="there is no SIGINT to send")
def test_ctrl_c_ends_all_processes(running):
    process, workers = running
    for each in (*workers, process):  # as a terminal does
        each.send_signal(signal.SIGINT)
    status, _, err = ending(*running)
    assert status == 130
    assert err.endswith("stacy: interrupted\n")


def test_a_closed_pipe_ends_all_processes(running):
    running[0].stdout.close()
    assert ending(*running)[0] == 0


def test_a_dead_worker_names_the_line_to_resume_from(running):
    running[1][0].kill()
    status, out, err = ending(*running)
    lines = [row["line"] for row in results(out)]
    assert status == 1
    assert lines == list(range(2, len(lines) + 2))
    assert f"standard input, line {len(lines) + 2}: the worker process" in err
