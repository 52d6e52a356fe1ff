// The proof of a solve: the bounds between which the best plan's cost lies.
import { el } from "../core/dom.js";
import { amount, gap, known } from "../core/format.js";
import { _ } from "../core/i18n.js";
import { figure, figures } from "./blocks.js";
import { lineChart } from "./charts.js";
import { note } from "./messages.js";

const MOST_POINTS = 200;

function traceChart(trace) {
  const last = [trace.at(-1)?.lower_bound, trace.at(-1)?.upper_bound].filter(known);
  // The first bounds can be so loose that nothing else would show.
  const near = (bound) => known(bound) && bound >= Math.min(...last) / 2 && bound <= Math.max(...last) * 1.5;
  const stride = Math.ceil(trace.length / MOST_POINTS);
  const thinned = trace.filter((_point, index) => (trace.length - 1 - index) % stride === 0);
  const series = (style, side) => ({
    style,
    points: thinned.filter((point) => near(point[side])).map((point) => ({ x: point.iteration, y: point[side] })),
  });
  const across = { title: _("Iteration"), format: amount, smallestStep: 1 };
  return lineChart([series("upper", "upper_bound"), series("lower", "lower_bound")], across, {
    title: _("Cost"),
    format: amount,
  });
}

export function boundsOf(job) {
  const bounds = job.result ?? job.progress;
  return el(
    "div.bounds",
    figures(
      figure("lower", _("Lower bound"), amount(bounds.lower_bound)),
      figure("upper", _("Upper bound"), amount(bounds.upper_bound)),
      figure("bounds-gap", _("Gap"), gap(bounds.gap)),
    ),
    traceChart(job.trace),
    note(_("The best plan's cost lies between the bounds. They close with each iteration.")),
  );
}
