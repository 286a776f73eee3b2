// Which part of the map is in view. It follows the trip, but never to a point off the map.

import { controlOf, fitMap, paddingOf } from "../../output/map/base-map.mjs";
import { isOnMap } from "./request.mjs";

/** @import { Point } from "../../output/map/answer.mjs" */
/** @import { Hit } from "./look-ups.mjs" */

/** A large map opens at this zoom, where its streets can be seen. */
const STREET_ZOOM = 13;
const COMPASS = [
  "north",
  "north-east",
  "east",
  "south-east",
  "south",
  "south-west",
  "west",
  "north-west",
];

export class Viewport {
  #map;
  /** @type {"" | "if needed" | "always"} */
  #due = "";
  /** @type {{points: Point[], bounds: Point[]}} */
  #subject = { points: [], bounds: [] };

  /** @param {L.Map} map */
  constructor(map) {
    this.#map = map;
    const title = "Show the whole trip";
    const corners = icon("M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5");
    const home = button(
      { id: "whole-trip", title, "aria-label": title },
      () => this.#fit(),
      corners,
    );
    controlOf("topright", html("div", { class: "leaflet-bar" }, home)).addTo(map);
  }

  coveredPx() {
    const floats = getComputedStyle(byId("trip")).position === "absolute";
    return floats ? byId("trip").getBoundingClientRect().right : 0;
  }

  /** @param {"if needed" | "always"} when Takes effect at the next `show` of a whole trip. */
  reframe(when) {
    if (this.#due !== "always") this.#due = when;
  }

  /**
   * @param {Point[]} points Those of the trip, and of its answer if that is current.
   * @param {Point[]} bounds Those of the map.
   * @param {boolean} isFinal Whether no answer is awaited.
   */
  show(points, bounds, isFinal) {
    const own = points.filter((point) => isOnMap(point, bounds));
    const before = this.#subject.bounds;
    this.#subject = { points: own, bounds };
    this.#map.invalidateSize({ pan: false });
    const isLost = () => !this.#map.getBounds().intersects(bounds);
    if (`${before}` !== `${bounds}` && (!before.length || !own.length || isLost())) this.#fit();
    if (!this.#due || !isFinal) return;
    const isWanted = own.length > 1 && (this.#due === "always" || !this.#areInView(own));
    if (isWanted || isLost()) this.#fit();
    else if (own.length === 1 && !this.#areInView(own)) {
      this.#map.panInside(own[0], { ...paddingOf(this.coveredPx()), animate: false });
    }
    this.#due = "";
  }

  #fit() {
    const { points, bounds } = this.#subject;
    if (points.length > 1) return fitMap(this.#map, points, this.coveredPx());
    if (!bounds.length) return;
    fitMap(this.#map, bounds, this.coveredPx());
    if (this.#map.getZoom() >= STREET_ZOOM) return;
    this.#map.setView(points[0] ?? L.latLngBounds(bounds).getCenter(), STREET_ZOOM, {
      animate: false,
    });
  }

  /** @param {Point[]} points */
  #areInView(points) {
    const view = L.bounds([this.coveredPx(), 0], this.#map.getSize());
    return points.every((point) => view.contains(this.#map.latLngToContainerPoint(point)));
  }

  /**
   * Such as "street, 3.2 km north-east", counted from the middle of the view.
   * @param {Hit} hit
   */
  whereabouts({ lat, lon, kind }) {
    const middle = this.#map.getCenter();
    const { x, y } = this.#map.project([lat, lon]).subtract(this.#map.project(middle));
    const direction = COMPASS[(Math.round((Math.atan2(x, -y) * 4) / Math.PI) + 8) % 8];
    const where = `${(middle.distanceTo([lat, lon]) / 1000).toFixed(1)} km ${direction}`;
    return kind === "street" ? `a street, ${where}` : where;
  }
}
