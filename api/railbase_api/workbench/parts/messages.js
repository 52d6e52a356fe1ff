// Refusals, warnings and notes.
import { Problem } from "../core/api.js";
import { document } from "../core/browser.js";
import { el, fill } from "../core/dom.js";
import { _ } from "../core/i18n.js";

const MOST_FAULTS = 50;

/** `tone` is good, doubt, bad or busy. */
export const badge = ({ text, tone }) => el(`span.badge.${tone}`, text);
export const note = (...content) => el("p.note", content);
export const waiting = (text = _("Loading…")) => el("p.waiting", { role: "status" }, text);

function faultList(faults, withPointers) {
  const item = (fault) => el("li", fault.message, withPointers && fault.pointer && [" ", el("code", fault.pointer)]);
  const more = faults.length - MOST_FAULTS;
  return el(
    "ul",
    faults.slice(0, MOST_FAULTS).map(item),
    more > 0 && el("li", _("And {count} more.", { count: more })),
  );
}

/** A JSON pointer helps only someone who wrote JSON, so it is shown on request. */
export function problemMessage(problem, withPointers = false) {
  if (!problem.faults?.length) return el("div.message.bad", el("b", problem.message));
  return el("div.message.bad", el("b", _("Please mend this and try again")), faultList(problem.faults, withPointers));
}

export function warningsMessage(warnings, open = true) {
  const heading = _("Check before deciding ({count})", { count: warnings.length });
  return warnings.length > 0 && el("details.message.doubt", { open }, el("summary", heading), faultList(warnings));
}

export function clearProblem() {
  fill(document.getElementById("problem"));
}

/** Tells the user of a refusal. Leaving a view is no fault, and any other error is a bug for the console. */
export function showProblem(problem) {
  if (problem.name === "AbortError") return;
  if (!(problem instanceof Problem)) throw problem;
  const close = el("button", { type: "button", onclick: clearProblem }, _("Dismiss"));
  fill(document.getElementById("problem"), problemMessage(problem), close);
}
