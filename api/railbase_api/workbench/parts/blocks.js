// Cards, headline figures and plain tables.
import { el } from "../core/dom.js";

export const card = (heading, ...content) => el("section.card", heading && el("h2", heading), content);

export function pageHeading(title, facts = [], actions = []) {
  const line = el("p.facts", facts.filter(Boolean).map((fact) => el("span", fact)));
  return el("div.heading", el("div", el("h1", { tabindex: -1 }, title), line), el("div.actions", actions));
}

/** One headline figure. `name` marks it for styles and tests. */
export function figure(name, label, value, remark) {
  return el("div", { "data-figure": name }, el("dt", label), el("dd", el("b", value), remark && el("small", remark)));
}

export const figures = (...content) => el("dl.figures", content);

/** A column of figures, which stand to the right. */
export const numeric = (title) => ({ title, numeric: true });

/** `columns` are titles or `numeric(title)`. Each row is a list of cells, of which the first names it. */
export function table(name, columns, rows) {
  const style = columns.map((column) => (column.numeric ? "number" : ""));
  const head = columns.map((column, index) => el(`th.${style[index]}`, { scope: "col" }, [column.title ?? column]));
  const cell = (content, index) => el(`${index ? "td" : "th"}.${style[index]}`, { scope: !index && "row" }, [content]);
  const body = el("tbody", rows.map((cells) => el("tr", cells.map(cell))));
  return el("div.scrolls", el("table", { "data-table": name }, el("thead", el("tr", head)), body));
}

/** Pairs of a label and its value. */
export const factList = (pairs) =>
  el("dl.pairs", pairs.filter(Boolean).map(([label, value]) => [el("dt", label), el("dd", value)]));

export const chips = (texts, tone = "") => texts.map((text) => el(`span.chip.${tone}`, text));
