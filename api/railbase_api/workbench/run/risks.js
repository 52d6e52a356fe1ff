// Where the plan is weakest: its roads, its bases and its sites.
import { runAddress } from "../core/addresses.js";
import { get } from "../core/api.js";
import { el, fill } from "../core/dom.js";
import { amount, fillRate, percent } from "../core/format.js";
import { _, ngettext } from "../core/i18n.js";
import { card, numeric, table } from "../parts/blocks.js";
import { note, waiting } from "../parts/messages.js";
import { isSettled } from "../planning/decisions.js";
import { makeSafe } from "../planning/road_risks.js";
import { forbidBase } from "../planning/what_ifs.js";
import { askButton } from "../what_ifs/question.js";

const MOST_ROWS = 10;

const onMap = ({ job, instance }, table, id) =>
  el("a", { href: runAddress(job.id, "", { [table]: id }) }, instance.name(table, id));

function roadsCard(run, roads) {
  const row = ({ id, roads: stretch = [], failure_probability: risk, saving }) => [
    [
      onMap(run, "roads", id),
      stretch.length > 1 &&
      el("small", ngettext("a stretch of {count} road", "a stretch of {count} roads", stretch.length)),
    ],
    percent(risk),
    amount(saving),
    askButton(run, _("Make it safe"), () => makeSafe(run, [...new Set([id, ...stretch])])),
  ];
  const rows = roads.filter(({ saving }) => saving > 0).slice(0, MOST_ROWS).map(row);
  const columns = [_("Road"), numeric(_("Share of time closed")), numeric(_("Saved if safe")), ""];
  return card(
    _("Which road to make safe first"),
    rows.length ? table("roads", columns, rows) : note(_("No closure adds to this plan's cost.")),
  );
}

function basesCard(run, bases) {
  const row = ({ id, extra_cost_without: loss }) => [
    onMap(run, "bases", id),
    amount(loss),
    !isSettled(run, id) && askButton(run, _("Plan without it"), () => forbidBase(run, id)),
  ];
  return card(
    _("What each base is worth"),
    table("bases", [_("Base"), numeric(_("Extra cost if lost and not replaced")), ""], bases.map(row)),
    note(_("Forbidding a base usually costs far less than losing it, since others can then be built.")),
  );
}

function sitesCard(run, sites) {
  const row = (
    site,
  ) => [
    onMap(run, "sites", site.id),
    fillRate(site.fill_rate),
    percent(site.shortage_probability),
    run.instance.name("stages", site.worst_stage),
  ];
  const columns = [_("Site"), numeric(_("Demand met")), numeric(_("Chance of a shortage")), _("Worst stage")];
  return card(
    _("Sites most at risk"),
    sites.length ? table("sites", columns, sites.slice(0, MOST_ROWS).map(row)) : note(_("No site runs short.")),
  );
}

export async function risksTab(body, run, { signal }) {
  fill(body, waiting(_("Working out the risks…")));
  const { roads, bases, sites } = await get(`jobs/${run.job.id}/explanation`, {}, signal);
  fill(body, el("div.columns", roadsCard(run, roads), el("div.page", basesCard(run, bases), sitesCard(run, sites))));
}
