// A plan as a table of its bases by stage.
import { el } from "../core/dom.js";
import { known, percent } from "../core/format.js";
import { _ } from "../core/i18n.js";
import { baseState, describeStock } from "../planning/decisions.js";
import { table } from "./blocks.js";
import { note } from "./messages.js";

function cell(instance, decisions, base, stage, standing) {
  const state = baseState(instance, decisions, base, stage.id);
  if (state === "closed") return decisions.closing[base] === stage.id ? el("div.span.closed", _("Closes")) : "";
  if (state !== "opens" && state !== "open") return "";
  const use = stage.bases?.find(({ id }) => id === base);
  const grown = Object.entries(decisions.growth?.[base] ?? {}).findLast(([, when]) => when === stage.id)?.[0];
  const size = use?.size ?? grown;
  const built = state === "opens" && !standing(base);
  return el(
    `div.span.${built || grown ? "opens" : "open"}`,
    el("b", built ? _("Build") : grown ? _("Enlarge") : state === "opens" && _("Stands")),
    size && el("span", _("Size {size}", { size })),
    known(use?.utilisation) && el("span", _("{share} used", { share: percent(Number(use.utilisation.toFixed(2))) })),
    describeStock(instance, use?.stock).map((line) => el("small", line)),
  );
}

/** `decisions` may be a whole result, whose stages then add each base's use and stock. `built` bases stand already. */
export function timeline(instance, decisions, { built = [], from_stage: first } = {}) {
  const stages = decisions.stages ?? instance.all("stages").slice(Math.max(0, instance.stageIndex(first)));
  const opening = (base) => instance.stageIndex(decisions.plan[base]);
  const bases = Object.keys(decisions.plan).sort((one, other) => opening(one) - opening(other));
  if (!bases.length) return note(_("The plan builds no base."));
  const standing = (base) => built.includes(base) || instance.find("bases", base)?.existing;
  const row = (
    base,
  ) => [instance.name("bases", base), ...stages.map((one) => cell(instance, decisions, base, one, standing))];
  const keepsStock = Object.keys(decisions.stock ?? {}).length > 0 && decisions.stages;
  const plan = table("timeline", [_("Base"), ...stages.map(({ id }) => instance.name("stages", id))], bases.map(row));
  return [plan, keepsStock && note(_("Small print: the stock kept, and how long it lasts."))];
}
