// A job while it runs.
import { post } from "../core/api.js";
import { el, fill } from "../core/dom.js";
import { _ } from "../core/i18n.js";
import { endOf, verdictOf } from "../planning/runs.js";
import { card } from "./blocks.js";
import { boundsOf } from "./bounds.js";
import { button } from "./controls.js";
import { problemMessage, waiting } from "./messages.js";

/** Shows the job's progress in `place`, and gives the job once it has ended. */
export function watch(place, job, signal) {
  if (job.finished_at) return job;
  const [status, figures, trouble] = [waiting(), el("div"), el("div")];
  const stop = button(
    job.kind === "solve" ? _("Stop and keep the best plan") : _("Cancel"),
    () => post(`jobs/${job.id}/cancel`),
  );
  fill(place, card(null, el("div.toolbar", status, stop), trouble, figures));
  const show = (now, problem) => {
    fill(trouble, problem && problemMessage(problem));
    if (!now) return;
    const { text } = verdictOf(now);
    if (status.textContent !== text) status.textContent = text; // a screen reader says each change
    const { done, total } = now.progress;
    fill(figures, now.kind === "solve" ? boundsOf(now) : el("progress", { max: total, value: total && done }));
  };
  return endOf(job, show, signal);
}

/** Why a job that has ended has no result. */
export function noResult(job) {
  const { message = _("The run was cancelled before it had a result."), errors } = job.error ?? {};
  return card(null, problemMessage({ message, faults: errors }));
}
