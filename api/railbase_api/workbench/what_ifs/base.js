// The what-ifs about a base, and about a new one.
import { el } from "../core/dom.js";
import { known } from "../core/format.js";
import { _ } from "../core/i18n.js";
import { factList } from "../parts/blocks.js";
import { field, numberInput, select, textInput } from "../parts/controls.js";
import { note } from "../parts/messages.js";
import { describeBase, describeStock, isSettled } from "../planning/decisions.js";
import { forbidBase, forceBase, freeBase, newBase } from "../planning/what_ifs.js";
import { askButton, panelHeading, question } from "./question.js";

const DEGREE_DIGITS = 5; // about a metre

function facts({ job, instance }, id, stage) {
  const base = instance.find("bases", id);
  const use = job.result.stages.find((one) => one.id === stage).bases.find((one) => one.id === id);
  const size = base.sizes?.find((one) => one.id === use?.size) ?? base;
  const stock = describeStock(instance, use?.stock);
  return factList([
    [_("In this plan"), describeBase({ job, instance }, id)],
    use?.size && [_("Size"), use.size],
    [_("Capacity"), known(size.capacity) ? instance.rate(size.capacity) : _("Unlimited")],
    [_("Build cost"), instance.money(size.build_cost)],
    [_("Operating cost"), instance.rate(size.operating_cost, "currency")],
    use && [_("Ships in this stage"), instance.rate(use.throughput)],
    stock.length > 0 && [_("Keeps in this stage"), stock.map((line) => el("div", line))],
  ]);
}

function rules(run, id, shownStage) {
  const { job: { options, result }, instance } = run;
  if (isSettled(run, id)) return note(_("This base was there before the plan, so it cannot be forced or forbidden."));
  const earliest = instance.stageIndex(instance.find("bases", id).earliest_stage);
  const allowed = result.stages.filter((stage) => instance.stageIndex(stage.id) >= earliest);
  const stage = select(instance.choices("stages", allowed), shownStage, { name: "opening" });
  const forbidden = options.exclude.includes(id);
  return [
    el(
      "div.actions",
      !forbidden && askButton(run, _("Forbid this base"), () => forbidBase(run, id)),
      (forbidden || Object.hasOwn(options.open, id)) && askButton(run, _("Lift the rule"), () => freeBase(run, id)),
    ),
    question(
      run,
      _("Force this base"),
      () => forceBase(run, id, stage.value),
      field(_("It must open in stage"), stage),
    ),
  ];
}

export function basePanel(run, id, { stage }) {
  return [panelHeading(run.instance.name("bases", id), _("Base")), facts(run, id, stage), rules(run, id, stage)];
}

/** Its figures start as those of the base whose build cost is in the middle. */
export function newBasePanel(run, [lat, lon]) {
  const bases = run.instance.all("bases").toSorted((one, other) => one.build_cost - other.build_cost);
  const typical = bases[Math.floor(bases.length / 2)];
  const name = textInput(_("New base"), { required: true });
  const numbers = [
    ["lat", _("Latitude"), numberInput(lat.toFixed(DEGREE_DIGITS), { min: -90, max: 90 })],
    ["lon", _("Longitude"), numberInput(lon.toFixed(DEGREE_DIGITS), { min: -180, max: 180 })],
    ["capacity", _("Capacity"), numberInput(typical.capacity, { required: false, placeholder: _("Unlimited") })],
    ["build_cost", _("Build cost"), numberInput(typical.build_cost)],
    ["operating_cost", _("Operating cost"), numberInput(typical.operating_cost)],
    ...(typical.storage ? [["storage", _("Storage"), numberInput(typical.storage)]] : []),
  ];
  const given = () =>
    Object.fromEntries(numbers.map(([key, , input]) => [key, input.value ? input.valueAsNumber : null]));
  const fields = [field(_("Name"), name), numbers.map(([, title, input]) => field(title, input))];
  return [
    panelHeading(_("Try a new base here")),
    note(_("It becomes one more candidate, and is built only if that pays.")),
    question(run, _("Try this base"), () => newBase(run, { name: name.value, ...given() }), fields),
  ];
}
