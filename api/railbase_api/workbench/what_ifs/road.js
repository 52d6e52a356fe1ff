// The what-ifs about a road, and what its closure does to the plan as it is.
import { el } from "../core/dom.js";
import { amount, known, list, percent, signedPercent, sum } from "../core/format.js";
import { _ } from "../core/i18n.js";
import { factList } from "../parts/blocks.js";
import { field, numberInput, select } from "../parts/controls.js";
import { note } from "../parts/messages.js";
import { describeTime } from "../planning/decisions.js";
import { closeForMonths, closeInCondition, makeSafe, riskOf, setRisk } from "../planning/road_risks.js";
import { tidy } from "../planning/what_ifs.js";
import { askButton, panelHeading, question } from "./question.js";

const SAME = 1e-9;
const MOST_SITES = 5;

function shortSites(instance, { shortages }) {
  const names = [...new Set(shortages.map(({ site }) => site))].map((id) => instance.name("sites", id));
  return list(names.slice(0, MOST_SITES)) + (names.length > MOST_SITES ? " …" : "");
}

/** `flows` are the stage's with the road closed, and `usual` those with every road open. */
export function closureEffect(instance, stage, flows, usual) {
  const cost = ({ shipments, shortages }) =>
    sum([...shipments, ...shortages].map((flow) => flow.quantity * flow.unit_cost));
  const short = ({ shortages }) => sum(shortages.map((shortage) => shortage.quantity));
  const rise = cost(flows) / cost(usual) - 1;
  const heading = el("b", _("While it is closed in {stage}", { stage: instance.name("stages", stage) }));
  if (!(rise > SAME)) return el("div.message", heading, note(_("Supply costs no more.")));
  const further = tidy(short(flows)) - tidy(short(usual));
  const effects = [[_("Cost of supply"), signedPercent(rise)], [
    _("Further shortage"),
    further > 0 ? instance.rate(further) : _("None"),
  ], further > 0 && [_("Sites running short"), shortSites(instance, flows)]];
  return el("div.message", heading, factList(effects));
}

function seasonQuestion(run, id) {
  const seasons = run.instance.choices("conditions");
  if (seasons.length) {
    const season = select(seasons, null, { name: "season" });
    return question(
      run,
      _("Close it"),
      () => closeInCondition(run, id, season.value),
      field(_("Closed throughout"), season),
    );
  }
  const months = numberInput(3, { name: "months", min: 0.1, max: 12 });
  return question(
    run,
    _("Close it"),
    () => closeForMonths(run, id, months.valueAsNumber),
    field(_("Closed for months a year"), months),
  );
}

/** `effect` is filled once the flows around the closed road are known. */
export function roadPanel(run, id, { effect }) {
  const { job, instance } = run;
  const [road, risk] = [instance.find("roads", id), riskOf(instance, id)];
  const share = numberInput(Number((100 * risk).toPrecision(3)), { name: "risk", max: 100 });
  const durations = [road.closure_duration ?? []].flat();
  return [
    panelHeading(instance.name("roads", id), road.name ? `${_("Road")} ${id}` : _("Road")),
    factList([
      [_("Share of time closed"), percent(risk)],
      known(road.length) && [_("Length"), `${amount(road.length)} km`],
      durations.length > 0 &&
      [_("Mean closure"), describeTime(instance, sum(durations) / durations.length)],
    ]),
    effect,
    job.options.model === "deterministic" &&
    note(_("This run assumes that no road closes. Its what-ifs here plan for closures.")),
    risk > 0 && el("div.actions", askButton(run, _("Make it safe"), () => makeSafe(run, [id]))),
    seasonQuestion(run, id),
    question(
      run,
      _("Change its risk"),
      () => setRisk(run, id, tidy(share.valueAsNumber / 100)),
      field(_("Share of time closed, in %"), share),
    ),
  ];
}
