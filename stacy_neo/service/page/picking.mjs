// Picking a point on the map, by a click or by Enter.

/** A click waits this long to see whether it is half of a double click, which zooms. */
const DOUBLE_CLICK_MS = 250;

/**
 * @param {L.Map} map
 * @param {(latLng: L.LatLng) => void} onPick
 */
export function acceptPicks(map, onPick) {
  let waiting = 0;
  map.on("click", ({ latlng, originalEvent }) => {
    if (originalEvent.detail > 1) clearTimeout(waiting);
    else waiting = setTimeout(() => onPick(latlng), DOUBLE_CLICK_MS);
  });
  map.on("dblclick", () => clearTimeout(waiting));
  map.on("keydown", ({ originalEvent: { key, target } }) => {
    if (key === "Enter" && target === map.getContainer()) onPick(map.getCenter());
  });
}
