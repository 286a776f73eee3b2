// How the trip's places look: what a field says, and where a marker stands. An answer adds what
// the trip does not know, which is the street at a point and the ends of a track.

import { pointText } from "./address.mjs";
import { endsOf } from "./trip.mjs";

/** @import { Answer, Point } from "../../output/map/answer.mjs" */
/** @import { Trip } from "./trip.mjs" */

export class PlaceViews {
  /** @type {Map<string, string | null>} By a point, the street that an answer found there. */
  #streets = new Map();

  /**
   * @param {Trip} trip
   * @param {Answer} answer The one to that trip.
   */
  learn(trip, answer) {
    endsOf(trip).forEach(({ point }, end) => {
      if (point) this.#streets.set(pointText(point), answer.preferred.endStreets[end]);
    });
  }

  /**
   * @param {Trip} trip
   * @param {Answer | null} answer
   * @returns {{label: string, point: Point | null}[]}
   */
  of({ places, track }, answer) {
    return places.map(({ name, point }, index) => {
      if (name) return { label: name, point };
      if (point)
        return { label: near(this.#streets.get(pointText(point))) ?? "Point on the map", point };
      const end = { 0: 0, [places.length - 1]: -1 }[index];
      if (!track || end === undefined) return { label: "", point: null };
      return {
        label:
          near(answer?.preferred.endStreets.at(end)) ??
          `The ${end ? "end" : "start"} of your track`,
        point: answer?.preferred.line.at(end) ?? null,
      };
    });
  }
}

/** @param {string | null | undefined} street */
const near = (street) => (street ? `Near ${street}` : null);
