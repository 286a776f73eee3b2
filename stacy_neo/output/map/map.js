// The map: nearby roads, the preferred path, the routes and their stops.

const STREET_STYLES = [
  { color: "#f7dfa5", edge: "#d2b877", weight: 5 },
  { color: "#ffffff", edge: "#b9bfb8", weight: 4 },
  { color: "#ffffff", edge: "#c3c8c1", weight: 2.4 },
  { color: "#fafaf8", edge: "#d3d7d0", weight: 1.2 },
];

// Returns a function that brings a route to the front and into view.
function drawMap(content, choose) {
  const map = L.map("map", { zoomSnap: content.tileUrl ? 1 : 0.25, maxZoom: 19 });
  const view = { padding: [44, 44], maxZoom: 17, animate: false };
  const fit = () => map.fitBounds(content.bounds, view);
  fit();
  // A notebook may lay the page out while it is still hidden.
  map.on("resize", (event) => (event.oldSize.x && event.oldSize.y) || fit());
  L.control.scale({ imperial: false }).addTo(map);
  drawCredit(map, content);
  drawStreets(map, content);
  // OpenStreetMap's servers refuse a request that has no referrer.
  const tiles = { maxZoom: 19, referrerPolicy: "strict-origin-when-cross-origin" };
  if (content.tileUrl) L.tileLayer(content.tileUrl, tiles).addTo(map);
  drawPreferred(map, content.preferred);
  const stops = content.routes.flatMap((route) => route.stops);
  const layers = new Map(content.routes.map((r) => [r, drawRoute(map, r, stops, choose)]));
  return (chosen) => {
    for (const [route, { lines, pins }] of layers) {
      for (const pin of pins) {
        pin.setZIndexOffset(route === chosen ? 1000 : 100);
        if (route === chosen) pin.openTooltip();
        else pin.closeTooltip();
      }
      if (route === chosen) lines.forEach((line) => line.bringToFront());
    }
    map.panInside(layers.get(chosen).pins[0].getLatLng(), { padding: [30, 30] });
  };
}

function drawCredit(map, content) {
  map.attributionControl.setPrefix("Leaflet");
  for (const credit of content.credits) {
    const link = { href: "https://www.openstreetmap.org/copyright", target: "_blank" };
    const fromOsm = credit.includes("OpenStreetMap");
    const node = fromOsm ? html("a", link, credit) : html("span", {}, credit);
    map.attributionControl.addAttribution(node.outerHTML);
  }
}

function drawStreets(map, content) {
  map.createPane("streets").style.zIndex = 150; // under the tiles, for where those do not load
  const look = { renderer: L.canvas({ pane: "streets", padding: 0.5 }), interactive: false };
  const ranks = content.streets.map((lines, rank) => {
    const points = lines.map((steps) => pointsOf(steps, content.unitsPerDegree));
    const { color, edge, weight } = STREET_STYLES[rank];
    const casing = L.polyline(points, { ...look, color: edge });
    return { weight, casing, fill: L.polyline(points, { ...look, color }) };
  });
  const fitToZoom = () => {
    const scale = Math.min(Math.max(1.5 ** (map.getZoom() - 15), 0.3), 2.6);
    for (const { weight, casing, fill } of ranks) {
      casing.setStyle({ weight: weight * scale + 1.6 });
      fill.setStyle({ weight: weight * scale });
    }
  };
  fitToZoom();
  map.on("zoomend", fitToZoom);
  ranks.reverse();
  for (const part of ["casing", "fill"]) ranks.forEach((rank) => rank[part].addTo(map));
}

function pointsOf(steps, unitsPerDegree) {
  const points = [];
  for (let i = 0, lat = 0, lon = 0; i < steps.length; i += 2) {
    lat += steps[i];
    lon += steps[i + 1];
    points.push([lat / unitsPerDegree, lon / unitsPerDegree]);
  }
  return points;
}

function drawPreferred(map, { line, colour }) {
  if (!line.length) return;
  const look = { color: colour, weight: 11, className: "preferred", interactive: false };
  L.polyline(line, look).addTo(map);
  for (const [point, text] of [[line[0], "Start"], [line.at(-1), "End"]]) {
    const icon = L.divIcon({ html: html("span", {}, text), className: "end", iconSize: [0, 0] });
    L.marker(point, { icon, interactive: false, keyboard: false }).addTo(map);
  }
  const legend = L.control({ position: "bottomleft" });
  legend.onAdd = () => html("div", { class: "legend" }, html("i"), "Your route");
  legend.addTo(map);
}

// All routes share most of the preferred path, so only the chosen one is drawn along it.
function drawRoute(map, route, allStops, choose) {
  const line = (points, className, interactive = false) => {
    const layer = L.polyline(points, { className, interactive }).addTo(map);
    standFor(layer.getElement(), route, choose);
    return layer;
  };
  const lines = [
    line(route.stretches, "casing", true),
    line(route.line, "whole"),
    line(route.stretches, "stretch", true),
    line(route.stops.map((stop) => stop.walk), "walk"),
  ];
  const pins = route.stops.map((_, index) => drawPin(map, route, index, allStops, choose));
  return { lines, pins };
}

function drawPin(map, route, index, allStops, choose) {
  const stop = route.stops[index];
  const spot = stop.walk.at(-1);
  // The pins of several routes to one place stand in a row.
  const row = allStops.filter((other) => `${other.walk.at(-1)}` === `${spot}`);
  const shift = (row.indexOf(stop) - (row.length - 1) / 2) * Math.min(24, 120 / row.length);
  const label = route.number + (route.stops.length > 1 ? "abcd"[index] : "");
  const look = { className: "pin", iconSize: [28, 28], iconAnchor: [14 - shift, 14] };
  const icon = L.divIcon({ html: html("span", {}, label), ...look });
  const pin = L.marker(spot, { icon, title: stop.name }).addTo(map);
  const [direction, gap] = index % 2 ? ["bottom", 15] : ["top", -15];
  const placing = { direction, offset: [shift, gap], permanent: true, opacity: 1 };
  pin.bindTooltip(html("span", {}, stop.name), placing);
  standFor(pin.getElement(), route, choose);
  return pin;
}
