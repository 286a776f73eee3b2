// An answer on the map, in the chart and in the list, and the choice that the three share.

const stopsOf = (route) => route.stops.map((stop) => stop.id).join("\n");
const paragraphs = (texts) => texts.map((text) => html("p", {}, text));

class Results {
  constructor(map) {
    this.map = map;
    this.layers = L.layerGroup().addTo(map);
    this.legend = createLegend();
    this.spot = L.circleMarker([0, 0], { radius: 7, className: "spot", interactive: false });
    this.showAll = false;
    this.wanted = null; // the stops of the route that was chosen last, which later answers keep
    this.onChoice = () => {};
    byId("folding").lastChild.addEventListener("click", () => {
      this.showAll = !this.showAll;
      this.show(this.answer);
    });
  }

  // With no answer, there are only the closures.
  clear(closures = []) {
    this.answer = null;
    this.legend.remove();
    this.layers.clearLayers();
    drawClosures(this.layers, closures);
    byId("results").querySelectorAll("[id]:not(#folding)").forEach((n) => n.replaceChildren());
    byId("folding").hidden = true;
  }

  show(answer) {
    this.answer = answer;
    const routes = answer.routes.filter((route) => this.showAll || !route.folded);
    routes.forEach((route, index) => (route.number = index + 1));
    const choose = (route) => this.choose(route);
    this.showWords(answer);
    this.legend.addTo(this.map);
    this.layers.clearLayers();
    drawClosures(this.layers, answer.closures);
    this.views = [
      drawRoutes(this.layers, routes, answer.preferred, choose),
      drawChart(routes, answer.preferred, choose),
      drawList(routes, choose, (point) => this.showPoint(point)),
    ];
    const kept = routes.filter((route) => stopsOf(route) === this.wanted);
    if (routes.length) this.mark(kept.find((route) => !route.folded) ?? kept[0] ?? routes[0]);
  }

  showWords(answer) {
    const headline = this.showAll ? answer.wholeHeadline : answer.headline;
    // A screen reader says the headline whenever it is written.
    if (byId("headline").textContent !== headline) byId("headline").textContent = headline;
    byId("setting").textContent = answer.setting;
    byId("warnings").replaceChildren(...paragraphs(answer.warnings));
    byId("caveats").replaceChildren(...paragraphs([...answer.remarks, ...answer.caveats]));
    const folding = byId("folding");
    folding.hidden = !answer.folding;
    folding.firstChild.textContent = this.showAll ? "Some are nearly the same." : answer.folding;
    folding.lastChild.textContent = this.showAll ? "Fold them" : "Show all";
  }

  choose(route) {
    this.wanted = stopsOf(route);
    this.mark(route);
    this.map.panInside(route.stops[0].walk.at(-1), { padding: [30, 30] });
    const mapStays = byId("results").offsetLeft || getComputedStyle(byId("map")).position === "sticky";
    if (mapStays) document.querySelector(".card.chosen").scrollIntoView({ block: "nearest" });
    this.onChoice();
  }

  mark(route) {
    for (const node of document.querySelectorAll("[data-route]")) {
      const chosen = Number(node.dataset.route) === route.number;
      node.classList.toggle("chosen", chosen);
      if (node.matches("button, [role=button]")) node.setAttribute("aria-pressed", chosen);
    }
    this.layers.removeLayer(this.spot);
    this.views.forEach((show) => show(route));
  }

  showPoint(point) {
    this.spot.setLatLng(point).addTo(this.layers).bringToFront();
    this.map.setView(point, Math.max(this.map.getZoom(), 17));
    byId("map").scrollIntoView({ block: "nearest" });
  }
}
