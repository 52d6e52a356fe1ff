// What a plan's cost is made of.
import { el } from "../core/dom.js";
import { amount, percent, sum } from "../core/format.js";
import { _ } from "../core/i18n.js";
import { numeric, table } from "./blocks.js";

const COST_TITLES = {
  build: _("Building"),
  operating: _("Operating"),
  purchase: _("Purchase"),
  transport: _("Transport"),
  holding: _("Holding stock"),
  shortage: _("Shortage"),
  overstock: _("Overstock"),
};

/** Pairs of a key and its title, for each kind of cost that any of the plans has. */
export const costKinds = (...costs) => Object.entries(COST_TITLES).filter(([key]) => costs.some((one) => one[key]));

export function costTable(costs) {
  const total = sum(Object.values(costs));
  const row = ([key, title]) => {
    const bar = el("span.bar", el("i", { style: { width: `${(100 * costs[key]) / total}%` } }));
    return [title, bar, amount(costs[key], total), percent(costs[key] / total)];
  };
  const rows = [...costKinds(costs).map(row), [el("b", _("Total")), "", el("b", amount(total)), ""]];
  return table("costs", ["", "", numeric(_("Cost")), numeric(_("Share"))], rows);
}
