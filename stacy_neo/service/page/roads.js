// Fetches the roads in view, square by square from the middle outwards.

const MOST_SQUARES_IN_VIEW = 150;
const MOST_SQUARES_KEPT = 600;

function squaresInView(map, bounds) {
  const [view, middle] = [map.getBounds().pad(0.1), map.getCenter()];
  const [[south, west], [north, east]] = bounds;
  const span = (low, high, centre) => {
    const [first, last, own] = [low, high, Math.min(Math.max(centre, low), high)].map((degrees) => {
      return Math.floor(degrees / GIVEN.squareDegrees);
    });
    const offsets = Array.from({ length: 31 }, (_, index) => index - 15);
    return offsets.map((off) => [own + off, off]).filter(([at]) => first <= at && at <= last);
  };
  const rows = span(Math.max(south, view.getSouth()), Math.min(north, view.getNorth()), middle.lat);
  const columns = span(Math.max(west, view.getWest()), Math.min(east, view.getEast()), middle.lng);
  return rows
    .flatMap(([row, up]) => columns.map(([column, on]) => [`${row}/${column}`, Math.hypot(up, on)]))
    .sort((a, b) => a[1] - b[1])
    .slice(0, MOST_SQUARES_IN_VIEW)
    .map(([square]) => square);
}

// Returns a function that sets the network. One fetch at a time leaves the workers free for routes.
function followRoads(map) {
  const streets = createStreets(map);
  let [network, fetched] = [null, new Set()];
  const forget = () => {
    streets.clear();
    fetched = new Set();
  };
  const fetchNext = oneAtATime(async () => {
    if (fetched.size > MOST_SQUARES_KEPT) forget();
    const own = fetched;
    const square = network && squaresInView(map, network.bounds).find((each) => !own.has(each));
    byId("map").setAttribute("aria-busy", Boolean(square));
    if (!square) return;
    try {
      const strokes = await callNetwork(network.name, `/roads/${square}`);
      if (own === fetched) streets.add(strokes);
      own.add(square);
    } catch (error) {
      if (error.passing) await pause(2000);
      else own.add(square);
    }
    fetchNext();
  });
  map.on("moveend", fetchNext);
  return (next) => {
    network = next;
    forget();
    fetchNext();
  };
}
