// The fields of one stop: its kind, its names, its filters and its part of the way.

import { inputById, showItems, showValue } from "./controls.mjs";
import { includes, partWords, rangeOf, rangeText, toggled, without } from "./narrowing.mjs";
import { Offers } from "./offers.mjs";
import { setStop, spaced } from "./trip.mjs";

/** @import { TripHistory } from "./history.mjs" */
/** @import { Offer } from "./offers.mjs" */
/** @import { Stop } from "./trip.mjs" */
/** @import { Network } from "./watch.mjs" */

/** On a shorter trip nobody counts kilometres: its start and its end say enough. */
const LONG_TRIP_KM = 20;

export class StopFields {
  #state;
  #index;
  #id;
  #offers;
  /** @type {Offer[]} */
  #offered = [];
  #lengthKm = 0;

  /**
   * @param {TripHistory} state
   * @param {number} index
   * @param {string} id That of the field for its kind. The ids of its other fields begin with it.
   */
  constructor(state, index, id) {
    this.#state = state;
    this.#index = index;
    this.#id = id;
    this.#offers = new Offers(() => state.preview(state.trip));
    const fields = /** @type {HTMLTemplateElement} */ (byId("stop-fields")).content.cloneNode(true);
    byId(`${id}-fields`).append(fields);
    for (const node of byId(`${id}-fields`).querySelectorAll("[id]")) node.id = `${id}-${node.id}`;
    const texts = { visit: inputById(id), name: this.#input("name"), where: this.#input("where") };
    for (const [key, input] of Object.entries(texts)) {
      input.addEventListener("change", () => this.#set({ [key]: input.value.trim() }));
    }
    this.#input("part").addEventListener("change", () => {
      const { value } = this.#input("part");
      const thirds = [1, 2].map((third) => `${Math.round((this.#lengthKm * third) / 3)}`);
      this.#set({ part: value === "between" ? rangeText(thirds) : value });
    });
    for (const input of this.#distances) {
      input.addEventListener("change", () => {
        this.#set({ part: rangeText(this.#distances.map(({ value }) => value)) }, "range");
      });
      input.addEventListener("blur", () => state.preview(state.trip));
    }
  }

  /** @param {string} name */
  #input(name) {
    return inputById(`${this.#id}-${name}`);
  }

  get #distances() {
    return [this.#input("from"), this.#input("to")];
  }

  get #stop() {
    return this.#state.trip.stops[this.#index];
  }

  /** @param {Partial<Stop>} change */
  #set(change, kind = "") {
    this.#state.commit(setStop(this.#state.trip, this.#index, change), kind);
  }

  /**
   * @param {Network | null} network
   * @param {number} lengthKm Of the usual way.
   */
  show(network, lengthKm) {
    const { visit, name, where, part } = this.#stop;
    this.#lengthKm = lengthKm;
    this.#offered = this.#offers.of(visit, network);
    byId(`${this.#id}-fields`).hidden = !visit;
    showValue(inputById(this.#id), spaced(visit));
    showValue(this.#input("name"), name);
    showValue(this.#input("where"), where);
    this.#showOffers(where);
    const range = rangeOf(part);
    const parts = ["", "start", "end", ...(range || lengthKm >= LONG_TRIP_KM ? ["between"] : [])];
    showItems(this.#input("part"), parts, (value) =>
      html("option", { value }, value === "between" ? value : partWords(value) || "anywhere"),
    );
    this.#input("part").value = range ? "between" : part;
    this.#input("range").hidden = !range;
    this.#distances.forEach((input, at) => showValue(input, range?.[at] ?? ""));
  }

  /** @param {string} filter */
  #showOffers(filter) {
    const row = byId(`${this.#id}-offers`);
    showItems(row, this.#offered, ({ label, where }) => {
      const toggle = () => this.#set({ where: toggled(this.#stop.where, where) });
      return button({ class: "pill", value: where }, toggle, label);
    });
    for (const pill of row.querySelectorAll("button")) {
      pill.setAttribute("aria-pressed", `${includes(filter, pill.value)}`);
    }
  }

  /** What is in force and folded away, in words. */
  get folded() {
    const { visit, name, where, part } = this.#stop;
    const pressed = this.#offered.filter((offer) => includes(where, offer.where));
    const typed = without(
      where,
      pressed.map((offer) => offer.where),
    );
    // Only the first stop's offers stand outside the fold.
    const labels = this.#index ? pressed.map(({ label }) => label) : [];
    return visit ? [name && `named ${name}`, ...labels, typed, partWords(part)] : [];
  }
}
