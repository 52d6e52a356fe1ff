// The projects that are being followed.
import { projectAddress } from "../core/addresses.js";
import { get, queryString } from "../core/api.js";
import { el, fill } from "../core/dom.js";
import { amount } from "../core/format.js";
import { _ } from "../core/i18n.js";
import { card, numeric, pageHeading, table } from "../parts/blocks.js";
import { badge, note } from "../parts/messages.js";
import { projectTitle, statusOf } from "./history.js";
import { describeSchedule } from "./schedule.js";

const PAGE_SIZE = 20;

export async function projectsView(page, { query, signal }) {
  const { items, next_cursor: cursor } = await get(
    "projects",
    { cursor: query.get("cursor"), limit: PAGE_SIZE },
    signal,
  );
  const row = (project) => [
    el("a", { href: projectAddress(project.id) }, projectTitle(project)),
    project.stage,
    amount(Object.keys(project.built).length),
    amount(project.current_plan?.objective),
    describeSchedule(project.schedule),
    badge(statusOf(project.plan_status, project.current_plan)),
  ];
  const columns = [
    _("Project"),
    _("Current stage"),
    numeric(_("Bases built")),
    numeric(_("Cost from here on")),
    _("Schedule"),
    _("Current plan"),
  ];
  fill(
    page,
    pageHeading(_("Projects"), [
      _("A project keeps the forecast, the stage and what is built, and plans again when one of them changes."),
    ]),
    card(
      null,
      items.length > 0 && table("projects", columns, items.map(row)),
      cursor &&
        el("div.actions", el("a.button", { href: projectAddress() + queryString({ cursor }) }, _("Older projects"))),
      note(_("To start one, open a run and choose More, then Follow it as a project.")),
    ),
  );
}
