// A field for a place, which suggests names as one types.

let fieldsMade = 0;

class PlaceField {
  // `search` gives the hits for a text, and `set` is told of the place that was settled on.
  constructor(title, search, set) {
    const id = `suggestions-${fieldsMade++}`;
    this.input = html("input", {
      role: "combobox",
      placeholder: "Type, or pick on the map",
      spellcheck: false,
      "aria-label": title,
      "aria-autocomplete": "list",
      "aria-controls": id,
    });
    this.list = html("ul", { id, class: "suggestions", role: "listbox", "aria-label": "Places" });
    this.node = html("div", { class: "field" }, html("span", {}, title), this.input, this.list);
    Object.assign(this, { search, set, typing: false });
    this.suggest(null);
    const lookUp = oneAtATime(() => this.lookUp());
    this.input.addEventListener("input", () => {
      this.typing = true;
      this.highlight(-1);
      lookUp();
    });
    this.input.addEventListener("focus", () => this.input.select());
    this.input.addEventListener("keydown", (event) => this.onKey(event));
    this.input.addEventListener("blur", () => this.settle());
    this.list.addEventListener("mousedown", (event) => event.preventDefault()); // keeps the focus
  }

  show(place) {
    this.place = place;
    if (!this.typing && this.input.value !== place.label) this.input.value = place.label;
  }

  async lookUp() {
    const text = this.input.value.trim();
    const isName = text.length > 1 && /\p{L}/u.test(text);
    const hits = isName ? await this.search(text).catch(() => null) : null;
    if (this.typing) this.suggest(hits);
  }

  // A list that comes late must not take away what the arrow keys have picked.
  suggest(hits) {
    const picked = this.hits?.[this.at]?.label;
    this.hits = hits ?? [];
    const options = this.hits.map((hit, index) => {
      const option = html("li", { role: "option", id: `${this.list.id}-${index}` }, hit.label);
      option.addEventListener("click", () => this.settle(hit));
      return option;
    });
    const none = html("li", { role: "option", "aria-disabled": true }, "No such place on this map");
    this.list.replaceChildren(...(options.length ? options : [none]));
    this.list.hidden = !hits;
    this.input.setAttribute("aria-expanded", Boolean(hits));
    this.highlight(this.hits.findIndex((hit) => hit.label === picked));
  }

  highlight(index) {
    this.at = index;
    [...this.list.children].forEach((option, i) => option.setAttribute("aria-selected", i === index));
    this.input.setAttribute("aria-activedescendant", this.list.children[index]?.id ?? "");
  }

  onKey(event) {
    const count = this.hits.length;
    if (event.key === "ArrowDown" && count) this.highlight((this.at + 1) % count);
    else if (event.key === "ArrowUp" && count) this.highlight((Math.max(this.at, 0) || count) - 1);
    else if (event.key === "Enter") this.settle();
    else if (event.key === "Escape") this.stopTyping();
    else return;
    event.preventDefault();
  }

  // Text with no hit picked goes to the service as it is, which says so if it fits several places.
  settle(hit = this.hits[this.at]) {
    if (!this.typing) return;
    const text = hit ? `${hit.label}@${pointText([hit.lat, hit.lon])}` : this.input.value.trim();
    this.stopTyping();
    this.set(placeOf(text));
  }

  stopTyping() {
    this.typing = false;
    this.suggest(null);
    this.show(this.place);
  }
}
