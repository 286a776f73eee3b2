// Holds the trip, and keeps the form, the map and the answer in step with it.

const VIAS_FOR_A_TRACK = 4;
const RETRY_MS = 2000;

class Planner {
  constructor() {
    this.map = createMap();
    this.results = new Results(this.map);
    this.form = new Form(this);
    this.setRoads = followRoads(this.map);
    this.handles = new Handles(this.map, {
      move: (index, latLng) => this.move(index, latLng),
      remove: (index) => this.editPlaces((places) => places.splice(index, 1)),
      insert: (latLng) => this.insertVia(latLng),
    });
    this.refresh = oneAtATime(() => this.ask());
    this.removeCredit = () => {};
    this.results.onChoice = () => {
      this.trip.chosen = this.results.wanted;
      this.record();
    };
    this.map.on("click", ({ latlng }) => this.pick(latlng));
    this.map.on("keydown", ({ originalEvent: { key, target } }) => {
      if (key === "Enter" && target === byId("map")) this.pick(this.map.getCenter());
    });
    this.acceptDrops();
    addEventListener("hashchange", () => this.open(tripOf(location.hash.slice(1))));
  }

  get line() {
    return this.results.answer?.preferred.line ?? [];
  }

  // Someone else's trip, from a link, takes the place of the commute only once it is changed.
  async open(trip) {
    const opening = (this.opening = this.findNetwork(trip.network));
    const [names, network] = await opening;
    if (opening !== this.opening) return;
    const lost = trip.network && trip.network !== network.name && trip.network;
    this.trip = { ...(lost ? tripOf("") : trip), network: network.name };
    this.trip.visit ||= favouritesOf(network)[0] ?? "";
    this.network = network;
    GIVEN.attribution = network.attribution;
    this.removeCredit();
    this.removeCredit = drawCredit(this.map, network.attribution);
    this.form.showNetworks(names, network);
    byId("more").open = ["name", "then", "open"].some((key) => this.trip[key]);
    this.results.clear(network.closures);
    this.results.wanted = this.trip.chosen;
    this.showNetwork();
    this.reframe = "always";
    this.draw();
    await this.refresh();
    if (lost) this.form.say(`This service has no map named ${lost}.`, true);
  }

  async findNetwork(wanted) {
    for (;;) {
      try {
        const names = (await call("")).map((network) => network.name);
        byId("welcome").hidden = names.length > 0;
        byId("trip").hidden = !names.length;
        const name = names.includes(wanted) ? wanted : names[0];
        if (name) return [names, await callNetwork(name, "")];
      } catch (error) {
        byId("trip").hidden = false;
        this.form.say(error.message, true);
      }
      await pause(RETRY_MS);
    }
  }

  showNetwork() {
    const { bounds } = this.network;
    const points = this.trip.places.map((place) => place.point).filter(Boolean);
    this.fit(points.length > 1 ? points : bounds);
    if (points.length < 2 && this.map.getZoom() < 13) this.map.setZoom(13, { animate: false });
    this.setRoads(this.network);
  }

  coveredPx() {
    const floats = getComputedStyle(byId("trip")).position === "absolute";
    return floats ? byId("trip").getBoundingClientRect().right : 0;
  }

  fit(bounds) {
    this.map.invalidateSize({ pan: false });
    fitMap(this.map, bounds, this.coveredPx());
  }

  change(changes) {
    if (!this.trip) return;
    Object.assign(this.trip, changes);
    memory.write("commute", fragmentOf({ ...this.trip, date: "" }));
    this.record();
    this.draw();
    this.refresh();
  }

  address() {
    return new URL(`#${fragmentOf(this.trip)}`, location.href).href;
  }

  // Browsers limit how often the address may change, and a drag changes it at every frame.
  record() {
    clearTimeout(this.recording);
    this.recording = setTimeout(() => history.replaceState(null, "", this.address()), 150);
  }

  forget() {
    clearTimeout(this.recording);
    memory.write("commute", null);
    history.replaceState(null, "", location.pathname);
    this.open({ ...tripOf(""), network: this.network.name });
  }

  draw() {
    this.form.show(this.trip, this.network);
    this.handles.show(this.trip.places, this.line);
    byId("map").classList.toggle("picking", this.trip.places.some((place) => !place.ask));
  }

  // A track cannot be edited, so a few vias along it take its place.
  editPlaces(edit, keepShape = true) {
    const { line, trip } = this;
    const places = [...trip.places];
    if (trip.track && keepShape && line.length > 2) {
      const vias = Array.from({ length: VIAS_FOR_A_TRACK }, (_, index) => {
        const at = Math.floor(((index + 1) * (line.length - 1)) / (VIAS_FOR_A_TRACK + 1));
        return placeAt(L.latLngBounds(line[at], line[at + 1]).getCenter());
      });
      places.splice(1, 0, ...vias);
    }
    edit(places);
    this.change({ places, track: "" });
  }

