// The list of routes, and the choice that the list, the map and the chart share.

function stopLine(stop, named) {
  const state = html("span", { class: `state ${stop.open}`, title: stop.hours ?? "" }, stop.state);
  const arrival = named ? `${stop.name} at ${stop.arrive} ` : `There at ${stop.arrive} `;
  return html("span", { class: "stop" }, arrival, state);
}

function cardOf(route) {
  const figure = (value, meaning) => html("span", {}, html("strong", {}, value), ` ${meaning}`);
  const figures = [figure(route.added, "added"), figure(route.off, "off your route")];
  return html(
    "button",
    { type: "button", class: "card" },
    html("span", { class: "number" }, `${route.number}`),
    html(
      "span",
      { class: "title" },
      html("span", { class: "name" }, route.name),
      route.merit && html("span", { class: "merit" }, route.merit),
    ),
    html("span", { class: "figures" }, ...figures),
    ...route.stops.map((stop) => stopLine(stop, route.stops.length > 1)),
    ...route.directions.map((sentence) => html("span", { class: "direction" }, sentence)),
  );
}

// Returns a function that scrolls to a route, where the list scrolls beside the map.
function drawList(content, choose) {
  const list = document.getElementById("routes");
  for (const route of content.routes) {
    list.append(html("li", {}, standFor(cardOf(route), route, choose)));
  }
  return (chosen) => {
    const card = list.children[chosen.number - 1].getBoundingClientRect();
    const view = list.getBoundingClientRect();
    list.scrollTop += Math.min(card.top - view.top, Math.max(card.bottom - view.bottom, 0));
  };
}

function main() {
  const content = JSON.parse(document.getElementById("content").textContent);
  content.routes.forEach((route, index) => (route.number = index + 1));
  document.getElementById("headline").append(content.headline);
  document.getElementById("setting").append(content.setting);
  document.getElementById("caveats").append(...content.caveats.map((note) => html("p", {}, note)));

  const views = [drawMap(content, choose)];
  if (content.routes.length) {
    views.push(drawChart(content, choose), drawList(content, choose));
    choose(content.routes[0]);
  }

  function choose(route) {
    for (const node of document.querySelectorAll("[data-route]")) {
      const chosen = Number(node.dataset.route) === route.number;
      node.classList.toggle("chosen", chosen);
      if (node.matches("button, [role=button]")) node.setAttribute("aria-pressed", chosen);
    }
    views.forEach((show) => show(route));
  }
}

main();
