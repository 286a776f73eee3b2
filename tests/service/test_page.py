"""The service's page, in headless Chromium. Nothing but the service can be reached."""

from datetime import datetime
from urllib.parse import urlencode

import pytest

from tests.support.browser import chromium

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=30_000)

PHONE = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def visit(browser, service):
    """Opens an address in a browser that remembers nothing."""
    contexts, faults = [], []

    def visit(address, prepare=lambda page: None, **options):
        context = browser.new_context(**{"viewport": {"width": 1360, "height": 820}} | options)
        contexts.append(context)
        context.set_default_timeout(30_000)
        context.route(
            lambda url: not url.startswith(service.url + "/"),
            lambda route: (faults.append(route.request.url), route.abort()),
        )
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda line: "Security Policy" in line.text and faults.append(line.text))
        prepare(page)
        page.goto(service.url + address.removeprefix(service.url))
        return page

    yield visit
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def trip(village, drawn):
    ends = {key: "{},{}".format(*drawn.points[node]) for key, node in (("from", "a"), ("to", "e"))}
    when = {"date": "2026-03-03", "time": "03:00"}
    return "/#" + urlencode({"network": village.name, "visit": "cafe", **ends, **when})


def middle(page, selector):
    box = page.locator(selector).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def pixel(page, column, rows_up):
    """Of a character of the drawing, counted from the start, which is 20 before the end."""
    expect(page.locator(".card.chosen")).to_be_visible()
    (left, level), (right, _) = (
        middle(page, f".end span >> text={end}") for end in ("Start", "End")
    )
    return left + column * (right - left) / 20, level - rows_up * (right - left) / 20


def on_route(page, name):
    return page.locator(".card", has_text=name).filter(has_text="0.0 min off your route")


def test_a_trip_is_planned_by_keyboard_remembered_and_shared(visit, village, service):
    page = visit(f"/#network={village.name}")
    page.get_by_role("combobox", name="From").press_sequentially("north caf")
    expect(page.get_by_role("listbox").get_by_role("option").first).to_contain_text("North Café")
    for key in ("ArrowDown", "Enter", "Tab"):
        page.keyboard.press(key)
    page.keyboard.type("Mill Café\n")
    page.fill("#visit", "petrol")
    page.keyboard.press("Enter")
    expect(page.locator(".card.chosen .name")).to_have_text("<b>Pumps</b>")
    page.wait_for_url("**visit=petrol*")

    shared = visit(page.url)
    expect(shared.locator(".card.chosen .name")).to_have_text("<b>Pumps</b>")
    page.goto(service.url + "/")
    expect(page.locator(".card.chosen .name")).to_have_text("<b>Pumps</b>")
    assert page.get_by_role("combobox", name="From").input_value().startswith("North Café")
    assert shared.evaluate("localStorage.length") == 0


def test_ends_are_clicked_and_the_answer_follows_a_drag_and_the_time(visit, trip):
    page = visit(trip)
    start, end, halfway = pixel(page, 0, 0), pixel(page, 20, 0), pixel(page, 15, 0)
    before = page.inner_text("#setting")
    for name in ("From", "To"):
        page.get_by_role("combobox", name=name, exact=True).fill("")
        page.keyboard.press("Enter")
    expect(page.locator(".card")).to_have_count(0)
    page.mouse.click(*start)
    page.mouse.click(*end)
    expect(page.locator("#setting")).to_have_text(before)

    page.mouse.move(*middle(page, ".end span >> text=End"))
    page.mouse.down()
    page.mouse.move(*halfway, steps=4)
    expect(page.locator("#setting")).not_to_have_text(before)
    page.mouse.up()
    page.locator("#minute").fill("510")
    expect(page.locator("#setting")).to_contain_text("at 08:30")


def test_the_line_is_dragged_onto_the_usual_road_and_let_go_by_keyboard(visit, trip):
    page = visit(trip)
    page.mouse.move(*pixel(page, 7, 0))
    page.mouse.down()
    page.mouse.move(*pixel(page, 10, 3), steps=4)
    expect(on_route(page, "North Café")).to_be_visible()
    page.mouse.up()
    page.press(".via", "Delete")
    expect(on_route(page, "North Café")).to_have_count(0)


def test_a_dropped_track_becomes_the_usual_way(visit, village, north_track):
    page = visit(f"/#network={village.name}&visit=cafe")
    expect(page.locator("#status")).to_contain_text("Type your start")

    def drop(text):
        make = """(text) => {
            const data = new DataTransfer();
            data.items.add(new File([text], "a.gpx"));
            return data;
        }"""
        page.dispatch_event("#map", "drop", {"dataTransfer": page.evaluate_handle(make, text)})

    drop("<gpx>")
    expect(page.locator("#status.error")).to_contain_text("a.gpx")
    drop(north_track)
    expect(on_route(page, "North Café")).to_be_visible()
    page.wait_for_url("**track=*")
    expect(on_route(visit(page.url), "North Café")).to_be_visible()


def test_on_a_phone_it_fits_draws_the_roads_and_names_a_slip(visit, trip):
    page = visit(trip, **PHONE)
    page.tap("#favourites >> text=Fuel")
    expect(page.locator(".card.chosen")).to_contain_text("Pumps")
    page.tap("text=Directions")
    expect(page.locator(".steps")).to_contain_text("Turn right onto Mill Lane")
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.wait_for_selector("#map[aria-busy=false]")
    page.locator("#map canvas").evaluate(
        """async (canvas) => {
            const pixels = () => canvas.getContext("2d").getImageData(0, 0, 999, 999).data;
            for (let tries = 0; !pixels().some(Boolean); tries++) {
                if (tries > 300) throw new Error("No road was drawn.");
                await new Promise((resolve) => setTimeout(resolve, 100));
            }
        }"""
    )
    page.fill("#visit", "zeppelin")
    page.keyboard.press("Enter")
    expect(page.locator("#status.error")).to_contain_text("zeppelin")


def test_a_closure_is_drawn_and_the_way_round_it_is_taken(
    visit, store, drawn, tmp_path, trip, village
):
    city = store(drawn.write(tmp_path), traffic="modelled")
    city.add_closure(street="North Loop", start=datetime(2026, 3, 3, 8))
    page = visit(trip.replace(village.name, city.name))
    expect(page.locator(".barrier.later")).to_have_count(1)
    page.locator("#minute").fill("540")
    expect(page.locator(".barrier:not(.later)")).to_have_count(1)
    assert "North Loop" in page.get_attribute(".barrier", "title")
    assert "North Café" not in page.inner_text("#routes")


def test_with_no_network_it_says_how_to_import_one_and_goes_on_when_there_is_one(visit, trip):
    """The tests share their database, so the empty list is put in by the browser."""
    page = visit(trip, lambda page: page.route("**/v1/networks", lambda r: r.fulfill(json=[])))
    expect(page.locator("#welcome")).to_be_visible()
    assert "stacy import" in page.inner_text("#welcome")
    page.unroute("**/v1/networks")
    expect(page.locator(".card.chosen")).to_be_visible()


def test_the_docs_page_needs_no_other_host(visit):
    expect(visit("/docs").get_by_text("/skyline").first).to_be_visible()
