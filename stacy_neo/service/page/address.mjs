// The trip as the part of an address after the "#", which a browser sends to no server.

import { minutesOf, placeAt } from "./trip.mjs";

/** @import { Point } from "../../output/map/answer.mjs" */
/** @import { Place, Trip } from "./trip.mjs" */

const WITH_POINT = /^(?:(.*)@)?(-?\d{1,2}\.\d+), ?(-?\d{1,3}\.\d+)$/s;
const TIME = /^([01]\d|2[0-3]):[0-5]\d$/;
const DATE = /^(19|2\d)\d\d-\d\d-\d\d$/;

/** @param {Point} point */
export const pointText = (point) => point.map((degrees) => degrees.toFixed(5)).join(",");

/** @param {string} label The service adds a point to a label that fits several places. */
export const nameIn = (label) => label.replace(/ \(-?\d+\.\d{5},-?\d+\.\d{5}\)$/, "");

/**
 * From "60.17,24.94", from a name, or from both as "name@60.17,24.94".
 * @param {string} text
 * @returns {Place}
 */
function placeOf(text) {
  const [, name = "", lat, lon] = text.match(WITH_POINT) ?? [];
  const isPoint = Math.abs(Number(lat)) <= 90 && Math.abs(Number(lon)) <= 180;
  return isPoint ? placeAt([Number(lat), Number(lon)], nameIn(name)) : { name: text, point: null };
}

/** @param {Place} place */
const textOf = ({ name, point }) => [name, point && pointText(point)].filter(Boolean).join("@");

/** @param {string} text */
function isDate(text) {
  return DATE.test(text) && new Date(text).toJSON()?.startsWith(text);
}

/**
 * A value that cannot be read is left out.
 * @param {string} fragment
 * @returns {Trip}
 */
export function tripOf(fragment) {
  const given = new URLSearchParams(fragment);
  /** @param {string} key */
  const get = (key) => given.get(key) ?? "";
  const time = TIME.test(get("time")) ? get("time") : "";
  return {
    network: get("network"),
    places: [get("from"), ...given.getAll("via"), get("to")].map(placeOf),
    track: get("track"),
    backwards: Boolean(get("track") && get("backwards")),
    visit: get("visit"),
    name: get("name"),
    then: get("then"),
    anyOrder: Boolean(get("then")) && get("order") === "any",
    dwell: minutesOf(get("dwell")),
    open: Boolean(get("open")),
    date: time && isDate(get("date")) ? get("date") : "",
    time,
    choice: get("chosen") ? { stops: get("chosen"), route: get("route") } : null,
  };
}

/** @param {Trip} trip */
export function fragmentOf(trip) {
  const [from, ...vias] = trip.places.map(textOf);
  const to = vias.pop();
  const { network, visit, name, then, dwell, date, time, track, choice } = trip;
  const pairs = [
    ["network", network],
    ["from", from],
    ...vias.map((via) => ["via", via]),
    ...Object.entries({ to, visit, name, then, order: trip.anyOrder && "any", dwell }),
    ...Object.entries({ open: trip.open && "yes", date, time }),
    ...Object.entries({ chosen: choice?.stops, route: choice?.route }),
    ...Object.entries({ backwards: trip.backwards && "yes", track }),
  ];
  const kept = pairs.filter(([key, value]) => value || key === "via");
  const fragment = new URLSearchParams(kept.map((pair) => pair.map(String))).toString();
  return fragment.replace(/%(2C|3A|40|2F)/g, decodeURIComponent);
}
