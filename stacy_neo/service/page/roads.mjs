// Fetches the roads in view, square by square from the middle outwards. A view that is too wide
// for that gets an overview of the main roads, in larger squares.

import { callNetwork, serviceError } from "./api.mjs";

/** @import { Point } from "../../output/map/answer.mjs" */
/** @import { Network } from "./watch.mjs" */

const MOST_SQUARES_IN_VIEW = 150;
const MOST_SQUARES_KEPT = 600;
const MOST_SQUARES_FROM_MIDDLE = 15;
/** From farther out, the squares of all roads would fill only a spot in the middle. */
const LEAST_ZOOM_FOR_ALL_ROADS = 11;
const RETRY_MS = 2000;

/**
 * The rows or columns between two degrees, each with how far it is from the middle one.
 * @param {number} low
 * @param {number} high
 * @param {number} centre
 * @param {number} side
 */
function span(low, high, centre, side) {
  const [first, last, own] = [low, high, Math.min(Math.max(centre, low), high)].map((degrees) => {
    return Math.floor(degrees / side);
  });
  const length = 2 * MOST_SQUARES_FROM_MIDDLE + 1;
  const offsets = Array.from({ length }, (_, index) => index - MOST_SQUARES_FROM_MIDDLE);
  return offsets.map((off) => [own + off, off]).filter(([at]) => first <= at && at <= last);
}

/**
 * @param {L.Map} map
 * @param {Point[]} bounds
 * @param {"roads" | "overview"} kind
 */
function squaresInView(map, [[south, west], [north, east]], kind) {
  const side = GIVEN.squareDegrees[kind];
  const [view, middle] = [map.getBounds().pad(0.1), map.getCenter()];
  const rows = span(
    Math.max(south, view.getSouth()),
    Math.min(north, view.getNorth()),
    middle.lat,
    side,
  );
  const columns = span(
    Math.max(west, view.getWest()),
    Math.min(east, view.getEast()),
    middle.lng,
    side,
  );
  return rows
    .flatMap(([row, up]) =>
      columns.map(([column, on]) => ({ row, column, far: Math.hypot(up, on) })),
    )
    .sort((a, b) => a.far - b.far)
    .map(({ row, column }) => `${kind}/${row}/${column}`);
}

/**
 * @param {L.Map} map
 * @param {Point[]} bounds
 */
function squaresToShow(map, bounds) {
  const all = squaresInView(map, bounds, "roads");
  if (all.length <= MOST_SQUARES_IN_VIEW) return all;
  const main = squaresInView(map, bounds, "overview").slice(0, MOST_SQUARES_IN_VIEW);
  if (map.getZoom() < LEAST_ZOOM_FOR_ALL_ROADS) return main;
  return [...main, ...all.slice(0, MOST_SQUARES_IN_VIEW)];
}

export class Roads {
  #map;
  #streets;
  /** @type {Network | null} */
  #network = null;
  /** @type {Set<string>} */
  #fetched = new Set();
  #isFetching = false;

  /** @param {L.Map} map */
  constructor(map) {
    this.#map = map;
    this.#streets = createStreets(map);
    map.on("moveend", () => this.#fetchAll());
  }

  /** @param {Network | null} network */
  show(network) {
    // A small change, such as a closure, adds to the revision after a "+" and moves no road.
    const [before, now] = [this.#network, network].map((each) => each?.revision.split("+")[0]);
    this.#network = network;
    if (before === now) return;
    this.#forget();
    this.#fetchAll();
  }

  #forget() {
    this.#streets.clear();
    this.#fetched = new Set();
  }

  /** One fetch at a time leaves the workers free for routes. */
  async #fetchAll() {
    if (this.#isFetching) return;
    this.#isFetching = true;
    byId("map").setAttribute("aria-busy", "true");
    while (this.#network) {
      if (this.#fetched.size > MOST_SQUARES_KEPT) this.#forget();
      const square = squaresToShow(this.#map, this.#network.bounds).find(
        (each) => !this.#fetched.has(each),
      );
      if (!square) break;
      await this.#fetch(this.#network.name, square);
    }
    byId("map").setAttribute("aria-busy", "false");
    this.#isFetching = false;
  }

  /**
   * @param {string} network
   * @param {string} square
   */
  async #fetch(network, square) {
    const fetched = this.#fetched;
    try {
      const strokes = await callNetwork(network, `/${square}`);
      if (fetched === this.#fetched) this.#streets.add(strokes);
      fetched.add(square);
    } catch (error) {
      if (serviceError(error).passing)
        await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
      else fetched.add(square);
    }
  }
}
