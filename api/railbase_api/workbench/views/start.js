// A first plan: choose the data, see what was read, and solve. The instance stands in the address, so a reload keeps it.
import { go, remember, runAddress, runsAddress, startAddress } from "../core/addresses.js";
import { download, get, post, Problem } from "../core/api.js";
import { el, fill } from "../core/dom.js";
import { _, language } from "../core/i18n.js";
import { card, pageHeading } from "../parts/blocks.js";
import { button, field, form, textInput } from "../parts/controls.js";
import { note, problemMessage, waiting } from "../parts/messages.js";
import { optionsFields } from "../parts/options_form.js";
import { runTable } from "../parts/run_list.js";
import { uploader } from "../parts/upload.js";
import { whatWasRead } from "../parts/what_was_read.js";
import { loadInstance } from "../planning/instance.js";

const RECENT_RUNS = 5;
const EXAMPLES = [
  ["example", _("Mountain corridor")],
  ["example-map", _("On a road map")],
  ["example-full", _("With materials and stock")],
];

const inLanguage = (example) => (language === "zh" ? `${example}-zh` : example);

function templateLinks() {
  const link = (text, path, query) => button(text, () => download(path, query), "link");
  return el(
    "p.links",
    el("span", _("Download a template:")),
    link(_("with paths"), "template"),
    link(_("with a road network"), "template", { kind: "roads" }),
    link(_("with materials and stock"), "template", { kind: "full" }),
    link(_("for a road map"), "template", { kind: "map" }),
    link(_("its map"), "template/map"),
  );
}

function solveForm(chosenInstance) {
  const { fields, options } = optionsFields();
  const label = textInput("", { name: "label" });
  const start = async ({ value: route }) => {
    const { model, theta, ...solver } = options();
    const request = { instance_id: chosenInstance(), label: label.value.trim() || undefined, ...solver };
    if (!request.instance_id) throw new Problem(0, _("Choose files that can be read, or an example."));
    const job = await post(route, route === "solve" ? { ...request, model, theta } : request);
    go(runAddress(job.id));
  };
  const solve = el("button.primary", { value: "solve" }, _("Find the best plan"));
  const study = el("button", { value: "studies" }, _("Compare levels of caution"));
  const name = field(_("Name of this run"), label, _("To find it again later"));
  return form("form.card", start, el("h2", _("2. The question")), fields, name, el("div.actions", solve, study));
}

export async function startView(page, { steps: [given], signal }) {
  let chosen = null;
  const [read, recent] = [el("div", { "data-part": "read" }), el("div")];
  const examples = EXAMPLES.map(([id, title]) => [inLanguage(id), button(title, () => pick(inLanguage(id)))]);

  async function choose(id) {
    chosen = id;
    for (const [example, control] of examples) control.ariaPressed = example === id;
    fill(read, id && waiting());
    if (!id) return;
    const shown = await loadInstance(id, signal).then(whatWasRead, problemMessage);
    if (chosen === id) fill(read, shown);
  }

  // While the user's files are refused, the address must not fall back on the example.
  function pick(id) {
    if (!signal.aborted) remember(startAddress(id ?? "none"));
    return choose(id);
  }

  const data = card(
    _("1. The data"),
    uploader(pick),
    templateLinks(),
    note(_("Or try a generated example:")),
    el("div.actions", examples.map(([, control]) => control)),
    read,
  );
  const heading = pageHeading(_("Which reserve bases to build, and when"), [
    _("Proven plans for when roads close and demand is uncertain"),
  ]);
  fill(page, heading, el("div.columns.start", data, solveForm(() => chosen)), recent);
  choose(given === "none" ? null : given ?? inLanguage("example"));

  const { items } = await get("jobs", { limit: RECENT_RUNS }, signal);
  if (items.length) {
    fill(recent, card(_("Recent runs"), runTable(items), el("p", el("a", { href: runsAddress() }, _("All runs")))));
  }
}
