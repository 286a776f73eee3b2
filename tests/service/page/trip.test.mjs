// The trip's transitions, its address and its request, with no browser.

import assert from "node:assert/strict";
import { test } from "node:test";

import { fragmentOf, tripOf } from "../../../stacy_neo/service/page/address.mjs";
import {
  localNow,
  obstacleOf,
  requestOf,
  vacancyOf,
} from "../../../stacy_neo/service/page/request.mjs";
import * as trips from "../../../stacy_neo/service/page/trip.mjs";

const { VACANT, placeAt } = trips;
const NOW = { date: "2026-03-03", time: "22:47" };
const BOUNDS = [
  [50, 6],
  [51, 7],
];
const CHOICE = { stops: "node/1\nnode/2", route: "0a1b2c3d-450" };
const TRIP = tripOf("network=aachen&from=Home@50.1,6.1&to=50.2,6.2&visit=cafe");

function deepFreeze(value) {
  if (value && typeof value === "object") Object.values(Object.freeze(value)).forEach(deepFreeze);
  return value;
}

test("any run of transitions leaves its input alone, and the address holds all of the trip", () => {
  let seed = 1;
  const pick = (items) => items[(seed = (seed * 48271) % 2147483647) % items.length];
  const texts = ["", "cafe", "A & B #1 + 50%", "a@b", "Straße, 1", "<b>'\"`"];
  const places = [
    VACANT,
    ...texts.flatMap((name) => [{ name, point: null }, placeAt([-50.123456, 6.5], name)]),
  ];
  const index = (trip) => pick([...trip.places.keys()]);
  const steps = [
    (trip) => trips.setPlace(trip, index(trip), pick(places)),
    (trip) => trips.insertVia(trip, Math.max(index(trip), 1), pick(places)),
    (trip) => (trip.places.length > 2 ? trips.removeVia(trip, 1) : trip),
    (trip) => trips.resolve(trip, pick(texts), placeAt([1, 2], "Found")),
    trips.swap,
    trips.leaveNow,
    (trip) => trips.followTrack(trip, "_p~iF~ps|U_ulL\\nnqC`@"),
    (trip) => trips.removeTrack(trip),
    (trip) => trips.setErrand(trip, { [pick(["visit", "name", "then"])]: pick(texts) }),
    (trip) => trips.setErrand(trip, { [pick(["anyOrder", "open"])]: pick([true, false]) }),
    (trip) => trips.setErrand(trip, { dwell: pick(["", "5", "-1", "1e9", "2.55", "x"]) }),
    (trip) =>
      trips.leaveAt(trip, pick([{ date: "2027-01-31" }, { date: "" }, { time: "08:15" }]), NOW),
    (trip) => trips.choose(trip, CHOICE),
  ];
  let trip = trips.newTrip("a b");
  for (let step = 0; step < 5000; step++) {
    trip = pick(steps)(deepFreeze(trip));
    assert.deepEqual(tripOf(new URL(`http://localhost/#${fragmentOf(trip)}`).hash.slice(1)), trip);
  }
});

test("a track outlasts a moved end, a via and a swap, and two swaps give the trip back", () => {
  const tracked = trips.followTrack(TRIP, "abc");
  const bent = trips.insertVia(
    trips.setPlace(tracked, 0, placeAt([50.3, 6.3])),
    1,
    placeAt([50.4, 6.4]),
  );
  const { from, via, to, track, backwards } = requestOf(trips.swap(bent), NOW);
  assert.deepEqual(
    [from, via, to, track, backwards],
    [null, [[50.4, 6.4]], [50.3, 6.3], "abc", true],
  );
  assert.deepEqual(trips.swap(trips.swap(bent)), bent);
});

test("removing a track keeps its ends, in the order of driving", () => {
  // This polyline is the example in the format's description.
  const tracked = trips.followTrack(TRIP, "_p~iF~ps|U_ulLnnqC_mqNvxq`@");
  const [first, last, moved] = [
    [38.5, -120.2],
    [43.252, -126.453],
    [1, 2],
  ].map((at) => placeAt(at));
  assert.deepEqual(trips.removeTrack(trips.swap(tracked)).places, [last, first]);
  assert.deepEqual(trips.removeTrack(trips.setPlace(tracked, 1, moved)).places, [first, moved]);
});

test("a click does not replace a name that is still being looked up", () => {
  const typed = tripOf("from=Bushof");
  assert.deepEqual(
    [false, true].map((isUnclear) => vacancyOf(typed, BOUNDS, () => isUnclear)),
    [1, 0],
  );
});

test("the choice outlasts a change of time, keeps its stops on another way, and ends with the errand", () => {
  const chosen = trips.choose(TRIP, CHOICE);
  assert.deepEqual(trips.leaveNow(trips.leaveAt(chosen, { time: "07:00" }, NOW)).choice, CHOICE);
  assert.deepEqual(trips.setErrand(chosen, { dwell: "5" }).choice, CHOICE);
  assert.deepEqual(trips.swap(chosen).choice, { stops: CHOICE.stops, route: "" });
  assert.equal(trips.setErrand(chosen, { visit: "fuel" }).choice, null);
});

test("another day takes the time that was shown, and a time with no day is today's", () => {
  assert.equal(requestOf(TRIP, NOW).depart, "now");
  assert.equal(
    requestOf(trips.leaveAt(TRIP, { date: "2026-03-08" }, NOW), NOW).depart,
    "2026-03-08T22:47",
  );
  assert.equal(
    requestOf(trips.leaveAt(TRIP, { time: "08:15" }, NOW), NOW).depart,
    "2026-03-03T08:15",
  );
});

test("now is that of the map's time zone", () => {
  assert.deepEqual(localNow("Asia/Kolkata", new Date("2026-03-03T18:37:59Z")), {
    date: "2026-03-04",
    time: "00:07",
  });
});

test("a second stop starts out in either order, but a link without the order keeps its own", () => {
  const two = trips.setErrand(TRIP, { then: "atm" });
  assert.equal(requestOf(two, NOW).any_order, true);
  const fixed = trips.setErrand(two, { anyOrder: false });
  assert.equal(trips.setErrand(fixed, { then: "fuel" }).anyOrder, false);
  assert.equal(tripOf("visit=cafe&then=atm").anyOrder, false);
});

test("a named place is asked for with its point", () => {
  assert.equal(requestOf(TRIP, NOW).from, "Home (50.10000,6.10000)");
  assert.deepEqual(
    tripOf("from=Mill+(50.10000,6.10000)@50.1,6.1").places[0],
    placeAt([50.1, 6.1], "Mill"),
  );
});

test("what cannot be read in an address is left out", () => {
  const { date, time, dwell } = tripOf("date=2026-02-30&time=08:15&dwell=x");
  assert.deepEqual([date, time, dwell], ["", "08:15", ""]);
  assert.equal(tripOf("time=25:00").time, "");
  assert.equal(tripOf("from=95.0,6.0").places[0].point, null);
});

test("a place off the map holds up the request, and the next click replaces it", () => {
  const far = trips.setPlace(TRIP, 1, placeAt([10, 10]));
  assert.match(obstacleOf(far, BOUNDS).text, /^The end lies outside/);
  assert.deepEqual(
    [far, TRIP, trips.followTrack(TRIP, "abc")].map((trip) => vacancyOf(trip, BOUNDS)),
    [1, -1, -1],
  );
  assert.equal(obstacleOf(TRIP, BOUNDS), null);
});
