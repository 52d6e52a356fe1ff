// A project's plans: why each was made, and what it changed.
import { comparisonAddress, runAddress } from "../core/addresses.js";
import { el } from "../core/dom.js";
import { amount, known, moment } from "../core/format.js";
import { _ } from "../core/i18n.js";
import { card, chips, numeric, table } from "../parts/blocks.js";
import { badge } from "../parts/messages.js";
import { proofOf } from "../planning/runs.js";

const REASONS = {
  created: _("Project started"),
  advance: _("Next stage"),
  automatic_advance: _("Next stage, by its date"),
  forecast: _("New forecast"),
  options: _("Changed options"),
  correction: _("Corrected bases"),
  schedule: _("On schedule"),
  request: _("On request"),
};
const STATUSES = {
  pending: { text: _("Running"), tone: "busy" },
  superseded: { text: _("Superseded"), tone: "" },
  failed: { text: _("Failed"), tone: "bad" },
  cancelled: { text: _("Cancelled"), tone: "doubt" },
};

export const projectTitle = (project) => project.name || _("Untitled project");
export const statusOf = (status, plan) => STATUSES[status] ?? proofOf(plan);

function moves(instance, changes) {
  const named = (move) => instance.name("bases", move.base);
  const moved = (move) => `${named(move)} → ${instance.name("stages", move.stage)}`;
  return [
    chips(changes.added.map((move) => `+ ${named(move)}`), "good"),
    chips(changes.dropped.map((move) => `− ${named(move)}`), "bad"),
    chips([...changes.brought_forward, ...changes.put_off].map(moved), "doubt"),
  ];
}

export function historyCard(instance, plans) {
  const row = (plan) => {
    const previous = plans.find(({ number }) => number === plan.changes?.previous_number);
    return [
      [
        el("a", { href: runAddress(plan.job_id) }, `${plan.number}. ${REASONS[plan.reason]}`),
        el("small", moment(plan.created_at)),
      ],
      instance.name("stages", plan.stage),
      plan.changes ? moves(instance, plan.changes) : "",
      amount(plan.objective),
      known(plan.changes?.saving) ? amount(plan.changes.saving) : "",
      badge(statusOf(plan.status, plan)),
      previous && el("a", { href: comparisonAddress(plan.job_id, previous.job_id) }, _("Comparison")),
    ];
  };
  const columns = [
    _("Plan"),
    _("From stage"),
    _("What it changed"),
    numeric(_("Cost")),
    numeric(_("Saved by changing")),
    _("How it ended"),
    "",
  ];
  return card(_("Latest plans"), table("plans", columns, plans.map(row)));
}
