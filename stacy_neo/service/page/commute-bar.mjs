// The saved commutes as a row of buttons, and the field that names a new one.

import { setText } from "../../output/map/results.mjs";
import { tripOf } from "./address.mjs";
import { commuteFragment } from "./commutes.mjs";
import { crossIcon, inputById, showItems } from "./controls.mjs";

/** @import { Commute, Commutes } from "./commutes.mjs" */
/** @import { Trip } from "./trip.mjs" */

/** @typedef {{text: string, isError?: boolean, undo?: () => void}} Message */

export class CommuteBar {
  #commutes;
  #current;
  #open;
  #say;

  /**
   * @param {Commutes} commutes
   * @param {() => Trip} current
   * @param {(trip: Trip) => void} open
   * @param {(message: Message) => void} say
   */
  constructor(commutes, current, open, say) {
    this.#commutes = commutes;
    this.#current = current;
    this.#open = open;
    this.#say = say;
    byId("save").addEventListener("click", () => this.#setNaming(Boolean(byId("naming").hidden)));
    byId("keep").addEventListener("click", () => this.#save());
    byId("commute-name").addEventListener("input", () => this.show());
    byId("commute-name").addEventListener("keydown", (event) => {
      if (event.key === "Enter" && !event.isComposing) byId("keep").click();
      else if (event.key === "Escape") this.#setNaming(false);
      else return;
      event.preventDefault();
    });
    addEventListener("storage", () => this.show());
  }

  show() {
    const all = this.#commutes.all();
    showItems(byId("commutes"), all, (commute) => {
      const open = () => this.#open(this.#commutes.open(commute));
      const remover = { "aria-label": `Remove ${commute.name}` };
      return html(
        "span",
        { class: "pill" },
        button({ class: "commute" }, open, commute.name),
        button(remover, () => this.#remove(commute), crossIcon()),
      );
    });
    const trip = this.#current();
    const isBlank = !trip.track && !trip.places.some(({ name, point }) => name || point);
    for (const id of ["save", "keep"]) byId(id).toggleAttribute("disabled", isBlank);
    /** @param {Trip} each */
    const whateverChosen = (each) => commuteFragment({ ...each, choice: null });
    byId("commutes")
      .querySelectorAll(".commute")
      .forEach((node, index) => {
        node.setAttribute(
          "aria-pressed",
          `${whateverChosen(tripOf(all[index].fragment)) === whateverChosen(trip)}`,
        );
      });
    setText(byId("keep"), this.#namesake() ? "Replace" : "Save");
  }

  #namesake() {
    const name = inputById("commute-name").value.trim();
    return this.#commutes.all().find((commute) => commute.name === name);
  }

  /** @param {boolean} isNaming */
  #setNaming(isNaming) {
    const input = inputById("commute-name");
    byId("naming").hidden = !isNaming;
    byId("save").setAttribute("aria-expanded", `${isNaming}`);
    input.value = this.#commutes.nameFor(this.#current());
    if (isNaming) input.select();
    (isNaming ? input : byId("save")).focus();
    this.show();
  }

  #save() {
    const name = inputById("commute-name").value.trim();
    if (!name) return inputById("commute-name").focus();
    const replaced = this.#namesake();
    const isKept = this.#commutes.save({ name, fragment: commuteFragment(this.#current()) });
    this.#setNaming(false);
    if (isKept)
      this.#say({ text: `Saved as “${name}”.`, undo: replaced && this.#restorer(replaced) });
    else
      this.#say({
        text: "This browser does not let the page save. Bookmark the page instead.",
        isError: true,
      });
  }

  /** @param {Commute} commute */
  #remove(commute) {
    this.#commutes.remove(commute.name);
    this.#say({ text: `Removed “${commute.name}”.`, undo: this.#restorer(commute) });
    byId("undo").focus();
  }

  /** @param {Commute} commute */
  #restorer(commute) {
    return () => {
      this.#commutes.save(commute);
      this.#say({ text: `“${commute.name}” is back as it was.` });
    };
  }
}
