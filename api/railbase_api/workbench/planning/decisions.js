// Reading a plan: which bases are open in a stage, how large, and what they keep.
import { amount, list } from "../core/format.js";
import { _, ngettext } from "../core/i18n.js";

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
  const own = (byBase = {}) => (Object.hasOwn(byBase, base) ? byBase[base] : undefined);
  return { opening_stage: plan[base], growth: own(growth), closing_stage: own(closing), stock: own(stock) };
}

/** When a base opens, grows and closes in a run, in a few words. */
export function describeBase(run, base) {
  const { job, instance } = run;
  const decisions = decisionsOf(job.result, base);
  if (!decisions) return _("Not built");
  const stage = (id) => instance.name("stages", id);
  return list([
    isSettled(run, base) ? _("Already built") : _("Opens in {stage}", { stage: stage(decisions.opening_stage) }),
    ...Object.entries(decisions.growth ?? {}).map(([size, id]) =>
      _("size {size} from {stage}", { size, stage: stage(id) })
    ),
    ...(decisions.closing_stage ? [_("closed from {stage}", { stage: stage(decisions.closing_stage) })] : []),
  ]);
}

const DAYS_IN = [[/^(weeks?|周|星期)$/i, 7], [/^(months?|个?月)$/i, 365.25 / 12], [/^(years?|年)$/i, 365.25], [
  /^(days?|天|日)$/i,
  1,
]];

/** A length of time: in days where the instance's time unit is a known one. */
export function describeTime({ units }, time) {
  const days = DAYS_IN.find(([spelling]) => spelling.test(units.time))?.[1];
  const count = Number((time * (days ?? 1)).toPrecision(2));
  return days ? ngettext("{count} day", "{count} days", count) : `${amount(count)} ${units.time ?? _("time units")}`;
}

/** A line for each material that a base keeps in a stage, with how long it lasts. */
export function describeStock(instance, held = []) {
  return held.filter(({ quantity }) => quantity > 0).map(({ material, quantity, cover }) => {
    const kept = `${material ? instance.name("materials", material) : _("Stock")} ${amount(quantity)}`;
    return cover ? `${kept} (${describeTime(instance, cover)})` : kept;
  });
}

/** The bases that `other` has and `plan` has not, and the reverse, by name. */
export function differingBases(instance, plan, other) {
  const only = (one, rest) => Object.keys(one).filter((id) => !Object.hasOwn(rest, id));
  const names = (ids) => ids.map((id) => instance.name("bases", id));
  return { added: names(only(other, plan)), dropped: names(only(plan, other)) };
}
