// The trip, which is the page's one state, and its transitions. Each gives a new trip and touches
// nothing else. The form, the address and the request are all drawn from it.

import { decodePolyline } from "./polyline.mjs";

/** @import { Choice, Point } from "../../output/map/answer.mjs" */

/**
 * @typedef {object} Place With only a name it is text that is yet to be looked up. With neither
 *   a name nor a point it is vacant, or at the end of a track it is the track's own end.
 * @property {string} name
 * @property {Point | null} point
 */

/**
 * @typedef {object} Trip
 * @property {string} network
 * @property {Place[]} places The start, the vias and the end.
 * @property {string} track An encoded polyline. Places bend it, and never replace it.
 * @property {boolean} backwards Whether the track is driven from its end.
 * @property {string} visit The kind of place to stop at.
 * @property {string} name That stop's name or brand.
 * @property {string} then The kind of a second stop.
 * @property {boolean} anyOrder
 * @property {string} dwell Minutes at each stop.
 * @property {boolean} open Whether places that are closed are skipped.
 * @property {string} date Empty for today.
 * @property {string} time Empty for now.
 * @property {Choice | null} choice
 */

/** @typedef {Partial<Pick<Trip, "visit" | "name" | "then" | "anyOrder" | "dwell" | "open">>} Errand */
/** @typedef {{date: string, time: string}} Moment */

const MOST_DWELL_MIN = 1440;

/** @type {Place} */
export const VACANT = Object.freeze({ name: "", point: null });

/**
 * The point is rounded as in the address, so that a link gives the same answer.
 * @param {Point} point
 * @returns {Place}
 */
export function placeAt([lat, lon], name = "") {
  return { name, point: [Number(lat.toFixed(5)), Number(lon.toFixed(5))] };
}

/** @param {Place} place */
export const isTyped = ({ name, point }) => Boolean(name) && !point;

/** @param {Trip} trip */
export const endsOf = ({ places }) => [places[0], places[places.length - 1]];

/**
 * @param {string} network
 * @returns {Trip}
 */
export function newTrip(network = "") {
  return {
    network,
    places: [VACANT, VACANT],
    track: "",
    backwards: false,
    visit: "",
    name: "",
    then: "",
    anyOrder: false,
    dwell: "",
    open: false,
    date: "",
    time: "",
    choice: null,
  };
}

/**
 * On another way the same roads are not to be had, so only the stops stay chosen.
 * @param {Trip} trip
 * @param {Partial<Trip>} way
 * @returns {Trip}
 */
function onWay(trip, way) {
  return { ...trip, ...way, choice: trip.choice && { stops: trip.choice.stops, route: "" } };
}

/**
 * @param {Trip} trip
 * @param {number} index
 * @param {Place} place
 */
export function setPlace(trip, index, place) {
  return onWay(trip, { places: trip.places.map((old, at) => (at === index ? place : old)) });
}

/**
 * @param {Trip} trip
 * @param {number} index
 * @param {Place} place
 */
export function insertVia(trip, index, place) {
  return onWay(trip, {
    places: [...trip.places.slice(0, index), place, ...trip.places.slice(index)],
  });
}

/**
 * @param {Trip} trip
 * @param {number} index
 */
export function removeVia(trip, index) {
  return onWay(trip, { places: trip.places.filter((_, at) => at !== index) });
}

/**
 * Puts what a look-up has found in place of the text. It is the same trip, so the choice stays.
 * @param {Trip} trip
 * @param {string} text
 * @param {Place} found
 * @returns {Trip}
 */
export function resolve(trip, text, found) {
  const places = trip.places.map((old) => (isTyped(old) && old.name === text ? found : old));
  return { ...trip, places };
}

/** @param {Trip} trip */
export function swap(trip) {
  const backwards = Boolean(trip.track) && !trip.backwards;
  return onWay(trip, { places: [...trip.places].reverse(), backwards });
}

/**
 * @param {Trip} trip
 * @param {string} track
 */
export function followTrack(trip, track) {
  return onWay(trip, { track, backwards: false, places: [VACANT, VACANT] });
}

/**
 * The places, with the track's own ends where the driver has set none.
 * @param {Trip} trip
 */
export function withTrackEnds({ places, track, backwards }) {
  const line = backwards ? decodePolyline(track).reverse() : decodePolyline(track);
  const ends = { 0: line[0], [places.length - 1]: line[line.length - 1] };
  return places.map((place, at) =>
    place.point || place.name || !ends[at] ? place : placeAt(ends[at]),
  );
}

/** @param {Trip} trip */
export function removeTrack(trip) {
  return onWay(trip, { track: "", backwards: false, places: withTrackEnds(trip) });
}

/**
 * A second stop starts out in either order, since the other order is often the better one.
 * @param {Trip} trip
 * @param {Errand} errand
 * @returns {Trip}
 */
export function setErrand(trip, errand) {
  const next = { ...trip, ...errand };
  const isOther = next.visit !== trip.visit || next.name !== trip.name || next.then !== trip.then;
  return {
    ...next,
    anyOrder: Boolean(next.then) && (next.anyOrder || !trip.then),
    dwell: minutesOf(next.dwell),
    choice: isOther ? null : trip.choice,
  };
}

/** @param {string} text */
export function minutesOf(text) {
  const minutes = Math.min(Math.round(Number(text) * 10) / 10, MOST_DWELL_MIN);
  return minutes > 0 ? `${minutes}` : "";
}

/**
 * Another day needs a time, so "now" becomes the time that the form showed.
 * @param {Trip} trip
 * @param {Partial<Moment>} moment
 * @param {Moment} now
 * @returns {Trip}
 */
export function leaveAt(trip, moment, now) {
  return { ...trip, time: trip.time || now.time, ...moment };
}

/**
 * @param {Trip} trip
 * @returns {Trip}
 */
export const leaveNow = (trip) => ({ ...trip, date: "", time: "" });

/**
 * @param {Trip} trip
 * @param {Choice} choice
 * @returns {Trip}
 */
export const choose = (trip, choice) => ({ ...trip, choice });
