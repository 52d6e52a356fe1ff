// The names of places, as many as fit without covering a base, a hub or each other.
import { document, getComputedStyle } from "../core/browser.js";
import { el, fill } from "../core/dom.js";

const HEIGHT = 16;
const WIDEST = 150; // as in the style sheet
const MOST_LABELS = 400;

const measure = document.createElement("canvas").getContext("2d");
const overlap = (one, other) =>
  one.x < other.x + other.width && other.x < one.x + one.width && one.y < other.y + other.height &&
  other.y < one.y + one.height;

function* positions({ x, y }, radius, width) {
  yield { x: x + radius + 2, y: y - HEIGHT / 2 };
  yield { x: x - radius - 2 - width, y: y - HEIGHT / 2 };
  yield { x: x - width / 2, y: y + radius };
  yield { x: x - width / 2, y: y - radius - HEIGHT };
  yield { x: x + radius, y: y + radius };
  yield { x: x + radius, y: y - radius - HEIGHT };
}

/** `places` are `{ name, point, radius, strong }`, most important first, with each point in the map's pixels. */
export function drawLabels(map, pane, places) {
  const size = map.getSize();
  const inView = ({ x, y, width = 0, height = 0 }) => x >= 0 && y >= 0 && x + width <= size.x && y + height <= size.y;
  const visible = places.filter(({ point }) => inView(point));
  const taken = visible.map(({ point, radius }) => ({
    x: point.x - radius,
    y: point.y - radius,
    width: 2 * radius,
    height: 2 * radius,
  }));
  const family = getComputedStyle(pane).fontFamily;
  const label = ({ name, point, radius, strong }) => {
    measure.font = `${strong ? 700 : 400} 12px ${family}`;
    const width = Math.min(WIDEST, Math.ceil(measure.measureText(name).width) + 5);
    const boxes = [...positions(point, radius, width)].map((corner) => ({ ...corner, width, height: HEIGHT }));
    const box = boxes.find((one) => inView(one) && !taken.some((other) => overlap(one, other)));
    if (!box) return null;
    taken.push(box);
    const { x, y } = map.containerPointToLayerPoint([box.x, box.y]);
    return el(`span.place-name.${strong ? "strong" : ""}`, { style: { left: `${x}px`, top: `${y}px` } }, name);
  };
  fill(pane, visible.slice(0, MOST_LABELS).map(label));
}
