"""What an open page learns of closures and of the service, and in what words."""

import re
import socket

import pytest

from tests.support.osm_maps import DrawnMap
from tests.support.page import answered, drop, enter, expect, field, on_route
from tests.support.service import serving

JARGON = re.compile(r"junction -?\d|POI|LAT,LON|dwell|--\w|`|way \d|\bfix(es)?\b|\d\.\d{5}")


@pytest.mark.parametrize(("street", "has_track"), [("High Street", False), ("North Loop", True)])
def test_a_closure_comes_and_goes(
    visit, store, drawn, tmp_path, trip, village, north_track, street, has_track
):
    city = store(drawn.write(tmp_path), traffic="modelled")
    page = answered(visit(trip.replace(village.name, city.name)))
    if has_track:
        drop(page, north_track)
        page.wait_for_url("**track=*")
    usual = answered(page).inner_text("#setting")
    (lat, lon), (_, next_lon) = (drawn.points[node] for node in ("gf" if has_track else "bc"))
    closure = city.add_closure(point=(lat, (lon + next_lon) / 2))
    said = f"{street} is closed, so your usual way was changed."
    expect(page.locator("#warnings")).to_have_text(said)
    assert page.inner_text("#setting") != usual
    assert page.get_attribute(".barrier", "title") == f"{street}. Closed for good"

    city.remove_closure(closure.id)
    expect(page.locator("#setting")).to_have_text(usual)
    assert (page.locator(".barrier").count(), page.inner_text("#warnings")) == (0, "")


def test_a_track_that_starts_in_a_closed_street_starts_beside_it(
    visit, store, drawn, tmp_path, trip, village, north_track
):
    city = store(drawn.write(tmp_path), traffic="modelled")
    city.add_closure(point=drawn.points["a"])
    page = answered(visit(trip.replace(village.name, city.name)))
    drop(page, north_track)
    expect(on_route(page, "North Café")).to_be_visible()
    assert page.inner_text("#warnings") == "High Street is closed, so your usual way was changed."


def test_a_closure_elsewhere_is_drawn_and_changes_nothing(
    visit, store, drawn, tmp_path, trip, village
):
    city = store(drawn.write(tmp_path), traffic="modelled")
    page = answered(visit(trip.replace(village.name, city.name)))
    city.add_closure(street="North Loop")
    expect(page.locator(".barrier")).to_have_count(1)
    assert page.inner_text("#warnings") == ""


def test_a_restart_is_told_and_the_page_goes_on_by_itself(visit, address, tmp_path, trip):
    with socket.create_server(("127.0.0.1", 0)) as held:
        port = str(held.getsockname()[1])
    with serving(address, tmp_path, "--port", port) as served:
        page = answered(visit(trip, url=served.url))
    expect(page.locator("#service")).to_contain_text("starting or restarting")
    page.click("#favourites >> text=Petrol")
    expect(page.locator("#results.stale .card").first).to_be_visible()
    with serving(address, tmp_path, "--port", port):
        expect(page.locator("#results:not(.stale) .card.chosen")).to_contain_text("Pumps")
        expect(page.locator("#service")).to_be_hidden()


def test_a_service_that_is_starting_says_so(visit, trip):
    """Its start is over too soon to be met, so the browser puts in what it replies then."""
    starting = {"status": 503, "json": {"detail": "The service is starting."}}
    page = visit(trip, lambda page: page.route("**/health", lambda r: r.fulfill(**starting)))
    expect(page.locator("#service")).to_have_text("The service is starting.")
    page.unroute("**/health")
    answered(page)


def test_notes_and_errors_are_in_a_drivers_words(visit, store, tmp_path):
    """The roads have no names, and the track makes a forbidden turn and stands still."""
    drawn = DrawnMap(
        "a    b    c    d\n\n     e    f\n\n     g",
        {"ab": {}, "bc": {}, "cd": {}, "be": {}, "ef": {}, "fc": {}, "eg": {}},
        {"g": {"amenity": "cafe", "opening_hours": "Mo 01:00-02:00"}},
        signs=[("ab", "b", "bc", {"restriction": "no_straight_on"})],
    )
    city = store(drawn.write(tmp_path))
    page = visit(f"/#network={city.name}&visit=cafe&date=2026-03-03&time=09:00&dwell=5")

    def says(selector, text):
        expect(page.locator(selector)).to_contain_text(text)
        titles = page.locator("[title]").evaluate_all("nodes => nodes.map(node => node.title)")
        assert not JARGON.findall("\n".join([page.inner_text("body"), *titles]))

    def track(nodes):
        fixes = "".join('<trkpt lat="{}" lon="{}"/>'.format(*drawn.points[n]) for n in nodes)
        return f"<gpx><trk><trkseg>{fixes}</trkseg></trk></gpx>"

    for text in ("Atlantis", "12345"):
        enter(field(page, "From"), text)
        says("#places", "This map has no such place")
    drop(page, track("abeba"))
    says("#status", "round trip")
    drop(page, track("aabcd"))
    says("#results", "Arrive at your destination")
    page.click("text=More options")
    enter(page.locator("#visit-name"), "Nobody")
    says("#warnings", "No cafe on this map is named “Nobody”.")
    page.go_back()
    page.check("#open")
    says("#warnings", "No cafe is open")
    page.uncheck("#open")
    enter(page.locator("#visit"), "petrol")
    says("#status", "This map has no place of the kind")
    page.go_back()
    _, back_road = (city.add_closure(way=drawn.way_ids[way]) for way in ("bc", "ef"))
    says("#status", "A road on your usual way is closed, and there is no way round.")
    city.remove_closure(back_road.id)
    page.click("text=Remove it")
    enter(field(page, "From"), "{},{}".format(*drawn.points["a"]))
    enter(field(page, "To"), "{},{}".format(*drawn.points["d"]))
    says("#results", "Arrive at your destination")
