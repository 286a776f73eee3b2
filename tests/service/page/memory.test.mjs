// The history of the trip and the saved commutes, on stand-ins for the browser's.

import assert from "node:assert/strict";
import { test } from "node:test";

import { tripOf } from "../../../stacy_neo/service/page/address.mjs";
import { Commutes, commuteFragment } from "../../../stacy_neo/service/page/commutes.mjs";
import { NEW_ROW, TripHistory } from "../../../stacy_neo/service/page/history.mjs";
import { VACANT, insertVia, setPlace, setStop } from "../../../stacy_neo/service/page/trip.mjs";

function opened() {
  const tab = { entries: [""], at: 0, refuses: false };
  let onPop;
  const write = (step) => (_state, _title, hash) => {
    if (tab.refuses) throw new DOMException("Too often", "SecurityError");
    tab.at += step;
    tab.entries.splice(tab.at, step ? Infinity : 1, hash);
  };
  tab.go = (step) => onPop((tab.at += step));
  const browser = {
    history: { pushState: write(1), replaceState: write(0) },
    location: {
      get hash() {
        return tab.entries[tab.at];
      },
    },
    addEventListener: (_type, listener) => (onPop = listener),
  };
  return [new TripHistory(tripOf("visit=a"), browser, () => {}), tab];
}

test("a gesture is one step to undo, however many previews it has", () => {
  const [state, tab] = opened();
  for (const visit of "bcd") state.preview(setStop(state.trip, 0, { visit }));
  state.commit();
  state.commit();
  assert.deepEqual(tab.entries, ["#visit=a", "#visit=d"]);
  tab.go(-1);
  assert.equal(state.trip.stops[0].visit, "a");
  tab.go(1);
  assert.equal(state.trip.stops[0].visit, "d");
});

test("a reverted gesture and an amendment leave no step", () => {
  const [state, tab] = opened();
  state.preview(setStop(state.trip, 0, { visit: "b" }));
  state.amend((trip) => ({ ...trip, network: "n" }));
  state.revert();
  assert.deepEqual(
    [tab.entries, state.trip],
    [["#network=n&visit=a"], tripOf("network=n&visit=a")],
  );
});

test("changes of one kind in a run are one step, until a pause or an undo", (t) => {
  t.mock.timers.enable({ apis: ["Date"] });
  const [state, tab] = opened();
  const nudge = (visit) => state.commit(setStop(state.trip, 0, { visit }), "nudge");
  [..."bc"].forEach(nudge);
  t.mock.timers.tick(5000);
  nudge("d");
  assert.deepEqual(tab.entries, ["#visit=a", "#visit=c", "#visit=d"]);
  tab.go(-1);
  nudge("e");
  assert.deepEqual(tab.entries, ["#visit=a", "#visit=c", "#visit=e"]);
});

test("a new row and the place that fills it are one step, however long the typing takes", (t) => {
  t.mock.timers.enable({ apis: ["Date"] });
  const [state, tab] = opened();
  state.commit(insertVia(state.trip, 1, { ...VACANT, stay: "" }), NEW_ROW);
  t.mock.timers.tick(60_000);
  for (const name of "bc") state.commit(setPlace(state.trip, 1, { name, point: null }));
  assert.deepEqual(tab.entries, [
    "#visit=a",
    "#stop=b&visit=a&order=any",
    "#stop=c&visit=a&order=any",
  ]);
});

test("an address that the browser refuses is written later, as a step of its own", (t) => {
  t.mock.timers.enable({ apis: ["setTimeout"] });
  const [state, tab] = opened();
  tab.refuses = true;
  state.commit(setStop(state.trip, 0, { visit: "b" }));
  tab.refuses = false;
  t.mock.timers.tick(5000);
  assert.deepEqual(tab.entries, ["#visit=a", "#visit=b"]);
});

function storage(items = {}, isFull = false) {
  const read = (key) => items[key] ?? null;
  return { read, write: (key, value) => !isFull && ((items[key] = value), true) };
}

const names = (commutes) => commutes.all().map(({ name }) => name);

test("commutes are kept by name with no date, and the latest opens first", () => {
  const commutes = new Commutes(storage());
  const work = tripOf("network=a&from=1.0,2.0&date=2026-03-03&time=08:15");
  assert.equal(commutes.latest(), null);
  commutes.save({ name: "Commute", fragment: commuteFragment(work) });
  commutes.save({ name: "Gym", fragment: "network=b" });
  commutes.save({ name: "Gym", fragment: "network=b&visit=cafe" });
  assert.deepEqual(names(commutes), ["Commute", "Gym"]);
  assert.equal(commutes.latest().stops[0].visit, "cafe");
  assert.deepEqual(commutes.latest("a"), { ...work, date: "" });
  assert.deepEqual(
    [work, tripOf("network=a")].map((trip) => commutes.nameFor(trip)),
    ["Commute", "Commute 2"],
  );
});

test("the one trip that release 0.2 remembered is carried over, once", () => {
  const commutes = new Commutes(storage({ commute: "from=Mill@1.0,2.0&network=a&chosen=node/1" }));
  assert.equal(commutes.latest().places[0].name, "Mill");
  commutes.save({ name: "Gym", fragment: "network=b" });
  assert.deepEqual(names(commutes), ["My commute", "Gym"]);
  commutes.remove("My commute");
  assert.deepEqual(names(commutes), ["Gym"]);
});

test("a full storage loses nothing, and a garbled one does not stop the page", () => {
  const commutes = new Commutes(storage({ commute: "network=a", commutes: "[nul" }, true));
  assert.equal(commutes.save({ name: "Gym", fragment: "network=b" }), false);
  assert.deepEqual(names(commutes), ["My commute"]);
});
