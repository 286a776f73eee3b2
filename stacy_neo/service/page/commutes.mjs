// The trips that the driver has saved. Each call reads the storage anew, as another tab may have
// changed it.

import { fragmentOf, tripOf } from "./address.mjs";

/** @import { memory } from "./storage.mjs" */
/** @import { Trip } from "./trip.mjs" */

/** @typedef {{name: string, fragment: string}} Commute */

/** The page of release 0.2 kept one trip under this key, with no name. */
const UNNAMED_KEY = "commute";
const UNNAMED = "My commute";

/**
 * A commute has its time of day but no date.
 * @param {Trip} trip
 */
export const commuteFragment = (trip) => fragmentOf({ ...trip, date: "" });

export class Commutes {
  #memory;

  /** @param {typeof memory} storage */
  constructor(storage) {
    this.#memory = storage;
  }

  /** @returns {Commute[]} */
  all() {
    const named = this.#named();
    const unnamed = this.#memory.read(UNNAMED_KEY);
    if (!unnamed) return named;
    return [
      ...named,
      { name: freeName(UNNAMED, named), fragment: commuteFragment(tripOf(unnamed)) },
    ];
  }

  /**
   * The commute that was saved or opened last.
   * @param {string} network If given, only the commutes on that map count.
   */
  latest(network = "") {
    const own = this.all().filter(
      ({ fragment }) => !network || tripOf(fragment).network === network,
    );
    const found = own.find(({ name }) => name === this.#memory.read("latest")) ?? own[0];
    return found ? tripOf(found.fragment) : null;
  }

  /** @param {Commute} commute */
  open({ name, fragment }) {
    this.#memory.write("latest", name);
    return tripOf(fragment);
  }

  /**
   * Takes the place of a commute of the same name. Returns whether the browser has kept it.
   * @param {Commute} commute
   */
  save(commute) {
    const all = this.all();
    const at = all.findIndex(({ name }) => name === commute.name);
    all[at < 0 ? all.length : at] = commute;
    return this.#write(all) && this.#memory.write("latest", commute.name);
  }

  /** @param {string} name */
  remove(name) {
    this.#write(this.all().filter((commute) => commute.name !== name));
  }

  /**
   * The name to offer: that of the commute on the same way, or else a new one.
   * @param {Trip} trip
   */
  nameFor(trip) {
    /** @param {Trip} each */
    const way = (each) =>
      JSON.stringify([each.network, each.places, each.round, each.track, each.backwards]);
    const all = this.all();
    const same = all.find(({ fragment }) => way(tripOf(fragment)) === way(trip));
    return same?.name ?? freeName("Commute", all);
  }

  /** @returns {Commute[]} */
  #named() {
    try {
      /** @type {Partial<Commute>[]} */
      const stored = JSON.parse(this.#memory.read("commutes") ?? "[]");
      return stored.flatMap(({ name, fragment }) => (name && fragment ? [{ name, fragment }] : []));
    } catch {
      return [];
    }
  }

  /** @param {Commute[]} commutes */
  #write(commutes) {
    return (
      this.#memory.write("commutes", JSON.stringify(commutes)) &&
      this.#memory.write(UNNAMED_KEY, null)
    );
  }
}

/**
 * @param {string} stem
 * @param {Commute[]} taken
 */
function freeName(stem, taken) {
  for (let number = 1; ; number++) {
    const name = number === 1 ? stem : `${stem} ${number}`;
    if (!taken.some((commute) => commute.name === name)) return name;
  }
}
