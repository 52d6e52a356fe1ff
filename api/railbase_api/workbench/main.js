// Shows the view that the address names.
import { addressToShow, projectAddress, runsAddress, startAddress } from "./core/addresses.js";
import { Problem, storedKey } from "./core/api.js";
import { document } from "./core/browser.js";
import { el, fill } from "./core/dom.js";
import { _, language, switchLanguage } from "./core/i18n.js";
import { card } from "./parts/blocks.js";
import { button, tabs } from "./parts/controls.js";
import { clearProblem, problemMessage, waiting } from "./parts/messages.js";
import { projectView } from "./projects/project.js";
import { projectsView } from "./projects/list.js";
import { runView } from "./run/view.js";
import { comparisonView } from "./views/comparison.js";
import { keyView } from "./views/key.js";
import { runsView } from "./views/runs.js";
import { startView } from "./views/start.js";

const needsKey = "needsKey" in document.body.dataset;
let leaving = new AbortController();

/** Each view fills `page`, given the address's further `steps`, its `query`, and a `signal` for when it is left. */
function viewOf([section, id]) {
  if (section === "key" || (needsKey && !storedKey())) return keyView;
  if (section === "runs") return id ? runView : runsView;
  if (section === "projects") return id ? projectView : projectsView;
  return section === "comparisons" && id ? comparisonView : startView;
}

function showHeader(section = "instances") {
  const home = el("a.brand", { href: startAddress() }, el("img", { src: "assets/icon.svg", alt: "" }), "Railbase");
  const sections = tabs(_("Sections"), [
    [startAddress(), _("New plan"), section === "instances"],
    [runsAddress(), _("Runs"), section === "runs" || section === "comparisons"],
    [projectAddress(), _("Projects"), section === "projects"],
  ]);
  const key = (needsKey || storedKey()) && el("a", { href: "#/key" }, _("API key"));
  const otherLanguage = button(language === "zh" ? "English" : "中文", switchLanguage, "link");
  fill(
    document.querySelector("header"),
    home,
    sections,
    el("div.actions", key, el("a", { href: "docs" }, "API"), otherLanguage),
  );
}

/** A keyboard user goes on from the tab that they chose, or else from the new view's heading. */
function takeFocus(page, fromTab) {
  const heading = page.querySelector("h1");
  document.title = heading ? `${heading.textContent} · Railbase` : "Railbase";
  if (document.activeElement !== document.body) return;
  ((fromTab && page.querySelector(".tabs [aria-current]")) || heading)?.focus({ preventScroll: true });
}

async function show() {
  leaving.abort();
  const { signal } = (leaving = new AbortController());
  const { steps, query } = addressToShow();
  const fromTab = document.activeElement?.matches("main .tabs a");
  const page = el("div.page", waiting());
  clearProblem();
  showHeader(steps[0]);
  fill(document.querySelector("main"), page);
  try {
    await viewOf(steps)(page, { steps: steps.slice(1), query, signal });
  } catch (problem) {
    if (signal.aborted) return;
    if (problem.status === 401) keyView(page, { problem });
    else fill(page, card(null, problemMessage(problem), el("div.actions", button(_("Try again"), show))));
    if (!(problem instanceof Problem)) throw problem;
  }
  if (!signal.aborted) takeFocus(page, fromTab);
}

document.documentElement.lang = language === "zh" ? "zh-Hans" : "en";
window.addEventListener("hashchange", show);
// A file dropped beside its place would take the tab away from the page.
for (const name of ["dragover", "drop"]) window.addEventListener(name, (event) => event.preventDefault());
show();
