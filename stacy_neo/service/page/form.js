// The form: it shows the trip, and tells the planner of each change.

const USUAL_STOPS = ["supermarket", "fuel", "cafe", "pharmacy", "atm", "bakery", "charging_station"];
const SPOKEN = { atm: "Cash", cafe: "Café" };
const TEXT_FIELDS = ["visit", "name", "then", "dwell"];

function favouritesOf(network) {
  const stored = Object.keys(network.categories);
  return [...new Set([...USUAL_STOPS.filter((kind) => stored.includes(kind)), ...stored])].slice(0, 4);
}

function localNow(timeZone) {
  const [date, time] = new Date().toLocaleString("sv-SE", { timeZone }).split(" ");
  return { date, time: time.slice(0, 4) };
}

class Form {
  constructor(planner) {
    this.planner = planner;
    this.fields = [];
    const on = (id, type, handler) => byId(id).addEventListener(type, (e) => handler(e.target, e));
    const change = (changes) => planner.change(changes);
    on("trip", "submit", (_, event) => event.preventDefault());
    for (const id of TEXT_FIELDS) on(id, "change", ({ value }) => change({ [id]: value.trim() }));
    on("visit", "focus", (input) => input.select());
    on("open", "change", ({ checked }) => change({ open: checked ? "yes" : "" }));
    on("time", "input", ({ value }) => value && change({ time: value }));
    on("date", "change", ({ value }) => change({ date: value, time: byId("time").value }));
    on("minute", "input", ({ value }) => {
      change({ time: new Date(value * 60_000).toISOString().slice(11, 16) });
    });
    on("now", "click", () => change({ date: "", time: "" }));
    on("network", "change", ({ value }) => planner.open(tripOf(new URLSearchParams({ network: value }))));
    on("swap", "click", () => planner.editPlaces((places) => places.reverse()));
    on("add-via", "click", () => {
      planner.editPlaces((places) => places.splice(-1, 0, noPlace()));
      this.fields.at(-2).input.focus();
    });
    on("track", "click", (target) => target.matches("button") && change({ track: "" }));
    on("pick-track", "click", () => byId("track-file").click());
    on("track-file", "change", (input) => planner.follow(input.files[0]).then(() => (input.value = "")));
    on("forget", "click", () => planner.forget());
    on("share", "click", () => this.share());
  }

  showNetworks(names, network) {
    byId("network").replaceChildren(...names.map((name) => html("option", { value: name }, name)));
    byId("network").value = network.name;
    const kinds = Object.keys(network.categories);
    byId("categories").replaceChildren(...kinds.map((kind) => html("option", { value: kind })));
    const pills = favouritesOf(network).map((visit) => {
      const words = SPOKEN[visit] ?? visit[0].toUpperCase() + visit.slice(1).replaceAll("_", " ");
      return button({ class: "pill", value: visit }, () => this.planner.change({ visit }), words);
    });
    byId("favourites").replaceChildren(...pills);
  }

  show(trip, network) {
    if (this.fields.length !== trip.places.length) this.makeFields(trip.places.length);
    trip.places.forEach((place, index) => this.fields[index].show(place));
    const now = localNow(network.timezone);
    const time = trip.time || now.time;
    const minute = Number(time.slice(0, 2)) * 60 + Number(time.slice(3));
    const values = { ...trip, time, minute, date: trip.date || now.date };
    for (const id of [...TEXT_FIELDS, "time", "date", "minute"]) {
      if (byId(id) !== document.activeElement) byId(id).value = values[id];
    }
    byId("minute").setAttribute("aria-valuetext", time);
    byId("now").setAttribute("aria-pressed", !trip.time);
    byId("open").checked = Boolean(trip.open);
    byId("track").hidden = !trip.track;
    for (const pill of byId("favourites").children) {
      pill.setAttribute("aria-pressed", pill.value === trip.visit);
    }
  }

  makeFields(count) {
    const { planner } = this;
    this.fields.forEach((field) => (field.typing = false));
    this.fields = Array.from({ length: count }, (_, index) => {
      const end = { 0: "From", [count - 1]: "To" }[index];
      const set = (place) => planner.setPlace(index, place);
      const field = new PlaceField(end ?? "Via", (text) => planner.search(text), set);
      const remove = () => {
        planner.editPlaces((places) => places.splice(index, 1));
        byId("swap").focus();
      };
      const cross = [{ class: "square", "aria-label": "Remove this via" }, remove];
      if (!end) field.node.append(button(...cross, icon("M7 7l10 10M17 7L7 17")));
      return field;
    });
    byId("places").replaceChildren(...this.fields.map((field) => field.node));
  }

  say(text, isError = false) {
    if (byId("status").textContent !== text) byId("status").textContent = text;
    byId("status").classList.toggle("error", isError);
  }

  async share() {
    const url = this.planner.address();
    try {
      if (navigator.share) return await navigator.share({ url });
      await navigator.clipboard.writeText(url);
      this.say("The link to this trip is copied.");
    } catch (error) {
      if (error.name !== "AbortError") this.say(`Copy this link: ${url}`);
    }
  }
}
