// The form. It shows the trip, and turns what is typed into transitions.

import { setText } from "../../output/map/results.mjs";
import { crossIcon, discardTyping, inputById, showItems, showValue } from "./controls.mjs";
import { PlaceField } from "./place-field.mjs";
import { VACANT, insertVia, leaveAt, leaveNow, removeVia, setErrand, swap } from "./trip.mjs";

/** @import { TripHistory } from "./history.mjs" */
/** @import { Remark } from "./look-ups.mjs" */
/** @import { Finder } from "./place-field.mjs" */
/** @import { Errand, Moment, Place, Trip } from "./trip.mjs" */
/** @import { Network } from "./watch.mjs" */

const USUAL_STOPS = [
  "supermarket",
  "fuel",
  "cafe",
  "pharmacy",
  "atm",
  "bakery",
  "charging_station",
];
/** @type {Record<string, string>} */
const SPOKEN = { atm: "Cash", cafe: "Café" };
const TEXT_FIELDS = /** @type {const} */ (["visit", "name", "then", "dwell"]);

/** @param {string} category */
const spaced = (category) => category.replaceAll("_", " ");

/** @param {Network} network */
export function favouritesOf(network) {
  const stored = Object.keys(network.categories);
  return [...new Set([...USUAL_STOPS.filter((kind) => stored.includes(kind)), ...stored])].slice(
    0,
    4,
  );
}

/**
 * The folded options that are in force, which the fold's summary names.
 * @param {Trip} trip
 */
function optionsInForce({ name, then, anyOrder, dwell, open }) {
  const options = [
    name && `named ${name}`,
    then && (anyOrder ? `also ${spaced(then)}, in either order` : `then ${spaced(then)}`),
    dwell && `${dwell} min stay`,
    open && "skip closed places",
  ];
  return options.filter((text) => typeof text === "string" && text !== "").map(String);
}

/**
 * @param {string} id
 * @param {string} type
 * @param {(input: HTMLInputElement) => void} handler
 */
const on = (id, type, handler) => byId(id).addEventListener(type, () => handler(inputById(id)));

export class Form {
  #state;
  #finder;
  #onPlace;
  /** @type {PlaceField[]} */
  #fields = [];
  /** @type {Moment} */
  #now = { date: "", time: "" };

  /**
   * @param {TripHistory} state
   * @param {Finder} finder
   * @param {(index: number, place: Place) => void} onPlace
   */
  constructor(state, finder, onPlace) {
    this.#state = state;
    this.#finder = finder;
    this.#onPlace = onPlace;
    byId("trip").addEventListener("submit", (event) => event.preventDefault());
    on("swap", "click", () => state.commit(swap(state.trip)));
    on("add-via", "click", () => {
      state.commit(insertVia(state.trip, state.trip.places.length - 1, VACANT));
      this.#fields.at(-2)?.input.focus();
    });
    this.#listenToErrand();
    this.#listenToTime();
  }

  #listenToErrand() {
    for (const id of TEXT_FIELDS) {
      on(id, "change", ({ value }) =>
        this.#setErrand({ [id]: value.trim() }, id === "dwell" ? id : ""),
      );
    }
    on("visit", "focus", (input) => input.select());
    on("open", "change", ({ checked }) => this.#setErrand({ open: checked }));
    on("any-order", "change", ({ checked }) => this.#setErrand({ anyOrder: checked }));
  }

  /** @param {Errand} errand */
  #setErrand(errand, kind = "") {
    this.#state.commit(setErrand(this.#state.trip, errand), kind);
  }

  #listenToTime() {
    const state = this.#state;
    /** @param {Partial<Moment>} moment */
    const leaving = (moment) => leaveAt(state.trip, moment, this.#now);
    /** @param {string} minute */
    const timeAt = (minute) => new Date(Number(minute) * 60_000).toISOString().slice(11, 16);
    on("time", "input", ({ value }) => value && state.commit(leaving({ time: value }), "time"));
    on("date", "change", ({ value, validity }) => {
      if (validity.valid) state.commit(leaving({ date: value }), "date");
    });
    on("minute", "input", ({ value }) => state.preview(leaving({ time: timeAt(value) })));
    on("minute", "change", () => state.commit(state.trip, "time"));
    // A slider that is let go where it started tells of no change.
    on("minute", "pointerup", () => state.commit(state.trip, "time"));
    // A finger that goes on to scroll the page did not mean the slider.
    on("minute", "pointercancel", () => state.revert());
    on("now", "click", () => state.commit(leaveNow(state.trip)));
    // A field that is left half typed shows the trip's value again.
    for (const id of ["time", "date", "dwell"]) on(id, "blur", () => state.preview(state.trip));
  }

  /**
   * @param {Trip} trip
   * @param {Network | null} network
   * @param {Moment} now
   */
  show(trip, network, now) {
    this.#showErrand(trip, network);
    this.#now = now;
    const time = trip.time || now.time;
    showValue(inputById("time"), time);
    showValue(inputById("date"), trip.date || now.date);
    showValue(inputById("minute"), `${Number(time.slice(0, 2)) * 60 + Number(time.slice(3))}`);
    byId("minute").setAttribute("aria-valuetext", time);
    byId("now").setAttribute("aria-pressed", `${!trip.time}`);
    byId("track").hidden = !trip.track;
    setText(byId("along"), `${trip.backwards ? "Back along" : "Along"} your recorded track.`);
  }

  /**
   * @param {Trip} trip
   * @param {Network | null} network
   */
  #showErrand(trip, network) {
    const values = { ...trip, visit: spaced(trip.visit), then: spaced(trip.then) };
    for (const id of TEXT_FIELDS) showValue(inputById(id), values[id]);
    inputById("open").checked = trip.open;
    inputById("any-order").checked = trip.anyOrder;
    byId("order").hidden = !trip.then;
    showItems(byId("in-force"), optionsInForce(trip), (text) => html("mark", {}, text));
    const kinds = Object.keys(network?.categories ?? {});
    showItems(byId("categories"), kinds, (kind) => html("option", { value: spaced(kind) }));
    showItems(byId("favourites"), network ? favouritesOf(network) : [], (visit) => {
      const words = SPOKEN[visit] ?? visit[0].toUpperCase() + spaced(visit.slice(1));
      return button({ class: "pill", value: visit }, () => this.#setErrand({ visit }), words);
    });
    for (const pill of byId("favourites").querySelectorAll("button")) {
      pill.setAttribute("aria-pressed", `${spaced(pill.value) === values.visit}`);
    }
  }

  stopTyping() {
    discardTyping();
    this.#fields.forEach((field) => field.stopTyping());
  }

  /** @param {{place: Place, label: string, remark: Remark}[]} rows */
  showPlaces(rows) {
    if (this.#fields.length !== rows.length) this.#makeFields(rows.length);
    rows.forEach(({ place, label, remark }, index) =>
      this.#fields[index].show(place, label, remark),
    );
  }

  /** @param {number} count */
  #makeFields(count) {
    this.#fields.forEach((field) => field.stopTyping());
    this.#fields = Array.from({ length: count }, (_, index) => {
      const end = { 0: "From", [count - 1]: "To" }[index];
      const remove = () => {
        this.#state.commit(removeVia(this.#state.trip, index));
        byId("swap").focus();
      };
      const look = { class: "square", "aria-label": "Remove this via" };
      const remover = end ? undefined : button(look, remove, crossIcon());
      return new PlaceField(
        end ?? "Via",
        this.#finder,
        (place) => this.#onPlace(index, place),
        remover,
      );
    });
    byId("places").replaceChildren(...this.#fields.map((field) => field.node));
  }
}
