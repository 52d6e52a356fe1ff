// Two runs side by side: what differed in the inputs, and then in decisions, costs and fill rates.
import { comparisonAddress, runAddress } from "../core/addresses.js";
import { download, get, openReport } from "../core/api.js";
import { el, fill } from "../core/dom.js";
import { amount, fillRate, gap, signedAmount, signedPercent, sum } from "../core/format.js";
import { _, ngettext } from "../core/i18n.js";
import { card, figure, figures, numeric, pageHeading, table } from "../parts/blocks.js";
import { button } from "../parts/controls.js";
import { costKinds } from "../parts/costs.js";
import { badge, note, waiting, warningsMessage } from "../parts/messages.js";
import { noResult, watch } from "../parts/progress.js";
import { runLink } from "../parts/run_list.js";
import { baseState, decisionsOf, describeBase, isSettled } from "../planning/decisions.js";
import { loadInstance, withUnit } from "../planning/instance.js";
import { runTitle, verdictOf } from "../planning/runs.js";

const MOST_SITES = 5;
const ADDED = { text: _("Added"), tone: "good" };
const DROPPED = { text: _("Dropped"), tone: "bad" };
const CHANGED = { text: _("Changed"), tone: "doubt" };

const sameStages = (...runs) => new Set(runs.map(({ job }) => job.result.stages.map(({ id }) => id).join())).size === 1;
const fromTo = (before, after) => `${before} → ${after}`;

function headline(comparison, old, now) {
  const { before, after, cost_change: change, decisions } = comparison;
  const costs = fromTo(amount(before.objective), now.instance.money(after.objective));
  const cost = sameStages(old, now)
    ? figure(
      "change",
      _("Change in cost"),
      `${signedAmount(change, after.objective)} (${signedPercent(comparison.relative_cost_change)})`,
      costs,
    )
    : figure(
      "change",
      _("Cost of the stages planned"),
      amount(after.objective),
      _("The two runs cover different stages."),
    );
  const count = ({ plan }) => Object.keys(plan).length;
  const differ = decisions.length
    ? ngettext("{count} base differs", "{count} bases differ", decisions.length)
    : _("The plan is the same");
  return figures(
    cost,
    figure(
      "fill",
      _("Demand met"),
      fillRate(after.fill_rate),
      fromTo(fillRate(before.fill_rate), fillRate(after.fill_rate)),
    ),
    figure("bases", _("Bases"), fromTo(count(before), count(after)), differ),
    figure(
      "proof",
      _("Proof"),
      badge(verdictOf(now.job)),
      _("Gap {gap}", { gap: fromTo(gap(before.gap), gap(after.gap)) }),
    ),
  );
}

function inputsCard({ inputs, options }) {
  const lines = [...inputs, ...options].map((change) => el("li", change.message));
  return card(
    _("What was changed"),
    lines.length ? el("ul", { "data-part": "changes" }, lines) : note(_("The data and the options are the same.")),
  );
}

function decisionsCard({ decisions, after }, old, now) {
  const side = (run, id) => {
    const { stock = {} } = decisionsOf(run.job.result, id) ?? {};
    const held = Object.values(stock).map((kept) => (typeof kept === "number" ? kept : sum(Object.values(kept))));
    const quantity = withUnit(Math.max(...held), run.instance.units.quantity);
    return [describeBase(run, id), held.some(Boolean) && el("small", _("Stock up to {quantity}", { quantity }))];
  };
  const row = (id, mark) => {
    const { instance } = now.instance.find("bases", id) ? now : old;
    return [instance.name("bases", id), side(old, id), side(now, id), mark && badge(mark)];
  };
  const changed = decisions.map(({ id, before, after }) => row(id, !before ? ADDED : after ? CHANGED : DROPPED));
  const same = Object.keys(after.plan).filter((id) => !decisions.some((one) => one.id === id)).map((id) => row(id));
  return card(_("Decisions"), table("decisions", [_("Base"), _("Before"), _("After"), ""], [...changed, ...same]));
}

/** A base that stands when a later run starts is listed as opening then. That alone is no change of plan. */
function onlyStands({ id, before, after }, ...runs) {
  const plain = (part) => part && !part.closing_stage && !Object.keys({ ...part.growth, ...part.stock }).length;
  const [early, late] = runs.toSorted((one, other) => other.job.result.stages.length - one.job.result.stages.length);
  if (sameStages(...runs) || !plain(before) || !plain(after) || !isSettled(late, id)) return false;
  return ["opens", "open"].includes(baseState(early.instance, early.job.result, id, late.job.result.stages[0].id));
}

