// What each level of supply costs: the frontier of cost against fill rate.
import { go, runAddress } from "../core/addresses.js";
import { post } from "../core/api.js";
import { el, fill } from "../core/dom.js";
import { amount, fillRate, known, percent, signedAmount, signedPercent } from "../core/format.js";
import { _ } from "../core/i18n.js";
import { card, chips, numeric, table } from "../parts/blocks.js";
import { lineChart } from "../parts/charts.js";
import { button, field, numberInput } from "../parts/controls.js";
import { badge, note, warningsMessage } from "../parts/messages.js";
import { closerFactors, efficient, FIRST_FACTORS, reaches } from "../planning/frontier.js";
import { openPlanOf, proofOf, runTitle, sharedOptions, startFrom } from "../planning/runs.js";
import { followUpOf, startForm } from "./follow_up.js";

let lastTarget = 99; // in %, kept for when the view is shown afresh

/** 90% is 1 and 99% is 2: on this scale the last steps towards 100% can be told apart. The chart ends at 99.99%. */
const ninesOf = (share) => -Math.log10(Math.max(1 - share, 1e-4));

function chart(points, reaching) {
  const dot = (point) => ({
    x: ninesOf(point.fill_rate),
    y: point.cost,
    title: `${fillRate(point.fill_rate)}: ${amount(point.cost)}`,
    style: point === reaching ? "chosen" : "",
  });
  const across = { title: _("Demand met"), format: (nines) => fillRate(1 - 10 ** -nines), smallestStep: 1 };
  return lineChart([{ style: "lower", points: points.map(dot) }], across, { title: _("Cost"), format: amount });
}

function answer({ job: { result }, instance }, target, reaching) {
  const values = { target: percent(target), highest: fillRate(result.highest_fill_rate) };
  if (!reaching && target > result.highest_fill_rate) {
    return _("No plan meets {target} of the demand. With everything built, it is {highest}.", values);
  }
  if (!reaching) {
    return _("None of these plans meets {target} of the demand. With everything built, it is {highest}.", values);
  }
  const own = result.frontier.find(({ factor }) => factor === 1);
  const found = { ...values, cost: instance.money(reaching.cost), met: fillRate(reaching.fill_rate) };
  const sentence = _(
    "The cheapest of these plans to meet {target} of the demand costs {cost}, and meets {met}.",
    found,
  );
  if (!own?.cost) return sentence;
  if (own === reaching) return `${sentence} ${_("It is the plan for your own penalty.")}`;
  const extra = {
    extra: signedAmount(reaching.cost - own.cost, own.cost),
    share: signedPercent(reaching.cost / own.cost - 1),
    met: fillRate(own.fill_rate),
  };
  const against = _("That is {extra} ({share}) against the plan for your own penalty, which meets {met}.", extra);
  return `${sentence} ${against}`;
}

function adopt({ job }, point) {
  const label = _("Plan that meets {met} of the demand", { met: fillRate(point.fill_rate) });
  return openPlanOf(job, label, { model: "stochastic", penalty_factor: point.factor });
}

/** A button for a closer study, which then takes this one's place in its run's tab. */
function lookCloser({ job: { options, result, instance_id, based_on, label } }, reaching) {
  const factors = closerFactors(result.frontier, reaching);
  const start = async () => {
    const started = await post("studies", { ...options, penalty_factors: factors, instance_id, based_on, label });
    go(based_on ? runAddress(based_on, "supply") : runAddress(started.id));
  };
  return factors && button(_("Look for a cheaper plan"), start);
}

function pointsTable(study, points, reaching) {
  const row = (point) => [
    point === reaching ? el("mark", fillRate(point.fill_rate)) : fillRate(point.fill_rate),
    [amount(point.cost), point.termination !== "optimal" && badge(proofOf(point))],
    chips(Object.keys(point.plan).map((id) => study.instance.name("bases", id))),
    `× ${amount(point.factor)}`,
    button(_("Open this plan"), () => adopt(study, point)),
  ];
  const columns = [_("Demand met"), numeric(_("Cost")), _("Bases"), numeric(_("Shortage penalty")), ""];
  return table("frontier", columns, points.map(row));
}

/** The result of a study with penalty factors. */
export function frontierResult(study) {
  const { frontier, highest_fill_rate: highest } = study.job.result;
  const points = efficient(frontier);
  const target = numberInput(lastTarget, { name: "target", max: 100 });
  const [said, closer, shown] = [el("p.answer", { role: "status" }), el("div"), el("div.columns.charted")];
  const show = () => {
    if (!target.validity.valid) return;
    lastTarget = target.valueAsNumber;
    const reaching = points.find((point) => reaches(point, lastTarget / 100));
    fill(closer, reaching && lookCloser(study, reaching));
    fill(said, answer(study, lastTarget / 100, reaching));
    fill(shown, chart(points, reaching), pointsTable(study, points, reaching));
  };
  target.addEventListener("input", show);
  show();
  return card(
    _("What each level of supply costs"),
    el("div.finder", field(_("Demand to meet, in %"), target), closer),
    said,
    shown,
    known(highest) && note(_("The most that any plan can meet is {highest}.", { highest: fillRate(highest) })),
    note(_("Costs are at forecast demand, and leave out the shortage penalty.")),
    note(
      _("Only plans that some penalty makes best are shown: a plan between two of them may reach a level for less."),
    ),
  );
}

export async function frontierTab(body, { job, instance }, { signal }) {
  const found = await followUpOf(body, job, {
    kind: "study",
    matches: (one) => one.options.penalty_factors?.length,
    signal,
  });
  if (found) return fill(body, frontierResult({ job: found, instance }), warningsMessage(found.result.warnings, false));
  const request = { ...sharedOptions(job), thetas: [], surges: [0], penalty_factors: FIRST_FACTORS };
  const start = () => startFrom(job, "studies", _("Cost against supply for {run}", { run: runTitle(job) }), request);
  body.append(card(
    _("What each level of supply costs"),
    note(
      _("What would it cost to meet 99% of the demand? This finds the best plan for a range of shortage penalties."),
    ),
    startForm(start, el("button.primary", _("Work it out"))),
  ));
}
