// The result of a study: the plans for each level of caution, on the same road closures.
import { el } from "../core/dom.js";
import { amount, fillRate, percent } from "../core/format.js";
import { _ } from "../core/i18n.js";
import { card, chips, numeric, table } from "../parts/blocks.js";
import { button } from "../parts/controls.js";
import { badge, note } from "../parts/messages.js";
import { MODELS, openPlanOf, proofOf } from "../planning/runs.js";

const title = (
  { model, theta },
) => (model === "robust" ? _("{share} of the sites may run over", { share: percent(theta) }) : MODELS[model]);

const open = (job, plan) =>
  openPlanOf(job, title(plan), { model: plan.model, ...(plan.model === "robust" && { theta: plan.theta }) });

export function studyResult({ job, instance }) {
  const { plans, recommendation } = job.result;
  const advised = plans.find(({ key }) => key === recommendation.key);
  const row = (plan) => [
    plan === advised ? el("mark", title(plan)) : title(plan),
    chips(Object.keys(plan.plan).map((id) => instance.name("bases", id))),
    amount(plan.disruption.mean_cost),
    fillRate(plan.disruption.fill_rate),
    percent(plan.max_relative_regret),
    badge(proofOf(plan)),
    button(_("Open this plan"), () => open(job, plan)),
  ];
  const figures = [_("Cost at forecast demand"), _("Demand met"), _("Largest regret")].map(numeric);
  const values = { plan: title(advised), regret: percent(advised.max_relative_regret) };
  return card(
    _("How cautious to be"),
    el(
      "p.answer",
      _(
        "Recommended: {plan}. At any rise in demand tried, it costs at most {regret} more than the best of these plans.",
        values,
      ),
    ),
    table("study", [_("Planned for"), _("Bases"), ...figures, _("Proof"), ""], plans.map(row)),
    note(_("Regret is what a plan costs over the plan that would have been best, had the demand been known.")),
  );
}
