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
import { proofOf, runTitle, startFrom } from "../planning/runs.js";
import { followUpOf, startForm } from "./follow_up.js";

const PENALTY_FACTORS = [0.1, 0.2, 0.35, 0.6, 1, 2, 5, 20, 100];
const [CLOSER_FACTORS, MOST_FACTORS] = [4, 21];

const SAME = 1e-9;
const SHARED_OPTIONS = [
  "algorithm",
  "solver",
  "gap",
  "time_limit",
  "scenarios",
  "open",
  "exclude",
  "from_stage",
  "built",
  "built_sizes",
  "closed",
];

let lastTarget = 99; // in %, kept for when the view is shown afresh

/** The options that a solve and a study both have. */
export const sharedOptions = (job) => Object.fromEntries(SHARED_OPTIONS.map((name) => [name, job.options[name]]));

/** 90% is 1 and 99% is 2: on this scale the last steps towards 100% can be told apart. The chart ends at 99.99%. */
const ninesOf = (share) => -Math.log10(Math.max(1 - share, 1e-4));

/** The points that no other beats, cheapest first. Of the factors that give one plan, that nearest to 1 stays. */
function efficient(frontier) {
  const nearness = ({ factor }) => Math.abs(Math.log(factor));
  const points = frontier.filter((point) => !point.dominated).sort((one, other) => nearness(one) - nearness(other));
  const same = (one, other) =>
    Math.abs(one.cost - other.cost) <= SAME * one.cost && Math.abs(one.fill_rate - other.fill_rate) <= SAME;
  return points.filter((point) => points.find((other) => same(point, other)) === point).sort((one, other) =>
    one.cost - other.cost
  );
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
  return `${sentence} ${
    _("That is {extra} ({share}) against the plan for your own penalty, which meets {met}.", extra)
  }`;
}

async function adopt({ job }, point) {
  const label = _("Plan that meets {met} of the demand", { met: fillRate(point.fill_rate) });
  const started = await startFrom(job, "solve", label, {
    ...sharedOptions(job),
    model: "stochastic",
    penalty_factor: point.factor,
  });
  go(runAddress(started.id));
}

/** A button that tries penalties between that of the plan `reaching` the target and the next lower one. */
function lookCloser({ job }, points, reaching) {
  const { frontier } = job.result;
  const short = frontier.filter((point) => point.fill_rate < reaching.fill_rate - SAME).map(({ factor }) => factor);
  const low = Math.max(...short);
  const high = Math.min(...frontier.map(({ factor }) => factor).filter((factor) => factor > low));
  const step = (index) => Number((low * (high / low) ** ((index + 1) / (CLOSER_FACTORS + 1))).toPrecision(3));
  const between = Array.from({ length: CLOSER_FACTORS }, (_factor, index) => step(index));
  const factors = [...new Set([...points.map(({ factor }) => factor), 1, low, high, ...between])];
  const start = async () => {
    const started = await post("studies", {
      ...job.options,
      penalty_factors: factors,
      instance_id: job.instance_id,
      based_on: job.based_on,
      label: job.label,
    });
    go(job.based_on ? runAddress(job.based_on, "supply") : runAddress(started.id));
  };
  return short.length > 0 && Number.isFinite(high) && factors.length <= MOST_FACTORS &&
    button(_("Look for a cheaper plan"), start);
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
    const reaching = points.find((point) => point.fill_rate >= target.valueAsNumber / 100 - SAME);
    const dot = (point) => ({
      x: ninesOf(point.fill_rate),
      y: point.cost,
      title: `${fillRate(point.fill_rate)}: ${amount(point.cost)}`,
      style: point === reaching ? "chosen" : "",
    });
    const axes = [{ title: _("Demand met"), format: (nines) => fillRate(1 - 10 ** -nines), smallestStep: 1 }, {
      title: _("Cost"),
      format: amount,
    }];
    fill(closer, reaching && lookCloser(study, points, reaching));
    fill(said, answer(study, target.valueAsNumber / 100, reaching));
    fill(
      shown,
      lineChart([{ style: "lower", points: points.map(dot) }], ...axes),
      pointsTable(study, points, reaching),
    );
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
  const request = { ...sharedOptions(job), thetas: [], surges: [0], penalty_factors: PENALTY_FACTORS };
  const start = () => startFrom(job, "studies", _("Cost against supply for {run}", { run: runTitle(job) }), request);
  body.append(card(
    _("What each level of supply costs"),
    note(
      _("What would it cost to meet 99% of the demand? This finds the best plan for a range of shortage penalties."),
    ),
    startForm(start, el("button.primary", _("Work it out"))),
  ));
}
