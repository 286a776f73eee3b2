"""The options of an errand on the service's page, in headless Chromium."""

import re
from urllib.parse import urlencode

import pytest

from tests.support.page import PHONE, answered, drag, enter, expect, field, middle, pixel, screen


@pytest.fixture
def drive(county, in_county):
    ends = {key: "{},{}".format(*in_county[node]) for key, node in (("from", "a"), ("to", "e"))}
    when = {"date": "2026-03-03", "time": "03:00"}
    return "/#" + urlencode({"network": county.name, "visit": "fuel", **ends, **when})


def unfolded(page):
    answered(page).click("text=More options")
    return page


def expect_stops(page, pattern):
    expect(page.locator("#results:not(.stale) .card.chosen .name")).to_have_text(
        re.compile(pattern)
    )


def test_a_stop_is_narrowed_by_an_offered_filter_a_typed_one_and_names(visit, drive):
    page = unfolded(visit(drive))
    page.get_by_role("button", name="LPG").press("Space")
    expect_stops(page, "^Aside$")
    expect(page.get_by_role("button", name="LPG", pressed=True)).to_be_focused()
    enter(page.locator("#visit-where"), "prise<1.8")
    expect(page.locator("#status.error")).to_contain_text("price")
    enter(page.locator("#visit-where"), "price<1.8")
    enter(page.locator("#visit-name"), "Aral, Shell")
    expect_stops(page, "^Late$")
    expect(page.locator("#in-force mark")).to_have_text(["named Aral, Shell", "price<1.8"])

    enter(page.locator("#visit-name"), "")
    enter(page.locator("#visit"), "pizza")
    expect_stops(page, "^Luigi$")
    expect(page.locator("#visit-where")).to_have_value("")
    expect(page.locator("#visit-offers")).to_be_hidden()
    assert "“pizza” was taken as" in page.inner_text("#results")


@pytest.mark.extended
def test_the_part_of_the_way_outlasts_a_swap_and_distances_need_a_long_trip(visit, drive):
    page = unfolded(visit(drive))
    part = page.locator("#visit-part")
    part.select_option(label="near the end")
    expect_stops(page, "^Late$")
    page.click("#swap")
    expect_stops(page, "^Early$")
    part.select_option("between")
    expect_stops(page, "^Aside$")
    assert "between=8km..16km" in page.url
    enter(page.locator("#visit-to"), "")
    enter(page.locator("#visit-from"), "15")
    expect_stops(page, "^Early$")

    part.select_option(label="anywhere")
    enter(field(page, "To"), "Luigi")
    expect(part.locator("option")).to_have_text(["anywhere", "near the start", "near the end"])


@pytest.mark.extended
def test_arriving_by_a_time_within_a_limit_is_kept_as_a_commute(visit, drive, service):
    page = unfolded(visit(drive + "&where=fuel:lpg"))
    page.get_by_label("Leave at or arrive by").select_option(label="Arrive")
    page.get_by_label("Arrive by", exact=True).fill("04:30")
    expect(page.locator(".card.chosen")).to_contain_text(re.compile("Leave.*0[34]:.*04:(29|30)"))
    enter(page.get_by_label("Add at most"), "1")
    expect(page.locator("#results:not(.stale)")).to_contain_text("No route")
    enter(page.get_by_label("Add at most"), "60")
    expect_stops(page, "^Aside$")

    page.get_by_role("button", name="Save commute").click()
    enter(page.get_by_label("Save as"), "To work")
    page.goto(service.url + "/")
    expect_stops(page, "^Aside$")
    assert all(part in page.url for part in ("where=fuel:lpg", "max_extra=60", "arrive=04:30"))
    page.click("#now")
    expect(page.get_by_label("Leave at", exact=True)).to_be_visible()


@pytest.mark.extended
def test_a_fixed_stop_is_picked_takes_its_turn_and_is_dragged(visit, drive):
    page = unfolded(visit(drive + "&name=Shell"))
    expect(page.locator("#ordering")).to_be_hidden()
    page.click("text=Add a stop")
    expect(field(page, "Stop")).to_be_focused()
    page.mouse.click(*pixel(page, 10, 3))
    expect_stops(page, ", then Late$")
    enter(field(page, "Stop"), "North School")
    expect_stops(page, "^North School.*, then Late$")
    before = page.inner_text(".card.chosen")
    enter(page.get_by_label("Minutes at this stop"), "10")
    assert answered(page).inner_text(".card.chosen") != before

    page.select_option("#order", label="fuel, then North School")
    expect_stops(page, "^Late, then North School")
    assert screen(visit(page.url))[0] == screen(page)[0]
    page.click("#swap")
    expect_stops(page, "^North School.*, then Late$")
    page.click("#swap")

    drag(page, middle(answered(page), ".via.fixed"), pixel(page, 19, 0))
    expect_stops(page, "^Late, then (?!North School)")
    expect(page.get_by_label("Minutes at this stop")).to_have_value("10")
    page.get_by_label("Remove this stop").click()
    expect_stops(page, "^Late$")


@pytest.mark.extended
def test_a_round_trip_stops_at_what_was_the_end(visit, drive):
    page = unfolded(visit(drive + "&name=Aral"))
    enter(field(page, "To"), "North School")
    expect(field(page, "To")).to_have_value(re.compile("school"))
    one_way = screen(page)
    page.get_by_label("Round trip").check()
    expect_stops(page, "Early.*North School|North School.*Early")
    expect(field(page, "To")).to_have_count(0)
    expect(page.locator(".end")).to_have_text(["Start"])
    page.get_by_label("Round trip").uncheck()
    assert screen(page) == one_way


@pytest.mark.extended
def test_a_round_trip_sets_the_order_only_while_it_is_ticked(visit, drive):
    page = unfolded(visit(drive + "&near=end&stop=North+School&order=any"))
    expect(field(page, "Stop")).to_have_value(re.compile("school"))
    one_way = screen(page)
    page.get_by_label("Round trip").check()
    expect(page.locator("#order :checked")).to_have_text("North School, then stop 2, then fuel")
    page.get_by_label("Round trip").uncheck()
    assert screen(page) == one_way


@pytest.mark.extended
def test_on_a_phone_the_options_fit_and_stay_folded(visit, drive, in_county):
    page = answered(visit(drive.replace("visit=fuel", "visit=school"), **PHONE))
    assert page.locator("#trip :is(input, select):visible").count() == 8
    stop = "&stop={},{}&stay=5".format(*in_county["f"])
    page = unfolded(visit(drive + stop + "&between=1km..&name=Shell&then=pizza", **PHONE))
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_fixed_stops_come_with_no_notes_on_their_names(visit, drive, in_county):
    work = "Work@{:.5f},{:.5f}".format(*in_county["f"])
    page = answered(visit(f"{drive}&stop=North+School&stop={work}&after=2"))
    expect_stops(page, "^North School.*Work")
    assert not re.search("Took|taken", page.inner_text("#results"))
