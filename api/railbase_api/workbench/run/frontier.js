// What each level of supply costs: the frontier of cost against fill rate.
import { go, runAddress } from "../core/addresses.js";
import { el, fill } from "../core/dom.js";
import { amount, fillRate, known, percent, signedAmount, signedPercent } from "../core/format.js";
import { _ } from "../core/i18n.js";
import { card, chips, numeric, table } from "../parts/blocks.js";
import { lineChart } from "../parts/charts.js";
import { button, field, numberInput } from "../parts/controls.js";
import { badge, note } from "../parts/messages.js";
import { proofOf, runTitle, startFrom } from "../planning/runs.js";
import { followUpOf, startForm } from "./follow_up.js";

const PENALTY_FACTORS = [0.25, 0.5, 0.75, 1, 1.5, 2, 3, 5, 10, 30, 100];
const USUAL_TARGET = 99;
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

/** The options that a solve and a study both have. */
export const sharedOptions = (job) => Object.fromEntries(SHARED_OPTIONS.map((name) => [name, job.options[name]]));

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
  const extra = {
    extra: signedAmount(reaching.cost - own.cost),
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

function pointsTable(study, points, reaching) {
  const row = (point) => [
    point === reaching ? el("mark", fillRate(point.fill_rate)) : fillRate(point.fill_rate),
    amount(point.cost),
    chips(Object.keys(point.plan).map((id) => study.instance.name("bases", id))),
    `× ${amount(point.factor)}`,
    badge(proofOf(point)),
    button(_("Open this plan"), () => adopt(study, point)),
  ];
  const columns = [_("Demand met"), numeric(_("Cost")), _("Bases"), numeric(_("Shortage penalty")), _("Proof"), ""];
  return table("frontier", columns, points.map(row));
}

/** The result of a study with penalty factors. */
export function frontierResult(study) {
  const { frontier, highest_fill_rate: highest } = study.job.result;
  const points = efficient(frontier);
  const target = numberInput(USUAL_TARGET, { name: "target", max: 100 });
  const [said, shown] = [el("p.answer", { role: "status" }), el("div.columns.charted")];
  const show = () => {
    if (!target.validity.valid) return;
    const reaching = points.find((point) => point.fill_rate >= target.valueAsNumber / 100 - SAME);
    const dot = (point) => ({
      x: point.fill_rate,
      y: point.cost,
      title: `${fillRate(point.fill_rate)}: ${amount(point.cost)}`,
      style: point === reaching ? "chosen" : "",
    });
    const axes = [{ title: _("Demand met"), format: fillRate, smallestStep: 1e-4 }, {
      title: _("Cost"),
      format: amount,
    }];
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
    el("div.finder", field(_("Demand to meet, in %"), target)),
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
  if (found) return body.append(frontierResult({ job: found, instance }));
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
