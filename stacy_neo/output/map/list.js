// The list of routes, and what the chosen one offers: directions, a file and links.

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

function stopLine(stop, named) {
  const state = html("span", { class: `state ${stop.open}`, title: stop.hours ?? "" }, stop.state);
  const arrival = named ? `${stop.name} at ${stop.arrive} ` : `There at ${stop.arrive} `;
  return html("span", { class: "stop" }, arrival, state);
}

function cardOf(route) {
  const figure = (value, meaning) => html("span", {}, html("strong", {}, value), ` ${meaning}`);
  const figures = [figure(route.added, "added"), figure(route.off, "off your route")];
  return html(
    "button",
    { type: "button", class: "card" },
    html("span", { class: "number" }, `${route.number}`),
    html(
      "span",
      { class: "title" },
      html("span", { class: "name" }, route.name),
      route.merit && html("span", { class: "merit" }, route.merit),
    ),
    html("span", { class: "figures" }, ...figures),
    ...route.stops.map((stop) => stopLine(stop, route.stops.length > 1)),
    ...route.directions.map((sentence) => html("span", { class: "direction" }, sentence)),
  );
}

function gpxOf(route) {
  const namespace = "http://www.topografix.com/GPX/1/1";
  const tag = (name, attributes, ...children) => {
    return filled(document.createElementNS(namespace, name), attributes, children);
  };
  const name = (text) => tag("name", {}, text.replace(/[\p{Cc}\uFFFE\uFFFF]/gu, " "));
  const at = ([lat, lon]) => ({ lat: lat.toFixed(6), lon: lon.toFixed(6) });
  const credit = GIVEN.attribution && tag("desc", {}, `Map data ${GIVEN.attribution}`);
  const points = route.line.map((point) => tag("trkpt", at(point)));
  const gpx = tag(
    "gpx",
    { version: "1.1", creator: "stacy-neo" },
    tag("metadata", {}, name(route.name), credit),
    ...route.stops.map((stop) => tag("wpt", at(stop.walk.at(-1)), name(stop.name))),
    tag("trk", {}, name(route.name), tag("trkseg", {}, ...points)),
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n${new XMLSerializer().serializeToString(gpx)}`;
}

function saveGpx(route) {
  const href = URL.createObjectURL(new Blob([gpxOf(route)], { type: "application/gpx+xml" }));
  const name = route.name.replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 40);
  html("a", { href, download: `route-${name}.gpx` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function offersOf(route, showPoint) {
  const links = Object.entries(route.links).map(([app, href]) => {
    return html("a", { class: "pill", href, target: "_blank", rel: "noreferrer" }, app);
  });
  const file = button({ class: "pill", title: "Save as a GPX file" }, () => saveGpx(route), "GPX");
  const steps = route.steps.map(({ move, text, point, length }) => {
    const parts = [icon(MOVE_ICONS[move]), html("span", {}, text), html("small", {}, length)];
    return html("li", {}, button({ "data-move": move }, () => showPoint(point), ...parts));
  });
  const directions = [html("summary", {}, "Directions"), html("ol", { class: "steps" }, ...steps)];
  return html(
    "div",
    { class: "offers" },
    html("nav", { "aria-label": "Take this route with you" }, ...links, file),
    html("details", {}, ...directions),
  );
}

// Returns a function that opens a route's entry.
function drawList(routes, choose, showPoint) {
  const list = byId("routes");
  let unfolded = Boolean(list.querySelector("details[open]"));
  const entries = routes.map((route) => {
    const entry = html("li", {}, standFor(cardOf(route), route, choose));
    entry.style.setProperty("--route", route.colour);
    return entry;
  });
  list.replaceChildren(...entries);
  return (chosen) => {
    const before = list.querySelector(".offers");
    if (before) unfolded = before.querySelector("details").open;
    before?.remove();
    const offers = offersOf(chosen, showPoint);
    offers.querySelector("details").open = unfolded;
    entries[chosen.number - 1].append(offers);
  };
}
