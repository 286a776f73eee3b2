// Joins the parts of the page. Whatever happens, `update` draws all of them from the trip.

import { chosenRoute, standInNote } from "../../output/map/answer.mjs";
import { createMap, drawCredit } from "../../output/map/base-map.mjs";
import { Results } from "../../output/map/results.mjs";
import { arrangeTags } from "../../output/map/tags.mjs";
import { fragmentOf, pointText, tripOf } from "./address.mjs";
import { callNetwork, serviceError } from "./api.mjs";
import { CommuteBar } from "./commute-bar.mjs";
import { Commutes } from "./commutes.mjs";
import { inputById } from "./controls.mjs";
import { Form, favouritesOf } from "./form.mjs";
import { Handles, placeUnder } from "./handles.mjs";
import { TripHistory } from "./history.mjs";
import { Latest } from "./latest.mjs";
import { LookUps } from "./look-ups.mjs";
import { acceptPicks } from "./picking.mjs";
import { PlaceViews } from "./place-views.mjs";
import {
  localNow,
  matchingPathOf,
  obstacleOf,
  otherEndOf,
  requestOf,
  vacancyOf,
} from "./request.mjs";
import { Roads } from "./roads.mjs";
import { shareAddress, showProfiles, showService, showStatus } from "./status.mjs";
import { memory } from "./storage.mjs";
import { acceptTrackFiles } from "./track-files.mjs";
import {
  choose,
  countOfStops,
  followTrack,
  isFixed,
  isTyped,
  newTrip,
  removeTrack,
  resolve,
  setPlace,
  setStop,
} from "./trip.mjs";
import { Viewport } from "./viewport.mjs";
import { Watch } from "./watch.mjs";

/** @import { Answer, Point } from "../../output/map/answer.mjs" */
/** @import { Message } from "./commute-bar.mjs" */
/** @import { Moment, Place, Trip } from "./trip.mjs" */
/** @import { Network } from "./watch.mjs" */

const TICK_MS = 1000;
/** @type {Point[]} */
const NO_LINE = [];

/** @param {Point[]} line */
const lengthKm = (line) =>
  line.slice(1).reduce((sum, to, at) => sum + L.latLng(line[at]).distanceTo(to), 0) / 1000;

