// The pieces that each panel of what-ifs is made of.
import { el } from "../core/dom.js";
import { _ } from "../core/i18n.js";
import { button, checkbox, field, form, numberInput } from "../parts/controls.js";
import { askWhatIf } from "../planning/runs.js";
import { changeDemand } from "../planning/what_ifs.js";

export const panelHeading = (title, kind) => el("h2", { tabindex: -1 }, kind && el("small", kind), title);

/** A what-if that needs no more than a click. `whatIf` makes it. */
export const askButton = (run, text, whatIf, style) => button(text, () => askWhatIf(run.job, whatIf()), style);

/** A what-if that is made from its `fields`. */
export function question(run, action, whatIf, ...fields) {
  return form("form.question", () => askWhatIf(run.job, whatIf()), fields, el("button", action));
}

/** For the site with this id, or else for all. */
export function demandQuestion(run, site) {
  const rise = numberInput(10, { name: "rise", min: -100 });
  const deviation = checkbox(_("Its deviation too"));
  const whatIf = () => changeDemand(run, rise.valueAsNumber / 100, deviation.control.checked, site);
  const title = site ? _("Its demand changes by, in %") : _("All demand changes by, in %");
  return question(run, _("Change demand"), whatIf, field(title, rise), deviation);
}
