// A small chart of points joined by lines.
import { svg } from "../core/dom.js";

const [WIDTH, HEIGHT] = [540, 300];
const MARGIN = { left: 84, right: 28, top: 32, bottom: 46 };
const TICKS = 5;

/** Round ticks that span the values, and the position of a value between `start` and `end`. */
function axis(values, start, end, smallestStep = 0) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const rough = Math.max((high - low || Math.abs(high) / 100 || 1) / TICKS, smallestStep);
  const step = [1, 2, 5, 10].map((digit) => digit * 10 ** Math.floor(Math.log10(rough))).find((size) => size >= rough);
  const last = Math.ceil(high / step - 1e-9);
  const first = Math.min(Math.floor(low / step + 1e-9), last - 1);
  const ticks = Array.from({ length: last - first + 1 }, (_tick, index) => (first + index) * step);
  return { ticks, at: (value) => start + ((end - start) * (value / step - first)) / (last - first) };
}

/**
 * `series` are `{ style, points: [{ x, y, title, style }] }`.
 * `across` and `up` are the axes, as `{ title, format, smallestStep }`.
 */
export function lineChart(series, across, up) {
  const points = series.flatMap((line) => line.points);
  if (!points.length) return null;
  const x = axis(points.map((point) => point.x), MARGIN.left, WIDTH - MARGIN.right, across.smallestStep);
  const y = axis(points.map((point) => point.y), HEIGHT - MARGIN.bottom, MARGIN.top, up.smallestStep);
  const dot = (point) =>
    svg(
      `circle.${point.style ?? ""}`,
      { cx: x.at(point.x), cy: y.at(point.y) },
      point.title && svg("title", point.title),
    );
  const line = (one) =>
    svg("polyline", { points: one.points.map((point) => `${x.at(point.x)},${y.at(point.y)}`).join(" ") });
  return svg(
    "svg.chart",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": `${up.title} / ${across.title}` },
    y.ticks.map((tick) => [
      svg("line", { x1: MARGIN.left, x2: WIDTH - MARGIN.right, y1: y.at(tick), y2: y.at(tick) }),
      svg("text.up", { x: MARGIN.left - 10, y: y.at(tick) + 4 }, up.format(tick)),
    ]),
    x.ticks.map((tick) => svg("text.across", { x: x.at(tick), y: HEIGHT - MARGIN.bottom + 20 }, across.format(tick))),
    svg("text.across", { x: (MARGIN.left + WIDTH - MARGIN.right) / 2, y: HEIGHT - 4 }, across.title),
    svg("text", { x: 4, y: 12 }, up.title),
    series.map((one) => svg(`g.${one.style}`, line(one), one.points.map(dot))),
  );
}
