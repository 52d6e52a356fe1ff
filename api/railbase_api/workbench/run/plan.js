// The plan on the map, stage by stage, beside the what-ifs for whatever is chosen on it.
import { remember, runAddress } from "../core/addresses.js";
import { get } from "../core/api.js";
import { el, fill } from "../core/dom.js";
import { _ } from "../core/i18n.js";
import { geometryOf } from "../map/geometry.js";
import { legend, PlanMap } from "../map/plan_map.js";
import { card } from "../parts/blocks.js";
import { button } from "../parts/controls.js";
import { costTable } from "../parts/costs.js";
import { showProblem } from "../parts/messages.js";
import { timeline } from "../parts/timeline.js";
import { basePanel, newBasePanel } from "../what_ifs/base.js";
import { generalPanel } from "../what_ifs/general.js";
import { hubPanel, sitePanel } from "../what_ifs/places.js";
import { closureEffect, roadPanel } from "../what_ifs/road.js";

const PANELS = { bases: basePanel, roads: roadPanel, sites: sitePanel, hubs: hubPanel };

class PlanTab {
  #run;
  #signal;
  #flows = new Map();
  #stageButtons;
  #map;
  #stage;
  #chosen = null;
  #panel = el("aside.card.panel", { "aria-label": _("What if…") });
  #caption = el("small", { role: "status" });

  constructor(body, run, { query, signal }) {
    const { job: { result, options }, instance } = run;
    [this.#run, this.#signal] = [run, signal];
    const stages = instance.choices("stages", result.stages);
    this.#stageButtons = stages.map(([id, name]) => [id, button(name, () => this.#showStage(id))]);
    const switcher = el(
      "div.switcher",
      { role: "group", "aria-label": _("Stage") },
      this.#stageButtons.map(([, one]) => one),
    );
    const canvas = el("div.map", { role: "application", "aria-label": _("Map of the plan") });
    fill(
      body,
      el(
        "div.columns.mapped",
        card(null, el("div.toolbar", switcher, this.#caption), canvas, legend(run)),
        this.#panel,
      ),
      el(
        "div.columns.mapped",
        card(_("What to build, and when"), timeline(instance, result, options)),
        card(_("Costs"), costTable(result.costs)),
      ),
    );
    this.#map = new PlanMap(canvas, run, (chosen) => this.#choose(chosen), signal);
    const table = Object.keys(PANELS).find((name) => instance.find(name, query.get(name)));
    this.#chosen = table ? { table, id: query.get(table) } : null;
    this.#showStage(stages.some(([id]) => id === query.get("stage")) ? query.get("stage") : stages[0][0]);
  }

  /** A new base can be priced only where costs come from distances. */
  get #takesNewBases() {
    const { instance } = this.#run;
    return geometryOf(instance).kind === "map" && ["rerouted", "great_circles"].includes(instance.summary.transport);
  }

  #showStage(stage) {
    this.#stage = stage;
    for (const [id, control] of this.#stageButtons) control.ariaPressed = id === stage;
    this.#map.showStage(stage);
    this.#showChosen();
  }

  #choose(chosen) {
    this.#chosen = chosen?.spot && !this.#takesNewBases ? null : chosen;
    this.#showChosen();
    this.#panel.querySelector("h2").focus({ preventScroll: true });
    // On a narrow screen the panel is below the map.
    if (this.#panel.offsetTop > this.#panel.previousElementSibling.offsetTop) {
      this.#panel.scrollIntoView({ block: "nearest" });
    }
  }

  #showChosen() {
    const [run, chosen, stage] = [this.#run, this.#chosen, this.#stage];
    const effect = el("div", { "data-part": "closure" });
    const back = button(_("← All what-ifs"), () => this.#choose(null), "link");
    const addBase = this.#takesNewBases && (() => this.#choose({ spot: this.#map.centre }));
    if (!chosen) fill(this.#panel, generalPanel(run, (found) => this.#choose(found), addBase));
    else if (chosen.spot) fill(this.#panel, back, newBasePanel(run, chosen.spot));
    else fill(this.#panel, back, PANELS[chosen.table](run, chosen.id, { stage, effect }));
    this.#map.highlight(chosen);
    remember(runAddress(run.job.id, "", { stage, ...(chosen?.table && { [chosen.table]: chosen.id }) }));
    this.#showFlows(effect).catch(showProblem);
  }

  /** A chosen road is shown closed, so that its detours can be seen. */
  async #showFlows(effect) {
    const { instance } = this.#run;
    const [stage, chosen] = [this.#stage, this.#chosen];
    const road = chosen?.table === "roads" ? chosen.id : "";
    fill(this.#caption, _("Working out the flows…"));
    const [flows, usual] = await Promise.all([this.#flowsWith(stage, road), this.#flowsWith(stage, "")]);
    if (stage !== this.#stage || chosen !== this.#chosen || this.#signal.aborted) return;
    this.#map.showFlows(flows, usual);
    fill(
      this.#caption,
      road ? _("Flows with {road} closed", { road: instance.name("roads", road) }) : _("Flows with every road open"),
    );
    fill(effect, road && closureEffect(instance, stage, flows, usual));
  }

  #flowsWith(stage, closed) {
    const key = JSON.stringify([stage, closed]);
    if (!this.#flows.has(key)) {
      const asked = get(`jobs/${this.#run.job.id}/flows`, { stage, closed }, this.#signal);
      this.#flows.set(key, asked);
      asked.catch(() => this.#flows.delete(key));
    }
    return this.#flows.get(key);
  }
}

export const planTab = (body, run, request) => request.signal.aborted || new PlanTab(body, run, request);
