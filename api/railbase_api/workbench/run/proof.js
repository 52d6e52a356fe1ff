// The solver's side of a run: bounds, settings, scenarios, and what was read.
import { el, fill } from "../core/dom.js";
import { amount, known, list, seconds, signedPercent } from "../core/format.js";
import { _ } from "../core/i18n.js";
import { card, factList } from "../parts/blocks.js";
import { boundsOf } from "../parts/bounds.js";
import { note } from "../parts/messages.js";
import { whatWasRead } from "../parts/what_was_read.js";
import { MODELS } from "../planning/runs.js";

const REDUCTIONS = {
  none: _("No road closes"),
  listed: _("Listed in the instance"),
  exact: _("Every way in which the roads can fail"),
  sampled: _("Sampled from the failure probabilities"),
  minimal: _("The fewest that match each failure probability"),
};

function method({ id, options, result }) {
  const { reduction, validation } = result;
  const [budget, value] = known(options.gamma) ? ["Γ", options.gamma] : ["θ", options.theta];
  const checked = validation && { cost: amount(validation.mean_cost), error: signedPercent(validation.error) };
  return factList([
    [_("Run id"), el("code", id)],
    [_("Planned for"), [MODELS[options.model], options.model === "robust" && ` (${budget} = ${list([value].flat())})`]],
    [_("Algorithm"), `${options.algorithm === "ccg" ? "C&CG" : options.algorithm}, ${options.solver.toUpperCase()}`],
    [_("Iterations"), amount(result.iterations)],
    [_("Time"), seconds(result.solve_seconds)],
    [_("Scenarios"), `${amount(reduction.count)} · ${REDUCTIONS[reduction.method]}`],
    [_("Routes"), result.rerouted ? _("The cheapest that are open") : _("The listed paths")],
    checked && [_("Cost on fresh draws"), _("{cost}; the stated cost is off by {error}", checked)],
  ]);
}

export function proofTab(body, { job, instance }) {
  const ruled = job.options.exclude.length || Object.keys(job.options.open).length;
  const bounds = card(
    _("Bounds"),
    boundsOf(job),
    ruled > 0 && note(_("The proof holds among the plans that keep this run's rules.")),
  );
  fill(
    body,
    el("div.columns", el("div.page", bounds, card(_("Method"), method(job))), card(null, whatWasRead(instance))),
  );
}
