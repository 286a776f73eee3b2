// The map: closures, the preferred path, the routes and their stops.

function createMap() {
  const snap = GIVEN.tileUrl ? 1 : 0.25;
  const map = L.map("map", { zoomSnap: snap, maxZoom: 19, zoomControl: false }).setView([0, 0], 2);
  L.control.zoom({ position: "topright" }).addTo(map);
  L.control.scale({ imperial: false }).addTo(map);
  map.attributionControl.setPrefix("Leaflet");
  // OpenStreetMap's servers refuse a request that has no referrer.
  const tiles = { maxZoom: 19, referrerPolicy: "strict-origin-when-cross-origin" };
  if (GIVEN.tileUrl) map.once("moveend", () => L.tileLayer(GIVEN.tileUrl, tiles).addTo(map));
  drawCredit(map, GIVEN.tileCredit);
  return map;
}

function fitMap(map, bounds, coveredLeftPx = 0) {
  const padding = { paddingTopLeft: [coveredLeftPx + 48, 48], paddingBottomRight: [48, 48] };
  map.fitBounds(bounds, { ...padding, maxZoom: 17, animate: false });
}

// Returns a function that takes the credit away.
function drawCredit(map, credit) {
  if (!credit) return () => {};
  const link = { href: "https://www.openstreetmap.org/copyright", target: "_blank" };
  const node = credit.includes("OpenStreetMap") ? html("a", link, credit) : html("span", {}, credit);
  map.attributionControl.addAttribution(node.outerHTML);
  return () => map.attributionControl.removeAttribution(node.outerHTML);
}

function endIcon(text) {
  return L.divIcon({ html: html("span", {}, text), className: "end", iconSize: [0, 0] });
}

function drawClosures(group, closures) {
  for (const { lines, label, when, inForce } of closures) {
    const later = inForce ? "" : " later";
    const tip = () => html("span", {}, label, html("small", {}, when));
    L.polyline(lines, { className: `closure${later}` }).bindTooltip(tip).addTo(group);
    const line = lines[Math.floor(lines.length / 2)];
    const half = Math.floor(line.length / 2);
    const sign = L.divIcon({ className: `barrier${later}`, iconSize: [20, 20] });
    const middle = L.latLngBounds(line[half - 1], line[half]).getCenter();
    L.marker(middle, { icon: sign, title: `${label}. ${when}` }).bindTooltip(tip).addTo(group);
  }
}

function createLegend() {
  const legend = L.control({ position: "bottomleft" });
  legend.onAdd = () => html("div", { class: "legend" }, html("i"), "Your route");
  return legend;
}

// Returns a function that brings a route to the front.
function drawRoutes(group, routes, preferred, choose) {
  L.polyline(preferred.line, { className: "preferred", interactive: false }).addTo(group);
  const stops = routes.flatMap((route) => route.stops);
  const layers = new Map(routes.map((route) => [route, drawRoute(group, route, stops, choose)]));
  return (chosen) => {
    for (const [route, { lines, pins }] of layers) {
      for (const pin of pins) {
        pin.setZIndexOffset(route === chosen ? 1000 : 100);
        if (route === chosen) pin.openTooltip();
        else pin.closeTooltip();
      }
      if (route === chosen) lines.forEach((line) => line.bringToFront());
    }
  };
}

// All routes share most of the preferred path, so only the chosen one is drawn along it.
function drawRoute(group, route, allStops, choose) {
  const line = (points, className, interactive = false) => {
    const layer = L.polyline(points, { className, interactive }).addTo(group);
    standFor(layer.getElement(), route, choose);
    return layer;
  };
  const lines = [
    line(route.stretches, "casing", true),
    line(route.line, "whole"),
    line(route.stretches, "stretch", true),
    line(route.stops.map((stop) => stop.walk), "walk"),
  ];
  const pins = route.stops.map((_, index) => drawPin(group, route, index, allStops, choose));
  return { lines, pins };
}

// A name goes on the side that is away from the nearest end or other stop, which it might cover.
function isUnderNeighbour(route, stop) {
  const spot = L.latLng(stop.walk.at(-1));
  const others = route.stops.filter((other) => other !== stop).map((other) => other.walk.at(-1));
  others.push(...route.line.slice(0, 1), ...route.line.slice(-1));
  const [nearest] = others.sort((a, b) => spot.distanceTo(a) - spot.distanceTo(b));
  return nearest?.[0] > spot.lat;
}

function drawPin(group, route, index, allStops, choose) {
  const stop = route.stops[index];
  const spot = stop.walk.at(-1);
  // The pins of several routes to one place stand in a row.
  const row = allStops.filter((other) => `${other.walk.at(-1)}` === `${spot}`);
  const shift = (row.indexOf(stop) - (row.length - 1) / 2) * Math.min(24, 120 / row.length);
  const label = route.number + (route.stops.length > 1 ? "abcd"[index] : "");
  const look = { className: "pin", iconSize: [28, 28], iconAnchor: [14 - shift, 14] };
  const icon = L.divIcon({ html: html("span", {}, label), ...look });
  const pin = L.marker(spot, { icon, title: stop.name, keyboard: false }).addTo(group);
  const [direction, gap] = isUnderNeighbour(route, stop) ? ["bottom", 15] : ["top", -15];
  const placing = { direction, offset: [shift, gap], permanent: true, opacity: 1 };
  pin.bindTooltip(html("span", {}, stop.name), placing);
  standFor(pin.getElement(), route, choose);
  return pin;
}
