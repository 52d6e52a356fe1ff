// Moving a project to its next stage, and saying what was really built.
import { post } from "../core/api.js";
import { el } from "../core/dom.js";
import { _ } from "../core/i18n.js";
import { card } from "../parts/blocks.js";
import { checkbox, checkedValues, form } from "../parts/controls.js";
import { note } from "../parts/messages.js";

/** A box for each base that is not known to stand, with those in `ticked` ticked. */
function baseBoxes({ built, assumed }, instance, ticked) {
  const undecided = ({ id, existing }) =>
    !existing && (!Object.hasOwn(built, id) || (assumed.includes(id) && ticked.includes(id)));
  const bases = instance.choices("bases", instance.all("bases").filter(undecided));
  return el("div.checks", bases.map(([id, name]) => checkbox(name, ticked.includes(id), id)));
}

export function advanceCard(project, instance, change) {
  const stages = { stage: instance.name("stages", project.stage), next: instance.name("stages", project.next_stage) };
  if (!project.next_stage) return card(_("Next stage"), note(_("This is the last stage.")));
  const planned = Object.entries(project.current_plan?.to_build ?? {}).filter(([, stage]) => stage === project.stage);
  const boxes = baseBoxes(project, instance, planned.map(([base]) => base));
  const advance = () =>
    post(`projects/${project.id}/advance`, { to_stage: project.next_stage, built: checkedValues(boxes) });
  const submit = el("div.actions", el("button.primary", _("Move to {next}", stages)));
  return card(
    _("Next stage"),
    form("form", change(advance), note(_("Tick the bases that were really built in {stage}.", stages)), boxes, submit),
  );
}

export function confirmCard(project, instance, change) {
  if (!project.unconfirmed_stages.length) return null;
  const boxes = baseBoxes(project, instance, project.assumed);
  const confirm = () => post(`projects/${project.id}/confirm`, { built: checkedValues(boxes) });
  const asked = note(_("The project moved on by its dates, and took the ticked bases to be built. Is that right?"));
  return card(
    _("Confirm what was built"),
    form("form", change(confirm), asked, boxes, el("div.actions", el("button.primary", _("Confirm")))),
  );
}
