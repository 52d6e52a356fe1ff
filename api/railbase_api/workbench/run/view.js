// One run: its heading and headline figures, and the tab that the address names.
import { comparisonAddress, go, projectAddress, runAddress, startAddress } from "../core/addresses.js";
import { download, get, openReport, patch, post } from "../core/api.js";
import { el, fill } from "../core/dom.js";
import { amount, fillRate, gap, moment, seconds } from "../core/format.js";
import { _, ngettext } from "../core/i18n.js";
import { figure, figures, pageHeading } from "../parts/blocks.js";
import { button, menu, tabs } from "../parts/controls.js";
import { badge, waiting, warningsMessage } from "../parts/messages.js";
import { noResult, watch } from "../parts/progress.js";
import { loadInstance } from "../planning/instance.js";
import { runKind, runTitle, verdictOf } from "../planning/runs.js";
import { compareTab } from "./compare.js";
import { dataTab } from "./data.js";
import { evaluationResult } from "./evaluation.js";
import { frontierResult, frontierTab } from "./frontier.js";
import { proofTab } from "./proof.js";
import { risksTab } from "./risks.js";
import { runnersUpTab } from "./runners_up.js";
import { studyResult } from "./study.js";

// Leaflet is loaded only once a map is wanted.
const planTab = async (...given) => (await import("./plan.js")).planTab(...given);

/** By its step in the address: each tab's title, and the function that fills it from the run and the request. */
const TABS = new Map([
  ["", [_("Plan and what-ifs"), planTab]],
  ["data", [_("Edit the data"), dataTab]],
  ["runners-up", [_("Runners-up"), runnersUpTab]],
  ["supply", [_("Cost against supply"), frontierTab]],
  ["risks", [_("Risks"), risksTab]],
  ["compare", [_("Compare"), compareTab]],
  ["proof", [_("Proof"), proofTab]],
]);

async function rename(job) {
  const label = window.prompt(_("Name of this run"), job.label ?? "");
  if (label === null) return;
  await patch(`jobs/${job.id}`, { label: label.trim() || null });
  go(location.hash);
}

async function startProject(job) {
  const { from_stage: stage, built, ...options } = job.options;
  const request = {
    name: runTitle(job),
    instance_id: job.instance_id,
    stage,
    built,
    options: { ...options, runners_up: 0 },
  };
  go(projectAddress((await post("projects", request)).id));
}

function actionsOf(job) {
  const solved = job.kind === "solve" && job.result;
  return [
    solved && button(_("Print one page"), () => openReport({ job: job.id, summary: true }), "primary"),
    job.result && button(_("Full report"), () => openReport({ job: job.id })),
    menu(
      _("More"),
      button(_("Rename"), () => rename(job)),
      job.result && button(_("Download the workbook"), () => download(`jobs/${job.id}/workbook`)),
      job.result && button(_("Save the report as HTML"), () => download(`jobs/${job.id}/report`)),
      solved && button(_("Download the map as GeoJSON"), () => download(`jobs/${job.id}/geojson`)),
      solved && button(_("Follow it as a project"), () => startProject(job)),
      el("a.button", { href: startAddress(job.instance_id) }, _("New plan from this data")),
    ),
  ];
}

function headingOf(job) {
  const compared = job.kind === "solve" && job.result;
  const parent = job.based_on &&
    (compared
      ? el("a", { href: comparisonAddress(job.id, job.based_on) }, _("Compare with its parent run"))
      : el("a", { href: runAddress(job.based_on) }, _("Its parent run")));
  const facts = [job.label && job.instance_name, runKind(job), moment(job.created_at), parent];
  return pageHeading(runTitle(job), facts, actionsOf(job));
}

function headline({ job, instance }) {
  const { result, options } = job;
  const from = options.from_stage && _("from {stage} on", { stage: instance.name("stages", options.from_stage) });
  const demand = result.model === "robust" ? _("expected, at the worst demand") : _("expected, at forecast demand");
  const proof = _("Gap {gap}, in {time}", { gap: gap(result.gap), time: seconds(result.solve_seconds) });
  return figures(
    figure(
      "cost",
      _("Total cost"),
      amount(result.objective),
      [instance.units.currency, from].filter(Boolean).join(" · "),
    ),
    figure("fill", _("Demand met"), fillRate(result.fill_rate ?? job.fill_rate), demand),
    figure(
      "bases",
      _("Bases"),
      Object.keys(result.plan).length,
      ngettext("of {count} candidate", "of {count} candidates", instance.all("bases").length),
    ),
    figure("proof", _("Proof"), badge(verdictOf(job)), proof),
  );
}

export async function runView(page, { steps: [id, step = ""], query, signal }) {
  const started = await get(`jobs/${id}`, {}, signal);
  const body = el("div.page", waiting());
  fill(page, headingOf(started), body);
  const [job, instance] = await Promise.all([watch(body, started, signal), loadInstance(started.instance_id, signal)]);
  const run = { job, instance };
  if (!job.result) return fill(page, headingOf(job), noResult(job));

  fill(body, waiting());
  const warnings = warningsMessage(job.result.warnings, !job.based_on);
  if (job.kind !== "solve") {
    const study = job.result.frontier?.length ? frontierResult : studyResult;
    return fill(page, headingOf(job), warnings, job.kind === "study" ? study(run) : evaluationResult(run));
  }
  const current = TABS.has(step) ? step : "";
  const links = [...TABS].map(([name, [title]]) => [runAddress(job.id, name), title, name === current]);
  fill(page, headingOf(job), headline(run), warnings, tabs(_("Parts of the run"), links), body);
  await TABS.get(current)[1](body, run, { query, signal });
}
