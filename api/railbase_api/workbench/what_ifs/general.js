// The what-ifs about the whole plan, and a way to choose a place or a road without the map.
import { el, fill } from "../core/dom.js";
import { _ } from "../core/i18n.js";
import { button, checkbox, checkedValues, field, select } from "../parts/controls.js";
import { note } from "../parts/messages.js";
import { cautionField } from "../parts/options_form.js";
import { builtBefore, changeCaution, freeBase, planFrom } from "../planning/what_ifs.js";
import { askButton, demandQuestion, panelHeading, question } from "./question.js";

const MOST_FOUND = 8;
const KINDS = { bases: _("Base"), roads: _("Road"), sites: _("Site"), hubs: _("Hub") };

function search(instance, text) {
  const wanted = text.trim().toLowerCase();
  const entries = wanted
    ? Object.keys(KINDS).flatMap((table) => instance.all(table).map(({ id, name }) => ({ table, id, name })))
    : [];
  const spellings = ({ id, name }) => [id, name ?? ""].map((one) => one.toLowerCase());
  const exact = (entry) => spellings(entry).includes(wanted);
  const found = entries.filter((entry) => spellings(entry).some((one) => one.includes(wanted)));
  return found.sort((one, other) => exact(other) - exact(one)).slice(0, MOST_FOUND);
}

function finder({ instance }, choose) {
  const found = el("div.found");
  const result = ({ table, id, name }) =>
    button([name || id, el("small", KINDS[table], name && ` ${id}`)], () => choose({ table, id }));
  const oninput = ({ target: { value } }) => {
    const results = search(instance, value);
    fill(found, results.map(result), value.trim() && !results.length && note(_("Nothing has that name.")));
  };
  const onkeydown = (event) => event.key === "Enter" && found.querySelector("button")?.click();
  const title = _("Find a base, road or site");
  return [el("input", { type: "search", placeholder: title, "aria-label": title, oninput, onkeydown }), found];
}

function replanQuestion(run) {
  const { job, instance } = run;
  const later = job.result.stages.slice(1);
  if (!later.length) return null;
  const stage = select(instance.choices("stages", later), later[0].id, { name: "from_stage" });
  const [count, boxes] = [el("summary"), el("div.checks")];
  const showCount = () => fill(count, _("Already built: {count}", { count: checkedValues(boxes).length }));
  const showBuilt = () => {
    const built = builtBefore(run, stage.value);
    const candidates = instance.choices("bases", instance.all("bases").filter((base) => !base.existing));
    fill(boxes, candidates.map(([id, name]) => checkbox(name, built.includes(id), id)));
    showCount();
  };
  stage.addEventListener("change", showBuilt);
  boxes.addEventListener("change", showCount);
  showBuilt();
  const whatIf = () => planFrom(run, stage.value, checkedValues(boxes));
  return question(run, _("Plan again"), whatIf, field(_("Plan again from stage"), stage), el("details", count, boxes));
}

function cautionQuestion(run) {
  const { label, theta } = cautionField(run.job.options);
  label.control.required = true;
  return question(run, _("Change caution"), () => changeCaution(theta()), label);
}

function rulesInForce(run) {
  const { job: { options }, instance } = run;
  const named = (id) => ({ base: instance.name("bases", id), stage: instance.name("stages", options.open[id]) });
  const rules = [
    ...options.exclude.map((id) => [id, _("Without {base}", named(id))]),
    ...Object.keys(options.open).map((id) => [id, _("{base} opens in {stage}", named(id))]),
  ];
  const rule = ([id, text]) =>
    el("li", el("span", text), askButton(run, _("Lift the rule"), () => freeBase(run, id), "link"));
  return rules.length > 0 && [el("h3", _("Rules in force")), el("ul.rules", rules.map(rule))];
}

/** `choose` gets what the user finds. `addBase`, where a new base can be priced, starts to place one. */
export function generalPanel(run, choose, addBase) {
  return [
    panelHeading(_("What if…")),
    note(_("Click a base to force or forbid it, or a road to close it or make it safe.")),
    addBase && note(_("Click open country to try a new base there."), " ", button(_("New base"), addBase, "link")),
    finder(run, choose),
    demandQuestion(run),
    replanQuestion(run),
    cautionQuestion(run),
    rulesInForce(run),
  ];
}
