// A route as a GPX file, made in the browser so that the saved page has it too.

import { doorOf } from "./answer.mjs";

/** @import { Point, Route } from "./answer.mjs" */

const NAMESPACE = "http://www.topografix.com/GPX/1/1";

/**
 * @param {string} name
 * @param {Record<string, string>} attributes
 * @param {Child[]} children
 */
function element(name, attributes, ...children) {
  return filled(document.createElementNS(NAMESPACE, name), attributes, children);
}

/** @param {string} text XML has no way to write control characters. */
const named = (text) => element("name", {}, text.replace(/[\p{Cc}\uFFFE\uFFFF]/gu, " "));

/** @param {Point} point */
const at = ([lat, lon]) => ({ lat: lat.toFixed(6), lon: lon.toFixed(6) });

/**
 * @param {Route} route
 * @param {string | null} attribution
 */
export function saveGpx(route, attribution) {
  const credit = attribution && element("desc", {}, `Map data ${attribution}`);
  const points = route.line.map((point) => element("trkpt", at(point)));
  const gpx = element(
    "gpx",
    { version: "1.1", creator: "stacy-neo" },
    element("metadata", {}, named(route.name), credit),
    ...route.stops.map((stop) => element("wpt", at(doorOf(stop)), named(stop.name))),
    element("trk", {}, named(route.name), element("trkseg", {}, ...points)),
  );
  const parts = [
    '<?xml version="1.0" encoding="UTF-8"?>\n',
    new XMLSerializer().serializeToString(gpx),
  ];
  const href = URL.createObjectURL(new Blob(parts, { type: "application/gpx+xml" }));
  const name = route.name.replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 40);
  html("a", { href, download: `route-${name}.gpx` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
