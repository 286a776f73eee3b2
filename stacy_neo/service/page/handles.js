// What can be moved on the map: the markers of the places, and the line between them.

const NUDGES = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const NUDGE_PX = 20;
const DRAG_PX = 5;

function nearestIndex(map, line, latLng) {
  const point = map.project(latLng);
  const pixels = line.map((each) => map.project(each));
  const gaps = pixels.slice(1).map((to, i) => L.LineUtil.pointToSegmentDistance(point, pixels[i], to));
  return gaps.indexOf(Math.min(...gaps));
}

class Handles {
  // `edits` has move(index, latLng), remove(index) and insert(latLng), which gives the new index.
  constructor(map, edits) {
    Object.assign(this, { map, edits, markers: [], held: null });
    map.createPane("grip").style.zIndex = 450;
    const look = { pane: "grip", bubblingMouseEvents: false };
    this.tethers = L.polyline([], { ...look, className: "tether", interactive: false }).addTo(map);
    this.grip = L.polyline([], { ...look, className: "grip" }).addTo(map);
    this.grip.getElement().append(svg("title", {}, "Drag the line onto your usual road"));
    this.grip.getElement().addEventListener("pointerdown", (event) => this.pull(event));
  }

  show(places, line) {
    if (this.markers.length !== places.length) {
      this.markers.forEach((marker) => marker.remove());
      this.markers = places.map((_, index) => this.marker(index, places.length));
    }
    places.forEach(({ point }, index) => {
      const marker = this.markers[index];
      if (!point) marker.remove();
      else if (marker !== this.held) marker.setLatLng(point).addTo(this.map);
    });
    this.grip.setLatLngs(line);
    const ends = [[places[0].point, line[0]], [places.at(-1).point, line.at(-1)]];
    this.tethers.setLatLngs(ends.filter((pair) => pair.every(Boolean)));
  }

  marker(index, count) {
    const end = { 0: "Start", [count - 1]: "End" }[index];
    const look = end ? endIcon(end) : L.divIcon({ className: "via", iconSize: [18, 18] });
    const title = `${end ?? "Via"}: drag it, or use the arrow keys`;
    const options = { icon: look, title, draggable: true, autoPan: true, zIndexOffset: 2000 };
    const marker = L.marker([0, 0], { ...options, autoPanOnFocus: false });
    marker.on("dragstart", () => (this.held = marker));
    marker.on("drag", () => this.edits.move(index, marker.getLatLng()));
    marker.on("dragend", () => (this.held = null));
    marker.on("dblclick", () => end || this.edits.remove(index));
    marker.on("keydown", ({ originalEvent: event }) => {
      if (event.key in NUDGES) {
        const by = L.point(NUDGES[event.key]).multiplyBy(NUDGE_PX);
        this.edits.move(index, this.map.unproject(this.map.project(marker.getLatLng()).add(by)));
        this.map.panInside(marker.getLatLng(), { padding: [40, 40] });
        L.DomEvent.stop(event);
      } else if (!end && ["Delete", "Backspace"].includes(event.key)) this.edits.remove(index);
    });
    return marker;
  }

  // Pulling the line makes a via, which follows the pointer.
  pull(start) {
    if (start.button || !start.isPrimary) return;
    const { map, edits } = this;
    const done = new AbortController();
    const listen = (type, handler) => addEventListener(type, handler, { signal: done.signal });
    let index = null;
    map.dragging.disable();
    start.preventDefault();
    listen("pointermove", (event) => {
      const far = Math.hypot(event.clientX - start.clientX, event.clientY - start.clientY) > DRAG_PX;
      if (!event.isPrimary || (index === null && !far)) return;
      index ??= edits.insert(map.mouseEventToLatLng(start));
      edits.move(index, map.mouseEventToLatLng(event));
    });
    for (const type of ["pointerup", "pointercancel"]) {
      listen(type, () => {
        done.abort();
        map.dragging.enable();
      });
    }
  }
}
