// The result of an evaluation: what a given plan costs.
import { el } from "../core/dom.js";
import { amount, fillRate, percent } from "../core/format.js";
import { _ } from "../core/i18n.js";
import { card, figure, figures } from "../parts/blocks.js";
import { costTable } from "../parts/costs.js";
import { timeline } from "../parts/timeline.js";

export function evaluationResult({ job: { result, options }, instance }) {
  const { plan, growth, closing } = result;
  return [
    figures(
      figure("cost", _("Mean cost"), amount(result.mean_cost), instance.units.currency),
      figure("tail", _("In the costliest 5% of outcomes"), amount(result.cvar_95), instance.units.currency),
      figure("fill", _("Demand met"), fillRate(result.fill_rate)),
      figure("shortage", _("Chance of a shortage"), percent(result.shortage_probability)),
    ),
    el(
      "div.columns.mapped",
      card(_("What to build, and when"), timeline(instance, { plan, growth, closing }, options)),
      card(_("Costs"), costTable(result.costs)),
    ),
  ];
}
