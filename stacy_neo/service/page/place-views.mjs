// How the trip's places look: what a field says, and where a marker stands.

import { pointText } from "./address.mjs";
import { withTrackEnds } from "./trip.mjs";

/** @import { Answer, Point } from "../../output/map/answer.mjs" */
/** @import { Trip } from "./trip.mjs" */

export class PlaceViews {
  /** @type {Map<string, string | null | undefined>} By a point, the street that an answer found there. */
  #streets = new Map();

  /**
   * @param {Trip} trip
   * @param {Answer} answer The one to that trip.
   */
  learn(trip, answer) {
    const places = withTrackEnds(trip);
    for (const end of [0, -1]) {
      const point = places.at(end)?.point;
      if (point) this.#streets.set(pointText(point), answer.preferred.endStreets.at(end));
    }
    // A fixed stop with no name has "@" and its point for an id, and is called by its street.
    const [route] = answer.routes;
    route?.choice.stops.split("\n").forEach((id, at) => {
      const [point, name] = [id.slice(1), route.stops[at]?.name];
      if (id.startsWith("@") && name !== point) this.#streets.set(point, name);
    });
  }

  /**
   * @param {Trip} trip
   * @returns {{label: string, point: Point | null}[]}
   */
  of(trip) {
    return withTrackEnds(trip).map(({ name, point }) => {
      if (name || !point) return { label: name, point };
      const street = this.#streets.get(pointText(point));
      return { label: street ? `Near ${street}` : "Point on the map", point };
    });
  }
}
