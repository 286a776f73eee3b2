// Holds the trip, and keeps it in the address. Each gesture is one entry of the browser's
// history, so Back and Forward undo and redo it.

import { fragmentOf, tripOf } from "./address.mjs";

/** @import { Trip } from "./trip.mjs" */

/** Changes of one kind that follow each other this closely are one gesture. */
const GESTURE_MS = 1500;
const RETRY_MS = 1000;

/** The kind of change that adds an empty row. Filling it is the same gesture, however late. */
export const NEW_ROW = "new row";

/**
 * @param {Trip} before
 * @param {Trip} after
 */
function fillsRow(before, after) {
  /** @param {Trip} trip */
  const empty = ({ places }) => places.slice(1, -1).filter(({ name, point }) => !name && !point);
  return after.places.length === before.places.length && empty(after).length < empty(before).length;
}

export class TripHistory {
  /** The trip on screen. In mid-gesture it is ahead of `settled`. */
  trip;
  /** The trip in the address. */
  settled;
  #browser;
  #onChange;
  #gesture = { kind: "", at: 0 };
  #needsEntry = false;

  /**
   * @param {Trip} trip
   * @param {Pick<Window, "history" | "location" | "addEventListener">} browser
   * @param {(isUndo: boolean) => void} onChange
   */
  constructor(trip, browser, onChange) {
    this.trip = this.settled = trip;
    this.#browser = browser;
    this.#onChange = onChange;
    this.#write();
    browser.addEventListener("popstate", () => {
      this.trip = this.settled = tripOf(browser.location.hash.slice(1));
      this.#gesture = { kind: "", at: 0 };
      this.#needsEntry = false;
      onChange(true);
    });
  }

  /** @param {Trip} trip Shown while a gesture lasts, which then commits or reverts it. */
  preview(trip) {
    this.trip = trip;
    this.#onChange(false);
  }

  revert() {
    this.preview(this.settled);
  }

  /**
   * @param {Trip} trip
   * @param {string} kind Names a change that comes in runs, such as the presses of an arrow key.
   */
  commit(trip = this.trip, kind = "") {
    if (fragmentOf(trip) !== fragmentOf(this.settled)) {
      const goesOn =
        kind && kind === this.#gesture.kind && Date.now() - this.#gesture.at < GESTURE_MS;
      const completes = this.#gesture.kind === NEW_ROW && fillsRow(this.settled, trip);
      this.#needsEntry ||= !goesOn && !completes;
      this.#gesture = { kind, at: Date.now() };
    }
    this.trip = this.settled = trip;
    this.#write();
    this.#onChange(false);
  }

  /** @param {(trip: Trip) => Trip} complete Fills in what the page has learned. It is no step to undo. */
  amend(complete) {
    const isSettled = this.trip === this.settled;
    this.settled = complete(this.settled);
    this.trip = isSettled ? this.settled : complete(this.trip);
    this.#write();
  }

  #write() {
    const { history, location } = this.#browser;
    const hash = `#${fragmentOf(this.settled)}`;
    if (hash !== location.hash) {
      // A browser limits how often the address may change. Some then throw, and some do nothing.
      try {
        history[this.#needsEntry ? "pushState" : "replaceState"](null, "", hash);
      } catch (error) {
        if (!(error instanceof DOMException)) throw error;
      }
    }
    if (hash.slice(1) === location.hash.slice(1)) this.#needsEntry = false;
    else setTimeout(() => this.#write(), RETRY_MS);
  }
}
