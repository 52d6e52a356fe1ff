// Reading a plan: which bases are open in a stage, how large, and what they keep.
import { amount, list } from "../core/format.js";
import { _ } from "../core/i18n.js";

/** A base's state in a stage: "unused", "later", "opens", "open" or "closed". */
export function baseState(instance, { plan, closing = {} }, base, stage) {
  if (!Object.hasOwn(plan, base)) return "unused";
  const since = (other) => instance.stageIndex(stage) - instance.stageIndex(other);
  if (Object.hasOwn(closing, base) && since(closing[base]) >= 0) return "closed";
  return since(plan[base]) < 0 ? "later" : since(plan[base]) === 0 ? "opens" : "open";
}

/** Whether nothing can be decided about building the base: it stands, or has closed for good. */
export function isSettled({ job, instance }, base) {
  return instance.find("bases", base).existing || [...job.options.built, ...(job.options.closed ?? [])].includes(base);
}

/** One base's part of a plan, in the form that a comparison has it. Null if the plan does not have the base. */
export function decisionsOf({ plan, growth, closing, stock }, base) {
  if (!Object.hasOwn(plan, base)) return null;
  return { opening_stage: plan[base], growth: growth?.[base], closing_stage: closing?.[base], stock: stock?.[base] };
}

/** When a base opens, grows and closes, in a few words. */
export function describeBase(instance, decisions) {
  if (!decisions) return _("Not built");
  const stage = (id) => instance.name("stages", id);
  return list([
    _("Opens in {stage}", { stage: stage(decisions.opening_stage) }),
    ...Object.entries(decisions.growth ?? {}).map(([size, id]) =>
      _("size {size} from {stage}", { size, stage: stage(id) })
    ),
    ...(decisions.closing_stage ? [_("closed from {stage}", { stage: stage(decisions.closing_stage) })] : []),
  ]);
}

/** A line for each material that a base keeps in a stage, with how long it lasts. */
export function describeStock(instance, held = []) {
  return held.filter(({ quantity }) => quantity > 0).map(({ material, quantity, cover }) => {
    const kept = `${material ? instance.name("materials", material) : _("Stock")} ${amount(quantity)}`;
    const time = instance.units.time ?? _("time units");
    return cover
      ? _("{stock} (lasts {cover} {time})", { stock: kept, cover: amount(Number(cover.toPrecision(2))), time })
      : kept;
  });
}

/** The bases that `other` has and `plan` has not, and the reverse, by name. */
export function differingBases(instance, plan, other) {
  const only = (one, rest) => Object.keys(one).filter((id) => !Object.hasOwn(rest, id));
  const names = (ids) => ids.map((id) => instance.name("bases", id));
  return { added: names(only(other, plan)), dropped: names(only(plan, other)) };
}
