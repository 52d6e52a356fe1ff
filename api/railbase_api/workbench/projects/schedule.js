// When a project plans again by itself.
import { post, put, remove } from "../core/api.js";
import { el } from "../core/dom.js";
import { list, moment } from "../core/format.js";
import { _ } from "../core/i18n.js";
import { card, factList } from "../parts/blocks.js";
import { button, checkbox, field, form, select, textInput } from "../parts/controls.js";

const OTHER = "other";
const RHYTHMS = new Map([
  ["", _("Never")],
  ["0 6 * * *", _("Every day at 06:00")],
  ["0 6 * * MON", _("Every Monday at 06:00")],
  ["0 6 1 * *", _("On the first of each month at 06:00")],
]);

export function describeSchedule(schedule) {
  if (!schedule) return "";
  if (schedule.paused) return _("Paused");
  const rhythm = schedule.cron && (RHYTHMS.get(schedule.cron) ?? schedule.cron);
  return list([rhythm, schedule.auto_advance && _("Next stage, by its date")].filter(Boolean));
}

/** `change` runs an action on the project, and then shows it afresh. */
export function scheduleCard({ id, schedule }, change) {
  const path = `projects/${id}/schedule`;
  const saved = schedule?.cron ?? "";
  const rhythm = select([...RHYTHMS, [OTHER, _("At other times")]], RHYTHMS.has(saved) ? saved : OTHER, {
    name: "rhythm",
  });
  const cron = field(_("Cron expression"), textInput(saved), _("Minute, hour, day, month and weekday"));
  const zone = textInput(schedule?.timezone ?? Intl.DateTimeFormat().resolvedOptions().timeZone, { required: true });
  const advances = checkbox(_("Enter each stage on its start date"), schedule?.auto_advance);
  const showCron = () => (cron.hidden = rhythm.value !== OTHER);
  rhythm.addEventListener("change", showCron);
  showCron();

  const save = () => {
    const times = (rhythm.value === OTHER ? cron.control.value.trim() : rhythm.value) || null;
    if (!times && !advances.control.checked) return schedule && remove(path);
    return put(path, {
      cron: times,
      timezone: zone.value.trim(),
      auto_advance: advances.control.checked,
      paused: schedule?.paused,
    });
  };
  const [toggle, action] = schedule?.paused ? [_("Resume"), "resume"] : [_("Pause"), "pause"];
  return card(
    _("Schedule"),
    schedule && factList([
      [_("In force"), describeSchedule(schedule)],
      schedule.next_solve_at && [_("Next plan"), moment(schedule.next_solve_at)],
      schedule.next_advance_at && [_("Next stage"), moment(schedule.next_advance_at)],
    ]),
    form(
      "form",
      change(save),
      field(_("Plan again"), rhythm),
      cron,
      field(_("Time zone"), zone),
      advances,
      el(
        "div.actions",
        el("button", _("Save the schedule")),
        schedule && button(toggle, change(() => post(`${path}/${action}`))),
      ),
    ),
  );
}
