"""Roads to keep off, and the addresses of points, on the service's page in headless Chromium."""

from urllib.parse import parse_qs, urlencode, urlsplit

import pytest

from tests.support.osm_maps import DrawnMap
from tests.support.page import answered, drag, enter, expect, field, middle, pixel, save_as

COAST = DrawnMap(
    """
     f         g


a    b         d    e          i    j
H                   K
""",
    {
        "ab": {"name": "West Road"},
        "bd": {"name": "Toll Bridge", "highway": "primary", "toll": "yes", "maxheight": "2.2"},
        "bfgd": {"name": "Long Way"},
        "de": {"name": "East Road"},
        "ei": {"route": "ferry", "motorcar": "yes", "name": "Island Ferry"},
        "ij": {"name": "Island Road"},
    },
    {
        "d": {"amenity": "cafe", "name": "Bridge Café"},
        "H": {"addr:street": "West Road", "addr:housenumber": "1"},
        "K": {"addr:street": "East Road", "addr:housenumber": "20"},
    },
)


def point(letter):
    return "{:.5f},{:.5f}".format(*COAST.points[letter])


@pytest.fixture(scope="module")
def trip_to(store, tmp_path_factory):
    coast = store(COAST.write(tmp_path_factory.mktemp("coast")))
    rest = {"network": coast.name, "visit": "cafe", "time": "03:00", "from": point("H")}
    return lambda end: "/#" + urlencode(rest | {"to": point(end)})


def toggle(page, kind):
    page.get_by_role("group", name="Roads to avoid").get_by_role("button", name=kind).click()


def test_a_toll_is_named_and_kept_off_and_the_commute_remembers_that(visit, trip_to):
    page = answered(visit(trip_to("K")))
    expect(page.locator(".card.chosen .uses")).to_contain_text("Uses a toll road")
    page.click("text=More options")
    toggle(page, "Tolls")
    expect(answered(page).locator(".uses")).to_have_count(0)
    for app in ("Google Maps", "Apple Maps"):
        assert "avoid=tolls" in page.get_attribute(f"text={app}", "href")
    page.go_back()
    expect(page.locator(".card.chosen .uses")).to_be_visible()

    enter(page.get_by_label("Height"), "2,6")
    expect(answered(page).locator(".uses")).to_have_count(0)
    toggle(page, "Tunnels")
    save_as(page, "By van")
    page.goto(page.url.split("#")[0])
    expect(page.locator("#in-force mark:visible")).to_have_text(["avoid tunnels", "height 2,6 m"])
    expect(answered(page).locator(".uses")).to_have_count(0)


@pytest.mark.extended
def test_a_ferry_has_its_sign_and_a_refusal_names_its_cause(visit, trip_to):
    page = answered(visit(trip_to("j")))
    expect(page.locator(".card.chosen .uses")).to_contain_text("a ferry")
    page.click(".all-steps")
    expect(page.locator(".steps [data-kind=ferry]").first).to_contain_text("Island Ferry")
    page.click("text=More options")
    toggle(page, "Ferries")
    expect(page.locator("#status.error")).to_contain_text("ferr")
    assert "--" not in page.inner_text("#status") and not page.locator(".card").count()
    enter(page.get_by_label("Weight"), "3500")
    expect(page.locator("#status.error")).to_contain_text("weight of 3500")


@pytest.mark.extended
def test_a_point_shows_its_address_and_stays_where_it_is(visit, trip_to):
    page = answered(visit(trip_to("K")))
    expect(field(page, "From")).to_have_value("West Road 1")
    expect(field(page, "To")).to_have_value("East Road 20")
    drag(page, middle(page, ".end >> text=End"), pixel(page, 10, 3))
    expect(field(page, "To")).to_have_value("Near Long Way")
    kept = parse_qs(urlsplit(page.url).fragment)
    assert kept["from"] == [point("H")] and "Long" not in kept["to"][0]


def test_a_late_address_leaves_what_is_being_typed(visit, trip_to):
    held = []
    page = visit(trip_to("K"), lambda page: page.route("**/address?*", lambda r: held.append(r)))
    with answered(page).expect_request("**/search?*") as asked:
        field(page, "To").fill("Bridge")
    assert parse_qs(urlsplit(asked.value.url).query)["near"] == [point("H")]
    for request in held:
        request.continue_()
    expect(field(page, "From")).to_have_value("West Road 1")
    assert field(page, "To").input_value() == "Bridge"


def test_a_wide_view_gets_the_main_roads_alone(visit, store, tmp_path):
    ways = {"abc": {"name": "Long Road", "highway": "primary"}, "bd": {"name": "Farm Lane"}}
    picture = "a          b          c\n" + "\n" * 9 + "           d"
    land = DrawnMap(picture, ways, {"b": {"amenity": "cafe"}}, cell_m=5000)
    ends = {key: "{},{}".format(*land.points[at]) for key, at in (("from", "a"), ("to", "c"))}
    trip = {"network": store(land.write(tmp_path)).name, "visit": "cafe", **ends}
    replies = []
    page = visit(
        "/#" + urlencode(trip), lambda page: page.on("response", lambda r: replies.append(r))
    )
    expect(answered(page).locator("#map")).to_have_attribute("aria-busy", "false")
    roads = [road for each in replies if "/overview/" in each.url for road in each.json()]
    assert {name for _, name, _ in roads} == {"Long Road"}
