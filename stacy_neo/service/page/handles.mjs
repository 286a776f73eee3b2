// What can be moved on the map: the markers of the places, and the line between them.

import { tag } from "../../output/map/tags.mjs";
import { insertVia, isFixed, placeAt, removeVia, setPlace } from "./trip.mjs";

/** @import { Point } from "../../output/map/answer.mjs" */
/** @import { TripHistory } from "./history.mjs" */

/** @type {Record<string, [number, number]>} */
const NUDGES = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const NUDGE_PX = 20;
const DRAG_PX = 5;
const CLICK_FOLLOWS_MS = 1;

/** @param {L.LatLng} latLng */
export function placeUnder(latLng) {
  const { lat, lng } = latLng.wrap();
  return placeAt([lat, lng]);
}

/** @param {string} kind */
const titleOf = (kind) => `${kind}: drag it, or use the arrow keys`;

export class Handles {
  #map;
  #state;
  #tethers;
  #grip;
  /** One for each of the trip's places. */
  #markers;
  /** @type {Point[]} */
  #line = [];
  /** @type {{marker?: L.Marker, end: () => void} | null} The drag that is under way. */
  #drag = null;

  /**
   * @param {L.Map} map
   * @param {TripHistory} state
   */
  constructor(map, state) {
    this.#map = map;
    this.#state = state;
    this.#markers = [this.#marker("Start"), this.#marker("End")];
    map.createPane("grip").style.zIndex = "450";
    const look = { pane: "grip", bubblingMouseEvents: false };
    this.#tethers = L.polyline([], { ...look, className: "tether", interactive: false }).addTo(map);
    this.#grip = L.polyline([], { ...look, className: "grip" }).addTo(map);
    const grip = /** @type {SVGElement} */ (this.#grip.getElement());
    grip.append(svg("title", {}, "Drag the line onto your usual road"));
    grip.addEventListener("pointerdown", (event) => this.#pull(event));
    // A second finger makes it a pinch, which changes the view and not the trip.
    addEventListener("pointerdown", (event) => event.isPrimary || this.#cancel(), {
      capture: true,
    });
    addEventListener("keydown", (event) => event.key === "Escape" && this.#cancel());
  }

  /**
   * @param {(Point | null)[]} points Where each place's marker stands.
   * @param {Point[]} line
   */
  show(points, line) {
    // Markers are kept where they can be: a finger on one that is removed is heard of no more.
    while (this.#markers.length < points.length) this.#markers.splice(-1, 0, this.#marker());
    while (this.#markers.length > points.length) this.#markers.splice(-2, 1)[0].remove();
    points.forEach((point, index) => {
      const marker = this.#markers[index];
      if (!point) marker.remove();
      else if (marker !== this.#drag?.marker) marker.setLatLng(point).addTo(this.#map);
      if (index > 0 && index < points.length - 1) this.#showKind(marker, index);
    });
    if (line !== this.#line) this.#grip.setLatLngs(line);
    this.#line = line;
    const tethers = [0, -1].map((end) => [points.at(end), line.at(end)].filter((point) => !!point));
    this.#tethers.setLatLngs(tethers.filter((ends) => ends.length === 2));
  }

  /**
   * @param {L.Marker} marker One between the ends, which serves a via or a fixed stop by turns.
   * @param {number} index
   */
  #showKind(marker, index) {
    const isStop = isFixed(this.#state.trip.places[index]);
    marker.getElement()?.classList.toggle("fixed", isStop);
    marker.getElement()?.setAttribute("title", titleOf(isStop ? "Stop" : "Via"));
  }

  /**
   * @param {"Start" | "End"} [end] Without it, the marker is one between the ends.
   * @returns {L.Marker}
   */
  #marker(end) {
    const state = this.#state;
    const options = {
      title: titleOf(end ?? "Via"),
      keyboard: true,
      draggable: true,
      autoPan: true,
      autoPanOnFocus: false,
    };
    const marker = tag([0, 0], end ? "end" : "via", end ?? "", { ...options, zIndexOffset: 2000 });
    const index = () => this.#markers.indexOf(marker);
    /** @param {L.LatLng} latLng */
    const moved = (latLng) => setPlace(state.trip, index(), placeUnder(latLng));
    const remove = () => end || state.commit(removeVia(state.trip, index()));
    // Turning dragging off and on is Leaflet's way to let go of a marker.
    const letGo = () => void marker.dragging?.disable().enable();
    marker.on("dragstart", () => (this.#drag = { marker, end: letGo }));
    marker.on("drag", () => this.#drag && state.preview(moved(marker.getLatLng())));
    marker.on("dragend", () => this.#finish());
    marker.on("dblclick", remove);
    marker.on("keydown", ({ originalEvent: event }) => {
      if (event.key in NUDGES) {
        const by = L.point(NUDGES[event.key]).multiplyBy(NUDGE_PX);
        state.commit(
          moved(this.#map.unproject(this.#map.project(marker.getLatLng()).add(by))),
          "nudge",
        );
        this.#map.panInside(marker.getLatLng(), { padding: [40, 40] });
        L.DomEvent.stop(event);
      } else if (["Delete", "Backspace"].includes(event.key)) remove();
    });
    return marker;
  }

  /**
   * Pulling the line makes a via, which follows the pointer.
   * @param {PointerEvent} start
   */
  #pull(start) {
    if (start.button || !start.isPrimary) return;
    const [map, state] = [this.#map, this.#state];
    const index = this.#indexOfViaAt(map.mouseEventToLatLng(start));
    const listening = new AbortController();
    const { signal } = listening;
    let isPulled = false;
    const end = () => {
      listening.abort();
      map.dragging.enable();
    };
    /** @param {PointerEvent} event */
    const follow = (event) => {
      isPulled ||=
        Math.hypot(event.clientX - start.clientX, event.clientY - start.clientY) > DRAG_PX;
      if (isPulled)
        state.preview(insertVia(state.settled, index, placeUnder(map.mouseEventToLatLng(event))));
    };
    this.#drag = { end };
    map.dragging.disable();
    start.preventDefault();
    addEventListener("pointermove", follow, { signal });
    addEventListener("pointercancel", () => this.#cancel(), { signal });
    const release = () => {
      // The click that follows the release is not one on the map.
      const briefly = { capture: true, once: true, signal: AbortSignal.timeout(CLICK_FOLLOWS_MS) };
      if (isPulled) addEventListener("click", (event) => event.stopPropagation(), briefly);
      end();
      this.#finish();
    };
    addEventListener("pointerup", release, { signal });
  }

  /** @param {L.LatLng} latLng */
  #indexOfViaAt(latLng) {
    const pixels = this.#line.map((point) => this.#map.project(point));
    /** @param {L.LatLngExpression} where */
    const along = (where) => {
      const point = this.#map.project(where);
      const gaps = pixels
        .slice(1)
        .map((to, at) => L.LineUtil.pointToSegmentDistance(point, pixels[at], to));
      return gaps.reduce((best, gap, at) => (gap < gaps[best] ? at : best), 0);
    };
    const vias = this.#state.trip.places.slice(1, -1);
    return vias.findLastIndex(({ point }) => point && along(point) <= along(latLng)) + 2;
  }

  #finish() {
    if (!this.#drag) return;
    this.#drag = null;
    this.#state.commit();
  }

  #cancel() {
    const drag = this.#drag;
    if (!drag) return;
    this.#drag = null;
    drag.end();
    this.#state.revert();
  }
}
