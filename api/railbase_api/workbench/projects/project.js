// One project: its current plan, its forecast and its options.
import { go, projectAddress, runAddress } from "../core/addresses.js";
import { get, patch, poll, post, remove } from "../core/api.js";
import { el, fill } from "../core/dom.js";
import { amount, list } from "../core/format.js";
import { _ } from "../core/i18n.js";
import { card, figure, figures, pageHeading } from "../parts/blocks.js";
import { button, form, menu, tabs } from "../parts/controls.js";
import { badge, note, showProblem, waiting, warningsMessage } from "../parts/messages.js";
import { optionsFields } from "../parts/options_form.js";
import { timeline } from "../parts/timeline.js";
import { uploader } from "../parts/upload.js";
import { whatWasRead } from "../parts/what_was_read.js";
import { loadInstance } from "../planning/instance.js";
import { historyCard, projectTitle, statusOf } from "./history.js";
import { scheduleCard } from "./schedule.js";
import { advanceCard, confirmCard } from "./stages.js";

const WAIT_SECONDS = 20;

/** Turns an action on the project into one that then shows its plan afresh. */
const changing = ({ id }) => (action) => async (...given) => {
  await action(...given);
  go(projectAddress(id));
};

async function planTab(body, project, instance, { signal }) {
  const { current_plan: plan, plan_status: status } = project;
  const [{ items: plans }, job] = await Promise.all([
    get(`projects/${project.id}/plans`, {}, signal),
    plan && get(`jobs/${plan.job_id}`, {}, signal),
  ]);
  const current = card(
    _("Current plan"),
    status === "pending" && waiting(_("A new plan is being made…")),
    plan && status !== "ready" && note(_("This is the last plan that was finished.")),
    plan && warningsMessage(plan.warnings),
    plan && timeline(await loadInstance(plan.instance_id, signal), job.result, job.options),
  );
  const change = changing(project);
  const steps = [
    confirmCard(project, instance, change),
    advanceCard(project, instance, change),
    scheduleCard(project, change),
  ];
  fill(body, el("div.columns.mapped", el("div.page", current, historyCard(instance, plans)), el("div.page", steps)));
  if (status !== "pending") return;
  const read = () => get(`projects/${project.id}`, { wait: WAIT_SECONDS }, signal);
  poll(read, (now) => now.plan_status !== "pending", () => {}, signal).then(() => go(location.hash), showProblem);
}

async function editTab(body, project, instance, request) {
  const { showEditor } = await import("../tables/editor.js");
  const submit = async (revision) => {
    const { id } = await post(`instances/${instance.id}/revisions`, revision); // whose faults point at the cells
    await post(`projects/${project.id}/forecast`, { instance_id: id });
  };
  showEditor(body, instance, {
    ...request,
    action: _("Use as the new forecast"),
    submit: changing(project)(submit),
    unnamed: true,
  });
}

function uploadTab(body, project, _instance, { signal }) {
  const read = el("div");
  const show = async (id) => {
    const use = changing(project)(() => post(`projects/${project.id}/forecast`, { instance_id: id }));
    fill(
      read,
      id &&
        [
          whatWasRead(await loadInstance(id, signal)),
          el("div.actions", button(_("Use as the new forecast"), use, "primary")),
        ],
    );
  };
  fill(body, card(null, uploader((id) => show(id).catch(showProblem)), read));
}

function optionsTab(body, project) {
  const { fields, options } = optionsFields(project.options);
  const save = changing(project)(() => patch(`projects/${project.id}`, { options: options() }));
  fill(body, form("form.card.narrow", save, fields, el("div.actions", el("button.primary", _("Save and plan again")))));
}

const TABS = new Map([
  ["", [_("Plan"), planTab]],
  ["data", [_("Edit the forecast"), editTab]],
  ["upload", [_("Upload a forecast"), uploadTab]],
  ["options", [_("Options"), optionsTab]],
]);

function actionsOf(project) {
  const [change, path] = [changing(project), `projects/${project.id}`];
  const rename = () => {
    const name = window.prompt(_("Name of the project"), project.name ?? "");
    return name?.trim() && patch(path, { name: name.trim() });
  };
  const end = async () => {
    if (!window.confirm(_("Delete this project and its history? Its runs stay."))) return;
    await remove(path);
    go(projectAddress());
  };
  return [
    project.current_plan &&
    el("a.button.primary", { href: runAddress(project.current_plan.job_id) }, _("Map and what-ifs")),
    button(_("Plan again"), change(() => post(`${path}/solve`))),
    menu(_("More"), button(_("Rename"), change(rename)), button(_("Delete the project"), end)),
  ];
}

export async function projectView(page, { steps: [id, step], query, signal }) {
  const project = await get(`projects/${id}`, {}, signal);
  const instance = await loadInstance(project.instance_id, signal);
  const built = Object.keys(project.built).map((base) => instance.name("bases", base));
  const position = { number: instance.stageIndex(project.stage) + 1, count: instance.all("stages").length };
  const headline = figures(
    figure("stage", _("Current stage"), instance.name("stages", project.stage), _("{number} of {count}", position)),
    figure("cost", _("Cost from here on"), amount(project.current_plan?.objective), instance.units.currency),
    figure("built", _("Bases built"), built.length, list(built)),
    figure("proof", _("Current plan"), badge(statusOf(project.plan_status, project.current_plan))),
  );
  const current = TABS.has(step) ? step : "";
  const links = [...TABS].map(([name, [title]]) => [projectAddress(project.id, name), title, name === current]);
  const body = el("div.page", waiting());
  fill(
    page,
    pageHeading(
      projectTitle(project),
      [_("Project"), instance.title !== project.name && instance.title],
      actionsOf(project),
    ),
    headline,
    tabs(_("Parts of the project"), links),
    body,
  );
  await TABS.get(current)[1](body, project, instance, { query, signal });
}