/** Two runs may have planned on different samples of closures, which alone moves a cost a little. */
function freshCosts(...runs) {
  const [before, after] = runs.map(({ job }) => job.result.validation?.mean_cost);
  return before && after && note(_("Cost on fresh draws"), ": ", fromTo(amount(before), amount(after)));
}

function costsCard({ before, after }, ...runs) {
  const [scale, alike] = [after.objective, sameStages(...runs)];
  const row = (
    title,
    old,
    now,
  ) => [title, amount(old, scale), amount(now, scale), alike ? signedAmount(now - old, scale) : ""];
  const rows = costKinds(before.costs, after.costs).map(([key, title]) =>
    row(title, before.costs[key], after.costs[key])
  );
  const total = row(_("Total"), before.objective, after.objective).map((text) => el("b", text));
  const columns = ["", ...[_("Before"), _("After"), alike ? _("Difference") : ""].map(numeric)];
  const remark = alike ? freshCosts(...runs) : note(_("The two runs cover different stages."));
  return card(_("Costs"), table("costs", columns, [...rows, total]), remark);
}

function worthCard({ repriced, decisions }, { instance }) {
  if (!repriced) return null;
  const { amount: saving, confidence_interval: [low, high] } = repriced.extra_cost;
  const values = { saving: instance.money(Math.abs(saving)), low: amount(low), high: amount(high) };
  let answer = _("No: the difference is too small to tell the two plans apart.");
  if (!decisions.length) answer = _("There is nothing to change: the plan is the same.");
  else if (low > 0) answer = _("Yes: the new plan saves {saving} over keeping the old one.", values);
  else if (high < 0) answer = _("No: keeping the old plan would cost {saving} less.", values);
  const row = (title, plan) => [title, amount(plan.mean_cost), fillRate(plan.fill_rate)];
  const rows = [row(_("Keep the old plan"), repriced.old_plan), row(_("Take the new plan"), repriced.new_plan)];
  return card(
    _("Is changing the plan worth it?"),
    el("p.answer", answer),
    table("repriced", ["", numeric(_("Cost")), numeric(_("Demand met"))], rows),
    note(_("Both are priced afresh on the new data and the same road closures, so a cost can differ from its run's.")),
    low < high && note(_("With 95% confidence the saving lies between {low} and {high}.", values)),
    warningsMessage(repriced.warnings),
  );
}

function sitesCard({ sites }, { instance }) {
  const row = ({ id, before, after }) => [instance.name("sites", id), fillRate(before), fillRate(after)];
  const rows = table(
    "sites",
    [_("Site"), numeric(_("Before")), numeric(_("After"))],
    sites.slice(0, MOST_SITES).map(row),
  );
  const more = sites.length > MOST_SITES && note(_("And {count} more.", { count: sites.length - MOST_SITES }));
  return sites.length > 0 && card(_("Demand met, where it changes most"), rows, more);
}

export async function comparisonView(page, { steps: [id, otherId], signal }) {
  const first = await get(`jobs/${id}`, {}, signal);
  const other = await get(`jobs/${otherId ?? first.based_on ?? id}`, {}, signal);
  const body = el("div.page", waiting());
  const asked = { with: other.id };
  const heading = (...actions) => pageHeading(runTitle(first), [[_("Compared with"), " ", runLink(other)]], actions);
  fill(page, heading(), body);

  const runs = [];
  for (const started of [other, first]) {
    const [job, instance] = await Promise.all([
      watch(body, started, signal),
      loadInstance(started.instance_id, signal),
    ]);
    if (!job.result) return fill(body, noResult(job));
    runs.push({ job, instance });
  }
  fill(body, waiting(_("Comparing…")));
  const found = await get(`jobs/${id}/comparison`, asked, signal);
  const [old, now] = runs;
  const comparison = { ...found, decisions: found.decisions.filter((one) => !onlyStands(one, old, now)) };
  const actions = [
    el("a.button.primary", { href: runAddress(id) }, _("Open this run")),
    el("a.button", { href: comparisonAddress(other.id, id) }, _("Swap")),
    button(_("Report"), () => openReport({ job: id, ...asked })),
    button(_("Workbook"), () => download(`jobs/${id}/comparison/workbook`, asked)),
  ];
  const left = el("div.page", inputsCard(comparison), decisionsCard(comparison, old, now), sitesCard(comparison, now));
  const right = el("div.page", worthCard(comparison, now), costsCard(comparison, old, now));
  fill(
    page,
    heading(...actions),
    headline(comparison, old, now),
    warningsMessage(now.job.result.warnings, false),
    el("div.columns", left, right),
  );
}