export class Planner {
  #map = createMap();
  #viewport = new Viewport(this.#map);
  #roads = new Roads(this.#map);
  #placeViews = new PlaceViews(
    (network, point, signal) => callNetwork(network, `/address?at=${pointText(point)}`, { signal }),
    () => this.update(),
  );
  #commutes = new Commutes(memory);
  #watch = new Watch(() => this.update());
  #lookUps = new LookUps(() => this.update());
  /** @type {Latest<Answer>} */
  #answers = new Latest(() => this.#takeAnswer());
  #state = new TripHistory(this.#firstTrip(), window, (isUndo) => {
    if (isUndo) {
      this.#form.stopTyping();
      this.#viewport.reframe("if needed");
    }
    this.update();
  });
  #results = new Results(this.#map, (choice) =>
    this.#state.commit(choose(this.#state.trip, choice)),
  );
  #handles = new Handles(this.#map, this.#state);
  #form = new Form(
    this.#state,
    (index) => ({
      search: (text, signal) => this.#suggest(index, text, signal),
      whereabouts: (hit) => this.#viewport.whereabouts(hit),
    }),
    (index, place) => this.#open(setPlace(this.#state.trip, index, place)),
  );
  #commuteBar = new CommuteBar(
    this.#commutes,
    () => this.#state.trip,
    (trip) => this.#open(trip),
    (message) => this.#say(message),
  );

  /** @type {Map<string, Trip>} The trip last seen on each map, for a return to it. */
  #tripsByMap = new Map();
  /** @type {Map<string, string[]>} By a track, how its file was mended. */
  #trackNotes = new Map();
  /** @type {{message: Message, fragment: string} | null} It lasts until the trip changes. */
  #said = null;
  /** @type {Network | null} The one that is drawn. */
  #network = null;
  #removeCredit = () => {};
  #minute = "";
  #errand = "";
  /** Of the usual way in the last answer. */
  #lengthKm = 0;

  constructor() {
    const [map, state] = [this.#map, this.#state];
    this.#results.coveredPx = () => this.#viewport.coveredPx();
    this.#results.countsShown = true;
    this.#viewport.reframe("always");
    acceptPicks(map, (latLng) => this.#pick(latLng));
    acceptTrackFiles((file) => this.#follow(file));
    byId("network").addEventListener("change", () => this.#openMap(inputById("network").value));
    byId("remove-track").addEventListener("click", () => state.commit(removeTrack(state.trip)));
    byId("new-trip").addEventListener("click", () => {
      const { network, stops, vehicle } = state.trip;
      state.commit(setStop({ ...newTrip(network), vehicle }, 0, { visit: stops[0].visit }));
    });
    byId("share").addEventListener("click", async () => this.#say(await shareAddress()));
    setInterval(() => this.#now().time !== this.#minute && this.update(), TICK_MS);
    // The form grows and shrinks, and may then cover a marker.
    new ResizeObserver(() => arrangeTags(map)).observe(byId("trip"));
  }

  #firstTrip() {
    const fragment = location.hash.slice(1);
    return fragment ? tripOf(fragment) : (this.#commutes.latest() ?? newTrip());
  }

  get #vacancy() {
    if (!this.#network) return -1;
    return vacancyOf(this.#state.trip, this.#network.bounds, (text) =>
      this.#lookUps.isUnclear(text),
    );
  }

  #now() {
    return localNow(this.#network?.timezone ?? Intl.DateTimeFormat().resolvedOptions().timeZone);
  }

  /** @param {Trip} trip */
  #open(trip) {
    this.#viewport.reframe("always");
    this.#state.commit(trip);
  }

  /** @param {string} name */
  #openMap(name) {
    this.#open(this.#tripsByMap.get(name) ?? this.#commutes.latest(name) ?? newTrip(name));
  }

  /**
   * The same trip on another map of the place. Only a car has a size, which waits for its return.
   * @param {{name: string, profile: string}} other
   */
  #travelBy({ name, profile }) {
    const { trip } = this.#state;
    if (name === trip.network) return;
    const vehicle = (profile === "car" && this.#tripsByMap.get(name)?.vehicle) || {};
    this.#viewport.reframe("if needed");
    this.#state.commit({ ...trip, network: name, vehicle, choice: null });
  }

  /**
   * @param {number} index That of the place which is being typed.
   * @param {string} q
   * @param {AbortSignal} signal
   */
  #suggest(index, q, signal) {
    const { trip } = this.#state;
    const otherEnd = this.#network && otherEndOf(trip, index, this.#network.bounds);
    const { lat, lng } = this.#map.getCenter().wrap();
    const query = new URLSearchParams({ q, limit: "6", near: pointText(otherEnd ?? [lat, lng]) });
    return callNetwork(trip.network, `/search?${query}`, { signal });
  }

  /** @param {L.LatLng} latLng */
  #pick(latLng) {
    const index = this.#vacancy;
    if (index < 0) return;
    this.#viewport.reframe("if needed");
    this.#state.commit(setPlace(this.#state.trip, index, placeUnder(latLng)));
  }

  /**
   * The matched line stands for the file from then on: it is small enough for an address.
   * @param {File} file
   */
  async #follow(file) {
    const { network } = this.#state.trip;
    const path = matchingPathOf(this.#state.trip);
    this.#say({ text: `Finding the roads of ${file.name}…` });
    try {
      /** @type {{polyline: string, notes: string[]}} */
      const { polyline, notes } = await callNetwork(network, path, { body: file });
      this.#trackNotes.set(polyline, notes);
      this.#say(null);
      if (network === this.#state.trip.network) this.#open(followTrack(this.#state.trip, polyline));
    } catch (error) {
      this.#say({ text: `${file.name}: ${serviceError(error).message}`, isError: true });
    }
  }

  /** @param {Message | null} message */
  #say(message) {
    this.#said = message && { message, fragment: fragmentOf(this.#state.trip) };
    this.update();
  }

  update() {
    this.#watch.follow(this.#state.trip.network);
    this.#takeNetwork(this.#watch.network);
    const network = this.#network;
    for (const [text, place] of network ? this.#lookUps.found(this.#state.trip, network) : []) {
      this.#state.amend((trip) => resolve(trip, text, place));
      this.#viewport.reframe("always");
    }
    const [{ trip, settled }, now] = [this.#state, this.#now()];
    this.#minute = now.time;
    this.#tripsByMap.set(settled.network, settled);
    if (this.#said?.fragment !== fragmentOf(trip)) this.#said = null;
    const obstacle = network ? obstacleOf(trip, network.bounds) : this.#missingMap(trip);
    if (network && !obstacle) this.#ask(trip, network, now);
    else this.#answers.forget();
    if (obstacle) this.#lengthKm = 0;
    if (network) this.#placeViews.follow(settled);
    this.#completeChoice();
    this.#draw(this.#state.trip, now, obstacle);
  }

  /** After a change of way only the stops are chosen. The address then takes the route shown. */
  #completeChoice() {
    const [{ trip, settled }, { value: answer, isCurrent }] = [this.#state, this.#answers];
    if (!answer || !isCurrent || trip !== settled || trip.choice?.route !== "") return;
    const shown = chosenRoute(answer.routes, trip.choice);
    if (shown && !standInNote(shown, trip.choice))
      this.#state.amend((each) => choose(each, shown.choice));
  }

  /** @param {Network | null} network */
  #takeNetwork(network) {
    if (network?.name !== this.#network?.name) {
      this.#answers.forget();
      this.#removeCredit();
      this.#removeCredit = drawCredit(this.#map, network?.attribution ?? null);
      const visit = (network && favouritesOf(network)[0]) ?? "";
      this.#state.amend((trip) =>
        countOfStops(trip) ? trip : { ...setStop(trip, 0, { visit }), choice: trip.choice },
      );
    }
    if (network && !this.#state.trip.network) {
      this.#state.amend((trip) => ({ ...trip, network: network.name }));
    }
    this.#network = network;
  }

  /** @param {Trip} trip */
  #missingMap({ network }) {
    if (this.#watch.names?.includes(network) ?? true) return { text: "" };
    return {
      text: `This service has no map named ${network}. Choose another above.`,
      isError: true,
    };
  }

  /**
   * The same request is made again when the map changes, a closure begins or ends, or "now" moves.
   * @param {Trip} trip
   * @param {Network} network
   * @param {Moment} now
   */
  #ask(trip, network, now) {
    // Steps take longer than the search, so a drag does without them until it ends.
    const body = { ...requestOf(trip, now), directions: trip === this.#state.settled };
    const errand = JSON.stringify([trip.stops, trip.open, trip.maxExtra, trip.avoid, trip.vehicle]);
    if (errand !== this.#errand) this.#viewport.reframe("if needed");
    this.#errand = errand;
    const closures = network.closures.map(({ inForce }) => inForce);
    const world = [network.revision, closures, this.#watch.returns, trip.time ? now.date : now];
    this.#answers.ask(JSON.stringify([network.name, body, world]), (signal) =>
      callNetwork(network.name, "/skyline?format=page", { body, signal }),
    );
  }

  #takeAnswer() {
    const answer = this.#answers.value;
    if (answer) this.#lengthKm = lengthKm(answer.preferred.line);
    this.update();
  }

  /**
   * @param {Trip} trip
   * @param {Moment} now
   * @param {Message | null} obstacle
   */
  #draw(trip, now, obstacle) {
    const [network, { value: answer, error, isCurrent, isAwaited }] = [
      this.#network,
      this.#answers,
    ];
    const trouble = this.#watch.trouble || (error?.passing ? error.message : "");
    showService(this.#watch, trip.network, trouble);
    showProfiles(this.#watch.listed, trip.network, (other) => this.#travelBy(other));
    // On a phone a longer form would push the map away under the finger that pulls the line.
    const isPulled = trip.places.length !== this.#state.settled.places.length;
    if (!isPulled) this.#drawForm(trip, now, obstacle);
    const points = this.#placeViews.of(trip).map(({ point }) => point);
    this.#handles.show(points, answer?.preferred.line ?? NO_LINE);
    if (answer) this.#results.show(answer, trip.choice, this.#trackNotes.get(trip.track));
    else this.#results.clear(network?.closures ?? []);
    byId("results").classList.toggle("stale", !isCurrent || Boolean(trouble));
    byId("results").setAttribute("aria-busy", `${isAwaited}`);
    byId("map").classList.toggle("picking", this.#vacancy >= 0);
    if (network) {
      const subject = [
        ...points.filter((point) => !!point),
        ...((isCurrent && answer?.bounds) || []),
      ];
      this.#viewport.show(subject, network.bounds, !isAwaited && !trip.places.some(isTyped));
    }
    this.#roads.show(network);
  }

  /**
   * @param {Trip} trip
   * @param {Moment} now
   * @param {Message | null} obstacle
   */
  #drawForm(trip, now, obstacle) {
    const lookingUp = this.#lookUps.isUnderWay ? { text: "Finding the place…" } : null;
    showStatus(this.#said?.message ?? lookingUp ?? obstacle ?? this.#verdict(trip));
    this.#commuteBar.show();
    this.#form.show(trip, this.#network, now, this.#lengthKm);
    byId("places").setAttribute("aria-busy", `${this.#placeViews.isAwaited}`);
    const views = this.#placeViews.of(trip);
    this.#form.showPlaces(
      trip.places.map((place, index) => {
        return { place, label: views[index].label, remark: this.#lookUps.remarkOn(place) };
      }),
      trip.round,
    );
  }

  /**
   * What to say of a trip that the service has been asked about.
   * @param {Trip} trip
   * @returns {Message}
   */
  #verdict(trip) {
    const { value: answer, error } = this.#answers;
    if (error && !error.passing) return { text: error.message, isError: true };
    if (!answer) return { text: error ? "" : "Finding routes…" };
    if (trip.places.some((place) => isFixed(place) && !place.point)) {
      return { text: "Now your stop: type it, or pick it on the map." };
    }
    const isShaped = trip.track || trip.round || trip.places.length > 2;
    return { text: isShaped ? "" : "Not your usual way? Drag the line onto it." };
  }
}
