// The trip that the page asks about, as a query and as the part of an address after the "#".
// A browser sends that part to no server.

const SETTINGS = ["network", "visit", "name", "then", "dwell", "open", "date", "time", "track"];

// `ask` is what the service is told, `point` where the marker stands, `label` what the field says.
const noPlace = () => ({ ask: "", point: null, label: "" });
const pointText = (point) => point.map((degrees) => degrees.toFixed(5)).join(",");

function placeAt(latLng) {
  const { lat, lng } = L.latLng(latLng).wrap();
  return placeOf(pointText([lat, lng]));
}

// From "60.17,24.94", from a name, or from both as "name@60.17,24.94".
function placeOf(text) {
  const [, name, lat, lon] = text.match(/^(?:(.*)@)?(-?\d{1,2}\.\d+), ?(-?\d{1,3}\.\d+)$/s) ?? [];
  if (!lat) return { ask: text, point: null, label: text };
  const point = [Number(lat), Number(lon)];
  return { ask: name ?? text, point, label: name ?? `${lat}, ${lon}`, unnamed: !name };
}

function textOf({ ask, point, unnamed }) {
  return point && !unnamed ? `${ask}@${pointText(point)}` : ask;
}

function tripOf(fragment) {
  const given = new URLSearchParams(fragment);
  const trip = Object.fromEntries(SETTINGS.map((key) => [key, given.get(key) ?? ""]));
  const texts = [given.get("from"), ...given.getAll("via"), given.get("to")];
  if (!/^([01]\d|2[0-3]):[0-5]\d$/.test(trip.time)) trip.time = "";
  return { ...trip, places: texts.map((text) => placeOf(text ?? "")), chosen: given.get("chosen") };
}

function fragmentOf(trip) {
  const [from, ...vias] = trip.places.map(textOf);
  const to = vias.pop();
  const pairs = [["from", from], ...vias.map((via) => ["via", via]), ["to", to]];
  pairs.push(...[...SETTINGS, "chosen"].map((key) => [key, trip[key]]));
  const fragment = new URLSearchParams(pairs.filter(([, value]) => value)).toString();
  return fragment.replace(/%(2C|3A|40|2F)/g, decodeURIComponent);
}

const hasWay = ({ track, places }) => Boolean(track || (places[0].ask && places.at(-1).ask));

function queryOf(trip) {
  const [from, ...via] = trip.places.map((place) => place.ask).filter(Boolean);
  const to = via.pop();
  return {
    ...(trip.track ? { track: trip.track } : { from, via, to }),
    visit: [trip.visit, trip.then].filter(Boolean),
    name: trip.name ? [trip.name, ...(trip.then ? [null] : [])] : null,
    depart: trip.time ? [trip.date, trip.time].filter(Boolean).join("T") : "now",
    dwell: trip.dwell && `${trip.dwell}min`,
    open: Boolean(trip.open),
  };
}
