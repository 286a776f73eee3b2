// The list of routes, and what the chosen one offers: directions, a file and links.

import { hoursAfterState, meritOf } from "./answer.mjs";
import { saveGpx } from "./gpx.mjs";

/** @import { Numbering, Point, Route, Stop } from "./answer.mjs" */

/** @type {Record<string, string>} */
const MOVE_ICONS = {
  start: "M12 3l7 17-7-4-7 4z",
  straight: "M12 21V4M6 10l6-6 6 6",
  left: "M18 21v-8a3 3 0 0 0-3-3H4M9 5l-5 5 5 5",
  right: "M6 21v-8a3 3 0 0 1 3-3h11M15 5l5 5-5 5",
  "bear left": "M16 21v-7L7 5M7 12V5h7",
  "bear right": "M8 21v-7l9-9M17 12V5h-7",
  back: "M18 21V9a5 5 0 0 0-10 0v9M4 14l4 4 4-4",
  stop: "M12 21c-4-5-6-8-6-11a6 6 0 0 1 12 0c0 3-2 6-6 11zM12 10v.1",
  end: "M6 21V4h12l-3 4 3 4H6",
};

/**
 * @param {Stop} stop
 * @param {boolean} named
 */
function stopLine(stop, named) {
  return html(
    "span",
    { class: "stop" },
    named ? `${stop.name} at ${stop.arrive} ` : `There at ${stop.arrive} `,
    stop.state && html("span", { class: `state ${stop.open}` }, stop.state),
    " ",
    stop.hours && html("span", { class: "hours" }, hoursAfterState(stop)),
  );
}

/**
 * @param {Route} route
 * @param {number} number
 * @param {string} merit
 */
function cardOf(route, number, merit) {
  /** @param {string} text */
  const strong = (text) => html("strong", {}, text);
  return html(
    "button",
    { type: "button", class: "card" },
    html("span", { class: "number" }, `${number}`),
    html(
      "span",
      { class: "title" },
      html("span", { class: "name" }, route.name),
      merit && html("span", { class: "merit" }, merit),
    ),
    html(
      "span",
      { class: "figures" },
      html("span", {}, strong(route.added), " added"),
      html("span", {}, strong(route.off), " off your route"),
    ),
    ...route.stops.map((stop) => stopLine(stop, route.stops.length > 1)),
    html(
      "span",
      { class: "arrival" },
      ...(route.leave
        ? ["Leave at ", strong(route.leave), " to arrive by "]
        : ["Arrive at your destination at "]),
      strong(route.arrive),
    ),
    ...route.directions.map((sentence) => html("span", { class: "direction" }, sentence)),
  );
}

/**
 * @param {Route} route
 * @param {string | null} attribution
 * @param {(point: Point) => void} showPoint
 */
function offersOf(route, attribution, showPoint) {
  const links = Object.entries(route.links).map(([app, href]) => {
    return html("a", { class: "pill", href, target: "_blank", rel: "noreferrer" }, app);
  });
  const save = () => saveGpx(route, attribution);
  const file = button({ class: "pill", title: "Save as a GPX file" }, save, "GPX");
  const steps = route.steps.map(({ move, text, point, length }) => {
    const parts = [icon(MOVE_ICONS[move]), html("span", {}, text), html("small", {}, length)];
    return html(
      "li",
      {},
      button({ "data-move": move }, () => showPoint(point), ...parts),
    );
  });
  const directions = [html("summary", {}, "Directions"), html("ol", { class: "steps" }, ...steps)];
  return html(
    "div",
    { class: "offers" },
    html("nav", { "aria-label": "Take this route with you" }, ...links, file),
    html("details", {}, ...directions),
  );
}

/**
 * @param {Route[]} equals
 * @param {(route: Route) => void} choose
 */
function equalsOf(equals, choose) {
  const buttons = equals.map((route) => {
    const node = html("button", { type: "button", class: "equal" }, route.beside?.label);
    return standFor(node, route, choose);
  });
  return equals.length > 0 && html("p", { class: "equals" }, "As good:", ...buttons);
}

/**
 * Returns a function that opens a route's entry. Directions that were unfolded stay so.
 * @param {Route[]} routes
 * @param {Numbering} numberOf
 * @param {Route[]} equals Those that are as good as one of them.
 * @param {string | null} attribution
 * @param {(route: Route) => void} choose
 * @param {(point: Point) => void} showPoint
 * @returns {(chosen: Route) => void}
 */
export function drawCards(routes, numberOf, equals, attribution, choose, showPoint) {
  const list = byId("routes");
  let offers = list.querySelector(".offers");
  const entries = routes.map((route) => {
    const merit = meritOf(route, routes, numberOf);
    const card = standFor(cardOf(route, numberOf(route), merit), route, choose);
    const own = equals.filter(({ beside }) => beside?.number === route.number);
    const entry = html("li", {}, card, equalsOf(own, choose));
    entry.style.setProperty("--route", route.colour);
    return entry;
  });
  list.replaceChildren(...entries);
  return (chosen) => {
    const unfolded = Boolean(offers?.querySelector("details")?.open);
    offers?.remove();
    offers = offersOf(chosen, attribution, showPoint);
    offers.querySelector("details")?.toggleAttribute("open", unfolded);
    entries[routes.indexOf(chosen)].append(offers);
  };
}
