"use strict";

const byId = (id) => document.getElementById(id);
const GIVEN = JSON.parse(byId("given").textContent);

// Children that are strings become text nodes, so a name is never read as markup.
function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.filter(Boolean));
  return node;
}

function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

// Icons are strokes on a grid of 24 by 24.
function icon(path) {
  const frame = { class: "icon", viewBox: "0 0 24 24", "aria-hidden": true };
  return svg("svg", frame, svg("path", { d: path }));
}

function button(attributes, action, ...children) {
  const node = html("button", { type: "button", ...attributes }, ...children);
  node.addEventListener("click", action);
  return node;
}

// Makes a node stand for a route: it has the route's colour, and a click chooses the route.
function standFor(node, route, choose) {
  node.dataset.route = route.number;
  node.style.setProperty("--route", route.colour);
  node.addEventListener("click", () => choose(route));
  if (node.getAttribute("role") === "button") {
    node.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      choose(route);
    });
  }
  return node;
}
