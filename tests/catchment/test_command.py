"""`stacy catchment`, and its map in headless Chromium."""

import gzip
import json

import pytest

from stacy_neo.formats import text
from stacy_neo.store.connection import Connection


@pytest.fixture
def catchment(stacy, street, trips, sites, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    trips.to_csv("trips.csv", index=False)
    sites.to_csv("sites.csv", index=False)

    def run(*flags, file="trips.csv"):
        common = ("--network", street.name, "--sites", "sites.csv", "--max-extra", "30s")
        return stacy("catchment", file, *common, "--workers", 1, *flags)

    return run


def test_the_table_and_the_pairs(catchment, tmp_path):
    status, out, err = catchment("--choose", 2, "--pairs", "pairs.csv")
    assert (status, "5/5" in err) == (0, True)
    assert out.splitlines()[:5] == [
        "4 sites and 5 trips, within 0.5 min added",
        "",
        "#  Site  Name  Trips  Weight  Share",
        "1  q     Q         2       8  55.2%",
        "2  p     P         2       7  48.3%  chosen",
    ]
    said = "The 2 chosen catch 4 trips with a weight of 13.5 (93.1%). No other choice catches more."
    assert said in " ".join(out.split())
    pairs = (tmp_path / "pairs.csv").read_text().splitlines()
    assert (pairs[:2], len(pairs)) == (["trip,site,extra_s,detour_s", "ab,p,20.0,20.0"], 9)


def test_csv_json_and_geojson(catchment):
    header, first, *_ = catchment("--format", "csv", "--choose", 1)[1].splitlines()
    assert header.startswith("id,trips,weight,chosen,") and first.startswith("q,2,8.0,true,")
    result = json.loads(catchment("--format", "json", "--existing", "depot", "--choose", 1)[1])
    assert [(site["id"], site["weight"]) for site in result["sites"][2:]] == [("r", 4), ("s", 0)]
    assert result["choice"] == {"sites": ["q"], "trips": 2, "weight": 8, "most_weight": 8, "gap": 0}
    assert len(json.loads(catchment("--format", "geojson")[1])["features"]) == 4


def test_a_spreadsheets_file_with_bad_rows(catchment, tmp_path):
    rows = "Trips\r\nFrom;To;Weight;Visit\r\n97;98;1,5;cafe\r\n97;5;1;\r\n98;99;;\r\n97;98;x;\r\n"
    (tmp_path / "own.csv").write_text(rows, encoding="utf-8-sig")
    status, out, err = catchment("--format", "csv", "--pairs", "pairs.csv", file="own.csv")
    assert (status, out.splitlines()[1][:8]) == (2, "p,2,2.5,")
    assert "own.csv, line 4: The network" in err and "own.csv, line 6: The weight 'x'" in err
    assert "has no use for 'visit'" in err
    assert err.endswith("stacy: 2 of 4 rows failed.\n")
    assert (tmp_path / "pairs.csv").read_text().splitlines()[1].startswith("3,p,")


def test_a_slip_in_the_weights_heading_is_pointed_out(catchment, tmp_path):
    (tmp_path / "own.csv").write_text("from,to,wieght\n97,98,5\n")
    assert "'wieght'. Did you mean 'weight'?" in catchment(file="own.csv")[2]


@pytest.mark.parametrize("name", ["own.csv", "own.jsonl.gz"])
def test_a_long_file_is_read_in_blocks(catchment, trips, tmp_path, monkeypatch, name):
    monkeypatch.setattr(text, "_LONG_BYTES", 200)
    monkeypatch.setattr(text, "_BLOCK_CHARACTERS", 50)
    monkeypatch.setattr(text, "read_text", None)
    many = trips.loc[trips.index.repeat(10)].drop(columns="id")
    is_csv = name == "own.csv"
    content = many.to_csv(index=False) if is_csv else many.to_json(orient="records", lines=True)
    (tmp_path / name).write_bytes(content.encode() if is_csv else gzip.compress(content.encode()))
    assert (
        catchment("--pairs", "pairs.csv", "--format", "csv", file=name)[1].count("q,20,80.0") == 1
    )
    assert (tmp_path / "pairs.csv").read_text().splitlines()[-1].startswith(f"{50 + is_csv},s,")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--pairs", "trips.csv"], "one of the files to read"),
        (["--pairs", "pairs.xlsx"], "end its name in .csv or .geojson"),
        (["--choose", "-1"], "whole number from 1"),
        (["--network", "nowhere"], "Unknown network"),
        (["--scheduler", "tcp://127.0.0.1:1"], "either --workers or --scheduler"),
    ],
)
def test_a_fault_of_the_whole_run_is_one_message(catchment, flags, message):
    status, out, err = catchment(*flags)
    assert (status, out, err.count("\n"), message in err) == (2, "", 1, True)


def test_it_only_reads(street, trips, sites, tmp_path, monkeypatch):
    """Neo4j refuses any write in a session in read mode."""
    session = Connection.session
    monkeypatch.setattr(Connection, "session", lambda self, **_: session(self))
    found = street.catchment(trips, sites, existing="depot", choose=1, max_extra_s=30)
    found.save_map(tmp_path / "map.html")
    assert found.choice.sites == ["q"]
    with pytest.raises(Exception, match="Writing in read access mode"):
        street.import_pois(sites, category="site")


# The left and the right end of what is drawn of the roads, once the page has been painted.
PAINTED = """async () => {
    for (const _ of [1, 2]) await new Promise(requestAnimationFrame);
    const canvas = document.querySelector(".leaflet-feeds-pane canvas"), columns = [];
    if (!canvas) return [];
    const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    for (let at = 3; at < data.length; at += 4) {
        if (data[at]) columns.push(canvas.getBoundingClientRect().left + (at >> 2) % canvas.width);
    }
    columns.sort((a, b) => a - b);
    return columns.length ? [columns[0], columns.at(-1)] : [];
}"""


def test_the_map_shows_each_catch_and_a_click_the_roads(catchment, sites, browser, tmp_path):
    sites.assign(name=["P", "</script><b>Q", "R", "S"]).to_csv("sites.csv", index=False)
    assert catchment("--map", "map.html", "--choose", 2)[0] == 0
    page, errors = browser.new_page(viewport={"width": 1200, "height": 800}), []
    page.on("pageerror", lambda error: errors.append(error))
    page.goto((tmp_path / "map.html").as_uri())
    assert page.locator(".card .name").all_text_contents() == ["</script><b>Q", "P", "R", "S"]
    assert page.locator("path.picked").count() == page.locator(".merit").count() == 2
    boxes = {name: page.locator(f"[data-site={name}]").bounding_box() for name in "pqrs"}
    assert (boxes["q"]["width"] / boxes["s"]["width"]) ** 2 == pytest.approx(8 / 3.5, rel=0.15)
    assert page.evaluate(PAINTED) == []
    page.locator("[data-site=r]").click()
    assert page.locator(".card[aria-pressed=true] .name").text_content() == "R"
    # Its trips come from c and d, which lie under q and r.
    middles = [boxes[name]["x"] + boxes[name]["width"] / 2 for name in "qr"]
    assert page.evaluate(PAINTED) == pytest.approx(middles, abs=10)
    page.locator("#map").click(position={"x": 300, "y": 20})
    assert page.evaluate(PAINTED) == []
    assert errors == []
