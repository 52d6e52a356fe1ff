// A planner's questions about bases, demand and stages. Each gives a label, and changed options or a revision.
import { percent, signedPercent } from "../core/format.js";
import { _ } from "../core/i18n.js";

const DIGITS = 12; // drops the noise of floating point, as in 3 × 1.1

export const tidy = (value) => Number(value.toPrecision(DIGITS));
export const omit = (mapping, key) => Object.fromEntries(Object.entries(mapping ?? {}).filter(([id]) => id !== key));

/** An id that is not among `taken`. */
export function freshId(stem, taken) {
  let number = 1;
  while (taken.has(`${stem}${number}`)) number += 1;
  return `${stem}${number}`;
}

const withoutRules = ({ open, exclude }, base) => ({
  open: omit(open, base),
  exclude: exclude.filter((id) => id !== base),
});

export function forbidBase({ job, instance }, base) {
  const { open, exclude } = withoutRules(job.options, base);
  const label = _("Without {base}", { base: instance.name("bases", base) });
  return { label, options: { open, exclude: [...exclude, base] } };
}

export function forceBase({ job, instance }, base, stage) {
  const { open, exclude } = withoutRules(job.options, base);
  const label = _("{base} opens in {stage}", {
    base: instance.name("bases", base),
    stage: instance.name("stages", stage),
  });
  return { label, options: { open: { ...open, [base]: stage }, exclude } };
}

export function freeBase({ job, instance }, base) {
  return {
    label: _("No rule for {base}", { base: instance.name("bases", base) }),
    options: withoutRules(job.options, base),
  };
}

/** A further candidate, which the solve may leave unbuilt. The service joins it to the roads. */
export function newBase({ instance }, base) {
  const places = ["hubs", "bases", "sites", "junctions"].flatMap((table) => instance.all(table));
  const id = freshId("new-", new Set(places.map((place) => place.id)));
  return {
    label: _("With {base} as a candidate", { base: base.name }),
    revision: { add: { bases: [{ ...base, id }] } },
  };
}

function scaled(value, factor) {
  if (typeof value === "number") return tidy(value * factor);
  if (Array.isArray(value)) return value.map((part) => scaled(part, factor));
  return Object.fromEntries(Object.entries(value).map(([material, part]) => [material, scaled(part, factor)]));
}

/** Changes the demand of a site, or of all, by the share `rise`, and the deviation too if asked. */
export function changeDemand({ instance }, rise, withDeviation, id) {
  const [factor, change] = [tidy(1 + rise), signedPercent(rise)];
  if (id === undefined) {
    return {
      label: _("All demand {change}", { change }),
      revision: { scale: { demand: factor, deviation: withDeviation ? factor : 1 } },
    };
  }
  const { demand, deviation } = instance.find("sites", id);
  const site = {
    id,
    demand: scaled(demand, factor),
    ...(withDeviation && deviation && { deviation: scaled(deviation, factor) }),
  };
  return {
    label: _("Demand {change} at {sites}", { change, sites: instance.name("sites", id) }),
    revision: { sites: [site] },
  };
}

export function changeCaution(theta) {
  const label = _("{share} of the sites may run over", { share: percent(theta) });
  return { label, options: { model: "robust", theta, gamma: null } };
}

/** The bases that the run's plan has built and not closed by the start of `stage`, leaving out the existing ones. */
export function builtBefore({ job, instance }, stage) {
  const before = (other) => typeof other === "string" && instance.stageIndex(other) < instance.stageIndex(stage);
  const { plan, closing = {} } = job.result;
  const stands = (base) => before(plan[base]) && !before(closing[base]) && !instance.find("bases", base).existing;
  return Object.keys(plan).filter(stands);
}

/** Plans from `stage` on. The bases in `built` stand, at the sizes that the run's plan had given them by then. */
export function planFrom({ job, instance }, stage, built) {
  const before = (other) => instance.stageIndex(other) < instance.stageIndex(stage);
  const { growth = {}, closing = {} } = job.result;
  const shut = [...(job.options.closed ?? []), ...Object.keys(closing).filter((base) => before(closing[base]))];
  const closed = [...new Set(shut)].filter((base) => !built.includes(base));
  const stands = (base) => built.includes(base) || (instance.find("bases", base).existing && !closed.includes(base));
  const sizes = Object.keys(job.result.plan).filter(stands).flatMap((base) => {
    const reached = instance.find("bases", base).sizes?.findLast(({ id }) =>
      growth[base]?.[id] && before(growth[base][id])
    );
    const size = reached?.id ?? job.options.built_sizes?.[base];
    return size ? [[base, size]] : [];
  });
  const stillAhead = ([base, opening]) => !before(opening) && !built.includes(base);
  const options = {
    from_stage: stage,
    built,
    built_sizes: Object.fromEntries(sizes),
    closed,
    open: Object.fromEntries(Object.entries(job.options.open).filter(stillAhead)),
    exclude: job.options.exclude.filter((base) => !built.includes(base)),
  };
  return { label: _("Planned again from {stage}", { stage: instance.name("stages", stage) }), options };
}
