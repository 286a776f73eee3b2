// What an answer draws on the map: closures, the usual way, the routes and their stops.

import { doorOf } from "./answer.mjs";
import { tag } from "./tags.mjs";

/** @import { Answer, Closure, Numbering, Point, Route } from "./answer.mjs" */

/**
 * @param {L.LayerGroup} group
 * @param {Closure[]} closures
 */
export function drawClosures(group, closures) {
  for (const { lines, label, when, inForce } of closures) {
    const later = inForce ? "" : " later";
    const tip = () => html("span", {}, label, html("small", {}, when));
    L.polyline(lines, { className: `closure${later}` })
      .bindTooltip(tip)
      .addTo(group);
    const line = lines[Math.floor(lines.length / 2)];
    const half = Math.floor(line.length / 2);
    const { lat, lng } = L.latLngBounds(line[half - 1], line[half]).getCenter();
    const options = { title: `${label}. ${when}`, keyboard: true };
    tag([lat, lng], `barrier${later}`, "", options).bindTooltip(tip).addTo(group);
  }
}

/**
 * Returns a function that brings a route to the front and names its stops.
 * @param {L.LayerGroup} group
 * @param {Route[]} routes
 * @param {Numbering} numberOf
 * @param {Answer["preferred"]} preferred
 * @param {(route: Route) => void} choose
 * @returns {(chosen: Route) => void}
 */
export function drawRoutes(group, routes, numberOf, preferred, choose) {
  L.polyline(preferred.line, { className: "preferred", interactive: false }).addTo(group);
  const lines = new Map(routes.map((route) => [route, drawRoute(group, route, numberOf, choose)]));
  const labels = L.layerGroup().addTo(group);
  return (chosen) => {
    lines.get(chosen)?.forEach((line) => line.bringToFront());
    labels.clearLayers();
    chosen.stops.forEach((stop, index) => {
      const options = { interactive: false, zIndexOffset: -1000 };
      const label = tag(doorOf(stop), "label", stop.name, options).addTo(labels).getElement();
      label?.setAttribute("data-stop", stopNumber(chosen, numberOf, index));
      label?.style.setProperty("--route", chosen.colour);
    });
  };
}

/**
 * A dot at each door of the routes that are as good as another.
 * @param {L.LayerGroup} group
 * @param {Route[]} routes
 * @param {(route: Route) => void} choose
 */
export function drawEquals(group, routes, choose) {
  for (const route of routes) {
    for (const stop of route.stops) {
      const dot = L.marker(doorOf(stop), {
        icon: L.divIcon({ className: "equal-door", iconSize: [14, 14] }),
        title: stop.name,
        keyboard: false,
        zIndexOffset: -2000,
      });
      standFor(dot.addTo(group).getElement(), route, choose);
    }
  }
}

/**
 * Such as "2", or "2a" and "2b" on a route with two stops.
 * @param {Route} route
 * @param {Numbering} numberOf
 * @param {number} index
 */
const stopNumber = (route, numberOf, index) =>
  numberOf(route) + (route.stops.length > 1 ? "abcd"[index] : "");

/**
 * All routes share most of the usual way, so only the chosen one is drawn along it.
 * @param {L.LayerGroup} group
 * @param {Route} route
 * @param {Numbering} numberOf
 * @param {(route: Route) => void} choose
 */
function drawRoute(group, route, numberOf, choose) {
  /**
   * @param {Point[] | Point[][]} points
   * @param {string} className
   */
  const line = (points, className, interactive = false) => {
    const layer = L.polyline(points, { className, interactive }).addTo(group);
    standFor(layer.getElement(), route, choose);
    return layer;
  };
  route.stops.forEach((stop, index) => {
    const number = stopNumber(route, numberOf, index);
    const pin = tag(doorOf(stop), "pin", number, { title: stop.name }).addTo(group).getElement();
    standFor(pin, route, choose)?.setAttribute("data-stop", number);
  });
  return [
    line(route.stretches, "casing", true),
    line(route.line, "whole"),
    line(route.stretches, "stretch", true),
    line(
      route.stops.map((stop) => stop.walk),
      "walk",
    ),
  ];
}
