// Tags are the markers and labels on the map. One that would hide another steps aside, and a
// leader line leads back to its point.

/** @import { Point } from "./answer.mjs" */

/** Who gets a place first. */
const PRECEDENCE = [".end", ".via", ".pin", ".label", ".barrier"];
/** What lies over the map. */
const COVERS = ".leaflet-control, .covers-map";
const STEP_PX = 6;
const MOST_LEADER_PX = 120;
const MOST_SIGN_LEADER_PX = 36;
const SPACING_PX = 2;

/**
 * @param {Point} point
 * @param {string} className One that `PRECEDENCE` knows.
 * @param {string} text
 * @param {L.MarkerOptions} options
 */
export function tag(point, className, text, options = {}) {
  const look = { className: `tag ${className}`, html: html("span", {}, text), iconSize: undefined };
  return L.marker(point, { icon: L.divIcon(look), keyboard: false, ...options });
}

/**
 * A label stands beside the pin whose `data-stop` is its own.
 * @param {L.Map} map
 */
export function arrangeTags(map) {
  const frame = map.getContainer();
  const view = L.bounds([0, 0], map.getSize());
  const taken = [...document.querySelectorAll(COVERS)].map((node) => boxOf(node, frame));
  const nodes = PRECEDENCE.flatMap((kind) => [...frame.querySelectorAll(`.tag${kind}`)]).filter(
    (node) => node instanceof HTMLElement,
  );
  // All sizes are read before any style is written, so that the page is laid out once.
  const halves = nodes.map((node) => L.point(node.offsetWidth, node.offsetHeight).divideBy(2));
  /** @type {Map<string | undefined, L.Point>} */
  const pins = new Map();
  /** @type {HTMLElement[]} */
  const leaders = [];
  nodes.forEach((node, index) => {
    const own = map.layerPointToContainerPoint(L.DomUtil.getPosition(node));
    const anchor = (node.matches(".label") && pins.get(node.dataset.stop)) || own;
    const isSign = node.matches(".barrier");
    const mostPx = isSign ? MOST_SIGN_LEADER_PX : MOST_LEADER_PX;
    const box = view.contains(anchor) ? freeBox(anchor, halves[index], mostPx, view, taken) : null;
    const centre = box?.getCenter() ?? anchor;
    if (box) taken.push(box);
    if (node.matches(".pin")) pins.set(node.dataset.stop, centre);
    // With no room, a name or a sign is left out: the list and the red line still tell it.
    node.classList.toggle("crowded", !box && (isSign || node.matches(".label")));
    const by = centre.subtract(own).round();
    node.style.translate = `calc(${by.x}px - 50%) calc(${by.y}px - 50%)`;
    if (centre.distanceTo(anchor) < 1) return;
    const [from, to] = [anchor, centre].map((point) => map.containerPointToLayerPoint(point));
    leaders.push(leader(from, to, node.style.getPropertyValue("--route")));
  });
  // This pane lies under the markers, so that no line crosses one.
  map.getPane("shadowPane")?.replaceChildren(...leaders);
}

/**
 * @param {Element} node
 * @param {Element} frame
 */
function boxOf(node, frame) {
  const [own, { x, y }] = [node.getBoundingClientRect(), frame.getBoundingClientRect()];
  return L.bounds([own.left - x, own.top - y], [own.right - x, own.bottom - y]);
}

/**
 * The box nearest to the anchor that lies in view and overlaps nothing.
 * @param {L.Point} anchor
 * @param {L.Point} half Half of the tag's size.
 * @param {number} mostPx How far its edge may be from the anchor.
 * @param {L.Bounds} view
 * @param {L.Bounds[]} taken
 */
function freeBox(anchor, half, mostPx, view, taken) {
  const reach = half.add([SPACING_PX, SPACING_PX]);
  /** @param {L.Point} offset */
  const boxAt = (offset) =>
    L.bounds(anchor.add(offset).subtract(reach), anchor.add(offset).add(reach));
  /** @param {L.Bounds} box */
  const isFree = (box) => view.contains(box) && !taken.some((other) => other.overlaps(box));
  const own = boxAt(L.point(0, 0));
  if (isFree(own)) return own;
  let [best, least] = [/** @type {L.Bounds | null} */ (null), Infinity];
  const [columns, rows] = [half.x, half.y].map((px) => Math.ceil((px + mostPx) / STEP_PX));
  for (let y = -rows * STEP_PX; y <= rows * STEP_PX; y += STEP_PX) {
    for (let x = -columns * STEP_PX; x <= columns * STEP_PX; x += STEP_PX) {
      // The edge counts most. The centre settles ties, so that a label stands squarely by its pin.
      const edgePx = Math.hypot(
        Math.max(Math.abs(x) - half.x, 0),
        Math.max(Math.abs(y) - half.y, 0),
      );
      const cost = edgePx + Math.hypot(x, y) / 8;
      const box = cost < least && boxAt(L.point(x, y));
      if (box && isFree(box)) [best, least] = [box, cost];
    }
  }
  return best;
}

/**
 * @param {L.Point} from
 * @param {L.Point} to
 * @param {string} colour
 */
function leader(from, to, colour) {
  const node = html("i", { class: "leader leaflet-zoom-hide" });
  node.style.width = `${from.distanceTo(to)}px`;
  node.style.translate = `${from.x}px ${from.y}px`;
  node.style.rotate = `${Math.atan2(to.y - from.y, to.x - from.x)}rad`;
  node.style.setProperty("--route", colour);
  return node;
}
