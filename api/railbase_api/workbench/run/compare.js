// The runs to compare a run with: its what-ifs, and any other.
import { comparisonAddress, runsAddress } from "../core/addresses.js";
import { get } from "../core/api.js";
import { el, fill } from "../core/dom.js";
import { amount, fillRate, moment, signedPercent } from "../core/format.js";
import { _ } from "../core/i18n.js";
import { card, numeric, table } from "../parts/blocks.js";
import { badge, note } from "../parts/messages.js";
import { comparable, runLink } from "../parts/run_list.js";
import { verdictOf } from "../planning/runs.js";

const [MOST_WHAT_IFS, MOST_OTHERS] = [100, 12];

function candidates(job, others) {
  const row = (other) => {
    const [newer, older] = new Date(other.created_at) > new Date(job.created_at) ? [other, job] : [job, other];
    const alike = other.based_on === job.id && other.options.from_stage === job.options.from_stage && job.objective > 0;
    return [
      [runLink(other), el("small", moment(other.created_at))],
      amount(other.objective),
      alike ? signedPercent(other.objective / job.objective - 1) : "",
      fillRate(other.fill_rate),
      badge(verdictOf(other)),
      el("a.button", { href: comparisonAddress(newer.id, older.id) }, _("Compare")),
    ];
  };
  const columns = [_("Run"), ...[_("Cost"), _("Difference"), _("Demand met")].map(numeric), _("How it ended"), ""];
  return others.length ? table("candidates", columns, others.map(row)) : note(_("None yet."));
}

export async function compareTab(body, { job }, { signal }) {
  const solves = async (query) => (await get("jobs", { kind: "solve", ...query }, signal)).items.filter(comparable);
  const [whatIfs, recent] = await Promise.all([
    solves({ based_on: job.id, limit: MOST_WHAT_IFS }),
    solves({ limit: MOST_OTHERS }),
  ]);
  const others = recent.filter((other) => other.id !== job.id && other.based_on !== job.id);
  fill(
    body,
    card(_("What-ifs made from this run"), candidates(job, whatIfs)),
    card(_("Other recent runs"), candidates(job, others), el("p", el("a", { href: runsAddress() }, _("All runs")))),
  );
}
