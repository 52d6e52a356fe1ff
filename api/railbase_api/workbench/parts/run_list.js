// Runs as the rows of a table.
import { comparisonAddress, runAddress } from "../core/addresses.js";
import { el } from "../core/dom.js";
import { amount, moment } from "../core/format.js";
import { _ } from "../core/i18n.js";
import { runKind, runTitle, verdictOf } from "../planning/runs.js";
import { numeric, table } from "./blocks.js";
import { badge } from "./messages.js";

const MOST_CHANGES = 2;

export const runLink = (job) => el("a", { href: runAddress(job.id) }, runTitle(job));
export const comparable = (job) => job.kind === "solve" && Boolean(job.termination);

function changesOf(job) {
  if (!job.changes || job.kind !== "solve") return "";
  const changes = [...job.changes.inputs, ...job.changes.options];
  const lines = changes.slice(0, MOST_CHANGES).map((change) => el("small", change.message));
  const more = changes.length - lines.length;
  const compared = comparable(job) && el("a", { href: comparisonAddress(job.id, job.based_on) }, _("Comparison"));
  return el("div.changes", lines, more > 0 && el("small", _("And {count} more.", { count: more })), compared);
}

/** `control` gives what stands before a run's name, such as a box to tick. */
export function runTable(jobs, control = () => null) {
  const row = (job) => [
    el("div.run", control(job), el("div", runLink(job), el("small", runKind(job)))),
    job.instance_name ?? "",
    changesOf(job),
    el("time", { datetime: job.created_at }, moment(job.created_at)),
    amount(job.objective),
    badge(verdictOf(job)),
  ];
  const columns = [
    _("Run"),
    _("Instance"),
    _("Changed from its parent"),
    _("Date"),
    numeric(_("Cost")),
    _("How it ended"),
  ];
  return table("runs", columns, jobs.map(row));
}
