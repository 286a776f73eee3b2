// The empty map, with its controls, tiles and credits.

/** @import { Point } from "./answer.mjs" */

const MARGIN_PX = 56;

export function createMap() {
  const snap = GIVEN.tileUrl ? 1 : 0.25;
  const map = L.map("map", { zoomSnap: snap, maxZoom: 19, zoomControl: false }).setView([0, 0], 2);
  L.control.zoom({ position: "topright" }).addTo(map);
  L.control.scale({ imperial: false }).addTo(map);
  map.attributionControl.setPrefix("Leaflet");
  const { tileUrl } = GIVEN;
  if (tileUrl) {
    // OpenStreetMap's servers refuse a request that has no referrer.
    const tiles = L.tileLayer(tileUrl, {
      maxZoom: 19,
      referrerPolicy: "strict-origin-when-cross-origin",
    });
    map.once("moveend", () => tiles.addTo(map));
  }
  drawCredit(map, GIVEN.tileCredit);
  return map;
}

/**
 * @param {L.Map} map
 * @param {Point[]} points
 * @param {number} coveredLeftPx The width that the form hides.
 */
export function fitMap(map, points, coveredLeftPx = 0) {
  map.fitBounds(points, { ...paddingOf(coveredLeftPx), maxZoom: 17, animate: false });
}

/** @param {number} coveredLeftPx */
export function paddingOf(coveredLeftPx) {
  return {
    paddingTopLeft: L.point(coveredLeftPx + MARGIN_PX, MARGIN_PX),
    paddingBottomRight: L.point(MARGIN_PX, MARGIN_PX),
  };
}

/**
 * Returns a function that takes the credit away.
 * @param {L.Map} map
 * @param {string | null} credit
 */
export function drawCredit(map, credit) {
  if (!credit) return () => {};
  const link = { href: "https://www.openstreetmap.org/copyright", target: "_blank" };
  const isOsm = credit.includes("OpenStreetMap");
  const { outerHTML } = isOsm ? html("a", link, credit) : html("span", {}, credit);
  map.attributionControl.addAttribution(outerHTML);
  return () => void map.attributionControl.removeAttribution(outerHTML);
}

/**
 * @param {L.ControlPosition} position
 * @param {HTMLElement} node
 */
export function controlOf(position, node) {
  const control = new L.Control({ position });
  control.onAdd = () => node;
  L.DomEvent.disableClickPropagation(node);
  return control;
}

/**
 * A notebook may lay a page out while it is still hidden, so this fits again when it shows.
 * @param {L.Map} map
 * @param {Point[]} bounds
 */
export function fitOnceShown(map, bounds) {
  const fit = () => fitMap(map, bounds);
  fit();
  map.on("resize", (event) => (event.oldSize.x && event.oldSize.y) || fit());
}
