// Which answer is kept, and which of its routes is chosen.

import assert from "node:assert/strict";
import { test } from "node:test";

import {
  chosenRoute,
  hoursAfterState,
  standInNote,
} from "../../../stacy_neo/output/map/answer.mjs";
import { signOf } from "../../../stacy_neo/output/map/signs.mjs";
import { tripOf } from "../../../stacy_neo/service/page/address.mjs";
import { Latest } from "../../../stacy_neo/service/page/latest.mjs";
import { PlaceViews } from "../../../stacy_neo/service/page/place-views.mjs";

const ROUTES = [
  { folded: true, choice: { stops: "a", route: "01-100" } },
  { folded: false, choice: { stops: "b", route: "02-200" } },
  { folded: true, choice: { stops: "c", route: "03-300" } },
  { folded: false, choice: { stops: "c", route: "04-900" } },
];

for (const [stops, route, index, note] of [
  ["c", "03-300", 2, /^$/],
  ["c", "04-310", 3, /^$/],
  ["c", "ff-800", 3, /different/],
  ["c", "ff-350", 2, /different/],
  ["c", "", 3, /^$/],
  ["z", "ff-100", 1, /not among the best/],
  ["z", "", 1, /not among the best/],
]) {
  test(`the choice of ${stops} by "${route}" finds route ${index}`, () => {
    const chosen = chosenRoute(ROUTES, { stops, route });
    assert.equal(chosen, ROUTES[index]);
    assert.match(standInNote(chosen, { stops, route }), note);
  });
}

test("the hours do not repeat the state", () => {
  const stops = [
    { state: "open", hours: "Open all day on Tuesday" },
    { state: "closed", hours: "Closed on Sunday; opens Mon 08:00" },
    { state: "shuts 00:00", hours: "Open all day today" },
  ];
  assert.deepEqual(stops.map(hoursAfterState), [
    "all day on Tuesday",
    "on Sunday; opens Mon 08:00",
    "Open all day today",
  ]);
});

test("each way at each kind of junction has a sign of its own, and left mirrors right", () => {
  const turns = ["straight", "slight right", "right", "sharp right", "uturn"];
  const kinds = ["fork", "off ramp", "merge", "end of road", "roundabout", "ferry", "stop"];
  const signs = [
    ...turns.map((modifier) => signOf({ kind: "turn", modifier })),
    ...kinds.map((kind) => signOf({ kind, modifier: "right" })),
  ];
  assert.equal(new Set(signs.map(({ taken }) => taken).filter(Boolean)).size, signs.length);
  const [left, right] = ["left", "right"].map((modifier) => signOf({ kind: "fork", modifier }));
  assert.deepEqual(left, { ...right, isMirrored: true });
  assert.equal(signOf({ kind: "roundabout", modifier: "left" }).isMirrored, false);
  assert.deepEqual(signOf({ kind: "fork", modifier: "straight" }), signs[0]);
});

test("an address names its own point alone, however late it comes", async () => {
  const replies = new Map();
  const addressAt = (_, [lat]) => new Promise((resolve) => replies.set(lat, resolve));
  const views = new PlaceViews(addressAt, () => {});
  const labels = (trip) => views.of(trip).map(({ label }) => label);
  const reply = (lat, hit) => (replies.get(lat)(hit), new Promise(setImmediate));
  const [first, moved] = [1, 2].map((lat) => tripOf(`from=${lat}.0,6.0&to=Work@3.0,6.0`));
  views.follow(first);
  views.follow(moved);
  await reply(1, { label: "Mill Lane 3", kind: "address" });
  assert.deepEqual(labels(moved), ["Point on the map", "Work"]);
  await reply(2, { label: "High Street", kind: "street" });
  assert.deepEqual([labels(first)[0], labels(moved)[0]], ["Mill Lane 3", "Near High Street"]);
  assert.deepEqual([...replies.keys()], [1, 2]);
});

/** A `Latest` whose requests the test settles by hand. */
function asking(t) {
  t.mock.timers.enable({ apis: ["setTimeout"] });
  const [latest, sent] = [new Latest(() => {}), []];
  const ask = (key) => {
    latest.ask(
      key,
      (signal) =>
        new Promise((resolve, reject) => {
          signal.onabort = reject;
          sent.push({ key, resolve, reject });
        }),
    );
  };
  return { latest, sent, ask, keys: () => sent.map(({ key }) => key).join("") };
}

const settled = () => new Promise(setImmediate);

test("of the questions that come during a request, only the last is asked", async (t) => {
  const { latest, sent, ask, keys } = asking(t);
  [..."abcc"].forEach(ask);
  sent[0].resolve("A");
  await settled();
  assert.deepEqual([keys(), latest.value, latest.isCurrent], ["ac", "A", false]);
  sent[1].resolve("C");
  await settled();
  assert.deepEqual([keys(), latest.value, latest.isCurrent], ["ac", "C", true]);
});

test("an answer that is wanted again outlasts a late one to a question taken back", async (t) => {
  const { latest, sent, ask, keys } = asking(t);
  ask("a");
  sent[0].resolve("A");
  await settled();
  for (const [index, end] of ["resolve", "reject"].entries()) {
    [..."ba"].forEach(ask);
    sent[1 + index][end]("B");
    await settled();
    assert.deepEqual([latest.value, latest.isCurrent, latest.error], ["A", true, null]);
  }
  assert.equal(keys(), "abb");
});

test("a refusal outlasts a late answer to a question taken back", async (t) => {
  const { latest, sent, ask } = asking(t);
  ask("a");
  sent[0].reject({ passing: false });
  await settled();
  [..."ba"].forEach(ask);
  sent[1].resolve("B");
  await settled();
  assert.deepEqual([latest.value, latest.error], [null, { passing: false }]);
});

test("a question that is taken back and put again needs no second request", async (t) => {
  const { latest, sent, ask, keys } = asking(t);
  ask("a");
  sent[0].resolve("A");
  await settled();
  [..."bab"].forEach(ask);
  sent[1].resolve("B");
  await settled();
  assert.deepEqual([keys(), latest.value, latest.isCurrent], ["ab", "B", true]);
});

test("a slow request gives way to a newer question", async (t) => {
  const { latest, ask, keys } = asking(t);
  [..."ab"].forEach(ask);
  t.mock.timers.tick(2000);
  await settled();
  assert.deepEqual([keys(), latest.error], ["ab", null]);
});

test("a passing error is tried again, and a refusal is not", async (t) => {
  const { latest, sent, ask, keys } = asking(t);
  ask("a");
  for (const passing of [true, false]) {
    sent.at(-1).reject({ passing });
    await settled();
    t.mock.timers.tick(60_000);
  }
  assert.deepEqual([keys(), latest.error], ["aa", { passing: false }]);
});