  move(index, latLng) {
    this.editPlaces((places) => (places[index] = placeAt(latLng)), false);
  }

  setPlace(index, place) {
    this.reframe = "always";
    const padding = { paddingTopLeft: [this.coveredPx() + 60, 60], paddingBottomRight: [60, 60] };
    if (place.point) this.map.panInside(place.point, { ...padding, animate: false });
    this.editPlaces((places) => (places[index] = place), false);
  }

  pick(latLng) {
    const index = this.trip?.places.findIndex((place) => !place.ask) ?? -1;
    if (index < 0 || this.trip.track) return;
    this.reframe = "if needed";
    this.move(index, latLng);
  }

  insertVia(latLng) {
    const along = (point) => nearestIndex(this.map, this.line, point);
    let index;
    this.editPlaces((places) => {
      const isBefore = ({ point }) => point && along(point) <= along(latLng);
      index = places.slice(1, -1).findLastIndex(isBefore) + 2;
      places.splice(index, 0, placeAt(latLng));
    });
    return index;
  }

  search(text) {
    return callNetwork(this.network.name, `/search?${new URLSearchParams({ q: text, limit: 6 })}`);
  }

  acceptDrops() {
    const mark = (on) => byId("map").classList.toggle("dropping", on);
    addEventListener("dragover", (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      mark(true);
    });
    addEventListener("dragleave", () => mark(false));
    addEventListener("drop", (event) => {
      mark(false);
      if (!event.dataTransfer.files.length) return;
      event.preventDefault();
      this.follow(event.dataTransfer.files[0]);
    });
  }

  // The matched line stands for the file from then on: it is small enough for an address.
  async follow(file) {
    if (!file || !this.network) return;
    this.form.say(`Finding the roads of ${file.name}…`);
    try {
      const { polyline, notes } = await callNetwork(this.network.name, "/match", file);
      this.trackNotes = { track: polyline, notes };
      this.reframe = "always";
      this.change({ track: polyline, places: [noPlace(), noPlace()] });
    } catch (error) {
      this.form.say(`${file.name}: ${error.message}`, true);
    }
  }

  async ask() {
    const { trip, network } = this;
    const places = trip.places;
    clearTimeout(this.retry);
    if (!hasWay(trip) || !trip.visit) return this.showNothing(this.nextStep());
    byId("results").classList.add("stale");
    try {
      const answer = await callNetwork(network.name, "/skyline?format=page", queryOf(trip));
      if (trip === this.trip) this.showAnswer(answer, places === trip.places);
    } catch (error) {
      if (!(error instanceof ServiceError)) throw error;
      if (error.passing) this.retry = setTimeout(this.refresh, RETRY_MS);
      if (trip === this.trip) this.showNothing(error.message, true);
    } finally {
      byId("results").classList.remove("stale");
    }
  }

  nextStep() {
    if (hasWay(this.trip)) return "Say where you want to stop.";
    if (this.trip.places[0].ask) return "Now the end: type it, or pick it on the map.";
    return "Type your start or pick it on the map, or drop a recorded track here.";
  }

  showNothing(why, isError = false) {
    this.results.clear(this.network.closures);
    this.form.say(why, isError);
    this.map.invalidateSize({ pan: false });
    this.draw();
  }

  showAnswer(answer, isCurrent) {
    const { track, places } = this.trip;
    if (track && this.trackNotes?.track === track) answer.warnings = this.trackNotes.notes;
    this.results.show(answer);
    this.form.say(track || places.length > 2 ? "" : "Not your usual way? Drag the line onto it.");
    this.map.invalidateSize({ pan: false });
    if (isCurrent) {
      this.describeEnds(answer.preferred);
      if (this.reframe === "always" || (this.reframe && !this.isInView(answer.bounds))) {
        this.fit(answer.bounds);
      }
      this.reframe = null;
    }
    this.draw();
  }

  isInView(bounds) {
    const view = L.bounds([this.coveredPx(), 0], this.map.getSize());
    return bounds.every((corner) => view.contains(this.map.latLngToContainerPoint(corner)));
  }

  // A point learns its street from the answer, and a name its point.
  describeEnds({ line, endStreets }) {
    const { places, track } = this.trip;
    for (const end of line.length ? [0, -1] : []) {
      const place = places.at(end);
      if (track) Object.assign(place, placeAt(line.at(end)));
      place.point ??= line.at(end);
      if (place.unnamed && endStreets.at(end)) place.label = `Near ${endStreets.at(end)}`;
    }
  }
}

new Planner().open(tripOf(location.hash.slice(1) || memory.read("commute") || ""));
