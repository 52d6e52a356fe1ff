// The next-best choices of bases.
import { el } from "../core/dom.js";
import { amount, fillRate, signedAmount, signedPercent } from "../core/format.js";
import { _, ngettext } from "../core/i18n.js";
import { card, chips, numeric, table } from "../parts/blocks.js";
import { button, field, numberInput } from "../parts/controls.js";
import { badge, note } from "../parts/messages.js";
import { differingBases, isSettled } from "../planning/decisions.js";
import { askWhatIf, proofOf, runTitle, startFrom } from "../planning/runs.js";
import { followUpOf, startForm } from "./follow_up.js";

const [USUAL_COUNT, MOST] = [5, 10];

/** The options that fix a runner-up's bases and their opening stages. */
function fixing(run, { plan }) {
  const free = run.instance.all("bases").map(({ id }) => id).filter((id) => !isSettled(run, id));
  const chosen = free.filter((id) => Object.hasOwn(plan, id));
  return {
    open: Object.fromEntries(chosen.map((id) => [id, plan[id]])),
    exclude: free.filter((id) => !chosen.includes(id)),
  };
}

function ranking(run, best) {
  const { job, instance } = run;
  const proof = (
    plan,
  ) => [badge(proofOf(plan)), el("small", `${amount(plan.lower_bound)} – ${amount(plan.upper_bound)}`)];
  const row = (plan, index) => {
    const { added, dropped } = differingBases(instance, best.plan, plan.plan);
    const label = _("Runner-up {rank}", { rank: index + 1 });
    return [
      label,
      [chips(added.map((name) => `+ ${name}`), "good"), chips(dropped.map((name) => `− ${name}`), "bad")],
      amount(plan.objective),
      `${signedAmount(plan.extra_cost, best.objective)} (${signedPercent(plan.extra_cost / best.objective)})`,
      fillRate(plan.fill_rate),
      proof(plan),
      button(_("Compare"), () => askWhatIf(job, { label, options: fixing(run, plan) })),
    ];
  };
  const names = (ids) => chips(ids.map((id) => instance.name("bases", id)));
  const first = [
    _("Best plan"),
    names(Object.keys(best.plan)),
    amount(best.objective),
    "",
    fillRate(best.fill_rate),
    proof(best),
    "",
  ];
  const columns = [
    "",
    _("Bases"),
    ...[_("Cost"), _("Extra cost"), _("Demand met")].map(numeric),
    _("Proven bounds"),
    "",
  ];
  const shared = best.shared_bases ?? [];
  return [
    table("runners-up", columns, [first, ...best.runners_up.map(row)]),
    el(
      "p",
      { "data-part": "shared" },
      shared.length ? [_("In every one of these plans:"), " ", names(shared)] : _("No base is in all of these plans."),
    ),
  ];
}

export async function runnersUpTab(body, run, { signal }) {
  const { job } = run;
  const found = await followUpOf(body, job, { kind: "solve", matches: sameButForRunnersUp, signal });
  const solved = found ?? (job.options.runners_up ? job : null);
  const count = numberInput(solved?.options.runners_up ?? USUAL_COUNT, { name: "count", min: 1, max: MOST, step: 1 });
  const label = _("Runners-up of {run}", { run: runTitle(job) });
  const start = () => startFrom(job, "solve", label, { ...job.options, runners_up: count.valueAsNumber });
  const given = solved?.result.runners_up.length;
  body.append(card(
    _("The next-best choices of bases"),
    note(
      _("Each is the best plan whose set of bases differs from all before it. A base that they all share is a safe choice."),
    ),
    startForm(start, field(_("How many"), count), el(`button.${solved ? "" : "primary"}`, _("Find the runners-up"))),
    solved && ranking(run, solved.result),
    solved && given < solved.options.runners_up &&
      note(ngettext("Only {count} was found.", "Only {count} were found.", given)),
  ));
}

function sameButForRunnersUp({ options, changes }) {
  return options.runners_up > 0 && changes.options.every((change) => change.field === "runners_up");
}
