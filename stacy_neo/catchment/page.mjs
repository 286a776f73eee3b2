// The page of a catchment. A click on a site, on the map or in the list, shows the roads that feed it.

import {
  controlOf,
  createMap,
  drawCredit,
  fitOnceShown,
  paddingOf,
} from "../output/map/base-map.mjs";

/** @import { Point } from "../output/map/answer.mjs" */

/**
 * @typedef {object} Site
 * @property {number} rank
 * @property {string} id
 * @property {string | null} name
 * @property {Point} point
 * @property {number} weight
 * @property {string} catches
 * @property {boolean} chosen
 * @property {[line: number, percent: number][]} feeds
 */

/**
 * @typedef {object} Catchment What `page.py` writes into the page.
 * @property {string} headline
 * @property {string[]} summary
 * @property {string[]} warnings
 * @property {string[]} caveats
 * @property {string | null} attribution
 * @property {Point[]} bounds
 * @property {Site[]} sites
 * @property {{name: string, point: Point}[]} existing
 * @property {number[][]} lines Latitudes and longitudes in turn, each less the one before.
 */

const LARGEST_PX = 24;
const SMALLEST_PX = 4;
const FEED_COLOUR = "#6b2fb3";

const { catchment, streets } = GIVEN;
const map = createMap();
const feeds = L.featureGroup().addTo(map);
map.createPane("feeds").style.zIndex = "350"; // over the streets, and under the sites
const renderer = L.canvas({ pane: "feeds" });
const heaviest = Math.max(...catchment.sites.map((site) => site.weight));

/** @type {Map<Site, {marker: L.CircleMarker, card: HTMLElement}>} */
const views = new Map();
/** @type {Site | null} */
let shown = null;

/** @param {Site} site */
const nameOf = (site) => site.name ?? site.id;

/** @param {number[]} steps */
function pointsOf(steps) {
  const points = [];
  for (let at = 0, lat = 0, lon = 0; at < steps.length; at += 2) {
    lat += steps[at];
    lon += steps[at + 1];
    points.push(L.latLng(lat / GIVEN.unitsPerDegree, lon / GIVEN.unitsPerDegree));
  }
  return points;
}

/**
 * A road is wider the more of the site's catch comes by it.
 * @param {Site} site
 */
function drawFeeds(site) {
  /** @type {Map<number, L.LatLng[][]>} */
  const byWidth = new Map();
  for (const [line, percent] of site.feeds) {
    const width = 1.5 + Math.round(Math.sqrt(percent)) * 0.9;
    if (!byWidth.has(width)) byWidth.set(width, []);
    byWidth.get(width)?.push(pointsOf(catchment.lines[line]));
  }
  for (const [weight, lines] of byWidth) {
    L.polyline(lines, { renderer, weight, color: FEED_COLOUR, interactive: false }).addTo(feeds);
  }
}

/** @param {Site | null} site */
function show(site) {
  shown = site;
  feeds.clearLayers();
  map.getContainer().classList.toggle("has-feeds", site !== null);
  for (const [each, { marker, card }] of views) {
    marker.getElement()?.classList.toggle("shown", each === site);
    card.classList.toggle("chosen", each === site);
    card.setAttribute("aria-pressed", `${each === site}`);
  }
  if (site) drawFeeds(site);
}

/**
 * The area of its circle is in proportion to its weight.
 * @param {Site} site
 */
function drawMarker(site) {
  const radius = Math.max(LARGEST_PX * Math.sqrt(site.weight / (heaviest || 1)), SMALLEST_PX);
  const className = `site${site.chosen ? " picked" : site.weight ? "" : " empty"}`;
  const marker = L.circleMarker(site.point, { radius, className, bubblingMouseEvents: false })
    .bindTooltip(() => html("span", {}, nameOf(site), html("small", {}, site.catches)))
    .addTo(map);
  marker.getElement()?.setAttribute("data-site", site.id);
  return marker.on("click", () => {
    show(site === shown ? null : site);
    if (byId("results").offsetLeft) views.get(site)?.card.scrollIntoView({ block: "nearest" });
  });
}

/** @param {Site} site */
function drawCard(site) {
  const merit = site.chosen && html("span", { class: "merit" }, "chosen");
  const choose = () => {
    show(site === shown ? null : site);
    if (!shown) return;
    const around = L.latLngBounds([site.point]).extend(feeds.getBounds());
    map.fitBounds(around, { ...paddingOf(0), maxZoom: 16 });
  };
  const card = button(
    { class: "card", "aria-pressed": false },
    choose,
    html("span", { class: "number" }, `${site.rank}`),
    html("span", { class: "title" }, html("span", { class: "name" }, nameOf(site)), merit),
    html("span", { class: "figures" }, site.catches),
  );
  byId("routes").append(html("li", { class: site.chosen ? "picked" : "" }, card));
  return card;
}

function drawLegend() {
  /** @type {[shown: boolean, shape: string, colour: string, text: string][]} */
  const keys = [
    [true, "dot", "var(--accent)", "A site, as large as its catch"],
    [catchment.sites.some((site) => site.chosen), "dot", "#d9480f", "A chosen site"],
    [catchment.sites.some((site) => !site.weight), "dot empty", "#fff", "A site with no catch"],
    [catchment.existing.length > 0, "dot", "var(--own)", "An existing site"],
    [catchment.lines.length > 0, "", FEED_COLOUR, "Click a site for the roads that feed it"],
  ];
  const rows = keys
    .filter(([isShown]) => isShown)
    .map(([, shape, colour, text]) =>
      html("span", {}, html("i", { class: shape, style: `background: ${colour}` }), text),
    );
  controlOf("bottomleft", html("div", { class: "legend" }, ...rows)).addTo(map);
}

fitOnceShown(map, catchment.bounds);
map.on("click", () => show(null));
map.getContainer().setAttribute("aria-label", "Map of the sites");
drawCredit(map, catchment.attribution);
createStreets(map).add(streets);
drawLegend();

byId("headline").textContent = catchment.headline;
byId("setting").textContent = catchment.summary.join(" ");
byId("warnings").append(...catchment.warnings.map((text) => html("p", {}, text)));
byId("caveats").append(...catchment.caveats.map((text) => html("p", {}, text)));
// The largest come first, so that they hide none of the others. Only the chosen ones may.
for (const site of catchment.sites) {
  views.set(site, { marker: drawMarker(site), card: drawCard(site) });
}
for (const [site, { marker }] of views) if (site.chosen) marker.bringToFront();
for (const { name, point } of catchment.existing) {
  L.circleMarker(point, { radius: SMALLEST_PX, className: "existing" })
    .bindTooltip(() => html("span", {}, name, html("small", {}, "An existing site")))
    .addTo(map);
}
