// A field for a place. It suggests names as one types, and offers choices for an ambiguous one.

import { setText } from "../../output/map/results.mjs";
import { nameIn } from "./address.mjs";
import { showItems } from "./controls.mjs";
import { Latest } from "./latest.mjs";
import { placeOfHit } from "./look-ups.mjs";

/** @import { Hit, Remark } from "./look-ups.mjs" */
/** @import { Place } from "./trip.mjs" */

/**
 * @typedef {object} Finder
 * @property {(text: string, signal: AbortSignal) => Promise<Hit[]>} search
 * @property {(hit: Hit) => string} whereabouts Tells a place from its namesakes.
 */

let fieldsMade = 0;

export class PlaceField {
  #finder;
  #onPlace;
  #list;
  #remark = html("p", { role: "status" });
  #choices = html("div", { class: "choices", role: "group", "aria-label": "Places that fit" });
  /** @type {Latest<Hit[]>} */
  #suggestions = new Latest(() => this.#suggest(this.#suggestions.value));
  /** @type {Hit[]} */
  #hits = [];
  #highlighted = -1;
  #typing = false;
  #label = "";
  #shown = "";

  /**
   * @param {string} title
   * @param {Finder} finder
   * @param {(place: Place) => void} onPlace
   * @param {Element[]} controls They follow the text.
   */
  constructor(title, finder, onPlace, controls) {
    const id = `suggestions-${fieldsMade++}`;
    this.#finder = finder;
    this.#onPlace = onPlace;
    this.#list = html("ul", { id, class: "suggestions", role: "listbox", "aria-label": "Places" });
    this.input = html("input", {
      role: "combobox",
      placeholder: "Type, or pick on the map",
      spellcheck: false,
      "aria-label": title,
      "aria-autocomplete": "list",
      "aria-controls": id,
    });
    const field = html(
      "div",
      { class: "field" },
      html("span", {}, title),
      this.input,
      ...controls,
      this.#list,
    );
    this.node = html("div", { class: "place" }, field, this.#remark, this.#choices);
    this.#suggest(null);
    this.input.addEventListener("input", () => this.#onInput());
    this.input.addEventListener("focus", () => this.input.select());
    this.input.addEventListener("keydown", (event) => this.#onKey(event));
    this.input.addEventListener("blur", () => this.#settle());
    this.#list.addEventListener("mousedown", (event) => event.preventDefault()); // keeps the focus
  }

  /**
   * What is being typed stays, unless the place itself has changed.
   * @param {Place} place
   * @param {string} label
   * @param {Remark} remark
   */
  show(place, label, remark) {
    const shown = JSON.stringify(place);
    this.#label = label;
    if (!this.#typing || shown !== this.#shown) this.stopTyping();
    this.#shown = shown;
    setText(this.#remark, remark.text);
    showItems(this.#choices, remark.hits, (hit) => {
      const pick = () => {
        if (this.#choices.querySelector(":focus-visible")) this.input.focus();
        this.#onPlace(placeOfHit(hit));
      };
      return button({}, pick, ...this.#describe(hit, true));
    });
  }

  stopTyping() {
    if (this.#typing) {
      this.#typing = false;
      this.#suggestions.forget();
      this.#suggest(null);
    }
    if (this.input.value === this.#label) return;
    this.input.value = this.#label;
    // The label can change under the cursor. The next key then still starts a new text.
    if (this.input === document.activeElement) this.input.select();
  }

  #onInput() {
    const text = this.input.value.trim();
    this.#typing = true;
    this.#highlight(-1);
    if (text.length > 1 && /\p{L}/u.test(text)) {
      this.#suggestions.ask(text, (signal) => this.#finder.search(text, signal));
    } else {
      this.#suggestions.forget();
      this.#suggest(null);
    }
  }

  /**
   * @param {Hit} hit
   * @param {boolean} hasRivals
   */
  #describe(hit, hasRivals) {
    const name = nameIn(hit.label);
    const isVague = hasRivals || name !== hit.label;
    return [name, isVague && html("small", {}, ` ${this.#finder.whereabouts(hit)}`)];
  }

  /**
   * A list that comes late must not take away what the arrow keys have picked.
   * @param {Hit[] | null} hits
   */
  #suggest(hits) {
    const picked = this.#hits[this.#highlighted]?.label;
    this.#hits = hits ?? [];
    const options = this.#hits.map((hit, index) => {
      const id = `${this.#list.id}-${index}`;
      const option = html("li", { role: "option", id }, ...this.#describe(hit, false));
      option.addEventListener("click", () => this.#settle(hit));
      return option;
    });
    const none = html("li", { role: "option", "aria-disabled": true }, "No such place on this map");
    this.#list.replaceChildren(...(options.length ? options : [none]));
    this.#list.hidden = !hits;
    this.input.setAttribute("aria-expanded", `${Boolean(hits)}`);
    this.#highlight(this.#hits.findIndex((hit) => hit.label === picked));
  }

  /** @param {number} index */
  #highlight(index) {
    const options = [...this.#list.children];
    this.#highlighted = index;
    options.forEach((option, at) => option.setAttribute("aria-selected", `${at === index}`));
    this.input.setAttribute("aria-activedescendant", options[index]?.id ?? "");
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const [count, at] = [this.#hits.length, this.#highlighted];
    if (event.isComposing) return;
    if (event.key === "ArrowDown" && count) this.#highlight((at + 1) % count);
    else if (event.key === "ArrowUp" && count) this.#highlight((Math.max(at, 0) || count) - 1);
    else if (event.key === "Enter") this.#settle();
    else if (event.key === "Escape") this.stopTyping();
    else return;
    event.preventDefault();
  }

  /** @param {Hit | undefined} hit With none picked, the text goes into the trip as it is. */
  #settle(hit = this.#hits[this.#highlighted]) {
    if (!this.#typing) return;
    const name = this.input.value.trim();
    const isUnchanged = !hit && name === this.#label;
    this.stopTyping();
    if (!isUnchanged) this.#onPlace(hit ? placeOfHit(hit) : { name, point: null });
  }
}
