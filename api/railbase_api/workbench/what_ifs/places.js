// The panels of a site and of a hub.
import { fillRate, list, percent } from "../core/format.js";
import { _ } from "../core/i18n.js";
import { factList } from "../parts/blocks.js";
import { demandQuestion, panelHeading } from "./question.js";

const stageOf = (job, id) => job.result.stages.find((stage) => stage.id === id);

export function sitePanel(run, id, { stage }) {
  const { job, instance } = run;
  const supply = stageOf(job, stage).sites.find((site) => site.id === id);
  const met = ({ demand, expected_shortage: short }) => fillRate(demand ? 1 - short / demand : 1);
  const material = (one) => [instance.name("materials", one.id), `${instance.rate(one.demand)} (${met(one)})`];
  return [
    panelHeading(instance.name("sites", id), _("Site")),
    factList([
      [_("Demand planned for"), instance.rate(supply.demand)],
      [_("Demand met"), met(supply)],
      [_("Chance of a shortage"), percent(supply.shortage_probability)],
      ...(supply.materials ?? []).map(material),
    ]),
    demandQuestion(run, id),
  ];
}

export function hubPanel({ job, instance }, id) {
  const used = job.result.stages.filter((stage) => stage.hubs_used.includes(id));
  const prices = Object.entries(instance.find("hubs", id).supplies ?? {});
  return [
    panelHeading(instance.name("hubs", id), _("Hub")),
    factList([
      [_("Used in"), list(used.map((stage) => instance.name("stages", stage.id))) || _("No stage")],
      ...prices.map(([material, price]) => [instance.name("materials", material), instance.money(price)]),
    ]),
  ];
}
