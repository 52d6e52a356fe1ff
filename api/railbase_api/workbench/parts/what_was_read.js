// What the service read from the user's files, to check against what they meant.
import { el } from "../core/dom.js";
import { _ } from "../core/i18n.js";
import { factList } from "./blocks.js";
import { warningsMessage } from "./messages.js";

export function whatWasRead({ title, summary, warnings }) {
  const heading = title ? _("What was read: {name}", { name: title }) : _("What was read");
  return [
    el("h3", heading),
    warningsMessage(warnings),
    factList(summary.lines.map(({ label, value }) => [label, value])),
  ];
}
