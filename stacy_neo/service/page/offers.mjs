// Fetches the few filters that suit each stop's kind.

import { callNetwork } from "./api.mjs";
import { Latest } from "./latest.mjs";

/** @import { Network } from "./watch.mjs" */

/** @typedef {{label: string, where: string}} Offer */

export class Offers {
  /** @type {Latest<{subject: string, offers: Offer[]}>} */
  #latest;

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#latest = new Latest(onChange);
  }

  /**
   * There are none until the service has answered.
   * @param {string} visit
   * @param {Network | null} network
   */
  of(visit, network) {
    if (!visit || !network) return [];
    const subject = JSON.stringify([network.name, visit]);
    this.#latest.ask(subject + network.revision, async (signal) => {
      const path = `/filters?${new URLSearchParams({ visit })}`;
      return { subject, offers: await callNetwork(network.name, path, { signal }) };
    });
    return this.#latest.value?.subject === subject ? this.#latest.value.offers : [];
  }
}
